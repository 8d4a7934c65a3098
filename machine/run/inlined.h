/* The steps for primitives that are worth doing in line: the text of their bodies.
 *
 * Each has the operands of a PRIMITIVE, and does only the common case. For any other it goes to
 * that step before it has changed anything: to report an index that is outside an array, to flatten
 * a rope, or to read or make a real that needs a cell, or to compare by content. So none of these
 * allocates or fails. */
#ifndef MACHINE_RUN_INLINED_H
#define MACHINE_RUN_INLINED_H

#include "machine/run/compute.h"

#include <math.h>

#define ARGUMENT(i) INPUT(i, REG(THIS(primitive)->arguments[i]))

#define ONLY_IF(condition)      \
    if (UNLIKELY(!(condition))) \
        goto step_PRIMITIVE;

/* Ends a step of `n` arguments. */
#define YIELD(n, answer)                              \
    REG(THIS(primitive)->result) = latest = (answer); \
    NEXT(primitive, n)

#define YIELD_REAL(n, number)                \
    {                                        \
        value packed = real_pack(number);    \
        ONLY_IF(value_is_small_real(packed)) \
        YIELD(n, packed)                     \
    }

#define REAL(i) real_unpack(ARGUMENT(i))
#define ONE_REAL ONLY_IF(ARGUMENT(0) & REAL_TAG)
#define TWO_REALS ONLY_IF(ARGUMENT(0) & ARGUMENT(1) & REAL_TAG)

#define DO_real_add TWO_REALS YIELD_REAL(2, REAL(0) + REAL(1))
#define DO_real_subtract TWO_REALS YIELD_REAL(2, REAL(0) - REAL(1))
#define DO_real_multiply TWO_REALS YIELD_REAL(2, REAL(0) * REAL(1))
#define DO_real_divide TWO_REALS YIELD_REAL(2, REAL(0) / REAL(1))
#define DO_real_equal TWO_REALS YIELD(2, value_of_boolean(REAL(0) == REAL(1)))
#define DO_real_less TWO_REALS YIELD(2, value_of_boolean(REAL(0) < REAL(1)))
#define DO_real_less_equal TWO_REALS YIELD(2, value_of_boolean(REAL(0) <= REAL(1)))
#define DO_real_negate ONE_REAL YIELD_REAL(1, -REAL(0))
#define DO_real_sqrt ONE_REAL ONLY_IF(REAL(0) >= 0) YIELD_REAL(1, sqrt(REAL(0)))

/* Every integer is within the range of a word's reals. */
#define DO_real_of_integer YIELD(1, real_pack((double)integer_of(ARGUMENT(0))))

#define COMPARE_WORDS(relation) \
    YIELD(2, value_of_boolean((int64_t)ARGUMENT(0) relation(int64_t) ARGUMENT(1)))
#define DO_value_equal ONLY_IF(equality_is_plain(ARGUMENT(0), ARGUMENT(1))) COMPARE_WORDS(==)
#define DO_value_less ONLY_IF(order_is_plain(ARGUMENT(0))) COMPARE_WORDS(<)
#define DO_value_less_equal ONLY_IF(order_is_plain(ARGUMENT(0))) COMPARE_WORDS(<=)

/* One of those three, and the jump after it, which is all that reads its result. */
#define JUMP_ON_WORDS(is_plain, relation)                                \
    ONLY_IF(is_plain)                                                    \
    if ((int64_t)ARGUMENT(0) relation(int64_t) ARGUMENT(1)) {            \
        pc = STEP_AT(branch, pc + STEP_WORDS(primitive) + 2)->target.to; \
        DISPATCH;                                                        \
    }                                                                    \
    NEXT(primitive, 2 + STEP_WORDS(branch))
#define DO_VALUE_JEQ JUMP_ON_WORDS(equality_is_plain(ARGUMENT(0), ARGUMENT(1)), ==)
#define DO_VALUE_JNE JUMP_ON_WORDS(equality_is_plain(ARGUMENT(0), ARGUMENT(1)), !=)
#define DO_VALUE_JLT JUMP_ON_WORDS(order_is_plain(ARGUMENT(0)), <)
#define DO_VALUE_JGE JUMP_ON_WORDS(order_is_plain(ARGUMENT(0)), >=)
#define DO_VALUE_JGT JUMP_ON_WORDS(order_is_plain(ARGUMENT(0)), >)
#define DO_VALUE_JLE JUMP_ON_WORDS(order_is_plain(ARGUMENT(0)), <=)

#define DO_array_length YIELD(1, inline_array_length(ARGUMENT(0)))
#define DO_array_get \
    ONLY_IF(array_has(ARGUMENT(0), ARGUMENT(1))) YIELD(2, array_at(ARGUMENT(0), ARGUMENT(1)))
#define DO_array_set                                            \
    ONLY_IF(array_has(ARGUMENT(0), ARGUMENT(1)))                \
    array_put(&m->heap, ARGUMENT(0), ARGUMENT(1), ARGUMENT(2)); \
    YIELD(3, 0)

#define DO_string_length YIELD(1, inline_string_length(ARGUMENT(0)))
#define DO_string_byte                                 \
    ONLY_IF(header_of(ARGUMENT(0))->kind != CELL_ROPE) \
    YIELD(2, inline_string_byte(&m->heap, ARGUMENT(0), ARGUMENT(1)))

#define DO_bits_and YIELD(2, inline_bits_and(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_or YIELD(2, inline_bits_or(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_xor YIELD(2, inline_bits_xor(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_not YIELD(1, inline_bits_not(ARGUMENT(0)))
#define DO_bits_shift_left YIELD(2, inline_bits_shift_left(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_shift_right YIELD(2, inline_bits_shift_right(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_wrap_add YIELD(2, inline_bits_wrap_add(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_wrap_multiply YIELD(2, inline_bits_wrap_multiply(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_count YIELD(1, inline_bits_count(ARGUMENT(0)))

#endif
