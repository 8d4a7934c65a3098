/* Always, in an explored or replayed run.
 *
 * An Always is one item: a message at its own channel, which no object ever takes. It holds the
 * test and the dict of notes (observe/judge.h). A body's notes are gathered while it runs. When it
 * has ended, each Always that it has written to gets a new dict, in the order of their first notes,
 * and is tested.
 *
 * All who take notes hold that channel, so the search pins it (codec.h), and the Always is then a
 * component by itself. A transition that does not have it at hand leaves its notes pending, as a
 * second message there. Nothing else may happen until they have been taken in:
 *
 *     [ Always {1: false} ] [ node 1 ]  ->  [ Always {1: false} ] [ pending 1: true ] [ node 1' ]
 *                                       ->  [ Always {1: true} ]  [ node 1' ]
 *
 * Both transitions are cached, so the first does not depend on the dict, nor the second on who has
 * written. The state between them is seldom stored (steps.h). A schedule knows nothing of the
 * second, since a replay has everything at hand. */
#ifndef VERIFY_EXPLORE_NOTES_H
#define VERIFY_EXPLORE_NOTES_H

#include "verify/explore/state.h"
#include "verify/observe/judge.h"

/* These are for the running body. The first is the primitive check_always. */
void notes_open(struct state *state);
void notes_send(struct state *state, struct meeting sent);

/* For the end of a body that has sent some. It makes the machine fail if a test does. */
void notes_take_in(struct state *state);

/* For a body that is about to exit. It can leave nothing pending, so no Always is pinned in a
 * program for which the second function is true. */
void notes_before_exit(struct state *state);
bool notes_may_precede_exit(const struct program *program);

/* Takes up those that were left pending. */
void notes_resume(struct state *state, const struct item *pending);

static inline bool item_is_pending_notes(const struct item *item) {
    return item->kind == ITEM_MESSAGE && item->channel->mark == MARK_NOTES &&
           observed_arguments(item->cell) != ALWAYS_VALUES;
}

/* Whether it is an Always, pending notes, or a function that waits for a call. */
static inline bool item_serves_notes(const struct state *state, const struct item *item) {
    return item->kind == ITEM_OBJECT
               ? !item->channel->pin && judge_function_of(state->o, item->cell)
               : item->kind == ITEM_MESSAGE && item->channel->mark == MARK_NOTES;
}

#endif
