/* The first half of this file puts the steps of a run in a good order, and the second writes them.
 *
 * The search interleaves the inner steps of library calls in any way, but a schedule wants each
 * call to act all at once (naming.h). So the run is first taken as it was found, to learn its
 * happens-before order: a step follows those that made its items, and those with which it conflicts
 * over an array, the console or an ordered queue. Any order of the steps that respects this has the
 * same outcome. The one that is chosen keeps each named step together with its inner ones:
 *
 *     found    A  B  a1  b1  a2  b2         if a2 and b1 print, and nothing else conflicts
 *     chosen   B  b1  b2  A  a1  a2
 */
#include "verify/explore/schedule.h"

#include "support/components.h"
#include "support/status.h"
#include "verify/explore/naming.h"
#include "verify/explore/replay.h"
#include "verify/explore/sites.h"
#include "verify/explore/transit.h"
#include "verify/explore/unreliable.h"
#include "verify/observe/stuck.h"

#include <inttypes.h>
#include <string.h>

#define NO_AGE UINT32_MAX

/* The program's start comes first anyway, so it takes the place of a cause that is dropped. */
enum { FIRST_EVENT = 0 };

/* A step of the run, or with no frame the start of its loop. Events are numbered as found. */
struct event {
    uint32_t frame, message; /* serials */
    uint32_t last_serial;    /* before it */
    const int64_t *draws;
    uint32_t draw_count;
    uint64_t shape;       /* see history_shape */
    uint32_t arrays;      /* its causes from here up to `needs_end` are conflicts over arrays */
    uint32_t garbage_end; /* of the history's `garbage`, after it */
    uint32_t head;      /* the named step to which it belongs: itself, unless it is an inner one */
    uint32_t needs_end; /* its causes up to here give it something; the rest merely come first */
    bool has_effect;    /* for a head: one of its events does what an outcome may show */
    bool is_idle;       /* it is part of a call that is cut short before it has done anything */
};

/* What has become of an item. */
struct lifetime {
    uint32_t maker, taker; /* events, plus one; 0 for none */
};

/* The events of one head are linked in a ring. So are a step and the calls that it has made. The
 * maker of an item is linked to the last inner meeting that has passed the item over. */
enum { LINK_MEMBER, LINK_CALL, LINK_PASSED_OVER, LINKS };

/* What to do about two calls whose steps conflict both ways, as when one writes to an array in the
 * middle of the other's reading. Often the outcome would be the same if they came in turn. The last
 * two orders are guesses to that effect, and whoever takes them must check the outcome. */
enum ordering {
    ORDER_EXACT,
    ORDER_INTERRUPTED_LAST,
    ORDER_INTERRUPTED_FIRST,
};

struct history {
    VECTOR(struct event) events;
    VECTOR(struct lifetime) items; /* by serial */
    VECTOR(uint32_t) garbage;      /* serials, as they become so */

    /* From causes[first_cause[e]] on, event e has its links, and then its causes. */
    VECTOR(uint32_t) first_cause, causes;
    VECTOR(uint32_t) order; /* the chosen one */
    bool runs;              /* the last step has not failed or exited */
};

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
    bool drops_open_calls;        /* that are idle where an open run stops */
    uint32_t ending;              /* the last event that has ended a site, plus one */
    uint32_t loop;                /* the event that starts the loop, plus one */
    VECTOR(uint32_t) interrupted; /* the frames of inner steps that were possible at some ending */
};

static uint32_t age_of(const struct state *state, uint32_t item) {
    return item == NO_ITEM ? NO_AGE : state->items.items[item].age;
}

