/* The report of --stuck: replies that are awaited, messages that were never taken, deadlocks and
 * open goals. The first two come from counts (pending.h). For the others the driver shows it the
 * objects that will never get a message, each while its site's heap is still there. */
#ifndef VERIFY_OBSERVE_STUCK_H
#define VERIFY_OBSERVE_STUCK_H

#include "verify/observe/deadlock.h"

typedef VECTOR(struct waiter) waiter_list;

const struct uses *waiting_uses(struct observer *o);

/* Whether the report may have to speak of this object. */
bool stuck_follows(struct observer *o, const struct frame *object);

/* Notes what there is to say of an object that will never get a message. */
void stuck_note(struct observer *o, struct waiter waiter);

void stuck_report(struct observer *o);

#endif
