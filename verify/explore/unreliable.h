/* Lossy and Duplicating, in an explored or replayed run.
 *
 * A channel is marked as either. What becomes of a message there is drawn, like a random number, by
 * the step in which it meets an object: it is taken; or it is lost, and the object waits on; or it
 * is taken, and stays too. Nobody can tell a loss then from an earlier one. So a message that is
 * merely under way adds no states, and one that has no taker does not keep a run from ending.
 *
 * A message at a duplicating channel replaces an equal one. In a queue that keeps its order, it
 * replaces only the one just before it.
 *
 * Marking a channel only allows more runs, so it may be done ahead of other processes' steps. */
#ifndef VERIFY_EXPLORE_UNRELIABLE_H
#define VERIFY_EXPLORE_UNRELIABLE_H

#include "verify/explore/state.h"

/* For the running body: marks the primitive's argument, once the step is committed. */
void unreliable_mark(struct state *state, enum channel_mark mark);
void unreliable_commit_marks(struct state *state);

/* Whether a frame may yet come to mark some channel. */
bool unreliable_may_mark(struct state *state, const struct frame *frame);

/* For a step in which a message meets an object at a marked channel. Returns whether the method is
 * to run. */
bool unreliable_meet(struct state *state, struct choice choice);

/* Drops the earlier message that the item at this index replaces. Returns whether there was one. */
bool unreliable_merge(struct state *state, size_t index);

#endif
