/* One event loop that waits on behalf of many, on whichever thread has nothing else to do.
 *
 * Each site has a loop of its own, but a site that waits must hold up no thread, and libuv costs
 * several descriptors for each loop. So a site's loop taps the relay, and each of its watches gets
 * a twin there. When a twin is ready, it goes quiet and the site is told. The site's next
 * loop_wait, which never blocks, collects the events.
 *
 * The relay has a lock of its own, which it does not hold while it waits. */
#ifndef MACHINE_OUTSIDE_RELAY_H
#define MACHINE_OUTSIDE_RELAY_H

#include "machine/outside/loop.h"

struct relay;

/* Returns NULL, with errno set, if the system has no room for it. */
struct relay *relay_new(const struct system *system);
void relay_free(struct relay *relay);

/* The loop must have no watch yet. `notify` is called on any thread, under the relay's lock. */
void relay_connect(struct relay *relay, struct loop *loop, void (*notify)(void *context),
                   void *context);

/* Whether there has ever been anything to wait for. */
bool relay_is_used(const struct relay *relay);

/* Waits at most so long, or WAIT_FOR_EVER. One thread at a time may; it needs no memory guard. */
void relay_wait(struct relay *relay, int milliseconds);

/* Makes that wait, or else the next, return soon. It takes no lock. */
void relay_interrupt(struct relay *relay);

/* For loop.c. */
void relay_watch(struct tap *tap, struct watch *watch);
void relay_forget(struct watch *watch);
void relay_collect(struct tap *tap);
void relay_renew(struct tap *tap);
int relay_spawn(struct tap *tap, const struct launch *launch, int *pid);
void relay_disconnect(struct tap *tap);

#endif
