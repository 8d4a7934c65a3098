/* Which messages nothing can ever take.
 *
 * A message at a channel that nobody holds is garbage, and the codec drops it. But a pinned channel
 * is never garbage, and a sender may hold a channel long after its last receiver has finished: late
 * votes, for one, would pile up in every combination. So each component is noted with the pinned
 * channels at which it waits, or may come to wait (uses.h). No step adds to those of a state, since
 * only a holder can pass a channel on. A message at any other is unheard for good, and graph.c
 * leaves it out of the state. A replay keeps it, where it can take no step either.
 *
 * A message that has a receiver is ignored if every method with its label only puts its object back
 * as it was. Whenever it is taken, and by whichever object, nothing else changes. So steps.c takes
 * it at once, and tries no other step first. */
#ifndef VERIFY_EXPLORE_LISTENING_H
#define VERIFY_EXPLORE_LISTENING_H

#include "verify/explore/state.h"

/* A bit for each of the first pins. The messages at later ones are always kept. */
typedef uint64_t pin_set;

struct listening {
    pin_set waits;
    pin_set needs; /* if the component is only a message: the pin without which it is unheard */
};

/* Adds what one item of a component does. `exits` is whether the program can end early. */
void listening_add(struct listening *l, struct state *state, const struct item *item, bool is_alone,
                   bool exits);

/* Whether the step, which has not yet run, takes a message that any object could only ignore. */
bool listening_ignores(const struct state *state, struct choice step);

#endif
