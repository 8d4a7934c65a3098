/* How each kind of step lies in threaded code: the address of its body, then its operands. A field
 * that names a register holds that register's offset in the frame. A list of registers comes after
 * its `count`. */
#ifndef MACHINE_LOAD_OPERANDS_H
#define MACHINE_LOAD_OPERANDS_H

#include "machine/memory/cell.h"

/* The step at `pc`, seen as one of a kind: STEP_AT(send, pc)->channel. */
#define STEP_AT(kind, pc) ((const struct kind##_step *)(pc))

/* The words that such a step takes, without its list. */
#define STEP_WORDS(kind) ((intptr_t)(sizeof(struct kind##_step) / sizeof(union code)))

/* In the _K version of a step, `source` or `right` is a constant. */
struct move_step {
    union code body, result, source;
};

/* Arithmetic and comparisons. With the divisor 2^n, `right` is n for DIV_SHIFT, and the value of
 * 2^n - 1 for REM_MASK. To add n it is 2n, and to multiply by n it is n. */
struct binary_step {
    union code body, result, left, right;
};

/* DIV_BY and REM_BY, for a constant `right` above 2 that is no power of two. With `shift` the
 * number of its bits, `reciprocal` is 2^(63 + shift) / right, rounded up. */
struct divide_step {
    union code body, result, left, right, reciprocal, shift;
};

struct branch_step {
    union code body, left, right, target;
};

/* JIN, which is any test against a constant. It jumps if `left` - `low` is at most `span`, as words
 * without a sign. */
struct range_step {
    union code body, left, low, span, target;
};

/* In the _K version of a step, `operand` is the bits of a double. */
struct real_step {
    union code body, operand;
};

struct real_test_step {
    union code body, operand, result;
};

/* JUMP, and AGAIN, which starts the procedure's body anew in the same frame. */
struct jump_step {
    union code body, target;
};

/* SELECT, and FIELD, whose `index` is a slot. PUT and STORE are those two the other way round: they
 * write `result` to the cell. */
struct select_step {
    union code body, result, tuple, index;
};

/* An index past `last` takes the last target. */
struct switch_step {
    union code body, index, last, targets[];
};

/* Charges a long body for its length. */
struct burn_step {
    union code body, fuel;
};

/* Records the wait at which a procedure of the main process awaits a reply: its index plus one, or
 * 0 once the reply has come. */
struct note_step {
    union code body, procedure, wait;
};

struct primitive_step {
    union code body, result, primitive, count, arguments[];
};

/* TUPLE and DATA, which also makes records. */
struct tuple_step {
    union code body, result, header, count, items[];
};

/* What all data cells of one kind share. */
struct constructor {
    union code slot, label; /* of the answer, whose selector is `slot` */
    union code count;
    union code kind, shape;          /* an enum data_kind, and an enum data_shape */
    union code names;                /* an array of C strings: the label, or a record's fields */
    union code header, entry, table; /* for the frame that a cell gets if it thaws */
    union code offsets[]; /* by slot: where a record's fields that vary lie in the cell, in bytes */
};

enum { CONSTRUCTOR_WORDS = sizeof(struct constructor) / sizeof(union code) };

ALWAYS_INLINE const struct constructor *data_constructor(const union code *code,
                                                         const struct header *data) {
    return (const struct constructor *)&code[data->extra & (DATA_ASKED - 1)];
}

static inline intptr_t item_offset(uint32_t index) {
    return (intptr_t)(offsetof(struct tuple, items) + index * sizeof(value));
}

/* The field that has this slot. */
ALWAYS_INLINE value *record_field(const union code *code, value record, intptr_t slot) {
    intptr_t offset = data_constructor(code, header_of(record))->offsets[slot].number;
    return (value *)((char *)cell_of(record) + offset);
}

struct new_step {
    union code body, result;
};

/* AWAIT and ASK. Makes a channel, at which the frame waits once this body has ended. */
struct await_step {
    union code body, result, table;
};

/* If `data` is data whose answer has this `slot`, its items go to the registers from `parameters`
 * on, and the method at `entry` starts. */
struct case_step {
    union code body, data, slot, parameters, entry;
};

/* `slot` is the label's place in method tables; `header` is that of the message, if one is needed.
 * `guess` starts empty, and is the only word of code that a run changes: see method_entry. */
struct send_step {
    union code body, channel, slot, header, guess, count, arguments[];
};

/* SPAWN, CALL and PLACE. `header` is that of the new frame. */
struct spawn_step {
    union code body, header, entry, count, arguments[];
};

struct launch_step {
    union code body, header, entry, site, count, arguments[];
};

/* `reply` is the new frame's register that gets this frame, which resumes at `method` with the
 * answer in `parameter`. */
struct invoke_step {
    union code body, header, entry, reply, method, parameter, count, arguments[];
};

struct wait_step {
    union code body, channel, table;
};

/* A wait with one method, of at most one parameter. */
struct simple_wait_step {
    union code body, channel, table, entry, parameter;
};

/* Moves that happen all at once. */
struct shuffle_step {
    union code body, count;
    struct {
        union code result, source;
    } moves[];
};

#endif
