#include "verify/explore/strategy.h"

#include <string.h>

enum {
    UNIFORM_ODDS = 8, /* one run in so many is uniform */
    MOST_SCORE = 40,  /* so that the sum of millions of weights fits in a word */
    MOST_CHANGES = 4,
};

static void draw_salts(struct strategy *s, struct dice *dice) {
    for (size_t i = 0; i < FEATURE_COUNT; i++)
        s->salts[i] = dice_roll(dice) | 1;
    s->fork_salt = dice_roll(dice) | 1;
}

void strategy_make_uniform(struct strategy *s) {
    memset(s->spreads, 0, sizeof s->spreads);
    s->fork_spread = s->period = 0;
}

void strategy_draw(struct strategy *s, struct dice *dice, size_t steps) {
    static const uint32_t spreads[] = {0, 0, 4, 8, 8, 16, MOST_SCORE}, fork_spreads[] = {0, 4, 8};
    draw_salts(s, dice);
    uint32_t total = 0;
    for (size_t i = 0; i < FEATURE_COUNT; i++)
        total += s->spreads[i] = spreads[dice_below(dice, COUNT_OF(spreads))];
    for (size_t i = 0; total > MOST_SCORE && i < FEATURE_COUNT; i++)
        s->spreads[i] = s->spreads[i] * MOST_SCORE / total;
    s->fork_spread = fork_spreads[dice_below(dice, COUNT_OF(fork_spreads))];
    uint64_t changes = dice_below(dice, MOST_CHANGES + 1);
    s->period = changes ? (uint32_t)(steps / changes + 1) : 0;
    if (!dice_below(dice, UNIFORM_ODDS))
        strategy_make_uniform(s);
}

/* A number below the spread, which the salt assigns to the hash. */
static uint32_t score(uint64_t hash, uint64_t salt, uint32_t spread) {
    return (uint32_t)((hash * salt >> 32) * spread >> 32);
}

static uint64_t weigh_step(const struct strategy *s, const struct features *features) {
    uint32_t sum = 0;
    for (size_t i = 0; i < FEATURE_COUNT; i++)
        sum += score(features->of[i], s->salts[i], s->spreads[i]);
    return (uint64_t)1 << sum;
}

/* Each way of a draw keeps its score for the run, so some runs lose most messages and some few. */
static uint64_t weigh_branch(const struct strategy *s, const struct cache *c, uint32_t transition) {
    struct slice forks = c->transitions.items[transition].forks;
    uint32_t sum = 0;
    for (uint32_t i = forks.first; i < forks.first + forks.count; i++)
        sum += score(hash_number(table_pair(c->forks.items[i].count, c->forks.items[i].taken)),
                     s->fork_salt, s->fork_spread);
    return (uint64_t)1 << (sum < MOST_SCORE ? sum : MOST_SCORE);
}

/* Returns an index of `sums`, which holds the running totals of some weights. */
static uint32_t pick_by_weight(const struct strategy *s, struct dice *dice, uint64_t total) {
    uint64_t drawn = dice_below(dice, total);
    uint32_t at = 0;
    while (s->sums.items[at] <= drawn)
        at++;
    return at;
}

uint32_t strategy_pick(struct strategy *s, struct dice *dice, const struct walk *w) {
    if (s->period && !dice_below(dice, s->period))
        draw_salts(s, dice);
    uint64_t total = 0;
    VECTOR_RESERVE(&s->sums, w->options.count);
    for (size_t i = 0; i < w->options.count; i++)
        s->sums.items[i] = total += weigh_step(s, &w->features.items[w->options.items[i]]);
    uint32_t first = w->options.items[pick_by_weight(s, dice, total)];
    uint32_t branches = w->features.items[first].branches;
    if (branches == 1 || !s->fork_spread)
        return first + (uint32_t)dice_below(dice, branches);
    total = 0;
    VECTOR_RESERVE(&s->sums, branches);
    for (uint32_t i = 0; i < branches; i++)
        s->sums.items[i] = total += weigh_branch(s, &w->e->cache, first + i);
    return first + pick_by_weight(s, dice, total);
}
