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
 * To draw whether each message stays would give a state for each subset of them. So a search puts
 * off that choice, where it can: a message that has been taken stays as an echo, which may be taken
 * again but need not be. A run can end when only echoes could move, and a reply counts as lost if
 * only an echo could bring it. If such a run goes on for ever, a duplicate may be yet to come, and
 * a second search with no echoes decides. Once a run has been found, its log says which echoes were
 * taken, and so what each step must draw. A replay has no echoes.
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

/* Adds the state's `kept` item to what the step has made. That waits until the body has ended,
 * since how far a body runs on depends on what it has made (computing.h). */
void unreliable_add_kept(struct state *state);

/* The draw with which a message stays, at a channel with that mark. */
static inline int64_t unreliable_draw_to_stay(uint8_t mark) {
    return mark & MARK_LOSSY ? 2 : 1;
}

void unreliable_drop_echoes(struct state *state);

#endif
