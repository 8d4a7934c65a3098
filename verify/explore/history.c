#include "verify/explore/history.h"

#include "support/components.h"
#include "verify/explore/naming.h"
#include "verify/observe/sites.h"

#include <string.h>

#define NO_AGE UINT32_MAX

/* The program's start comes first anyway, so it takes the place of a cause that is dropped. */
enum { FIRST_EVENT = 0 };

/* What two steps can conflict over. The last four are each of one array or channel. */
enum resource_kind {
    RESOURCE_CONSOLE,
    RESOURCE_CROSSINGS, /* between sites, where arrays are copied and watchers are listed */
    RESOURCE_ARRAY,
    RESOURCE_MESSAGES, /* the back of an ordered queue */
    RESOURCE_OBJECTS,
    RESOURCE_WITHDRAWALS,
};

/* Who has last written to a resource, and who has read it since. Each is an index plus one. */
struct resource {
    uint32_t writer, readers;
};

struct reader {
    uint32_t event, next;
};

struct recorder {
    struct history h;
    struct naming naming;
    struct table numbers; /* from a resource's key to its index, plus one */
    VECTOR(struct resource) resources;
    VECTOR(struct reader) readers;
    enum ordering ordering;
    uint32_t ending;              /* the last event that has ended a site, plus one */
    uint32_t loop;                /* the event that starts the loop, plus one */
    VECTOR(uint32_t) interrupted; /* the frames of inner steps that were possible at some ending */
};

static uint32_t age_of(const struct soup *soup, uint32_t item) {
    return item == NO_ITEM ? NO_AGE : soup->items.items[item].age;
}

void diary_add_step(struct diary *diary, const struct soup *soup, struct choice choice) {
    VECTOR_PUSH(&diary->entries, {ENTRY_STEP, (uint32_t)soup->drawn.count,
                                  age_of(soup, choice.frame), age_of(soup, choice.message)});
    VECTOR_EACH (drawn, &soup->drawn)
        VECTOR_PUSH(&diary->draws, *drawn);
}

_Noreturn void history_refuse(const struct soup *soup) {
    machine_refuse(soup->o->m, "cannot explore a program that does not do the same thing twice");
}

uint64_t history_shape(const struct soup *soup) {
    uint64_t shape = 0;
    VECTOR_EACH (item, &soup->made)
        shape =
            shape * 0x9E3779B97F4A7C15U + 1 +
            (item_is_frame(item) ? (uintptr_t)((const struct frame *)item->cell)->pc
                                 : (uint64_t)((const struct message *)item->cell)->header.extra);
    return shape;
}

static uint32_t item_aged(const struct soup *soup, uint32_t age) {
    if (age == NO_AGE)
        return NO_ITEM;
    for (uint32_t i = (uint32_t)soup->items.count; i-- > 0;)
        if (soup->items.items[i].age == age)
            return i;
    history_refuse(soup);
}

/* Makes the latest event follow another, which is given plus one. */
static void add_cause(struct history *h, uint32_t cause) {
    if (cause && cause != h->events.count)
        VECTOR_PUSH(&h->causes, cause - 1);
}

static void note_effect(struct history *h) {
    h->events.items[VECTOR_LAST(&h->events).head].has_effect = true;
}

/* Cells are aligned, which leaves room in an address for the kind. */
static void use(struct recorder *r, enum resource_kind kind, const void *cell, bool writes) {
    union table_value *number = table_at(&r->numbers, (uint64_t)(uintptr_t)cell << 1 | kind);
    if (!number->number) {
        VECTOR_PUSH(&r->resources, {0});
        number->number = r->resources.count;
    }
    struct resource *resource = &r->resources.items[number->number - 1];
    uint32_t self = (uint32_t)r->h.events.count;
    add_cause(&r->h, resource->writer);
    if (writes) {
        for (uint32_t at = resource->readers; at; at = r->readers.items[at - 1].next)
            add_cause(&r->h, r->readers.items[at - 1].event);
        *resource = (struct resource){.writer = self};
    } else {
        VECTOR_PUSH(&r->readers, {self, resource->readers});
        resource->readers = (uint32_t)r->readers.count;
    }
}

/* For an item that a step takes or makes. */
static void use_channel(struct recorder *r, const struct item *item) {
    const struct soup *soup = r->naming.soup;
    if (item->channel && soup->cancels)
        use(r, RESOURCE_WITHDRAWALS, item->channel, false);
    if (soup->copies && (item_is_foreign(item) || copies_matter(soup, item)))
        use(r, RESOURCE_CROSSINGS, NULL, true);
}

