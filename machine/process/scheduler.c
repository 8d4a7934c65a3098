/* The slow paths of scheduling; machine/run/steps.h has the fast ones. */
#include "machine/process/scheduler.h"

enum { SHORTEST_TURN = 4, LONGEST_SHORT_TURN = 256, CROWD = 1024, NEAR_FRONT = 32 };

void scheduler_init(struct scheduler *s, struct heap *heap, const union code **blamed,
                    struct surroundings world) {
    *s = (struct scheduler){.heap = heap, .blamed = blamed, .world = world};
    s->next_tick = SCHEDULER_FUEL;
    s->last_turn = SHORTEST_TURN;
    heap_add_root(heap, &s->stack);
    heap_add_queue(heap, &s->queue);
    heap_add_queue(heap, &s->backlog.held);
}

uint64_t scheduler_reductions(const struct scheduler *s) {
    return s->reductions + (uint64_t)(s->budget - s->fuel);
}

uint64_t scheduler_fuel_used(const struct scheduler *s) {
    return scheduler_reductions(s) + s->burnt;
}

/* The steps test only the fuel, so the budget is no more than lasts until the next pause. */
static void set_fuel(struct scheduler *s, intptr_t fuel) {
    uint64_t used = scheduler_fuel_used(s), allowed = s->pause_at > used ? s->pause_at - used : 0;
    s->reductions = scheduler_reductions(s);
    s->budget = s->fuel = fuel > 0 && (uint64_t)fuel > allowed ? (intptr_t)allowed : fuel;
    s->reserve = fuel - s->fuel;
}

void scheduler_allow(struct scheduler *s, uint64_t fuel, int milliseconds) {
    if (__builtin_add_overflow(scheduler_fuel_used(s), fuel, &s->pause_at))
        s->pause_at = UINT64_MAX;
    s->wait_until = milliseconds < 0 ? UINT64_MAX
                    : milliseconds == 0
                        ? 0
                        : system_nanoseconds(s->heap->system) + (uint64_t)milliseconds * 1000000;
    set_fuel(s, s->fuel + s->reserve);
}

void scheduler_recall(struct scheduler *s) {
    s->reserve += s->fuel;
    s->budget -= s->fuel;
    s->fuel = 0;
}

void scheduler_interrupt(struct scheduler *s) {
    set_fuel(s, 0);
}

void scheduler_scatter(struct scheduler *s) {
    s->scatter = true;
    scheduler_interrupt(s);
}

void scheduler_hold(struct scheduler *s, struct queue *held) {
    s->holding = held;
    scheduler_interrupt(s);
}

void scheduler_release(struct scheduler *s, struct queue *held) {
    queue_append(s->heap, &s->queue, *held);
    *held = (struct queue){0};
}

void scheduler_enqueue(struct scheduler *s, struct frame *frame) {
    frame->header.flags &= (uint8_t)~FLAG_JOINED;
    queue_push(s->heap, &s->queue, frame);
    s->queued++;
}

/* Oldest first. So the frame that was about to run comes after what it has made ready, which
 * therefore can't pile up. */
static struct queue take_stack(struct scheduler *s) {
    struct queue group = {NULL, s->stack};
    while (s->stack) {
        struct cell *frame = s->stack;
        s->stack = frame->next;
        frame->header.flags |= FLAG_JOINED;
        frame->next = group.first;
        group.first = frame;
        s->queued++;
    }
    return group;
}

static void close_group(struct queue group) {
    if (group.last)
        group.last->header.flags &= (uint8_t)~FLAG_JOINED;
}

struct queue scheduler_take_group(struct scheduler *s) {
    struct queue group = take_stack(s);
    while (s->in_group) {
        struct cell *frame = queue_take(&s->queue);
        s->in_group = frame->header.flags & FLAG_JOINED;
        queue_push(s->heap, &group, frame);
    }
    close_group(group);
    return group;
}

static void end_turn(struct scheduler *s) {
    if (s->holding) {
        queue_append(s->heap, s->holding, scheduler_take_group(s));
    } else {
        struct queue group = s->scatter ? scheduler_take_group(s) : take_stack(s);
        close_group(group);
        if (s->scatter)
            group_scatter(group.first);
        queue_append(s->heap, &s->queue, group);
    }
    s->holding = NULL;
    s->scatter = false;
}

/* Gives those who wait outside the run-queue their share, however busy the rest are. */
static void tick(struct scheduler *s) {
    s->next_tick = scheduler_fuel_used(s) + SCHEDULER_FUEL;
    backlog_tick(s);
    s->world.poll(s->world.context, 0);
}

