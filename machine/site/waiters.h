/* The objects of one site that wait at a channel of another, oldest first.
 *
 * Within withdraws its object, which it knows by a timer that the object holds, and the objects
 * need not time out in their order. So that this takes no search, an index says which object stands
 * before the one with each timer. It is made only when an object other than the first is withdrawn,
 * and is made anew after a collection, which moves objects. */
#ifndef MACHINE_SITE_WAITERS_H
#define MACHINE_SITE_WAITERS_H

#include "machine/core/machine.h"

/* A zeroed struct is empty. */
struct waiters {
    struct queue queue;
    struct waiter_index *index;
};

/* Takes the oldest. There must be one. */
struct frame *waiters_take(struct machine *m, struct waiters *waiters);

/* Removes the object that holds the timer, and returns false if there is none. */
bool waiters_withdraw(struct machine *m, struct waiters *waiters, value timer);

void waiters_clear(struct waiters *waiters);

#endif
