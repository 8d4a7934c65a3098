/* Who runs each body under --trace=messages. A process keeps one lane from its start, whatever it
 * waits for and whichever definition it carries on as. It is named after the definition that
 * started it and that one's first argument, as in Acceptor(a1). A definition that never waits for a
 * message is no process, and acts for whoever has started it.
 *
 * A call runs in a second lane that is shown as its caller's. A process that it leaves behind can
 * then be told from the caller's carrying on. */
#ifndef VERIFY_OBSERVE_CAST_H
#define VERIFY_OBSERVE_CAST_H

#include "verify/observe/lanes.h"

/* Returns the lane for what the spawn or launch starts with those arguments. */
uint32_t cast_start(struct observer *o, const struct instruction *start, const value *arguments);

/* Moves a frame that has begun to wait, other than for a reply, to the lane of its methods. */
void cast_wait(struct observer *o, struct frame *frame, struct named_channel *channel);

/* Moves a frame that has met a message to the lane for which it now acts. */
void cast_meet(struct observer *o, struct frame *frame);

/* The first notes that a timer will ring at the channel. The second gives the lane from which a
 * primitive's reply to a channel comes. */
void cast_set_timer(struct observer *o, value channel);
uint32_t cast_answerer(const struct observer *o, value channel);

/* Whether the object that has met a message is a function, so that the meeting is only a call. */
bool cast_is_function(const struct observer *o, const struct marks *marks);

static inline bool is_in_library(const struct observer *o, const struct instruction *instruction) {
    return procedure_of(o->m->image.program, instruction)->caller.line;
}

#endif
