/* The random numbers of a sample. The same seed gives the same numbers on any machine. */
#ifndef VERIFY_EXPLORE_DICE_H
#define VERIFY_EXPLORE_DICE_H

#include "support/table.h"

struct dice {
    uint64_t last;
};

static inline uint64_t dice_roll(struct dice *dice) {
    return hash_number(dice->last += 0x9E3779B97F4A7C15U);
}

static inline uint64_t dice_below(struct dice *dice, uint64_t bound) {
    return bound ? dice_roll(dice) % bound : 0;
}

#endif
