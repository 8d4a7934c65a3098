/* Waiting for the world: standard input, timers, files and sockets.
 *
 * A primitive only queues its request. Requests are served between turns, when nothing runs, so
 * that running out of descriptors can be answered with a collection.
 *
 *     primitive --> its handle's queue --> an attempt --> the reply
 *                   (requests.h)     ^     (attempts.h)
 *                                    |         | not yet
 *                                    +--- the event loop (loop.h) */
#ifndef MACHINE_OUTSIDE_OUTSIDE_H
#define MACHINE_OUTSIDE_OUTSIDE_H

#include "machine/core/machine.h"
#include "machine/outside/stream.h"

struct outside {
    struct machine *m;
    struct loop loop;
    struct watch input; /* standard input */
    struct streams streams;
    VECTOR(struct timer *) timers; /* a binary heap, soonest first */
    uint64_t timers_started;
};

void outside_init(struct machine *m);

/* Serves the requests made since the last call. Making one sets the world's `has_requests`. */
void outside_serve(struct machine *m);

/* Whether any timer is running, or any request is unanswered. It takes constant time. */
bool outside_is_pending(const struct machine *m);

/* That keeps no program alive, but its site may yet have work. */
bool outside_awaits_signal(const struct machine *m);

/* Whether any connection lingers or any orphan runs. Neither keeps the program alive. */
bool outside_has_leftovers(const struct machine *m);

/* Milliseconds until something is due that no descriptor announces, or WAIT_FOR_EVER. */
int outside_longest_wait(const struct machine *m);

/* The same for a machine that is idle, with regard to its input and to senders that it holds. */
int outside_next_wait(const struct machine *m);

/* Waits up to so many milliseconds for anything to happen, and serves what has. Returns false if
 * nothing was pending. */
bool outside_poll(struct machine *m, int milliseconds);

/* For a full collection. What has a request pending is alive; a stream whose handle is not marked
 * by the end is closed. */
void outside_mark(struct machine *m);
void outside_sweep(struct machine *m);

/* For a machine that will run no more, while others go on. The first closes every stream without
 * waiting. The second attends to orphans and to connections that linger. It returns how long the
 * latter can be left alone, or WAIT_FOR_EVER once there is none. */
void outside_close(struct machine *m);
int outside_linger(struct machine *m);

/* Closes everything, even after memory has run out. It may wait for peers, as linger_close_all
 * does. */
void outside_free(struct machine *m);

#endif
