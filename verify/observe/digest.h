/* The lines of --trace=messages, and the same steps for the chart and the audience: the meetings in
 * which the user's code takes part, and the few other events that explain a run. */
#ifndef VERIFY_OBSERVE_DIGEST_H
#define VERIFY_OBSERVE_DIGEST_H

#include "verify/observe/observer.h"

/* For a frame that has met a message, and is about to run. `send` is NULL for a reply from outside.
 */
void digest_meeting(struct observer *o, const struct frame *frame, const struct instruction *send);

/* For a message to a service, which the observer's line describes. */
void digest_request(struct observer *o, const struct instruction *send);

/* Has the driver run a primitive, and tells what it has drawn. */
bool digest_primitive(struct observer *o, enum primitive primitive, value *result);

/* For a goal that the running body has set, which has that lane. */
void digest_goal(struct observer *o, uint32_t lane, const struct instruction *wait);

/* A replay holds each line back, since the draws that follow are added to it. This prints it, and
 * must come before anything else is printed. */
void digest_flush(struct observer *o);

/* The same at the end of a run. It also says who has failed. */
void digest_finish(struct observer *o);

#endif
