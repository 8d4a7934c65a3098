/* Tells a host each step of a replay, with all that waits after it. */
#ifndef VERIFY_EXPLORE_AUDIENCE_H
#define VERIFY_EXPLORE_AUDIENCE_H

#include "verify/explore/state.h"

/* Call these before the first step, after each that is committed, and at the end. They do nothing
 * if there is no audience, and stop the machine if it has heard enough. */
void audience_begin(struct state *state);
void audience_step(struct state *state);
void audience_end(struct state *state);

/* Call this where a schedule's loop begins. It tells --trace too. */
void audience_begin_loop(struct state *state);

/* Leaves the item's text in the observer's line. Returns false if the item is not shown. */
bool audience_describe_item(struct observer *o, const struct item *item,
                            const struct instruction **at);

#endif
