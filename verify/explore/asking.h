/* What becomes of a message to a value, and of an object that is put in one, in an explored run.
 *
 * A value is no item, and takes no step. As on the machine (machine/core/send.h), a message to it
 * is a question, which is answered when the body that has asked ends. If that body only awaits the
 * answer, and has done nothing else that could be seen, it runs straight on into the method.
 *
 * A value that stays can thaw, and is then a channel like any other. So reading it is a use of
 * something shared, as reading an array is. */
#ifndef VERIFY_EXPLORE_ASKING_H
#define VERIFY_EXPLORE_ASKING_H

#include "verify/explore/state.h"

/* These are for the running body. The message is to a value, and `cell` is one that stays. If it
 * thaws late, its own object is only started, so that another can come first. */
void asking_send(struct state *state, struct meeting message);
void asking_thaw(struct state *state, value cell, bool is_late);

/* For a primitive that looks at the content of a value. */
void asking_read_all(struct state *state, value v);

/* If the body's one deed has been to ask a value to answer at this channel, withdraws the question
 * and returns the value. Otherwise returns 0. */
value asking_take(struct state *state, value reply);

/* For the end of a body. */
void asking_answer_all(struct state *state);

#endif
