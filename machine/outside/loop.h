/* Waiting until descriptors are ready.
 *
 * Most descriptors go to libuv (reactor.h), where an idle one costs nothing. The rest are handed to
 * poll(2) at each wait: those that must stay blocking, those that libuv refuses, and all of them in
 * a build without libuv. So any descriptor can be watched, and libuv is not started until a
 * descriptor needs it. */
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
    bool awaited, refused;
    struct ring polled, ready;
    struct registration *registration; /* with libuv */
    struct twin *twin;                 /* with a relay */
};

/* The owner fills in `system`, and zeroes the rest. It must not move. */
struct loop {
    const struct system *system;
    size_t awaited;     /* watches that want something, other than in the background */
    struct ring polled; /* the watches for poll(2) */
    struct ring ready;  /* those whose on_ready is yet to be called */
    VECTOR(struct readiness) descriptors;
    struct reactor *reactor;
    struct reactor_owner owner; /* its `changes` also counts those to `polled` */
    struct tap *tap;            /* if a relay does the waiting; see relay.h */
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

/* Lists in `descriptors` what a wait would give to poll(2). Returns false if there is no need to
 * wait, since something is ready. */
bool loop_list_descriptors(struct loop *loop);

/* Starts a child process, in a system that has a reactor. Returns 0 or an errno. */
int loop_spawn(struct loop *loop, const struct launch *launch, int *pid);

/* A watch that has not been forgotten is of no more use afterwards. */
void loop_free(struct loop *loop);

/* Notes events, to be reported at the end of the wait. */
static inline void loop_note(struct loop *loop, struct watch *watch, unsigned events) {
    watch->happened |= events;
    ring_append(&loop->ready, &watch->ready);
}

#endif
