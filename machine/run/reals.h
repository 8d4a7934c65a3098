/* The steps for arithmetic on reals: the text of their bodies.
 *
 * They work on the interpreter's variable `real`, and an operand if they need another. REAL_LOAD
 * brings a register there, and REAL_KEEP packs it into one; see machine/load/reals.c. REAL_FROM and
 * REAL_INTO are subtraction and division the other way round. */
#ifndef MACHINE_RUN_REALS_H
#define MACHINE_RUN_REALS_H

#include "machine/run/steps.h"

#include <math.h>

#define REAL_REG real_of(INPUT(0, REG(THIS(real)->operand)))
#define REAL_CONSTANT ((union real_bits){.bits = THIS(real)->operand.constant}.number)

#define HOLD(number) \
    real = (number); \
    NEXT(real, 0)

/* These have no operand. */
#define APPLY(number) \
    real = (number);  \
    pc++;

#define REAL_COMPARE(relation, other)                                               \
    REG(THIS(real_test)->result) = latest = value_of_boolean(real relation(other)); \
    NEXT(real_test, 0)

#define DO_REAL_KEEP                            \
    latest = real_pack(real);                   \
    if (UNLIKELY(!value_is_small_real(latest))) \
        goto keep_in_cell;                      \
    REG(THIS(real)->operand) = latest;          \
    NEXT(real, 0)

/* The rest of a REAL_KEEP, for a number that does not fit in a word. */
#define KEEP_IN_CELL                                              \
    SAVE, BLAME;                                                  \
    latest = REG(THIS(real)->operand) = real_box(&m->heap, real); \
    RESTORE;                                                      \
    HOLD(real_of(latest))

// clang-format off
#define DO_REAL_LOAD       HOLD(REAL_REG)
#define DO_REAL_OF_INTEGER HOLD((double)integer_of(INPUT(0, REG(THIS(real)->operand))))
#define DO_REAL_ADD        HOLD(real + REAL_REG)
#define DO_REAL_ADD_K      HOLD(real + REAL_CONSTANT)
#define DO_REAL_SUB        HOLD(real - REAL_REG)
#define DO_REAL_SUB_K      HOLD(real - REAL_CONSTANT)
#define DO_REAL_FROM       HOLD(REAL_REG - real)
#define DO_REAL_FROM_K     HOLD(REAL_CONSTANT - real)
#define DO_REAL_MUL        HOLD(real * REAL_REG)
#define DO_REAL_MUL_K      HOLD(real * REAL_CONSTANT)
#define DO_REAL_DIV        HOLD(real / REAL_REG)
#define DO_REAL_DIV_K      HOLD(real / REAL_CONSTANT)
#define DO_REAL_INTO       HOLD(REAL_REG / real)
#define DO_REAL_INTO_K     HOLD(REAL_CONSTANT / real)
#define DO_REAL_EQ         REAL_COMPARE(==, REAL_REG)
#define DO_REAL_EQ_K       REAL_COMPARE(==, REAL_CONSTANT)
#define DO_REAL_LT         REAL_COMPARE(<, REAL_REG)
#define DO_REAL_LT_K       REAL_COMPARE(<, REAL_CONSTANT)
#define DO_REAL_LE         REAL_COMPARE(<=, REAL_REG)
#define DO_REAL_LE_K       REAL_COMPARE(<=, REAL_CONSTANT)
#define DO_REAL_GT         REAL_COMPARE(>, REAL_REG)
#define DO_REAL_GT_K       REAL_COMPARE(>, REAL_CONSTANT)
#define DO_REAL_GE         REAL_COMPARE(>=, REAL_REG)
#define DO_REAL_GE_K       REAL_COMPARE(>=, REAL_CONSTANT)
#define DO_REAL_SQUARE     APPLY(real * real)
#define DO_real_negate     APPLY(-real)
#define DO_real_floor      APPLY(floor(real))
#define DO_real_sqrt       APPLY(sqrt(real))
#define DO_real_exp        APPLY(exp(real))
#define DO_real_log        APPLY(log(real))
#define DO_real_sin        APPLY(sin(real))
#define DO_real_cos        APPLY(cos(real))
// clang-format on

#endif
