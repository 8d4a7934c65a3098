/* Finds, for --stuck, the open goals and the objects that wait part-way when a run has ended. */
#ifndef VERIFY_OBSERVE_WAITING_H
#define VERIFY_OBSERVE_WAITING_H

#include "verify/observe/uses.h"

typedef VECTOR(struct waiter) waiter_list;

const struct uses *waiting_uses(struct observer *o);

/* For an object that has joined a channel's queue, in a watched run. */
void waiting_note(struct observer *o, const struct frame *object, struct channel *channel);

/* Adds the objects of one kind that have no message and will never get one. Those of a site that
 * has ended are left out, unless they are goals. */
void waiting_find(struct observer *o, enum wait_kind kind, waiter_list *found);

/* For a replay: gives the function that adds every object that will never get a message. */
typedef void stranded_finder(const struct observer *o, const struct uses *uses, waiter_list *found);
void waiting_ask(struct observer *o, stranded_finder *find);

#endif
