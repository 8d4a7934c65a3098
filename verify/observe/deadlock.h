/* Finds the objects that wait for one another: those on a cycle of the graph that leads from each
 * object to the channels it would send to, and from each channel to the objects that wait there. It
 * is given only objects that wait part-way, and that will never get a message. The library's own,
 * at internal channels, only stand for a call that waits, and are never said to be in a deadlock.
 */
#ifndef VERIFY_OBSERVE_DEADLOCK_H
#define VERIFY_OBSERVE_DEADLOCK_H

#include "verify/observe/uses.h"

struct waiter {
    const struct frame *object;
    struct named_channel *channel;
    const struct frame *waits_for; /* set by deadlock_among */
};

/* An object in that graph. Its channels are numbers, so it can outlive the heap of its site. */
struct blocked {
    uint64_t channel;
    size_t first_send, end_of_sends; /* in a list that all share */
    bool is_internal;
    bool is_deadlocked; /* the result */
    size_t waits_for;   /* if so, an object of the same deadlock that would send to its channel */
};

typedef VECTOR(uint64_t) channel_numbers;

/* Gives any channel a number that no other has, and anything else 0. */
typedef uint64_t channel_numbering(const struct observer *o, value v);

struct blocked deadlock_describe(struct observer *o, const struct uses *uses, struct waiter waiter,
                                 channel_numbering *number_of, channel_numbers *sends);
void deadlock_mark(struct blocked *all, size_t count, const uint64_t *sends);

/* For objects of one heap. Keeps those that are in a deadlock, and returns how many they are. */
size_t deadlock_among(struct observer *o, const struct uses *uses, struct waiter *waiters,
                      size_t count);

#endif
