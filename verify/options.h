/* The ways to watch or steer a run. What is pointed at must outlive the machine. */
#ifndef VERIFY_OPTIONS_H
#define VERIFY_OPTIONS_H

#include "verify/news.h"
#include "verify/scene.h"

#include <signal.h>
#include <stdint.h>

enum { DAY_MS = 24 * 60 * 60 * 1000 }; /* the default of --max-time */

struct watch_options {
    bool trace, stuck, seeded, explore, fifo, json;
    bool folds;     /* --trace=messages */
    bool live;      /* tell a host of progress and outcomes as they come, in lines of JSON */
    bool first;     /* stop exploring at the first fault */
    bool links;     /* explore with queues, and what one site sends another, in order */
    bool fair_luck; /* endless runs of probability 0 do not count */
    bool is_test;   /* the program is a test of a library, which exits once it has its reply */
    bool plain;     /* explore with no reduction */
    const volatile sig_atomic_t *interrupted; /* ends a search once it is set; may be NULL */
    const char *diagram, *replay;
    const char *refines;           /* the path of a specification */
    struct machine *specification; /* which has loaded that, and has not run */
    struct audience audience;      /* of a replay */
    struct bystander witness;      /* of a simulation with one run */
    uint64_t seed, max_states;
    uint64_t runs;        /* to sample, in place of a search; or 0 */
    uint64_t simulations; /* runs in a simulated world; or 0 */
    uint64_t max_time_ms; /* of each of those */
    size_t threads;       /* that may sample at once */
};

static inline bool watch_narrates(const struct watch_options *w) {
    return w->trace || w->diagram || w->audience.tell;
}

/* Whether it replays a `u` or `f` schedule, which counts the steps of the released library. */
static inline bool watch_needs_released(const struct watch_options *w) {
    return w->replay && (w->replay[0] == 'u' || w->replay[0] == 'f');
}

/* In a simulation, these options are about the world, and not about reductions. */
static inline bool watch_is_wanted(const struct watch_options *w) {
    return !w->simulations &&
           (w->trace || w->stuck || w->seeded || w->explore || w->diagram || w->replay);
}

#endif
