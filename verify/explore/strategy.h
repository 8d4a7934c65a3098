/* How a sampled run picks its steps.
 *
 * A deep fault needs a lopsided run, in which one node is slow, or one kind of message is late, or
 * most are lost. Fair dice nearly never give one. So each run draws a score for every value of each
 * feature of a step (walk.h), and a step's chance doubles with each point of its scores' sum. The
 * spreads of the scores give the known strategies, and all that lies between them:
 *
 *     none                  uniform
 *     a few points          weights, by receiver, label or message
 *     tens of points        priorities: the best step nearly always goes first
 *
 * Some runs draw their scores again at a few moments, as in Burckhardt and others' PCT. */
#ifndef VERIFY_EXPLORE_STRATEGY_H
#define VERIFY_EXPLORE_STRATEGY_H

#include "verify/explore/dice.h"
#include "verify/explore/walk.h"

struct strategy {
    uint64_t salts[FEATURE_COUNT], fork_salt; /* these stand for the scores */
    uint32_t spreads[FEATURE_COUNT], fork_spread;
    uint32_t period; /* the mean number of steps between changes, or 0 for none */
    VECTOR(uint64_t) sums;
};

/* Draws a strategy, for a run that may take about so many steps. */
void strategy_draw(struct strategy *s, struct dice *dice, size_t steps);

void strategy_make_uniform(struct strategy *s);

/* Returns a branch of one of the walk's options. */
uint32_t strategy_pick(struct strategy *s, struct dice *dice, const struct walk *w);

#endif
