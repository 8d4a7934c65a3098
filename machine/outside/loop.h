/* The event loop: waiting until descriptors are ready.
 *
 * Most descriptors go to the system's reactor, where an idle one costs nothing. The rest are handed
 * to the system's `wait` each time: those that must stay blocking, those that the reactor refuses,
 * and all of them if there is none. So any descriptor can be watched, and the reactor is not
 * started until a descriptor needs it.
 *
 * Each site has a loop of its own, but a site that waits must hold up no thread, and a reactor
 * costs several descriptors. So in a program with sites one more loop, the relay's, waits on behalf
 * of them all, on whichever thread has nothing else to do:
 *
 *     a site's loop --- tap --- relay --- its loop --- reactor, or wait
 *           |                                |
 *         watch ------------------------- twin's watch
 *
 * Each watch of a site has a twin in the relay's loop. When the twin is ready, it stops being
 * watched and the site is told. The site's next loop_wait, which never blocks, collects the events.
 * The relay has a lock of its own, which it does not hold while it waits. */
#ifndef MACHINE_OUTSIDE_LOOP_H
#define MACHINE_OUTSIDE_LOOP_H

#include "machine/system/system.h"
#include "support/ring.h"
#include "support/vector.h"

/* The shorter of two waits. */
static inline int loop_sooner(int a, int b) {
    return a < 0 || (b >= 0 && b < a) ? b : a;
}

/* The owner fills in the first four fields and zeroes the rest. From loop_watch until loop_forget,
 * the watch must not move, and its descriptor must stay open. */
struct watch {
    int descriptor;
    bool shared;     /* with other programs, as standard input is, so it is left blocking */
    bool background; /* waiting for it does not keep the program alive */

    /* Called by loop_wait with the wanted events that have come; an error or a hang-up counts as
     * all of them. It may change or forget any watch, and may leave by longjmp. */
    void (*on_ready)(struct watch *watch, unsigned events);

    unsigned wanted, happened;
    bool awaited; /* it counts among the loop's `awaited` */
    bool refused; /* the reactor does not take it */
    struct ring polled, ready;
    struct registration *registration; /* with the reactor */
    struct twin *twin;                 /* with a relay */
};

/* The owner fills in `system`, and zeroes the rest. It must not move. */
struct loop {
    const struct system *system;
    size_t awaited;     /* watches that want something, other than in the background */
    struct ring polled; /* the watches that the reactor does not have */
    struct ring ready;  /* those whose on_ready is yet to be called */
    VECTOR(struct readiness) descriptors;
    struct reactor *reactor;
    struct reactor_owner owner; /* its `changes` also counts those to `polled` */
    struct tap *tap;            /* if a relay does the waiting */
};

/* Says which events are wanted from here on; 0 is none. An event is reported at every wait for as
 * long as it holds. Dropping an event and wanting it again costs no system call. */
void loop_watch(struct loop *loop, struct watch *watch, unsigned events);

/* Call this before closing the descriptor. It allocates nothing, and the watch can be used again.
 */
void loop_forget(struct loop *loop, struct watch *watch);

static inline bool loop_is_awaited(const struct loop *loop) {
    return loop->awaited > 0;
}

/* Waits at most so long, or WAIT_FOR_EVER, and calls on_ready for each watch that is ready. It may
 * return early with none. */
void loop_wait(struct loop *loop, int milliseconds);

/* Has the reactor close what it keeps for children that have ended, or that nobody awaits any more.
 * It calls no on_ready. */
void loop_tidy(struct loop *loop);

/* Starts a child process, in a system that has a reactor. Returns 0 or an errno. */
int loop_spawn(struct loop *loop, const struct launch *launch, int *pid);

/* A watch that has not been forgotten is of no more use afterwards. */
void loop_free(struct loop *loop);

struct relay;

/* Returns NULL, with errno set, if the system has no room for it. */
struct relay *relay_new(const struct system *system);
void relay_free(struct relay *relay);

/* Has the relay wait for a loop, which must have no watch yet. `notify` is called on any thread,
 * under the relay's lock. */
void relay_connect(struct relay *relay, struct loop *loop, void (*notify)(void *context),
                   void *context);

/* Whether there has ever been anything to wait for. */
bool relay_is_used(const struct relay *relay);

/* Waits at most so long, or WAIT_FOR_EVER. One thread at a time may; it needs no memory guard. */
void relay_wait(struct relay *relay, int milliseconds);

/* Makes that wait, or else the next, return soon. It takes no lock. */
void relay_interrupt(struct relay *relay);

#endif
