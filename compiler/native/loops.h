/* What can be known of the laps of a counted loop before they are run.
 *
 * A loop is a procedure that spawns itself last. It is counted if each lap compares a counter with
 * a bound that stays fixed. Each value in a lap is given a term, and equal terms are equal values.
 * A term that is linear in the number of the lap lies between its first value and its last. So two
 * tests before a strip of laps show that it never overflows, or never leaves an array. */
#ifndef COMPILER_NATIVE_LOOPS_H
#define COMPILER_NATIVE_LOOPS_H

#include "compiler/native/plan.h"

/* A term is a constant operand, a parameter's number, FIRST_RESULT plus the first instruction that
 * computes it, or NO_TERM where paths have brought different ones. */
enum { FIRST_RESULT = 64, LONGEST_LOOP = 160 };
#define NO_TERM (OPERAND_CONSTANT - 1)

enum course { VARYING, FIXED, LINEAR };

struct term {
    enum course course;
    int64_t stride; /* what a linear term gains in a lap, or 0 if that is not a small constant */
    uint32_t step;  /* for a counter, the fixed term that it gains; otherwise NO_TERM */
    bool is_plain;  /* it is never a cell */
    /* It is from 0 to 2^61, if the fixed and linear terms that it is made of are from 0 to 2^30. */
    bool is_modest;
};

struct lap_step {
    bool inside;          /* another lap can follow it */
    bool always;          /* every whole lap runs it */
    bool counts;          /* a branch that leaves when a linear term reaches a fixed one */
    bool in_bounds;       /* an access that every lap makes, to a fixed array at a foreseen index */
    uint32_t operands[3]; /* the terms that it reads */
    uint32_t result;
};

struct loop {
    struct unit u;
    struct lap_step steps[LONGEST_LOOP];
    struct term terms[FIRST_RESULT + LONGEST_LOOP];
    uint32_t end;     /* after the last step that is inside */
    bool leaves;      /* by a branch that does not count */
    bool may_be_slow; /* it compares values that may be long */
};

/* Returns false unless the procedure is a counted loop whose laps only compute. */
bool loop_analyse(const struct unit *u, struct loop *loop);

struct term loop_term(const struct loop *loop, uint32_t term);

/* For a branch that counts: the comparison of the linear term with the fixed one that holds while
 * the loop goes on. */
enum opcode loop_condition(const struct loop *loop, uint32_t at, uint32_t *linear, uint32_t *fixed);

static inline bool is_primitive(const struct instruction *instruction, enum primitive primitive) {
    return instruction->opcode == OP_PRIMITIVE &&
           instruction->operands[CALL_PRIMITIVE] == primitive;
}

static inline bool is_access(const struct instruction *instruction) {
    return is_primitive(instruction, PRIMITIVE_array_get) ||
           is_primitive(instruction, PRIMITIVE_array_set);
}

static inline bool is_arithmetic(enum opcode opcode) {
    return opcode >= OP_ADD && opcode <= OP_REM;
}

#endif
