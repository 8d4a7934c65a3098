/* The computations that are cheap enough to do in line, for both back ends and for the primitives'
 * own functions. They take and return values.
 *
 * Integers keep their tag bit: 2a+1 and 2b+1 are combined so that the host's overflow is exactly
 * the language's. */
#ifndef MACHINE_PRIMITIVES_INLINE_H
#define MACHINE_PRIMITIVES_INLINE_H

#include "machine/memory/real.h"
#include "machine/memory/text.h"

#define DIVISION_BY_ZERO "division by zero"
#define INTEGER_OVERFLOW "integer overflow: the result is outside -2^62 to 2^62-1"

/* Whether two values of one type can be compared as words, for `=` and for order. A word that is a
 * float may be nan. */
ALWAYS_INLINE bool equality_is_plain(value a, value b) {
    return LIKELY(value_is_integer(a)) || (a == b && !(a & REAL_TAG));
}

ALWAYS_INLINE bool order_is_plain(value a) {
    return LIKELY(value_is_integer(a));
}

/* These five return true if they fail: by a division by zero, or else by overflow. */

ALWAYS_INLINE bool integer_add(value a, value b, value *result) {
    int64_t sum;
    bool failed = __builtin_add_overflow((int64_t)a, (int64_t)(b - 1), &sum);
    *result = (value)sum;
    return failed;
}

ALWAYS_INLINE bool integer_sub(value a, value b, value *result) {
    int64_t difference;
    bool failed = __builtin_sub_overflow((int64_t)a, (int64_t)(b - 1), &difference);
    *result = (value)difference;
    return failed;
}

ALWAYS_INLINE bool integer_mul(value a, value b, value *result) {
    int64_t product;
    if (__builtin_mul_overflow(integer_of(a), (int64_t)(b - 1), &product))
        return true;
    *result = (value)product + 1;
    return false;
}

/* Many processors divide 32-bit numbers much faster. The C compiler does better still with a
 * divisor that it knows. */
ALWAYS_INLINE bool division_is_narrow(int64_t a, int64_t b) {
    return !__builtin_constant_p(b) && LIKELY((uint64_t)(a | b) >> 32 == 0);
}

ALWAYS_INLINE bool integer_div(value dividend, value divisor, value *result) {
    int64_t a = integer_of(dividend), b = integer_of(divisor);
    if (b == 0)
        return true;
    if (division_is_narrow(a, b)) {
        *result = value_of_integer((uint32_t)a / (uint32_t)b);
        return false;
    }
    *result = value_of_integer(a / b);
    return b == -1 && a == INT64_MIN / 2;
}

ALWAYS_INLINE bool integer_rem(value dividend, value divisor, value *result) {
    int64_t a = integer_of(dividend), b = integer_of(divisor);
    if (b == 0)
        return true;
    *result = value_of_integer(division_is_narrow(a, b) ? (uint32_t)a % (uint32_t)b : a % b);
    return false;
}

/* Integers as 63 bits of two's complement. Values are unsigned, so these wrap. */

enum { INTEGER_BITS = 63 };

ALWAYS_INLINE value inline_bits_and(value a, value b) {
    return a & b;
}

ALWAYS_INLINE value inline_bits_or(value a, value b) {
    return a | b;
}

ALWAYS_INLINE value inline_bits_xor(value a, value b) {
    return (a ^ b) | 1;
}

ALWAYS_INLINE value inline_bits_not(value a) {
    return ~a | 1;
}

/* A negative count shifts right. */
ALWAYS_INLINE value bits_shifted(value a, int64_t count) {
    if (count >= 0)
        return (count < INTEGER_BITS ? (a - 1) << count : 0) | 1;
    return (value)((int64_t)a >> (-count < INTEGER_BITS ? -count : INTEGER_BITS)) | 1;
}

ALWAYS_INLINE value inline_bits_shift_left(value a, value count) {
    return bits_shifted(a, integer_of(count));
}

ALWAYS_INLINE value inline_bits_shift_right(value a, value count) {
    return bits_shifted(a, -integer_of(count));
}

ALWAYS_INLINE value inline_bits_wrap_add(value a, value b) {
    return a + b - 1;
}

ALWAYS_INLINE value inline_bits_wrap_multiply(value a, value b) {
    return (a >> 1) * (b - 1) + 1;
}

ALWAYS_INLINE value inline_bits_count(value a) {
    return value_of_integer(__builtin_popcountll(a >> 1));
}

ALWAYS_INLINE value inline_string_length(value text) {
    return value_of_integer((int64_t)text_length(text));
}

/* -1 outside the text. It allocates if the text is a rope. */
ALWAYS_INLINE value inline_string_byte(struct heap *heap, value text, value index) {
    const char *bytes = text_bytes(heap, text);
    uint64_t at = (uint64_t)integer_of(index);
    return value_of_integer(LIKELY(at < text_length(text)) ? (unsigned char)bytes[at] : -1);
}

/* Names and keys are short, and then a loop compares them more quickly than the C library. */
ALWAYS_INLINE bool strings_are_short(value a, value b) {
    enum { SHORT_BYTES = 16 };
    return header_of(a)->kind == CELL_STRING && header_of(b)->kind == CELL_STRING &&
           (text_length(a) <= SHORT_BYTES || text_length(b) <= SHORT_BYTES);
}

ALWAYS_INLINE value short_strings_order(value a, value b) {
    const struct string *left = cell_of(a), *right = cell_of(b);
    size_t m = text_length(a), n = text_length(b);
    for (size_t i = 0; i < (m < n ? m : n); i++) {
        unsigned char x = (unsigned char)left->bytes[i], y = (unsigned char)right->bytes[i];
        if (x != y)
            return value_of_integer(x < y ? -1 : 1);
    }
    return value_of_integer((m > n) - (m < n));
}

ALWAYS_INLINE value inline_array_length(value array) {
    return value_of_integer(header_of(array)->extra);
}

ALWAYS_INLINE bool array_has(value array, value index) {
    return (uint64_t)integer_of(index) < (uint32_t)header_of(array)->extra;
}

/* For these two, the array must have the index. */

ALWAYS_INLINE value array_at(value array, value index) {
    return ((const struct tuple *)cell_of(array))->items[integer_of(index)];
}

/* It never moves the heap's `next`. */
ALWAYS_INLINE void array_put(struct heap *heap, value array, value index, value item) {
    struct tuple *cell = cell_of(array);
    value *slot = &cell->items[integer_of(index)];
    if (value_is_cell(item) && UNLIKELY(cell->header.flags & FLAG_CLEAN))
        heap_store(heap, &cell->header, slot, item);
    else
        *slot = item;
}

#endif
