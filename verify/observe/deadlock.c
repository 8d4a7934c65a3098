/* Finds the objects that wait for one another: those on a cycle of the graph that leads from each
 * object to the channels it would send to, and from each channel to the objects that wait there. */
#include "verify/observe/uses.h"

#include "machine/memory/live.h"
#include "support/components.h"

/* The graph has a node for each waiter, and then another for each waiter's place in the queue of
 * its channel. That one leads to the waiter and to the place before it. */
struct waits {
    const struct uses *uses;
    const struct waiter *waiters;
    size_t count;
    VECTOR(uint32_t) first, targets;
};

/* A channel's `scratch` is its last waiter, if that waiter agrees. */
static void add_edge_to_queue(struct waits *w, const struct named_channel *channel, size_t among) {
    if (channel->scratch < among && w->waiters[channel->scratch].channel == channel)
        VECTOR_PUSH(&w->targets, (uint32_t)w->count + channel->scratch);
}

static void add_sends(struct waits *w, const struct frame *object) {
    FRAME_EACH_LIVE (i, object) {
        const value *place = &object->registers[i];
        if (value_is_cell(*place) && is_plain_channel(*place) &&
            uses_in_frame(w->uses, object, true, place) & USE_SEND)
            add_edge_to_queue(w, cell_of(*place), w->count);
    }
}

static void add_edges(struct waits *w) {
    for (uint32_t i = 0; i < w->count; i++)
        w->waiters[i].channel->scratch = i;
    for (size_t i = 0; i < w->count; i++) {
        VECTOR_PUSH(&w->first, (uint32_t)w->targets.count);
        add_sends(w, w->waiters[i].object);
    }
    for (uint32_t i = 0; i < w->count; i++) {
        VECTOR_PUSH(&w->first, (uint32_t)w->targets.count);
        VECTOR_PUSH(&w->targets, i);
        add_edge_to_queue(w, w->waiters[i].channel, i);
        w->waiters[i].channel->scratch = i;
    }
    VECTOR_PUSH(&w->first, (uint32_t)w->targets.count);
}

size_t deadlock_among(const struct uses *uses, struct waiter *waiters, size_t count) {
    if (!count)
        return 0;
    struct waits w = {.uses = uses, .waiters = waiters, .count = count};
    add_edges(&w);
    struct components components =
        components_find((struct digraph){2 * count, w.first.items, w.targets.items});
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (components.of[i] == components.of[count + i] && !waiters[i].channel->internal)
            waiters[kept++] = waiters[i];
    components_free(&components);
    VECTOR_FREE(&w.first);
    VECTOR_FREE(&w.targets);
    return kept;
}
