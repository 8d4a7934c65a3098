/* The steps that only compute: the text of their bodies, for use inside an interpreter's loop. Each
 * DO_ macro does its work and leaves `pc` at the next step. */
#ifndef MACHINE_RUN_COMPUTE_H
#define MACHINE_RUN_COMPUTE_H

#include "machine/load/code.h"
#include "machine/primitives/inline.h"

/* The operands of the step at `pc`, and what they stand for. */
#define THIS(kind) STEP_AT(kind, pc)
#define REG(operand) (*frame_register(fp, (operand).number))
#define CONSTANT(operand) ((operand).constant)

/* Goes on to the next step, past a list of `n` operands. */
#define NEXT(kind, n) pc += STEP_WORDS(kind) + (n);

/* The first few are written out, since C compilers do not reliably unroll a loop of known length.
 */
#define COPY_ARGUMENT(destination, list, n, i) \
    if ((n) > (i))                             \
        (destination)[i] = REG((list)[i]);
#define COPY_LIST(destination, first, list, n)      \
    {                                               \
        const intptr_t copies = (n);                \
        if (copies > 0)                             \
            (destination)[0] = (first);             \
        COPY_ARGUMENT(destination, list, copies, 1) \
        COPY_ARGUMENT(destination, list, copies, 2) \
        COPY_ARGUMENT(destination, list, copies, 3) \
        COPY_ARGUMENT(destination, list, copies, 4) \
        for (intptr_t i = 5; i < copies; i++)       \
            (destination)[i] = REG((list)[i]);      \
    }
#define COPY_ARGUMENTS(destination, list, n) COPY_LIST(destination, REG((list)[0]), list, n)

/* The same, for a step whose first argument may be fed to it. */
#define COPY_INPUTS(destination, list, n) COPY_LIST(destination, INPUT(0, REG((list)[0])), list, n)

/* A step also leaves its result in the interpreter's variable `latest`. A later step of a sequence
 * has an inner FED, which is the input that it takes from there and not from the frame. */
enum { FED = NOT_FED };
#define INPUT(index, stored) ((int)FED == (index) ? latest : (stored))

/* The labels that arithmetic goes to. The interpreter defines FAIL, DISPATCH, BURN and MACHINE. */
#define ARITHMETIC_FAILURES \
    division_by_zero:       \
    FAIL(DIVISION_BY_ZERO); \
    overflow:               \
    FAIL(INTEGER_OVERFLOW);

#define LEFT INPUT(0, REG(THIS(binary)->left))
#define RIGHT(SOURCE) INPUT(1, SOURCE(THIS(binary)->right))
#define GIVE(answer)                               \
    REG(THIS(binary)->result) = latest = (answer); \
    NEXT(binary, 0)

#define DO_ARITHMETIC(operation, SOURCE)                         \
    {                                                            \
        value result;                                            \
        if (UNLIKELY(operation(LEFT, RIGHT(SOURCE), &result))) { \
            if (RIGHT(SOURCE) == value_of_integer(0))            \
                goto division_by_zero;                           \
            goto overflow;                                       \
        }                                                        \
        GIVE(result)                                             \
    }

/* ADD_K has twice its number for an operand, and MUL_K the number itself, so neither has a tag to
 * take off it. */
#define DO_BY_CONSTANT(overflows, left, tag)                                         \
    {                                                                                \
        int64_t result;                                                              \
        if (UNLIKELY(overflows((int64_t)(left), (int64_t)RIGHT(CONSTANT), &result))) \
            goto overflow;                                                           \
        GIVE((value)result + (tag))                                                  \
    }

#define DO_COMPARE(relation, SOURCE) \
    GIVE(value_of_boolean((int64_t)LEFT relation(int64_t) RIGHT(SOURCE)))

/* Dispatching in each branch keeps the jump a predicted one, and gives each its own history. */
#define JUMP_IF(relation, TAKEN)                                     \
    if ((int64_t)INPUT(0, REG(THIS(branch)->left)) relation(int64_t) \
            INPUT(1, REG(THIS(branch)->right))) {                    \
        pc = THIS(branch)->target.to;                                \
        TAKEN;                                                       \
    }                                                                \
    NEXT(branch, 0)
#define JUMP_IN_RANGE(TAKEN)                                            \
    if (INPUT(0, REG(THIS(range)->left)) - THIS(range)->low.constant <= \
        THIS(range)->span.constant) {                                   \
        pc = THIS(range)->target.to;                                    \
        TAKEN;                                                          \
    }                                                                   \
    NEXT(range, 0)

/* Dividing by 2^n rounds toward zero, so a negative number is first raised by 2^n - 1. */
ALWAYS_INLINE value divided_by_power(value a, intptr_t n) {
    if (LIKELY((int64_t)a >= 0))
        return a >> n | 1;
    return value_of_integer((integer_of(a) + ((INT64_C(1) << n) - 1)) >> n);
}

/* `mask` is the value of 2^n - 1. A remainder has the sign of the dividend. */
ALWAYS_INLINE value remainder_by_power(value a, value mask) {
    if (LIKELY((int64_t)a >= 0))
        return a & mask;
    return value_of_integer(-(-integer_of(a) & integer_of(mask)));
}

