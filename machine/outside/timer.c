/* Clocks and timers. A running timer knows its place in the heap, so cancelling removes it at once,
 * and it neither keeps the program alive nor piles up. */
#include "machine/outside/timer.h"

#include "machine/outside/outside.h"
#include "machine/outside/requests.h"
#include "machine/outside/stream.h"
#include "machine/primitives/primitives.h"
#include "machine/process/channel.h"

#include <limits.h>

#define MAX_DELAY_MS (INT64_C(1) << 40) /* thirty-four years */

/* It is traced like a tuple, and does not move. All but `reply` are integer values. */
struct timer {
    struct header header;
    value reply; /* 0 unless it runs */
    value due;   /* in microseconds */
    value order; /* of starting, which settles ties */
    value place;
    value moved; /* 0, or true */
};

int64_t timers_now(const struct machine *m) {
    return (int64_t)(system_nanoseconds(m->options.system) / 1000);
}

value primitive_clock_elapsed(struct machine *m, const value *arguments) {
    (void)arguments;
    return value_of_integer(timers_now(m) - (int64_t)(m->started_ns / 1000));
}

/* The same clock, under a name for which the explorer has a model. */
value primitive_clock_restarts(struct machine *m, const value *arguments) {
    return primitive_clock_elapsed(m, arguments);
}

value primitive_clock_unix(struct machine *m, const value *arguments) {
    (void)arguments;
    return value_of_integer(m->options.system->unix_time(m->options.system));
}

static bool is_sooner(const struct timer *a, const struct timer *b) {
    return a->due != b->due ? a->due < b->due : a->order < b->order;
}

static void put(struct outside *o, struct timer *timer, size_t place) {
    o->timers.items[place] = timer;
    timer->place = value_of_integer((int64_t)place);
}

/* Fills a vacant place, moving up or down from it as far as need be. */
static void settle(struct outside *o, struct timer *timer, size_t place) {
    struct timer **heap = o->timers.items;
    for (; place > 0 && is_sooner(timer, heap[(place - 1) / 2]); place = (place - 1) / 2)
        put(o, heap[(place - 1) / 2], place);
    for (size_t child; (child = 2 * place + 1) < o->timers.count; place = child) {
        child += child + 1 < o->timers.count && is_sooner(heap[child + 1], heap[child]);
        if (!is_sooner(heap[child], timer))
            break;
        put(o, heap[child], place);
    }
    put(o, timer, place);
}

void timer_stop(struct machine *m, struct timer *timer) {
    struct outside *o = m->outside;
    if (!timer->reply)
        return;
    timer->reply = 0;
    struct timer *last = VECTOR_POP(&o->timers);
    if (last != timer)
        settle(o, last, (size_t)integer_of(timer->place));
}

value primitive_timer_new(struct machine *m, const value *arguments) {
    (void)arguments;
    struct timer *timer = heap_allocate_fixed(&m->heap, CELL_TIMER, WORDS_FOR(sizeof *timer));
    *timer = (struct timer){.header = timer->header};
    return value_of_cell(timer);
}

int64_t timers_after(const struct machine *m, int64_t milliseconds) {
    int64_t delay = milliseconds > MAX_DELAY_MS ? MAX_DELAY_MS : milliseconds;
    return timers_now(m) + (delay < 0 ? 0 : delay * 1000);
}

void timer_start(struct machine *m, struct timer *timer, int64_t due, value target) {
    struct outside *o = m->outside;
    timer_stop(m, timer);
    heap_barrier(&m->heap, timer);
    timer->reply = target;
    timer->due = value_of_integer(due);
    timer->order = value_of_integer((int64_t)o->timers_started++);
    VECTOR_PUSH(&o->timers, timer);
    settle(o, timer, o->timers.count - 1);
}

struct moving_timer timer_leave(struct machine *m, struct timer *timer) {
    struct moving_timer moving = {timer->moved, integer_of(timer->due), timer->reply};
    timer_stop(m, timer);
    timer->moved = VALUE_TRUE;
    return moving;
}

void timer_arrive(struct machine *m, struct timer *timer, struct moving_timer moving) {
    timer->moved = moving.moved ? VALUE_TRUE : 0;
    if (moving.reply)
        timer_start(m, timer, moving.due, moving.reply);
}

static struct timer *timer_in_use(struct machine *m, value v) {
    struct timer *timer = cell_of(v);
    if (timer->moved)
        machine_fail(m, m->pc, "this timer has moved to another site");
    return timer;
}

value primitive_timer_start(struct machine *m, const value *arguments) {
    timer_start(m, timer_in_use(m, arguments[0]), timers_after(m, integer_of(arguments[1])),
                arguments[2]);
    return 0;
}

value primitive_timer_cancel(struct machine *m, const value *arguments) {
    timer_stop(m, timer_in_use(m, arguments[0]));
    return 0;
}

int timers_soonest(const struct machine *m) {
    if (!m->outside->timers.count)
        return WAIT_FOR_EVER;
    int64_t left = (integer_of(m->outside->timers.items[0]->due) - timers_now(m) + 999) / 1000;
    return left < 0 ? 0 : left > INT_MAX ? INT_MAX : (int)left;
}

void timers_fire(struct machine *m) {
    struct outside *o = m->outside;
    if (!o->timers.count)
        return;
    for (int64_t now = timers_now(m);
         o->timers.count && integer_of(o->timers.items[0]->due) <= now;) {
        value reply = o->timers.items[0]->reply;
        timer_stop(m, o->timers.items[0]);
        if (header_of(reply)->kind == CELL_HANDLE)
            requests_wake(stream_of(reply));
        else
            channel_reply(m, reply, NULL, 0);
    }
}
