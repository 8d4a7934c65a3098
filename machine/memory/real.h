/* Reals as values. Nearly every real is held in the word itself, and the rest in a cell.
 *
 * Two bits of the exponent give way to the tag. An offset is added to the double's bits, so that
 * those two are 10 for the exponents that programs use, and a rotation brings them to the bottom.
 * Those exponents are the 256 in the middle, from 2^-127 to 2^128, and the 128 at either end, which
 * hold zero, the infinities and nan. A real that fits is never boxed, so each has one form. */
#ifndef MACHINE_MEMORY_REAL_H
#define MACHINE_MEMORY_REAL_H

#include "machine/memory/heap.h"

#define REAL_OFFSET ((UINT64_C(128) << 52) + (REAL_TAG << 60))

enum { REAL_ROTATION = 4 };

union real_bits {
    double number;
    uint64_t bits;
};

ALWAYS_INLINE bool value_is_small_real(value v) {
    return (v & 3) == REAL_TAG;
}

static inline bool value_is_real(value v) {
    return value_is_small_real(v) || (value_is_cell(v) && header_of(v)->kind == CELL_REAL);
}

/* The number's value, if value_is_small_real holds for it. If not, the number needs a cell. */
ALWAYS_INLINE value real_pack(double number) {
    uint64_t bits = (union real_bits){number}.bits + REAL_OFFSET;
    return bits << REAL_ROTATION | bits >> (64 - REAL_ROTATION);
}

ALWAYS_INLINE double real_unpack(value small) {
    uint64_t bits = small >> REAL_ROTATION | small << (64 - REAL_ROTATION);
    return (union real_bits){.bits = bits - REAL_OFFSET}.number;
}

ALWAYS_INLINE double real_of(value real) {
    return LIKELY(real & REAL_TAG) ? real_unpack(real) : ((struct real *)cell_of(real))->number;
}

/* For a number that does not fit in a word. It allocates as heap_allocate does. */
value real_box(struct heap *heap, double number) __attribute__((cold, nothrow));

ALWAYS_INLINE value real_new(struct heap *heap, double number) {
    value packed = real_pack(number);
    return LIKELY(value_is_small_real(packed)) ? packed : real_box(heap, number);
}

#endif