static int milliseconds_left(const struct scheduler *s) {
    if (s->wait_until == UINT64_MAX)
        return WAIT_FOR_EVER;
    uint64_t now = s->wait_until ? system_nanoseconds(s->heap->system) : 0;
    return now >= s->wait_until ? 0 : (int)((s->wait_until - now + 999999) / 1000000);
}

/* Returns false if there is no frame in the run-queue by the time that the run ends or must stop.
 */
static bool await_work(struct scheduler *s) {
    while (!s->queue.first) {
        int left = milliseconds_left(s);
        s->queued = 0;
        bool awaits = backlog_release(s, left) || s->world.poll(s->world.context, left);
        if (!s->queue.first && (!awaits || left == 0)) {
            s->stop = awaits ? STOP_WAITING : STOP_ENDED;
            return false;
        }
    }
    return true;
}

/* Some languages count on processes that are ready together taking short turns. Turns may still
 * grow while a process runs alone, which saves time, and be long in a crowd, where running the
 * newest first is what keeps the crowd from growing. */
static intptr_t turn_length(struct scheduler *s) {
    if (!(s->short_turns || s->lottery) || s->queued > CROWD)
        return SCHEDULER_FUEL;
    if (!s->short_turns)
        return (intptr_t)s->lottery->turn(s->lottery->context);
    if (s->queue.first)
        s->last_turn = SHORTEST_TURN;
    else if (s->last_turn < LONGEST_SHORT_TURN)
        s->last_turn *= 2;
    return s->last_turn;
}

/* Brings any frame of the run-queue to its front, as a group of its own. One far down a long queue
 * is drawn so rarely that the walk costs little. */
static void draw_frame(struct scheduler *s) {
    const struct lottery *lottery = s->lottery;
    struct cell *first = s->queue.first, *before = NULL, *drawn = first;
    if (!first->next)
        return;
    bool looks_far = s->queued > NEAR_FRONT && !lottery->draw(lottery->context, s->queued / 8);
    size_t count = 0;
    for (struct cell *at = first; at && (looks_far || count < NEAR_FRONT); at = at->next)
        count++;
    for (uint64_t place = lottery->draw(lottery->context, count); place && drawn->next; place--) {
        before = drawn;
        drawn = drawn->next;
    }
    if (!before)
        return;
    heap_barrier(s->heap, before);
    heap_barrier(s->heap, drawn);
    if (!(drawn->header.flags & FLAG_JOINED))
        before->header.flags &= (uint8_t)~FLAG_JOINED;
    drawn->header.flags &= (uint8_t)~FLAG_JOINED;
    before->next = drawn->next;
    if (s->queue.last == drawn)
        s->queue.last = before;
    drawn->next = first;
    s->queue.first = drawn;
}

static struct frame *start_turn(struct scheduler *s) {
    if (s->world.has_requests) {
        s->world.has_requests = false;
        s->world.serve(s->world.context);
    }
    if (scheduler_fuel_used(s) >= s->next_tick)
        tick(s);
    if (!await_work(s))
        return NULL;
    if (UNLIKELY(s->lottery))
        draw_frame(s);
    struct frame *frame = queue_take(&s->queue);
    s->queued -= s->queued > 0;
    s->in_group = frame->header.flags & FLAG_JOINED;
    heap_barrier(s->heap, frame);
    set_fuel(s, turn_length(s));
    return frame;
}

static void push(struct scheduler *s, struct frame *frame) {
    frame->next = s->stack;
    s->stack = (struct cell *)frame;
    *s->blamed = frame->pc;
}

struct frame *scheduler_next(struct scheduler *s, struct frame *next) {
    if (next)
        push(s, next);
    if (s->world.has_answers)
        s->world.answer(s->world.context);
    s->backlog.filled = NULL;
    if (s->backlog.crowded)
        backlog_hold(s);
    if (!s->stack || s->fuel + s->reserve <= 0) {
        end_turn(s);
        next = start_turn(s);
        if (!next)
            return NULL;
        push(s, next);
    }
    if (s->fuel <= 0)
        set_fuel(s, s->fuel + s->reserve);
    if (s->fuel <= 0) {
        s->stop = STOP_PAUSED;
        return NULL;
    }
    scheduler_collect_if_due(s);
    next = (struct frame *)s->stack;
    s->stack = next->next;
    s->fuel--;
    return next;
}