void step_log_add(struct step_log *log, const struct state *state, struct choice choice) {
    if (state->items.items[choice.frame].kind == ITEM_MESSAGE) {
        /* Pending notes are no step. If they fail their test, the step that took them has. */
        log->entries.count = state->asserted ? log->noted : log->entries.count;
        return;
    }
    log->noted = state->notes.count ? log->entries.count + 1 : log->noted;
    struct log_entry entry = {ENTRY_STEP, (uint32_t)state->drawn.count, age_of(state, choice.frame),
                              age_of(state, choice.message), 0};
    if (state->kept.is_echo) {
        const struct item *message = &state->items.items[choice.message];
        entry.to_stay = unreliable_draw_to_stay(message->channel->mark);
        if (message->is_echo || !(message->channel->mark & MARK_LOSSY)) { /* so it has not drawn */
            VECTOR_PUSH(&log->draws, 0);
            entry.draws++;
        }
    }
    VECTOR_PUSH(&log->entries, entry);
    VECTOR_EACH (drawn, &state->drawn)
        VECTOR_PUSH(&log->draws, *drawn);
}

/* A message keeps its age as an echo. The last step that takes it lets it go, so it never becomes
 * garbage. */
void step_log_settle_echoes(struct step_log *log) {
    struct table last_draws = {
        0}; /* from an age to the draw of the last step to take it, plus one */
    size_t kept = 0, drawn = 0;
    VECTOR_EACH (entry, &log->entries) {
        if (entry->to_stay) {
            log->draws.items[drawn] = entry->to_stay;
            table_at(&last_draws, entry->message)->number = drawn + 1;
        }
        drawn += entry->draws;
        if (entry->kind != ENTRY_GARBAGE || !table_get(&last_draws, entry->frame).number)
            log->entries.items[kept++] = *entry;
    }
    log->entries.count = kept;
    VECTOR_EACH (entry, &log->entries)
        if (entry->to_stay)
            log->draws.items[table_get(&last_draws, entry->message).number - 1] = 0;
    table_free(&last_draws);
}

_Noreturn static void history_refuse(const struct state *state) {
    machine_refuse(state->o->m, "cannot explore a program that does not do the same thing twice");
}

static uint64_t history_shape(const struct state *state) {
    uint64_t shape = 0;
    VECTOR_EACH (item, &state->made)
        shape =
            shape * 0x9E3779B97F4A7C15U + 1 +
            (item_is_frame(item) ? (uintptr_t)((const struct frame *)item->cell)->pc
                                 : (uint64_t)((const struct message *)item->cell)->header.extra);
    return shape;
}

static uint32_t item_aged(const struct state *state, uint32_t age) {
    if (age == NO_AGE)
        return NO_ITEM;
    for (uint32_t i = (uint32_t)state->items.count; i-- > 0;)
        if (state->items.items[i].age == age)
            return i;
    history_refuse(state);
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
    const struct state *state = r->naming.state;
    if (!item->channel)
        return;
    if (state->cancels || state->has_unreliable)
        use(r, RESOURCE_WITHDRAWALS, item->channel, false);
    if (state->copies && (item_is_foreign(item) || message_is_copied(state, item)))
        use(r, RESOURCE_CROSSINGS, NULL, true);
}

