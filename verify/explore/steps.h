/* What can happen next in the state in hand, which is the explorer's `vector`. The search tries all
 * of it, and a sampled run picks one step. */
#ifndef VERIFY_EXPLORE_STEPS_H
#define VERIFY_EXPLORE_STEPS_H

#include "verify/explore/explorer.h"

/* Fills in the explorer's `steps`. Returns false if the search must stop. */
bool steps_list(struct explorer *e);

/* Gives `to`, which may be the state in hand, the components and the input that a transition leaves
 * of that state. Pending notes are taken in at once, unless a search must see that happen. */
void steps_apply(struct explorer *e, uint32_t transition, struct state_vector *to);

/* Whether notes are still to be taken in. The run may then have failed already, with the body that
 * sent them, so no fault of such a state counts. */
bool steps_await_notes(const struct cache *c, const struct state_vector *vector);

/* The faults that are certain after a transition. A run that fails or exits awaits no reply, but
 * one that exits leaves its goals unmet. A deadlock may vanish with the program or a site, so it
 * is reported at the states before. */
uint32_t steps_faults_after(struct explorer *e, const struct transition *r);

/* The faults of the state in hand. A transition sees only its own components, and must assume
 * that others use any pinned channel. So this decodes them all, to find the garbage at those
 * too. */
uint32_t steps_all_faults(struct explorer *e);

#endif