static void use_resources(struct recorder *r, struct choice choice) {
    struct soup *soup = r->naming.soup;
    use_channel(r, &soup->items.items[choice.frame]);
    VECTOR_EACH (item, &soup->made) {
        use_channel(r, item);
        if (!item_is_active(item) && (soup->ordered || item->channel->internal))
            use(r, item->kind == ITEM_MESSAGE ? RESOURCE_MESSAGES : RESOURCE_OBJECTS, item->channel,
                true);
    }
    if (soup->o->sites && soup->o->sites->changed)
        use(r, RESOURCE_CROSSINGS, NULL, true);
    VECTOR_EACH (access, &soup->accesses) {
        if (access->kind != ACCESS_ARRAY)
            use(r, access->kind == ACCESS_CONSOLE ? RESOURCE_CONSOLE : RESOURCE_WITHDRAWALS,
                cell_of(access->cell), true);
        else if (soup->copies)
            use(r, RESOURCE_CROSSINGS, NULL, false);
        if (access->writes)
            note_effect(&r->h);
    }
    VECTOR_LAST(&r->h.events).arrays = (uint32_t)r->h.causes.count;
    VECTOR_EACH (access, &soup->accesses)
        if (access->kind == ACCESS_ARRAY)
            use(r, RESOURCE_ARRAY, cell_of(access->cell), access->writes);
    if (goals_are_touched(soup))
        note_effect(&r->h);
}

/* 0 for the program's first frame, and for no item. */
static uint32_t head_of_maker(const struct history *h, uint32_t serial) {
    uint32_t maker = h->items.items[serial].maker;
    return maker ? h->events.items[maker - 1].head : 0;
}

/* An inner step belongs to the later of the named steps that have led to its items. */
static uint32_t head_of_inner(const struct history *h, uint32_t frame, uint32_t message) {
    uint32_t one = head_of_maker(h, frame), other = head_of_maker(h, message);
    return one > other ? one : other;
}

/* Puts the latest event in another's ring, straight after it. */
static void join_ring(struct history *h, int link, uint32_t other) {
    uint32_t *theirs = &h->causes.items[h->first_cause.items[other] + link];
    h->causes.items[VECTOR_LAST(&h->first_cause) + link] = *theirs;
    *theirs = (uint32_t)h->events.count - 1;
}

static void add_event(struct history *h, struct event event) {
    uint32_t self = (uint32_t)h->events.count;
    event.garbage_end = (uint32_t)h->garbage.count;
    VECTOR_PUSH(&h->events, event);
    VECTOR_PUSH(&h->first_cause, (uint32_t)h->causes.count);
    for (int link = 0; link < LINKS; link++)
        VECTOR_PUSH(&h->causes, self);
    join_ring(h, LINK_MEMBER, event.head);
}

/* The end of the program or of a site conflicts with every other step. */
static void note_ending(struct recorder *r, uint32_t own_frame) {
    struct history *h = &r->h;
    note_effect(h);
    for (uint32_t event = r->ending + 1; event < h->events.count; event++)
        add_cause(h, event);
    r->ending = (uint32_t)h->events.count;
    naming_list(&r->naming);
    VECTOR_EACH (step, &r->naming.steps) {
        if (step->name.kind != NAME_INNER || step->major == own_frame)
            continue;
        VECTOR_PUSH(&r->interrupted, step->major);
        VECTOR_PUSH(&r->interrupted, step->minor);
    }
}

/* Whether the step that has run may have seen that a site has ended, as by the answer to a Watch.
 * If not, an inner step may move up past that end, to complete its call. */
static bool involves_sites(const struct soup *soup) {
    VECTOR_EACH (item, &soup->made)
        if ((item->channel && site_is_over(soup->o, item->channel->home)) ||
            (item->kind == ITEM_MESSAGE && ((const struct message *)item->cell)->header.extra ==
                                               soup->o->m->image.reply_selector))
            return true;
    return soup->o->sites && soup->o->sites->changed;
}

/* The fixed rule would have let the other items at the channel meet, had they been there. */
static void link_passed_over(struct history *h, const struct soup *soup, struct choice choice) {
    const struct named_channel *channel = soup->items.items[choice.frame].channel;
    for (uint32_t i = 0; channel && !channel->internal && i < soup->items.count; i++) {
        const struct item *item = &soup->items.items[i];
        if (item->channel == channel && i != choice.frame && i != choice.message)
            h->causes.items[h->first_cause.items[h->items.items[item->serial].maker - 1] +
                            LINK_PASSED_OVER] = (uint32_t)h->events.count - 1;
    }
}