#define DO_DIV_SHIFT GIVE(divided_by_power(LEFT, THIS(binary)->right.number))
#define DO_REM_MASK GIVE(remainder_by_power(LEFT, RIGHT(CONSTANT)))

/* The quotient, as a plain number. For n from 0 up, n / d is (2n + 1) / 2d, so the tag can stay. */
ALWAYS_INLINE uint64_t quotient_by(value a, const struct divide_step *step) {
#ifdef __SIZEOF_INT128__
    if (LIKELY((int64_t)a >= 0))
        return (uint64_t)((__uint128_t)a * step->reciprocal.constant >> 64) >> step->shift.number;
#endif
    return (uint64_t)(integer_of(a) / integer_of(step->right.constant));
}

#define GIVE_DIVIDED(answer)                       \
    REG(THIS(divide)->result) = latest = (answer); \
    NEXT(divide, 0)
#define DIVIDEND INPUT(0, REG(THIS(divide)->left))
#define QUOTIENT quotient_by(DIVIDEND, THIS(divide))
#define DO_DIV_BY GIVE_DIVIDED(QUOTIENT * 2 + 1)
#define DO_REM_BY GIVE_DIVIDED(DIVIDEND - QUOTIENT * (THIS(divide)->right.constant - 1))

#define DO_SELECT                                                             \
    {                                                                         \
        const struct tuple *tuple = cell_of(REG(THIS(select)->tuple));        \
        REG(THIS(select)->result) = tuple->items[THIS(select)->index.number]; \
        NEXT(select, 0)                                                       \
    }

#define FIELD \
    (*record_field(MACHINE->image.code, REG(THIS(select)->tuple), THIS(select)->index.number))
#define DO_FIELD                       \
    REG(THIS(select)->result) = FIELD; \
    NEXT(select, 0)

/* The record has just been copied, so these need no barrier. */
#define DO_STORE                       \
    FIELD = REG(THIS(select)->result); \
    NEXT(select, 0)
#define DO_PUT                                                                \
    {                                                                         \
        struct tuple *tuple = cell_of(REG(THIS(select)->tuple));              \
        tuple->items[THIS(select)->index.number] = REG(THIS(select)->result); \
        NEXT(select, 0)                                                       \
    }

#define DO_SWITCH                                                        \
    {                                                                    \
        uint64_t index = (uint64_t)integer_of(REG(THIS(switch)->index)); \
        uint64_t last = (uint64_t)THIS(switch)->last.number;             \
        pc = THIS(switch)->targets[index < last ? index : last].to;      \
    }

#define DO_BURN                    \
    BURN(THIS(burn)->fuel.number); \
    NEXT(burn, 0)

#define DO_NOTE                                                                          \
    MACHINE->awaiting[THIS(note)->procedure.number] = (uint32_t)THIS(note)->wait.number; \
    NEXT(note, 0)

// clang-format off
#define DO_MOVE   REG(THIS(move)->result) = REG(THIS(move)->source); NEXT(move, 0)
#define DO_MOVE_K REG(THIS(move)->result) = latest = CONSTANT(THIS(move)->source); NEXT(move, 0)
#define DO_ADD    DO_ARITHMETIC(integer_add, REG)
#define DO_ADD_K  DO_BY_CONSTANT(__builtin_add_overflow, LEFT, 0)
#define DO_SUB    DO_ARITHMETIC(integer_sub, REG)
#define DO_SUB_K  DO_ARITHMETIC(integer_sub, CONSTANT)
#define DO_MUL    DO_ARITHMETIC(integer_mul, REG)
#define DO_MUL_K  DO_BY_CONSTANT(__builtin_mul_overflow, LEFT - 1, 1)
#define DO_DIV    DO_ARITHMETIC(integer_div, REG)
#define DO_DIV_K  DO_ARITHMETIC(integer_div, CONSTANT)
#define DO_REM    DO_ARITHMETIC(integer_rem, REG)
#define DO_REM_K  DO_ARITHMETIC(integer_rem, CONSTANT)
#define DO_EQ     DO_COMPARE(==, REG)
#define DO_EQ_K   DO_COMPARE(==, CONSTANT)
#define DO_NE     DO_COMPARE(!=, REG)
#define DO_NE_K   DO_COMPARE(!=, CONSTANT)
#define DO_LT     DO_COMPARE(<, REG)
#define DO_LT_K   DO_COMPARE(<, CONSTANT)
#define DO_GE     DO_COMPARE(>=, REG)
#define DO_GE_K   DO_COMPARE(>=, CONSTANT)
#define DO_GT     DO_COMPARE(>, REG)
#define DO_GT_K   DO_COMPARE(>, CONSTANT)
#define DO_LE     DO_COMPARE(<=, REG)
#define DO_LE_K   DO_COMPARE(<=, CONSTANT)
#define DO_JEQ    JUMP_IF(==, DISPATCH)
#define DO_JNE    JUMP_IF(!=, DISPATCH)
#define DO_JLT    JUMP_IF(<, DISPATCH)
#define DO_JGE    JUMP_IF(>=, DISPATCH)
#define DO_JIN    JUMP_IN_RANGE(DISPATCH)
#define DO_JUMP   pc = THIS(jump)->target.to;
// clang-format on

#endif
