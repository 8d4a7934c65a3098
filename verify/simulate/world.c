/* What every part of a simulation uses: chance, events, memory, hosts and descriptors. */
#include "verify/simulate/world.h"

#include "support/table.h"

#include <string.h>

uint64_t world_draw(struct world *w, uint64_t bound) {
    uint64_t number = hash_number(w->dice += 0x9E3779B97F4A7C15U);
    return bound ? number % bound : number;
}

uint64_t world_between(struct world *w, uint64_t least, uint64_t most) {
    return least + world_draw(w, most - least + 1);
}

bool world_one_in(struct world *w, uint64_t count) {
    return count && world_draw(w, count) == 0;
}

/* ---- Events, in a binary heap. */

static bool is_before(const struct world_event *a, const struct world_event *b) {
    return a->time != b->time ? a->time < b->time : a->order < b->order;
}

static void put(struct world *w, size_t index, const struct world_event *event) {
    w->events.items[index] = *event;
    if (event->timer)
        event->timer->place = index + 1;
}

/* Puts an event where it belongs, starting from a gap in the heap. */
static void settle(struct world *w, size_t gap, struct world_event event) {
    struct world_event *heap = w->events.items;
    for (; gap && is_before(&event, &heap[(gap - 1) / 2]); gap = (gap - 1) / 2)
        put(w, gap, &heap[(gap - 1) / 2]);
    for (size_t child; (child = 2 * gap + 1) < w->events.count; gap = child) {
        child += child + 1 < w->events.count && is_before(&heap[child + 1], &heap[child]);
        if (!is_before(&heap[child], &event))
            break;
        put(w, gap, &heap[child]);
    }
    put(w, gap, &event);
}

static struct world_event take(struct world *w, size_t index) {
    struct world_event event = w->events.items[index];
    if (index < --w->events.count)
        settle(w, index, w->events.items[w->events.count]);
    if (event.timer)
        event.timer->place = 0;
    w->foreground -= !event.is_background;
    return event;
}

static void add(struct world *w, struct world_event event) {
    if (event.timer)
        world_cancel(w, event.timer);
    if (event.time < w->now)
        event.time = w->now;
    event.order = w->events_made++;
    struct memory_pool *before = memory_switch_pool(&w->pool);
    VECTOR_PUSH(&w->events, event);
    memory_switch_pool(before);
    w->foreground += !event.is_background;
    settle(w, w->events.count - 1, event);
}

void world_at(struct world *w, uint64_t time, void (*happen)(void *), void *context) {
    world_set(w, NULL, time, happen, context);
}

void world_set(struct world *w, struct world_timer *timer, uint64_t time, void (*happen)(void *),
               void *context) {
    add(w, (struct world_event){time, 0, happen, context, timer, false});
}

void world_set_background(struct world *w, struct world_timer *timer, uint64_t time,
                          void (*happen)(void *), void *context) {
    add(w, (struct world_event){time, 0, happen, context, timer, true});
}

void world_cancel(struct world *w, struct world_timer *timer) {
    if (timer->place)
        take(w, timer->place - 1);
}

void world_advance(struct world *w) {
    struct world_event event = take(w, 0);
    if (event.time > w->now)
        w->now = event.time;
    event.happen(event.context);
}

/* ---- Memory. */

void *world_allocate(struct world *w, size_t count, size_t size) {
    struct memory_pool *before = memory_switch_pool(&w->pool);
    void *block = memory_allocate(count, size);
    memory_switch_pool(before);
    return block;
}

char *world_copy(struct world *w, const char *text) {
    size_t size = strlen(text) + 1;
    return memcpy(world_allocate(w, size, 1), text, size);
}

void world_append(struct world *w, struct buffer *buffer, const void *bytes, size_t length) {
    struct memory_pool *before = memory_switch_pool(&w->pool);
    buffer_add(buffer, bytes, length);
    memory_switch_pool(before);
}

/* ---- Hosts. */

enum { MOST_SLOWNESS = 20 };

struct world_host *world_find_host(const struct world *w, const char *name) {
    VECTOR_EACH (host, &w->hosts)
        if (strcmp((*host)->name, name) == 0)
            return *host;
    return NULL;
}

struct world_host *world_host(struct world *w, const char *name) {
    struct world_host *host = world_find_host(w, name);
    if (host)
        return host;
    struct memory_pool *before = memory_switch_pool(&w->pool);
    host = memory_allocate(1, sizeof *host);
    *host = (struct world_host){.world = w,
                                .name = world_copy(w, name),
                                .number = w->hosts.count,
                                .slowness = 1,
                                .disk_limit = -1};
    if (world_one_in(w, w->character.slow_hosts))
        host->slowness = (unsigned)world_between(w, 2, MOST_SLOWNESS);
    VECTOR_PUSH(&w->hosts, host);
    memory_switch_pool(before);
    return host;
}

bool world_reaches(const struct world_host *from, const struct world_host *to) {
    VECTOR_EACH (host, &from->cut_off)
        if (*host == to)
            return false;
    return true;
}

uint64_t world_delay(struct world *w) {
    return world_between(w, w->least_delay, w->most_delay);
}

int64_t world_unix_time(const struct world_host *host) {
    return host->world->epoch_us + (int64_t)(host->world->now / WORLD_US) + host->skew_ms * 1000;
}

/* ---- Descriptors. */

int endpoint_open(struct world_program *p, struct endpoint *endpoint,
                  const struct endpoint_calls *calls) {
    size_t free = 0;
    while (free < p->descriptors.count && p->descriptors.items[free])
        free++;
    if (free == p->descriptors.count) {
        struct memory_pool *before = memory_switch_pool(&p->world->pool);
        VECTOR_PUSH(&p->descriptors, NULL);
        memory_switch_pool(before);
    }
    *endpoint = (struct endpoint){.calls = calls, .program = p, .descriptor = (int)free};
    p->descriptors.items[free] = endpoint;
    return (int)free;
}

struct endpoint *endpoint_find(const struct world_program *p, int descriptor) {
    bool is_listed = descriptor >= 0 && (size_t)descriptor < p->descriptors.count;
    return is_listed ? p->descriptors.items[descriptor] : NULL;
}

int endpoint_close(struct endpoint *endpoint, bool power_failed) {
    endpoint->program->descriptors.items[endpoint->descriptor] = NULL;
    endpoint->descriptor = NO_DESCRIPTOR;
    endpoint->awaited = 0;
    ring_remove(&endpoint->ready);
    return endpoint->calls->close(endpoint, power_failed);
}

void endpoint_wake(struct endpoint *endpoint) {
    if (endpoint->awaited && (endpoint->awaited & endpoint->calls->readiness(endpoint))) {
        struct world_program *p = endpoint->program;
        ring_append(&p->ready, &endpoint->ready);
        if (p != p->world->running) /* the driver looks at the list after a turn */
            program_wake(p);
    }
}

/* ---- Telling. */

void world_say(struct world *w, enum news_kind kind, const struct world_host *at,
               const struct world_host *to, const char *format, ...) {
    struct memory_pool *before = memory_switch_pool(&w->pool);
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    w->listen(w, kind, at, to, buffer_text(&text));
    buffer_free(&text);
    memory_switch_pool(before);
}

void world_fail(struct world *w, const char *format, ...) {
    w->is_over = true;
    if (w->fault.length)
        return;
    struct memory_pool *before = memory_switch_pool(&w->pool);
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&w->fault, format, arguments);
    va_end(arguments);
    memory_switch_pool(before);
}
