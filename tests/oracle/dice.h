/* Seeded chance. C leaves the order of a call's arguments and of initialisers open, so roll in
 * separate statements: then a seed means the same program with every compiler. */
#ifndef TESTS_ORACLE_DICE_H
#define TESTS_ORACLE_DICE_H

#include "support/memory.h"
#include "support/table.h"

struct dice {
    uint64_t seed, rolls;
};

/* From 0 to sides - 1. */
static inline int dice_roll(struct dice *dice, int sides) {
    return (int)(hash_number(hash_number(dice->seed) + ++dice->rolls) % (uint64_t)sides);
}

static inline bool dice_chance(struct dice *dice, int percent) {
    return dice_roll(dice, 100) < percent;
}

#define DICE_PICK(dice, array) ((array)[dice_roll(dice, COUNT_OF(array))])

#endif