static void record_step(struct recorder *r, struct choice choice, const int64_t *draws,
                        uint32_t draw_count) {
    struct history *h = &r->h;
    struct soup *soup = r->naming.soup;
    uint32_t frame = soup->items.items[choice.frame].serial,
             message = naming_message(&r->naming, choice), self = (uint32_t)h->events.count;
    bool is_inner = naming_name(&r->naming, choice).kind == NAME_INNER;
    add_event(h, (struct event){frame, message, soup->last_serial, draws, draw_count,
                                .head = is_inner ? head_of_inner(h, frame, message) : self});
    if (r->naming.origins.items[frame].is_call)
        join_ring(h, LINK_CALL, h->items.items[frame].maker - 1);
    add_cause(h, h->items.items[frame].maker);
    add_cause(h, h->items.items[message].maker);
    add_cause(h, is_inner ? 0 : r->loop);
    h->items.items[frame].taker = self + 1;
    if (message)
        h->items.items[message].taker = self + 1;
    soup_give(soup, draws, draw_count);
    h->runs = naming_run(&r->naming, choice);
    VECTOR_LAST(&h->events).shape = history_shape(soup);
    if (!is_inner || VECTOR_LAST(&h->events).head >= r->ending || !h->runs || involves_sites(soup))
        add_cause(h, r->ending);
    if (is_inner && r->ordering != ORDER_EXACT)
        link_passed_over(h, soup, choice);
    use_resources(r, choice);
    VECTOR_LAST(&h->events).needs_end = (uint32_t)h->causes.count;
    if (!h->runs || (soup->o->sites && soup->o->sites->ended))
        note_ending(r, frame);
    if (h->runs)
        naming_commit(&r->naming, choice);
    while (h->items.count <= soup->last_serial)
        VECTOR_PUSH(&h->items, {.maker = self + 1});
}

/* Named steps stay on their side of it. Inner ones may move up, to complete their call. */
static void record_loop(struct recorder *r) {
    struct history *h = &r->h;
    uint32_t self = (uint32_t)h->events.count;
    add_event(h, (struct event){.last_serial = r->naming.soup->last_serial,
                                .head = self,
                                .needs_end = (uint32_t)h->causes.count});
    for (uint32_t event = 0; event < self; event++)
        if (h->events.items[event].head == event)
            add_cause(h, event + 1);
    r->loop = self + 1;
}

static void record_garbage(struct recorder *r, uint32_t item) {
    struct soup *soup = r->naming.soup;
    VECTOR_PUSH(&r->h.garbage, soup->items.items[item].serial);
    VECTOR_LAST(&r->h.events).garbage_end++;
    soup_remove(soup, item);
}

/* The search takes the first steps of a call early, if they commute with all others. If the program
 * or the site then ends, those steps have been for nothing. A schedule is better off without them:
 * in a library that needs fewer, the call would get as far as its effects. */
static void find_idle(struct recorder *r) {
    struct history *h = &r->h;
    struct event *events = h->events.items;
    for (size_t i = 0; i < r->interrupted.count; i += 2) {
        uint32_t frame = r->interrupted.items[i], message = r->interrupted.items[i + 1];
        struct event *head = &events[head_of_inner(h, frame, message)];
        head->is_idle |= !h->items.items[frame].taker && !head->has_effect;
    }
    for (bool changed = r->interrupted.count; changed;) {
        changed = false;
        for (size_t e = h->events.count; e-- > 0;)
            for (uint32_t i = h->first_cause.items[e] + LINKS;
                 !events[events[e].head].is_idle && i < events[e].needs_end; i++) {
                struct event *head = &events[events[h->causes.items[i]].head];
                changed |= head->is_idle;
                head->is_idle = false;
            }
    }
    VECTOR_EACH (event, &h->events)
        event->is_idle = events[event->head].is_idle;
}

/* Whether the head of one event has a member that is later than another. */
static bool goes_on_after(const struct history *h, uint32_t event, uint32_t other) {
    return h->causes.items[h->first_cause.items[h->events.items[event].head] + LINK_MEMBER] > other;
}

