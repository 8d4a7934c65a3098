/* Telling each reduction to the trace and the diagram. */
#ifndef VERIFY_OBSERVE_NARRATE_H
#define VERIFY_OBSERVE_NARRATE_H

#include "verify/observe/observer.h"

/* Forgets the steps, channels and processes counted so far, before a run is told from its start.
 * A diagram that is being recorded is emptied. */
void narrate_restart(struct observer *o);

/* For a body that is about to run. */
void narrate_body(struct observer *o, const struct frame *frame);

/* For a message to a service, whose arguments are the machine's. */
void narrate_request(struct observer *o, const struct channel *service, const union code *pc);

/* For a site that the running body has stopped, or made fail for that reason. */
void narrate_ending(struct observer *o, value site, const struct buffer *why);

/* For a note that the running body sends to the Always with that text. */
void narrate_note(struct observer *o, value text, value key, value noted);

/* For a message at an unreliable channel, which is lost, or else is about to be taken and stays. */
void narrate_mishap(struct observer *o, const struct named_channel *channel,
                    const struct message *message, const struct frame *taker, bool is_lost);

/* Prints the observer's `line` among the machine's messages. */
void narrate_print_line(struct observer *o);

#endif
