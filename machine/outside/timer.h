/* Clocks, and the timers that are running. */
#ifndef MACHINE_OUTSIDE_TIMER_H
#define MACHINE_OUTSIDE_TIMER_H

#include "machine/memory/cell.h"

struct machine;
struct timer;

/* The timers' clock, in microseconds, and what it will read after so many milliseconds. */
int64_t timers_now(const struct machine *m);
int64_t timers_after(const struct machine *m, int64_t milliseconds);

/* `target` is a channel to reply to, or a handle whose waiting requests are to be tried again. */
void timer_start(struct machine *m, struct timer *timer, int64_t due, value target);
void timer_stop(struct machine *m, struct timer *timer);

/* Milliseconds until the first is due, or WAIT_FOR_EVER. */
int timers_soonest(const struct machine *m);

/* Serves the timers that are due. */
void timers_fire(struct machine *m);

/* A timer on its way to another site. The one that stays behind is marked as moved, and using that
 * is an error. */
struct moving_timer {
    bool moved;
    int64_t due;
    value reply; /* 0 unless it runs */
};

struct moving_timer timer_leave(struct machine *m, struct timer *timer);
void timer_arrive(struct machine *m, struct timer *timer, struct moving_timer moving);

#endif
