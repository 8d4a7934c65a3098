/* The arithmetic, array steps and primitives of native code. `at` is the word of code that an error
 * is blamed on. */
#ifndef MACHINE_NATIVE_COMPUTE_H
#define MACHINE_NATIVE_COMPUTE_H

#include "machine/native/unwind.h"
#include "machine/primitives/inline.h"
#include "machine/primitives/primitives.h"

#include <math.h>

#define HOLDS(a, relation, b) ((int64_t)(a)relation(int64_t)(b))

/* Keeps the C compiler from rearranging the steps on either side of a variable. */
#define HIDE(variable) __asm__("" : "+r"(variable))

#define CHECKED(name, divides)                                                           \
    INLINE_IF_HOT value checked_##name(struct machine *m, struct step_owing at, value a, \
                                       value b) {                                        \
        value result = 0;                                                                \
        if (UNLIKELY(integer_##name(a, b, &result)))                                     \
            native_fail_arithmetic(m, at, (divides) && b == value_of_integer(0));        \
        return result;                                                                   \
    }
CHECKED(add, false)
CHECKED(sub, false)
CHECKED(mul, false)
CHECKED(div, true)
CHECKED(rem, true)
#undef CHECKED

/* The next three take a positive constant. Each has a shorter chain of steps from operand to result
 * than the general form, and in a recurrence that chain is all the time there is. */

INLINE_IF_HOT value mul_by(struct machine *m, struct step_owing at, value a, int64_t factor) {
    int64_t product;
    if (UNLIKELY(__builtin_mul_overflow((int64_t)(a - 1), factor, &product)))
        native_fail_arithmetic(m, at, false);
    value scaled = a * (value)factor;
    HIDE(scaled);
    return scaled - (value)(factor - 1);
}

/* For a dividend under 2^63. C compilers allow for one more bit, which can cost three more steps.
 */
ALWAYS_INLINE uint64_t quotient(uint64_t dividend, uint64_t divisor) {
#ifdef __SIZEOF_INT128__
    if (divisor & (divisor - 1)) {
        int shift = 63 - __builtin_clzll(divisor);
        uint64_t inverse = (uint64_t)(((__uint128_t)1 << (64 + shift)) / divisor) + 1;
        return (uint64_t)((__uint128_t)dividend * inverse >> 64) >> shift;
    }
#endif
    return dividend / divisor;
}

INLINE_IF_HOT value div_by(value a, int64_t divisor) {
    return LIKELY((int64_t)a > 0) ? quotient(a, (uint64_t)divisor) | 1
                                  : value_of_integer(integer_of(a) / divisor);
}

/* 2a+1 modulo 2d is 2(a modulo d)+1. If d is 2^k-1, the bits above the first k can be added to
 * those instead, and when they are few the sum is nearly always the remainder. */
INLINE_IF_HOT value rem_by(value a, int64_t divisor) {
    uint64_t twice = 2 * (uint64_t)divisor;
    int bits = 64 - __builtin_clzll(twice);
    if (!(divisor & (divisor + 1)) && bits > 12 && bits <= 32) {
        uint64_t high = a >> bits, sum = (a & (twice + 1)) + 2 * high;
        if (LIKELY(high < twice >> 7) && LIKELY(sum < twice))
            return sum;
    }
    return LIKELY((int64_t)a > 0) ? a - quotient(a, twice) * twice
                                  : value_of_integer(integer_of(a) % divisor);
}

/* The operations of inline.h on integers without their tags. */
#define BARE(name, result)                                    \
    ALWAYS_INLINE int64_t bare_##name(int64_t a, int64_t b) { \
        return result;                                        \
    }
#define WRAPPED(bits) ((int64_t)((bits) << 1) >> 1)
BARE(and, (a & b))
BARE(or, (a | b))
BARE(xor, (a ^ b))
BARE(wrap_add, WRAPPED((uint64_t)a + (uint64_t)b))
BARE(wrap_multiply, WRAPPED((uint64_t)a *(uint64_t)b))
BARE(shift_left, b < 0              ? a >> (-b < INTEGER_BITS ? -b : INTEGER_BITS)
                 : b < INTEGER_BITS ? WRAPPED((uint64_t)a << b)
                                    : 0)
BARE(shift_right, bare_shift_left(a, -b))
#undef WRAPPED
#undef BARE

/* A C compiler that knew the function might work out a result itself, and round it otherwise than
 * the C library does for the threaded machine. */
#define FROM_LIBRARY(function) (*(__typeof__(function) *volatile[]){function})

ALWAYS_INLINE value truncated(struct machine *m, struct step_owing at, double number) {
    if (UNLIKELY(!(number >= -0x1p62 && number < 0x1p62)))
        native_fail_truncation(m, at, number);
    return value_of_integer((int64_t)number);
}

ALWAYS_INLINE void require_item(struct machine *m, struct step_owing at, value array, value index) {
    if (UNLIKELY(!array_has(array, index)))
        native_fail_index(m, at, array, index);
}

INLINE_IF_HOT value get_item(struct machine *m, struct step_owing at, value array, value index) {
    require_item(m, at, array, index);
    return array_at(array, index);
}

INLINE_IF_HOT value set_item(struct machine *m, struct step_owing at, value array, value index,
                             value item) {
    require_item(m, at, array, index);
    array_put(&m->heap, array, index, item);
    return 0;
}

/* Each count of values below is a constant, so these tests leave no trace. A loop would leave none
 * either, but it takes a C compiler much longer to find that out. */
ALWAYS_INLINE void copy_values(value *to, const value *from, size_t count) {
    if (count > 0)
        to[0] = from[0];
    if (count > 1)
        to[1] = from[1];
    if (count > 2)
        to[2] = from[2];
    if (count > 3)
        to[3] = from[3];
    if (count > 4)
        to[4] = from[4];
    if (count > 5)
        to[5] = from[5];
    for (size_t i = 6; i < count; i++)
        to[i] = from[i];
}

INLINE_IF_HOT value primitive(struct machine *m, const union code *at, primitive_body *body,
                              const value *arguments, size_t count) {
    value *copy = m->arguments;
    copy_values(copy, arguments, count);
    m->pc = at;
    return body(m, copy);
}

#define COMPARISON(name, is_plain, relation)                                              \
    INLINE_IF_HOT value compare_##name(struct machine *m, const union code *at, value a,  \
                                       value b) {                                         \
        return (is_plain) ? value_of_boolean(HOLDS(a, relation, b))                       \
                          : primitive(m, at, primitive_value_##name, (value[]){a, b}, 2); \
    }
COMPARISON(equal, equality_is_plain(a, b), ==)
COMPARISON(less, order_is_plain(a), <)
COMPARISON(less_equal, order_is_plain(a), <=)
#undef COMPARISON

/* Most strings that differ do so at once, and an empty one has its zero there. */
INLINE_IF_HOT value compare_strings(struct machine *m, const union code *at, value a, value b) {
    const struct string *left = cell_of(a), *right = cell_of(b);
    if (LIKELY(left->header.kind == CELL_STRING && right->header.kind == CELL_STRING)) {
        unsigned char x = (unsigned char)left->bytes[0], y = (unsigned char)right->bytes[0];
        if (x != y)
            return value_of_integer(x < y ? -1 : 1);
        if (left->header.extra == 1 && right->header.extra == 1)
            return value_of_integer(0);
    }
    return native_compare_strings(m, at, a, b);
}

#endif