/* A call that goes on after the end of a site is not in that site, so it need not start before. An
 * idle event is never taken, so nothing is ordered by way of it. */
static void drop_needless_causes(struct history *h) {
    const uint32_t *first = h->first_cause.items;
    for (uint32_t e = 0; e < h->events.count; e++) {
        const struct event *event = &h->events.items[e];
        for (uint32_t i = event->is_idle ? first[e] + LINKS : event->needs_end;
             event->frame && i < first[e + 1]; i++) {
            if (event->is_idle || goes_on_after(h, h->causes.items[i], e))
                h->causes.items[i] = FIRST_EVENT;
        }
    }
}

/* Drops the conflicts over arrays that hold a call open, on one side of what interrupts it. */
static void drop_interruptions(struct history *h, enum ordering ordering) {
    for (uint32_t e = 0; e < h->events.count; e++) {
        const struct event *event = &h->events.items[e];
        for (uint32_t i = event->arrays; event->frame && i < event->needs_end; i++)
            if (ordering == ORDER_INTERRUPTED_LAST ? goes_on_after(h, h->causes.items[i], e)
                                                   : event->head < h->causes.items[i])
                h->causes.items[i] = FIRST_EVENT;
    }
}

/* Sorts the order by strongly connected components, which come out causes first, and otherwise
 * keeps it. A ring makes its events one component, and so keeps them together. */
static void sort_by_component(struct history *h) {
    uint32_t count = (uint32_t)h->events.count;
    struct components components =
        components_find((struct digraph){count, h->first_cause.items, h->causes.items});
    uint32_t *next = memory_allocate(components.count, sizeof *next);
    for (uint32_t i = count; i-- > 0;)
        next[components.of[components.order[i]]] = i;
    VECTOR_EACH (event, &h->order)
        components.order[next[components.of[*event]]++] = *event;
    memcpy(h->order.items, components.order, count * sizeof *components.order);
    memory_free(next);
    components_free(&components);
}

/* Best of all is a step together with all its calls. Where those need other steps in between, each
 * call is at least kept together; and calls that need each other's steps stay as they were found.
 */
static void choose_order(struct history *h) {
    uint32_t count = (uint32_t)h->events.count, *calls = memory_allocate(count, sizeof *calls);
    const uint32_t *first = h->first_cause.items;
    for (uint32_t e = 0; e < count; e++) {
        VECTOR_PUSH(&h->order, e);
        calls[e] = h->causes.items[first[e] + LINK_CALL];
        h->causes.items[first[e] + LINK_CALL] = e;
    }
    sort_by_component(h);
    for (uint32_t e = 0; e < count; e++)
        h->causes.items[first[e] + LINK_CALL] = calls[e];
    sort_by_component(h);
    memory_free(calls);
}

struct history history_record(const struct diary *diary, struct soup *soup,
                              enum ordering ordering) {
    struct recorder r = {.naming = naming_start(soup), .ordering = ordering};
    const int64_t *draws = diary->draws.items;
    while (r.h.items.count <= soup->last_serial)
        VECTOR_PUSH(&r.h.items, {0});
    soup->lists_accesses = true;
    VECTOR_EACH (entry, &diary->entries) {
        if (entry->kind == ENTRY_LOOP)
            record_loop(&r);
        else if (entry->kind == ENTRY_GARBAGE)
            record_garbage(&r, item_aged(soup, entry->frame));
        else
            record_step(
                &r, (struct choice){item_aged(soup, entry->frame), item_aged(soup, entry->message)},
                draws, entry->draws);
        if (entry->draws)
            draws += entry->draws;
    }
    soup->lists_accesses = false;
    VECTOR_PUSH(&r.h.first_cause, (uint32_t)r.h.causes.count);
    find_idle(&r);
    drop_needless_causes(&r.h);
    if (ordering != ORDER_EXACT && !diary->is_open)
        drop_interruptions(&r.h, ordering);
    choose_order(&r.h);
    naming_end(&r.naming);
    table_free(&r.numbers);
    VECTOR_FREE(&r.resources);
    VECTOR_FREE(&r.readers);
    VECTOR_FREE(&r.interrupted);
    return r.h;
}

void history_free(struct history *h) {
    VECTOR_FREE(&h->events);
    VECTOR_FREE(&h->items);
    VECTOR_FREE(&h->garbage);
    VECTOR_FREE(&h->first_cause);
    VECTOR_FREE(&h->causes);
    VECTOR_FREE(&h->order);
}
