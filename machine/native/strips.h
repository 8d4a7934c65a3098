/* What the C of compiler/native/strips.c and lanes.c is made of. */
#ifndef MACHINE_NATIVE_STRIPS_H
#define MACHINE_NATIVE_STRIPS_H

#include "machine/native/compute.h"

/* The test before a strip. It gives up by leaving the C loop that it stands in. */

enum { SHORTEST_STRIP = 4, LONGEST_STRIP = 1024 };

#define REQUIRE(condition)      \
    if (UNLIKELY(!(condition))) \
    break
#define FORESEE(name, operation, a, b) \
    value name = 0;                    \
    REQUIRE(LIKELY(!integer_##operation(a, b, &name)))
#define FORESEE_COUNTER(name, first, stride, laps) \
    value name = 0;                                \
    REQUIRE(LIKELY(!counter_overflows(first, stride, laps, &name)))

ALWAYS_INLINE bool counter_overflows(value first, int64_t stride, int64_t laps, value *last) {
    value gain = 0;
    return integer_mul(value_of_integer(laps), value_of_integer(stride), &gain) ||
           integer_add(first, gain, last);
}

/* Whether both are from 0 to 2^30 - 1. */
ALWAYS_INLINE bool are_small(value first, value last) {
    return (first | last) >> 31 == 0;
}

/* For how many laps, up to `most`, a counter is sure to stand in some relation to its bound. */

ALWAYS_INLINE int64_t laps_within(int64_t most, int64_t room, int64_t stride) {
    if (room < 0 || stride <= 0)
        return 0;
    uint64_t more = (uint64_t)room / (uint64_t)stride;
    return more < (uint64_t)most ? (int64_t)more + 1 : most;
}

ALWAYS_INLINE int64_t laps_at_most(int64_t most, value counter, value bound, int64_t stride) {
    return laps_within(most, integer_of(bound) - integer_of(counter), stride);
}

ALWAYS_INLINE int64_t laps_less(int64_t most, value counter, value bound, int64_t stride) {
    return laps_within(most, integer_of(bound) - integer_of(counter) - 1, stride);
}

ALWAYS_INLINE int64_t laps_at_least(int64_t most, value counter, value bound, int64_t stride) {
    return laps_within(most, integer_of(counter) - integer_of(bound), -stride);
}

ALWAYS_INLINE int64_t laps_greater(int64_t most, value counter, value bound, int64_t stride) {
    return laps_within(most, integer_of(counter) - integer_of(bound) - 1, -stride);
}

ALWAYS_INLINE int64_t laps_unequal(int64_t most, value counter, value bound, int64_t stride) {
    return stride > 0 ? laps_less(most, counter, bound, stride)
                      : laps_greater(most, counter, bound, stride);
}

/* The laps. */

ALWAYS_INLINE value unchecked_add(value a, value b) {
    return a + b - 1;
}

ALWAYS_INLINE value unchecked_sub(value a, value b) {
    return a - b + 1;
}

ALWAYS_INLINE value unchecked_mul(value a, value b) {
    return (a - 1) * (value)integer_of(b) + 1;
}

ALWAYS_INLINE value advanced(value counter, int64_t stride, int64_t laps) {
    return counter + (value)(2 * stride * laps);
}

/* The index keeps its tag, which the address makes up for. */
ALWAYS_INLINE value *item_of(value array, value index) {
    return cell_of(array + offsetof(struct tuple, items) + (index - 1) * (sizeof(value) / 2));
}

ALWAYS_INLINE void put_real(struct machine *m, value array, value index, double number) {
    value packed = real_pack(number);
    if (LIKELY(value_is_small_real(packed)))
        *item_of(array, index) = packed;
    else
        array_put(&m->heap, array, index, real_box(&m->heap, number));
}

/* Lanes. A mask has all bits set in its lanes, but `odd` only needs the sign. These are macros
 * since a function that took a vector would need the instructions that only IN_LANES allows. */

enum { LANE_COUNT = 4, LAPS_PER_FUEL = 8 };

typedef value lanes
    __attribute__((vector_size(LANE_COUNT * sizeof(value)), aligned(sizeof(value))));
typedef int64_t signed_lanes __attribute__((vector_size(sizeof(lanes))));

#ifdef __x86_64__
typedef double real_lanes __attribute__((vector_size(sizeof(lanes))));
#define IN_LANES static __attribute__((target("avx2")))
#define HAS_LANES __builtin_cpu_supports("avx2")
#define ANY_LANE(mask) __builtin_ia32_movmskpd256((real_lanes)(mask))
#define BLEND(mask, a, b) \
    ((lanes)__builtin_ia32_blendvpd256((real_lanes)(b), (real_lanes)(a), (real_lanes)(mask)))
#else
#define BLEND(mask, a, b) (((mask) & (a)) | (~(mask) & (b)))
#define IN_LANES static
#define HAS_LANES false
#define ANY_LANE(mask) (((mask)[0] | (mask)[1] | (mask)[2] | (mask)[3]) >> 63)
#endif

ALWAYS_INLINE bool lanes_are_worthwhile(int64_t laps) {
    return laps >= 2 * LANE_COUNT && HAS_LANES;
}

ALWAYS_INLINE int64_t lanes_refund(int64_t laps) {
    return laps - laps / LAPS_PER_FUEL;
}

/* Whether a store is ahead of another access by less than a group, but by `least` items or more. */
ALWAYS_INLINE bool lanes_clash(const value *store, const value *other, size_t least) {
    return ((uintptr_t)store - (uintptr_t)other) / sizeof(value) - least < LANE_COUNT - least;
}

#define LANES __attribute__((unused)) lanes
#define LANES_AT(place) (*(lanes *)(place))
#define SPREAD(v) ((lanes){0} + (value)(v))
#define ALL_LANES SPREAD(-1)
#define RAMP(first, stride, laps) \
    (advanced(first, stride, laps) + (lanes){0, 2, 4, 6} * (value)(stride))
#define LANES_HOLD(a, relation, b) ((lanes)((signed_lanes)(a)relation(signed_lanes)(b)))
#define LANES_ARE_CELLS(v) (((v)&7) - 1)
#define LANES_LIE_AT(first, place) \
    LANES_HOLD(RAMP((uintptr_t)(first), sizeof(value) / 2, 0), ==, SPREAD((uintptr_t)(place)))
#define LANES_BRANCH(to, a, relation, b) \
    (made = LANES_HOLD(a, relation, b), (to) |= on & made, on &= ~made)

/* These leave their result in `made`. */
#define LANES_ADD(a, b) (made = (a)-1 + (b), odd |= on & (((a) ^ made) & ((b) ^ made)))
#define LANES_SUB(a, b) (made = (a) + 1 - (b), odd |= on & (((a) ^ (b)) & ((a) ^ made)))
#define LANES_AND(a, b) (made = (a) & (b))
#define LANES_OR(a, b) (made = (a) | (b))
#define LANES_XOR(a, b) (made = ((a) ^ (b)) | 1)
#define LANES_COMPARE(a, relation, b) \
    (made = BLEND(LANES_HOLD(a, relation, b), SPREAD(VALUE_TRUE), SPREAD(VALUE_FALSE)))
#define LANES_EQ(a, b) LANES_COMPARE(a, ==, b)
#define LANES_NE(a, b) LANES_COMPARE(a, !=, b)
#define LANES_LT(a, b) LANES_COMPARE(a, <, b)
#define LANES_GE(a, b) LANES_COMPARE(a, >=, b)
#define LANES_GT(a, b) LANES_COMPARE(a, >, b)
#define LANES_LE(a, b) LANES_COMPARE(a, <=, b)
#define LANES_IF_INTEGERS(a) (odd |= on & (((a)&1) - 1))
#define LANES_EQUAL(a, b) (LANES_IF_INTEGERS(a), LANES_EQ(a, b))
#define LANES_LESS(a, b) (LANES_IF_INTEGERS(a), LANES_LT(a, b))
#define LANES_LESS_EQUAL(a, b) (LANES_IF_INTEGERS(a), LANES_LE(a, b))

/* The rows of the laps that are `left` are known to exist. A prefetch itself cannot fail. */
ALWAYS_INLINE void prefetch_column(value table, value row, value column, int64_t stride,
                                   int64_t left) {
    enum { LAPS_AHEAD = 12 };
    if (LIKELY(left > LAPS_AHEAD))
        __builtin_prefetch(item_of(*item_of(table, advanced(row, stride, LAPS_AHEAD)), column));
}

#endif