static void use_resources(struct recorder *r, struct choice choice) {
    struct state *state = r->naming.state;
    use_channel(r, &state->items.items[choice.frame]);
    VECTOR_EACH (item, &state->made) {
        use_channel(r, item);
        if (!item_is_active(item) && (state->ordered || item->channel->internal))
            use(r, item->kind == ITEM_MESSAGE ? RESOURCE_MESSAGES : RESOURCE_OBJECTS, item->channel,
                true);
    }
    if (state->sites && state->sites->changed)
        use(r, RESOURCE_CROSSINGS, NULL, true);
    VECTOR_EACH (access, &state->accesses) {
        if (access->kind != ACCESS_ARRAY)
            use(r, access->kind == ACCESS_CONSOLE ? RESOURCE_CONSOLE : RESOURCE_WITHDRAWALS,
                cell_of(access->cell), true);
        else if (state->copies)
            use(r, RESOURCE_CROSSINGS, NULL, false);
        if (access->writes)
            note_effect(&r->h);
    }
    VECTOR_LAST(&r->h.events).arrays = (uint32_t)r->h.causes.count;
    VECTOR_EACH (access, &state->accesses)
        if (access->kind == ACCESS_ARRAY)
            use(r, RESOURCE_ARRAY, cell_of(access->cell), access->writes);
    if (state_touches_goal(state))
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

/* Lists the inner steps that are possible, other than that of the frame with this serial. */
static void note_interrupted(struct recorder *r, uint32_t own_frame) {
    r->naming.is_listed = false;
    naming_list(&r->naming);
    VECTOR_EACH (step, &r->naming.steps) {
        if (step->name.kind != NAME_INNER || step->major == own_frame)
            continue;
        VECTOR_PUSH(&r->interrupted, step->major);
        VECTOR_PUSH(&r->interrupted, step->minor);
    }
}

/* The end of the program or of a site conflicts with every other step. */
static void note_ending(struct recorder *r, uint32_t own_frame) {
    struct history *h = &r->h;
    note_effect(h);
    for (uint32_t event = r->ending + 1; event < h->events.count; event++)
        add_cause(h, event);
    r->ending = (uint32_t)h->events.count;
    note_interrupted(r, own_frame);
}

/* Whether the step that has run may have seen that a site has ended, as by the answer to a Watch.
 * If not, an inner step may move up past that end, to complete its call. */
static bool involves_sites(const struct state *state) {
    VECTOR_EACH (item, &state->made)
        if ((item->channel && site_is_over(state->o, item->channel->home)) ||
            (item->kind == ITEM_MESSAGE && ((const struct message *)item->cell)->header.extra ==
                                               state->o->m->image.reply_selector))
            return true;
    return state->sites && state->sites->changed;
}

/* The fixed rule would have let the other items at the channel meet, had they been there. */
static void link_passed_over(struct history *h, const struct state *state, struct choice choice) {
    const struct named_channel *channel = state->items.items[choice.frame].channel;
    for (uint32_t i = 0; channel && !channel->internal && i < state->items.count; i++) {
        const struct item *item = &state->items.items[i];
        if (item->channel == channel && i != choice.frame && i != choice.message)
            h->causes.items[h->first_cause.items[h->items.items[item->serial].maker - 1] +
                            LINK_PASSED_OVER] = (uint32_t)h->events.count - 1;
    }
}

static void record_step(struct recorder *r, struct choice choice, const int64_t *draws,
                        uint32_t draw_count) {
    struct history *h = &r->h;
    struct state *state = r->naming.state;
    uint32_t frame = state->items.items[choice.frame].serial,
             message = naming_message(&r->naming, choice), self = (uint32_t)h->events.count;
    bool is_inner = naming_name(&r->naming, choice).kind == NAME_INNER;
    add_event(h, (struct event){frame, message, state->last_serial, draws, draw_count,
                                .head = is_inner ? head_of_inner(h, frame, message) : self});
    if (r->naming.origins.items[frame].is_call)
        join_ring(h, LINK_CALL, h->items.items[frame].maker - 1);
    add_cause(h, h->items.items[frame].maker);
    add_cause(h, h->items.items[message].maker);
    add_cause(h, is_inner ? 0 : r->loop);
    h->items.items[frame].taker = self + 1;
    if (message)
        h->items.items[message].taker = self + 1;
    state_give(state, draws, draw_count);
    h->runs = naming_run(&r->naming, choice);
    VECTOR_LAST(&h->events).shape = history_shape(state);
    if (!is_inner || VECTOR_LAST(&h->events).head >= r->ending || !h->runs || involves_sites(state))
        add_cause(h, r->ending);
    if (is_inner && r->ordering != ORDER_EXACT)
        link_passed_over(h, state, choice);
    use_resources(r, choice);
    VECTOR_LAST(&h->events).needs_end = (uint32_t)h->causes.count;
    if (!h->runs || (state->sites && state->sites->ended))
        note_ending(r, frame);
    if (h->runs)
        naming_commit(&r->naming, choice);
    while (h->items.count <= state->last_serial)
        VECTOR_PUSH(&h->items, {.maker = self + 1});
}

/* Named steps stay on their side of it. Inner ones may move up, to complete their call. */
static void record_loop(struct recorder *r) {
    struct history *h = &r->h;
    uint32_t self = (uint32_t)h->events.count;
    add_event(h, (struct event){.last_serial = r->naming.state->last_serial,
                                .head = self,
                                .needs_end = (uint32_t)h->causes.count});
    for (uint32_t event = 0; event < self; event++)
        if (h->events.items[event].head == event)
            add_cause(h, event + 1);
    r->loop = self + 1;
}

/* Where idle calls may be left out of a run that goes on, the garbage stays, to show whether the
 * faults in it have come about without them. */
static void record_garbage(struct recorder *r, uint32_t item) {
    struct state *state = r->naming.state;
    if (r->drops_open_calls)
        return;
    VECTOR_PUSH(&r->h.garbage, state->items.items[item].serial);
    VECTOR_LAST(&r->h.events).garbage_end++;
    state_remove(state, item);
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

static struct history history_record(const struct step_log *log, struct state *state,
                                     enum ordering ordering) {
    struct recorder r = {.naming = naming_start(state),
                         .ordering = ordering,
                         .drops_open_calls = log->is_open && ordering != ORDER_EXACT};
    const int64_t *draws = log->draws.items;
    while (r.h.items.count <= state->last_serial)
        VECTOR_PUSH(&r.h.items, {0});
    state->lists_accesses = true;
    VECTOR_EACH (entry, &log->entries) {
        if (entry->kind == ENTRY_LOOP)
            record_loop(&r);
        else if (entry->kind == ENTRY_GARBAGE)
            record_garbage(&r, item_aged(state, entry->frame));
        else
            record_step(
                &r,
                (struct choice){item_aged(state, entry->frame), item_aged(state, entry->message)},
                draws, entry->draws);
        if (entry->draws)
            draws += entry->draws;
    }
    state->lists_accesses = false;
    VECTOR_PUSH(&r.h.first_cause, (uint32_t)r.h.causes.count);
    if (r.drops_open_calls)
        note_interrupted(&r, 0);
    find_idle(&r);
    drop_needless_causes(&r.h);
    if (ordering != ORDER_EXACT && !log->is_open)
        drop_interruptions(&r.h, ordering);
    choose_order(&r.h);
    naming_end(&r.naming);
    table_free(&r.numbers);
    VECTOR_FREE(&r.resources);
    VECTOR_FREE(&r.readers);
    VECTOR_FREE(&r.interrupted);
    return r.h;
}

static void history_free(struct history *h) {
    VECTOR_FREE(&h->events);
    VECTOR_FREE(&h->items);
    VECTOR_FREE(&h->garbage);
    VECTOR_FREE(&h->first_cause);
    VECTOR_FREE(&h->causes);
    VECTOR_FREE(&h->order);
}

/* The writer takes the run's steps again, and does after each what a replay will do: it follows
 * the fixed rule of naming.h. Where that would leave the run, the schedule defers a call or
 * halts one.
 *
 * Most runs need neither, and are written straight from the log. For the others it tries each
 * ordering of a history until one needs no halt, and checks that what it has taken ends as the
 * found run did. If none does, it goes by the log after all. */

enum {
    SHORT_SCHEDULE = 80, /* in bytes: up to here, more steps are named than have to be */
    MOST_EXTRA_STEPS = 1 << 16,
};

struct writer {
    struct naming naming;
    bool runs;

    /* Where it is in the log, unless it goes by a history. */
    const struct step_log *log;
    size_t entry, drawn;

    const struct history *h;
    bool has_strayed;       /* a step has done something else than it did when it was found */
    bool *taken;            /* by event */
    VECTOR(uint32_t) found; /* by serial: the item's serial in the history, or 0 if it has none */
    uint32_t oldest;        /* the first event that is not taken */
    uint32_t garbage;       /* how much of the history's has been removed */
    uint32_t extra_steps;

    struct buffer *out;
    draw_list draws;       /* since the last named step */
    const char *separator; /* before the next part */
    uint64_t times;        /* the steps of the last part, which default ones may join; or 0 */
    bool is_named;         /* that part */
    bool has_stopped_rule; /* some part defers or halts a call */
};

static bool is_due(const struct writer *w, uint32_t event) {
    const struct history *h = w->h;
    for (uint32_t i = h->first_cause.items[event + 1]; --i >= h->first_cause.items[event] + LINKS;)
        if (!w->taken[h->causes.items[i]])
            return false;
    return !w->taken[event];
}

/* Garbage changes no name, but it would make each step of a long run slower than the last. */
static void note_taken(struct writer *w, uint32_t event) {
    const struct history *h = w->h;
    struct state *state = w->naming.state;
    w->taken[event] = true;
    while (w->oldest < h->events.count && w->taken[w->oldest])
        w->oldest++;
    for (; w->oldest && w->garbage < h->events.items[w->oldest - 1].garbage_end; w->garbage++)
        for (size_t i = state->items.count; i-- > 0;)
            if (w->found.items[state->items.items[i].serial] == h->garbage.items[w->garbage]) {
                state_remove(state, i);
                w->naming.is_listed = false;
                break;
            }
}

static bool is_step_of(const struct writer *w, struct choice choice, const struct event *event) {
    uint32_t message = naming_message(&w->naming, choice);
    return w->found.items[w->naming.state->items.items[choice.frame].serial] == event->frame &&
           w->found.items[message] == event->message && !message == !event->message;
}

static void take(struct writer *w, struct choice choice, const int64_t *draws, size_t count) {
    struct state *state = w->naming.state;
    state_give(state, draws, count);
    w->runs = naming_run(&w->naming, choice);
    VECTOR_EACH (drawn, &state->drawn)
        VECTOR_PUSH(&w->draws, *drawn);
}

/* The step of the log's next entry; or one with no frame, if that is not a step. */
static struct choice next_logged(const struct writer *w) {
    const struct log_entry *entry = &w->log->entries.items[w->entry];
    if (w->entry == w->log->entries.count || entry->kind != ENTRY_STEP)
        return (struct choice){NO_ITEM, NO_ITEM};
    return (struct choice){item_aged(w->naming.state, entry->frame),
                           item_aged(w->naming.state, entry->message)};
}

static void take_logged(struct writer *w, struct choice choice) {
    const struct log_entry *entries = w->log->entries.items;
    size_t count = entries[w->entry++].draws;
    take(w, choice, count ? w->log->draws.items + w->drawn : NULL, count);
    w->drawn += count;
    if (w->runs)
        naming_commit(&w->naming, choice);
    for (; w->entry < w->log->entries.count && entries[w->entry].kind == ENTRY_GARBAGE; w->entry++)
        state_remove(w->naming.state, item_aged(w->naming.state, entries[w->entry].frame));
}

static void take_event(struct writer *w, struct choice choice, uint32_t number) {
    const struct event *event = &w->h->events.items[number];
    struct state *state = w->naming.state;
    uint32_t last =
        number + 1 < w->h->events.count ? event[1].last_serial : (uint32_t)w->h->items.count - 1;
    take(w, choice, event->draws, event->draw_count);
    w->has_strayed |= history_shape(state) != event->shape;
    if (w->runs)
        naming_commit(&w->naming, choice);
    for (uint32_t serial = event->last_serial + 1; w->found.count <= state->last_serial; serial++)
        VECTOR_PUSH(&w->found, serial <= last ? serial : 0);
    note_taken(w, number);
}

/* The found run may end in the middle of a call. Its remaining steps can be taken all the same, as
 * long as they have no effect, which spares the schedule a halt. */
static bool take_extra(struct writer *w, struct choice choice) {
    struct state *state = w->naming.state;
    if (++w->extra_steps > MOST_EXTRA_STEPS)
        return false;
    state_give(state, NULL, 0);
    state->trial.rivals = NULL;
    state->trial.is_on = true;
    bool is_harmless = naming_run(&w->naming, choice);
    state->trial.is_on = false;
    state->o->m->status = STATUS_OK;
    state->o->m->failure.length = 0;
    if (!is_harmless || state_touches_goal(state) || (state->sites && state->sites->changed))
        return false;
    naming_commit(&w->naming, choice);
    while (w->found.count <= state->last_serial)
        VECTOR_PUSH(&w->found, 0);
    return true;
}

static bool choices_are_equal(struct choice a, struct choice b) {
    return a.frame == b.frame && a.message == b.message;
}

/* Takes the step that the rule has picked, unless that would leave the run. */
static bool take_by_rule(struct writer *w, const struct named_step *step) {
    const struct history *h = w->h;
    if (!h) {
        bool is_next = choices_are_equal(step->choice, next_logged(w));
        if (is_next)
            take_logged(w, step->choice);
        return is_next;
    }
    uint32_t taker = h->items.items[w->found.items[step->major]].taker;
    if (!taker)
        return !h->items.items[w->found.items[step->minor]].taker && take_extra(w, step->choice);
    if (!is_step_of(w, step->choice, &h->events.items[taker - 1]) || !is_due(w, taker - 1))
        return false;
    take_event(w, step->choice, taker - 1);
    return true;
}

/* Whether all the steps of a call can be taken now, one after another. */
static bool is_call_due(const struct writer *w, const struct named_step *call) {
    const struct history *h = w->h;
    uint32_t taker = h->items.items[w->found.items[call->major]].taker, member = taker - 1;
    if (!taker || !is_due(w, member))
        return false;
    do {
        const uint32_t *first = &h->first_cause.items[member];
        for (uint32_t i = first[0] + LINKS; i < first[1]; i++)
            if (!w->taken[h->causes.items[i]] &&
                h->events.items[h->causes.items[i]].head != taker - 1)
                return false;
        member = h->causes.items[first[0] + LINK_MEMBER];
    } while (member != taker - 1);
    return true;
}

/* Follows the fixed rule for as long as that stays within the run. Returns the letter of the field
 * that must then stop it, with its number, or 0. */
static char take_sequel(struct writer *w, uint32_t since, uint64_t *number) {
    for (uint64_t steps = 0, calls = 0; w->runs; steps++) {
        const struct named_step *inner = naming_next_inner(&w->naming, since),
                                *call = inner ? NULL : naming_next_call(&w->naming, since);
        if (!inner && !call)
            break;
        if ((call && w->h && !is_call_due(w, call)) || !take_by_rule(w, inner ? inner : call)) {
            *number = call ? calls : steps;
            return call ? 'd' : 'h';
        }
        calls += call != NULL;
    }
    return 0;
}

static void end_part(struct writer *w) {
    if (w->times > w->is_named)
        buffer_format(w->out, "x%" PRIu64, w->times);
    w->times = 0;
}

static void begin_part(struct writer *w, struct step_name name, bool is_named) {
    end_part(w);
    buffer_add_text(w->out, w->separator);
    w->separator = ".";
    w->is_named = is_named;
    if (!is_named)
        return;
    if (name.kind != NAME_USER)
        buffer_add_byte(w->out, (char)name.kind);
    if (name.line || !name.message)
        buffer_format(w->out, "%" PRIu32, name.line);
    if (name.message)
        buffer_format(w->out, "m%" PRIu32, name.message);
    if (name.rank)
        buffer_format(w->out, "n%" PRIu32, name.rank);
}

/* A name tells a reader what happens, and lets a replay see that it has the wrong program. So a
 * default step is named too, if it wins a race for a message or a channel; or if some call has been
 * halted, since which step is the default then depends on how far that call has come. */
static bool is_worth_naming(struct writer *w, const struct named_step *step) {
    const struct state *state = w->naming.state;
    const struct named_channel *channel = state->items.items[step->choice.frame].channel;
    if (step != naming_default(&w->naming))
        return true;
    if (w->out->length > SHORT_SCHEDULE)
        return false;
    VECTOR_EACH (other, &w->naming.steps)
        if (other->name.kind == NAME_INNER ||
            (other != step && channel &&
             state->items.items[other->choice.frame].channel == channel))
            return true;
    return step->name.kind == NAME_TIMER;
}

/* Takes and writes an event's step, or else the log's next. Returns false if it is not possible. */
static bool write_step(struct writer *w, uint32_t event) {
    const struct named_step *step = NULL;
    struct choice logged = w->h ? (struct choice){0} : next_logged(w);
    naming_list(&w->naming);
    VECTOR_EACH (possible, &w->naming.steps)
        if (w->h ? is_step_of(w, possible->choice, &w->h->events.items[event])
                 : choices_are_equal(possible->choice, logged))
            step = possible;
    if (!step || !w->runs)
        return false;
    struct step_name name = step->name;
    bool is_named = is_worth_naming(w, step);
    uint32_t since = w->naming.state->last_serial;
    uint64_t number = 0;
    name.rank = naming_rank(&w->naming, step);
    w->draws.count = 0;
    if (w->h)
        take_event(w, step->choice, event);
    else
        take_logged(w, step->choice);
    char stop = take_sequel(w, since, &number);
    w->has_stopped_rule |= stop;
    is_named |= stop || w->draws.count;
    if (is_named || !w->times)
        begin_part(w, name, is_named);
    VECTOR_EACH (drawn, &w->draws)
        buffer_format(w->out, "r%" PRId64, *drawn);
    if (stop)
        buffer_format(w->out, "%c%" PRIu64, stop, number);
    w->times++;
    return true;
}

static void begin_loop(struct writer *w) {
    end_part(w);
    w->separator = ":";
}

static struct writer start_writing(struct found_run *run, struct buffer *out) {
    run->restart(run->context);
    buffer_truncate(out, 0);
    buffer_add_byte(out, transit_is_on(run->state) ? 'l' : run->state->ordered ? 'q' : 'a');
    return (struct writer){.naming = naming_start(run->state),
                           .runs = true,
                           .log = run->log,
                           .out = out,
                           .separator = ""};
}

static void end_writing(struct writer *w) {
    end_part(w);
    buffer_add_text(w->out, w->log->is_open ? "+" : "");
    state_give(w->naming.state, NULL, 0);
    naming_end(&w->naming);
    memory_free(w->taken);
    VECTOR_FREE(&w->found);
    VECTOR_FREE(&w->draws);
}

/* Returns false if a call would have to be deferred or halted, and that is not allowed. */
static bool write_log(struct found_run *run, bool may_stop_rule, struct buffer *out) {
    struct writer w = start_writing(run, out);
    while (w.entry < w.log->entries.count && (may_stop_rule || !w.has_stopped_rule)) {
        if (w.log->entries.items[w.entry].kind == ENTRY_LOOP) {
            begin_loop(&w);
            w.entry++;
        } else if (!write_step(&w, 0)) {
            history_refuse(run->state);
        }
    }
    end_writing(&w);
    return may_stop_rule || !w.has_stopped_rule;
}

/* Returns false if the steps can't be taken in the history's order. */
static bool write_events(struct writer *w) {
    const uint32_t *order = w->h->order.items;
    for (size_t first = 0; w->oldest < w->h->events.count;) {
        while (w->taken[order[first]])
            first++;
        size_t next = first;
        while (!is_due(w, order[next]))
            next++;
        if (!w->h->events.items[order[next]].frame) {
            begin_loop(w);
            note_taken(w, order[next]);
        } else if (!write_step(w, order[next])) {
            return false;
        }
    }
    naming_list(&w->naming);
    return !w->has_strayed && *w->separator == '.' && w->extra_steps <= MOST_EXTRA_STEPS &&
           w->runs == w->h->runs && (!w->runs || w->log->is_open || !w->naming.steps.count);
}

static bool write_history(struct found_run *run, const struct history *h, struct buffer *out) {
    struct writer w = start_writing(run, out);
    w.h = h;
    w.taken = memory_allocate(h->events.count, sizeof *w.taken);
    for (size_t e = 0; e < h->events.count; e++)
        w.taken[e] = h->events.items[e].is_idle;
    for (uint32_t serial = 0; serial <= run->state->last_serial; serial++)
        VECTOR_PUSH(&w.found, serial);
    bool fits = write_events(&w);
    end_writing(&w);
    return fits;
}

static bool are_equal(const struct buffer *a, const struct buffer *b) {
    return a->length == b->length && (!a->length || memcmp(a->bytes, b->bytes, a->length) == 0);
}

static void copy_buffer(struct buffer *to, const struct buffer *from) {
    buffer_truncate(to, 0);
    buffer_add(to, from->bytes, from->length);
}

/* A hash of the faults that --stuck would show, for a run that can go on. */
static uint64_t hash_faults(const struct found_run *run) {
    item_list stranded = {0};
    uint64_t hash = 0;
    if (run->log->is_open)
        replay_list_stranded(run->state, true, &stranded);
    VECTOR_EACH (item, &stranded)
        if (uses_object_kind(waiting_uses(run->state->o), item->cell) != WAIT_IDLE)
            hash += hash_number((uintptr_t)((const struct frame *)item->cell)->pc);
    VECTOR_FREE(&stranded);
    return hash;
}

static void keep_ending(struct found_run *run) {
    const struct machine *m = run->state->o->m;
    copy_buffer(&run->output, &m->console->output.text);
    copy_buffer(&run->failure, &m->failure);
}

/* Returns whether the schedule ends as the run does. */
static bool try_ordering(struct found_run *run, enum ordering ordering, struct buffer *out) {
    const struct machine *m = run->state->o->m;
    run->restart(run->context);
    struct history h = history_record(run->log, run->state, ordering);
    int status = m->status;
    uint64_t faults = hash_faults(run);
    keep_ending(run);
    bool fits = write_history(run, &h, out);
    history_free(&h);
    return fits && m->status == status && hash_faults(run) == faults &&
           are_equal(&run->output, &m->console->output.text) &&
           are_equal(&run->failure, &m->failure);
}

/* Returns false if no ordering fits. A history does not know the order of parcels in a link. */
static bool write_reordered(struct found_run *run, struct buffer *best) {
    if (transit_is_on(run->state))
        return false;
    struct buffer tried = {0};
    bool fits = false, halts = true;
    for (enum ordering ordering = ORDER_EXACT; ordering <= ORDER_INTERRUPTED_FIRST && halts;
         ordering++) {
        if (!try_ordering(run, ordering, &tried))
            continue;
        halts = strchr(tried.bytes, 'h');
        if (!fits || !halts)
            copy_buffer(best, &tried);
        fits = true;
    }
    buffer_free(&tried);
    return fits;
}

struct buffer schedule_write(struct found_run *run) {
    struct buffer out = {0};
    run->state->source = DRAW_AS_GIVEN;
    if (write_log(run, false, &out) || (!write_reordered(run, &out) && write_log(run, true, &out)))
        keep_ending(run);
    run->state->source = DRAW_FROM_FORKS;
    return out;
}
