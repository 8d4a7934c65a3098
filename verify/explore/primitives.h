/* What primitives do in an explored or replayed run. Most run as they always do. Those whose
 * answer would depend on the outside world have a model, in which the search tries every answer:
 * a timer is an item that may ring at any moment, and a random number is a fork. Standard input
 * is the same for every run.
 *
 * A new primitive needs nothing here, unless its row in bytecode/primitives.h has
 * TRAIT_MODELLED; then it needs a case in run_model. */
#ifndef VERIFY_EXPLORE_PRIMITIVES_H
#define VERIFY_EXPLORE_PRIMITIVES_H

#include "verify/explore/state.h"

/* A draw from more values than this takes only the least, the middle one and the greatest. */
enum { MOST_DRAWN = 1024 };

/* Runs one on the machine's arguments. Returns false if that would be an effect of a trial's. */
bool primitives_run(struct observer *o, enum primitive primitive, value *result);

/* A number from 0 up to but not including the bound. The schedule records it. */
int64_t primitives_draw(struct state *state, int64_t bound);

/* The same, for a choice that is the scheduler's and not luck's. */
int64_t primitives_choose(struct state *state, int64_t bound);

/* Standard input is read whole when first asked for, so that every schedule sees the same. */
void primitives_read_input(struct state *state);

#endif
