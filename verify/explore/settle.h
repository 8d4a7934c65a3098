/* Takes the steps whose order can't matter, so that the explorer need not try them in every order.
 * This is a partial-order reduction.
 *
 * We call a step quiet if it does not fail, uses no primitive with an effect that others can see,
 * and has no rival (rivals.h) for the channels where order matters. Nothing else can prevent such a
 * step, or be changed by it. So whatever a run reaches by taking it later, it also reaches by
 * taking it first. If there is a choice of a few quiet steps, as among the messages of a private
 * channel, the run forks.
 *
 * Using an array that no other item holds is not such an effect.
 *
 * They are taken until they go round in a circle, or are too many, and then every step is tried. So
 * an endless quiet loop keeps nothing from being explored. */
#ifndef VERIFY_EXPLORE_SETTLE_H
#define VERIFY_EXPLORE_SETTLE_H

#include "verify/explore/codec.h"
#include "verify/explore/history.h"
#include "verify/explore/rivals.h"

struct settler {
    struct rivals rivals; /* whose `work` measures the last call of settle */
    bool fair;            /* the moments at which an object has no message must stay visible */
    bool forks;           /* whether a choice among quiet steps may be taken */
    struct diary *diary;  /* for the steps taken, or NULL */
    struct codec *codec;  /* to tell whether the soup has come round again */
    uint64_t steps, ways;
    struct {
        uint64_t last; /* a hash of the last step's frame */
        uint64_t mark, soup;
        unsigned matches;
    } circle;
};

/* Takes quiet steps, newest first: a great many if it is `patient`. Returns false if they are too
 * many.
 */
bool settle(struct settler *s, bool patient);

#endif
