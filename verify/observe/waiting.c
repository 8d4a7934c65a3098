/* A replay has every object in its soup. In a watched run the collector would free the very objects
 * that are stuck, so their channels are kept in an array. When it is full, it is made anew from
 * those at which such an object still waits. */
#include "verify/observe/waiting.h"

#include "support/memory.h"
#include "verify/observe/sites.h"

#include <string.h>

enum { SPARE_PLACES = 64 };

struct waiting {
    struct uses *uses;
    struct tuple *channels; /* an array, which may hold a channel several times; a root */
    size_t count;
    stranded_finder *find_stranded; /* NULL in a watched run */
};

static struct waiting *waiting_of(struct observer *o) {
    if (!o->waiting) {
        o->waiting = memory_allocate(1, sizeof *o->waiting);
        o->waiting->uses = uses_find(o);
        heap_add_root(&o->m->heap, &o->waiting->channels);
    }
    return o->waiting;
}

const struct uses *waiting_uses(struct observer *o) {
    return waiting_of(o)->uses;
}

static enum wait_kind kind_of(struct observer *o, const struct frame *object) {
    return uses_object_kind(waiting_uses(o), object);
}

static bool is_followed(enum wait_kind kind) {
    return kind == WAIT_PART_WAY || kind == WAIT_GOAL;
}

/* A goal stays open when its site ends. */
static bool has_ended(struct observer *o, const struct waiter *waiter) {
    return kind_of(o, waiter->object) != WAIT_GOAL &&
           (site_is_over(o, frame_marks(waiter->object)->site) ||
            site_is_over(o, waiter->channel->home));
}

/* Adds every object that waits at one of the kept channels, once. */
static void add_queued(const struct waiting *w, waiter_list *all) {
    for (size_t i = 0; i < w->count; i++)
        ((struct named_channel *)cell_of(w->channels->items[i]))->scratch = false;
    for (size_t i = 0; i < w->count; i++) {
        struct named_channel *named = cell_of(w->channels->items[i]);
        const struct cell *object = named->channel.last;
        for (int32_t left = named->scratch ? 0 : -named->channel.header.extra; left > 0; left--) {
            object = object->next;
            VECTOR_PUSH(all, {(const struct frame *)object, named});
        }
        named->scratch = true;
    }
}

/* The new array has a spare place for each object looked at, so the cost per wait is constant. */
static void renew(struct observer *o, struct waiting *w) {
    waiter_list all = {0};
    add_queued(w, &all);
    size_t length = 2 * all.count + SPARE_PLACES;
    w->channels = heap_allocate(&o->m->heap, CELL_ARRAY, 1 + length);
    w->channels->header.extra = (int32_t)length;
    memset(w->channels->items, 0, length * sizeof(value));
    w->count = 0;
    VECTOR_EACH (waiter, &all)
        if (is_followed(kind_of(o, waiter->object)) && !has_ended(o, waiter))
            w->channels->items[w->count++] = value_of_cell(waiter->channel);
    VECTOR_FREE(&all);
}

void waiting_note(struct observer *o, const struct frame *object, struct channel *channel) {
    struct waiting *w = waiting_of(o);
    if (!is_followed(kind_of(o, object)))
        return;
    if (!w->channels || w->count == (size_t)w->channels->header.extra)
        renew(o, w);
    heap_store(&o->m->heap, &w->channels->header, &w->channels->items[w->count++],
               value_of_cell(channel));
}

void waiting_ask(struct observer *o, stranded_finder *find) {
    waiting_of(o)->find_stranded = find;
}

void waiting_find(struct observer *o, enum wait_kind kind, waiter_list *found) {
    waiter_list all = {0};
    const struct waiting *w = waiting_of(o);
    if (w->find_stranded)
        w->find_stranded(o, w->uses, &all);
    else
        add_queued(w, &all);
    VECTOR_EACH (waiter, &all)
        if (kind_of(o, waiter->object) == kind && !has_ended(o, waiter))
            VECTOR_PUSH(found, *waiter);
    VECTOR_FREE(&all);
}
