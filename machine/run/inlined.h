/* The steps for primitives that are worth doing in line: the text of their bodies.
 *
 * Each has the operands of a PRIMITIVE, and does only the common case. For any other it goes to
 * that step before it has changed anything: to report an index that is outside an array, to flatten
 * a rope, or to compare by content. So none of these allocates or fails. */
#ifndef MACHINE_RUN_INLINED_H
#define MACHINE_RUN_INLINED_H

#include "machine/run/steps.h"

#define ARGUMENT(i) INPUT(i, REG(THIS(primitive)->arguments[i]))

#define ONLY_IF(condition)      \
    if (UNLIKELY(!(condition))) \
        goto step_PRIMITIVE;

/* Ends a step of `n` arguments. */
#define YIELD(n, answer)                              \
    REG(THIS(primitive)->result) = latest = (answer); \
    NEXT(primitive, n)

#define COMPARE_WORDS(relation) \
    YIELD(2, value_of_boolean((int64_t)ARGUMENT(0) relation(int64_t) ARGUMENT(1)))
#define DO_value_equal ONLY_IF(equality_is_plain(ARGUMENT(0), ARGUMENT(1))) COMPARE_WORDS(==)
#define DO_value_less ONLY_IF(order_is_plain(ARGUMENT(0))) COMPARE_WORDS(<)
#define DO_value_less_equal ONLY_IF(order_is_plain(ARGUMENT(0))) COMPARE_WORDS(<=)

/* One of those three, and the jump after it, which is all that reads its result. */
#define JUMP_ON_WORDS(is_plain, relation)                               \
    ONLY_IF(is_plain)                                                   \
    if ((int64_t)ARGUMENT(0) relation(int64_t) ARGUMENT(1)) {           \
        pc = STEP_AT(range, pc + STEP_WORDS(primitive) + 2)->target.to; \
        DISPATCH;                                                       \
    }                                                                   \
    NEXT(primitive, 2 + STEP_WORDS(range))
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
    DROP_REAL;                                                  \
    YIELD(3, 0)

#define DO_string_length YIELD(1, inline_string_length(ARGUMENT(0)))
#define DO_string_compare                                \
    ONLY_IF(strings_are_short(ARGUMENT(0), ARGUMENT(1))) \
    YIELD(2, short_strings_order(ARGUMENT(0), ARGUMENT(1)))
#define DO_string_byte                                 \
    ONLY_IF(header_of(ARGUMENT(0))->kind != CELL_ROPE) \
    YIELD(2, inline_string_byte(&m->heap, ARGUMENT(0), ARGUMENT(1))) DROP_REAL;

#define DO_bits_and YIELD(2, inline_bits_and(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_or YIELD(2, inline_bits_or(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_xor YIELD(2, inline_bits_xor(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_not YIELD(1, inline_bits_not(ARGUMENT(0)))
#define DO_bits_shift_left YIELD(2, inline_bits_shift_left(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_shift_right YIELD(2, inline_bits_shift_right(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_wrap_add YIELD(2, inline_bits_wrap_add(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_wrap_multiply YIELD(2, inline_bits_wrap_multiply(ARGUMENT(0), ARGUMENT(1)))
#define DO_bits_count YIELD(1, inline_bits_count(ARGUMENT(0))) DROP_REAL;

#endif
