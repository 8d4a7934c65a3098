/* The portable instruction set, which tyb(5) explains. An instruction's place in this table is its
 * number in files, so rows are only ever added, at the end.
 *
 * A format has one letter for each operand. A capital stands for any number of them.
 *
 *   d  register written          r  register read            v  register read, or constant
 *   j  later instruction         l  label                    p  procedure
 *   x  primitive                 n  number                   t  text, for messages only
 *   c  kind of record            f  text, the name of a field
 *   w  first register written; the next operand says how many */
#ifndef BYTECODE_OPCODES_H
#define BYTECODE_OPCODES_H

#include <stdbool.h>

/* X(enumerator, name, format, whether the next instruction can follow it) */
#define OPCODES(X)                            \
    X(OP_END, "end", "", false)               \
    X(OP_MOVE, "move", "dv", true)            \
    X(OP_ADD, "add", "drv", true)             \
    X(OP_SUB, "sub", "drv", true)             \
    X(OP_MUL, "mul", "drv", true)             \
    X(OP_DIV, "div", "drv", true)             \
    X(OP_REM, "rem", "drv", true)             \
    X(OP_EQ, "eq", "drv", true)               \
    X(OP_NE, "ne", "drv", true)               \
    X(OP_LT, "lt", "drv", true)               \
    X(OP_GE, "ge", "drv", true)               \
    X(OP_GT, "gt", "drv", true)               \
    X(OP_LE, "le", "drv", true)               \
    X(OP_JEQ, "jeq", "rvj", true)             \
    X(OP_JNE, "jne", "rvj", true)             \
    X(OP_JLT, "jlt", "rvj", true)             \
    X(OP_JGE, "jge", "rvj", true)             \
    X(OP_JGT, "jgt", "rvj", true)             \
    X(OP_JLE, "jle", "rvj", true)             \
    X(OP_JUMP, "jump", "j", false)            \
    X(OP_PRIMITIVE, "primitive", "dxR", true) \
    X(OP_NEW, "new", "dt", true)              \
    X(OP_SEND, "send", "rltR", true)          \
    X(OP_WAIT, "wait", "rtJ", false)          \
    X(OP_METHOD, "method", "lwn", true)       \
    X(OP_SPAWN, "spawn", "pR", true)          \
    X(OP_PLACE, "place", "pR", true)          \
    X(OP_TUPLE, "tuple", "drR", true)         \
    X(OP_SELECT, "select", "drn", true)       \
    X(OP_SWITCH, "switch", "rjJ", false)      \
    X(OP_DATA, "data", "dpR", true)           \
    X(OP_LAUNCH, "launch", "prR", true)       \
    X(OP_RECORD, "record", "dcR", true)       \
    X(OP_FIELD, "field", "drf", true)         \
    X(OP_COPY, "copy", "dr", true)            \
    X(OP_STORE, "store", "rrf", true)

enum opcode {
#define X(enumerator, name, format, continues) enumerator,
    OPCODES(X)
#undef X
        OPCODE_COUNT
};

/* Where each operand stands. A name in the plural is where the instruction's list starts. */
enum { MOVE_RESULT, MOVE_SOURCE };
enum { BINARY_RESULT, BINARY_LEFT, BINARY_RIGHT }; /* arithmetic and comparisons */
enum { BRANCH_LEFT, BRANCH_RIGHT, BRANCH_TARGET }; /* jeq to jle */
enum { JUMP_TARGET };
enum { CALL_RESULT, CALL_PRIMITIVE, CALL_ARGUMENTS }; /* the `primitive` instruction */
enum { NEW_RESULT, NEW_NAME };
enum { SEND_CHANNEL, SEND_LABEL, SEND_NAME, SEND_ARGUMENTS };
enum { WAIT_CHANNEL, WAIT_AWAITING, WAIT_METHODS };
enum { METHOD_LABEL, METHOD_FIRST, METHOD_COUNT };
enum { SPAWN_PROCEDURE, SPAWN_ARGUMENTS }; /* also `place` */
enum { TUPLE_RESULT, TUPLE_ITEMS };
enum { SELECT_RESULT, SELECT_TUPLE, SELECT_INDEX };
enum { SWITCH_INDEX, SWITCH_TARGETS };
enum { DATA_RESULT, DATA_PROCEDURE, DATA_ITEMS };
enum { LAUNCH_PROCEDURE, LAUNCH_SITE, LAUNCH_ARGUMENTS };
enum { RECORD_RESULT, RECORD_KIND, RECORD_ITEMS };
enum { FIELD_VALUE, FIELD_RECORD, FIELD_NAME }; /* also `store` */
enum { COPY_RESULT, COPY_RECORD };
enum { ANY_RESULT }; /* of any instruction whose format starts with `d` */

/* What the cells of a constructor are. The last three are values. Files hold these numbers. */
enum data_kind {
    DATA_NONE,
    DATA_OBJECT, /* an object of the program's own, which the optimiser has found never to change */
    DATA_VARIANT, /* also a tuple, or a cell of a list */
    DATA_STAYING, /* a variant that crosses to other sites as a link, and not by copy */
    DATA_RECORD,
};

/* How a value is written. A list is made of #cons[head, tail] and #nil[], and a tuple's label is
 * `val`. */
enum data_shape {
    DATA_SHAPE_VARIANT,
    DATA_SHAPE_TUPLE,
    DATA_SHAPE_CONS,
    DATA_SHAPE_NIL,
    DATA_SHAPE_RECORD
};

enum data_shape variant_shape(const char *label, unsigned count);

/* The instructions of a procedure that `data` names. */
enum {
    CONSTRUCTOR_WAIT,
    CONSTRUCTOR_METHOD,
    CONSTRUCTOR_ANSWER,
    CONSTRUCTOR_SPAWN,
    CONSTRUCTOR_END,
    CONSTRUCTOR_LENGTH
};

struct opcode_info {
    const char *name, *format;
    unsigned fixed; /* operands before the list */
    bool continues;
};

const struct opcode_info *opcode_info(enum opcode opcode);

/* Whether it is one of eq, ne, lt, ge, gt and le, which give a boolean. */
bool opcode_is_comparison(enum opcode opcode);

/* Whether it is one of jeq, jne, jlt, jge, jgt and jle, which compare and jump. */
bool opcode_is_branch(enum opcode opcode);

/* For a comparison: the one that holds when it does not, the one that holds with the operands
 * swapped, and the branch that jumps when it holds. */
enum opcode comparison_opposite(enum opcode comparison);
enum opcode comparison_mirrored(enum opcode comparison);
enum opcode comparison_jump(enum opcode comparison);

/* The comparison that a branch makes. */
enum opcode branch_comparison(enum opcode branch);

#endif
