#include "verify/observe/watch.h"

#include "machine/load/operands.h"
#include "machine/outside/console.h"
#include "machine/primitives/function.h"
#include "machine/run/interpreter.h"
#include "machine/site/far.h"
#include "machine/site/home.h"
#include "machine/site/locked.h"
#include "machine/site/parcel.h"
#include "verify/observe/lanes.h"
#include "verify/observe/lots.h"
#include "verify/observe/narrate.h"
#include "verify/observe/stuck.h"

#include <string.h>

enum { SPARE_PLACES = 64 };

/* What is kept for a site while it has a heap. It lies in that site's pool. */
struct live_site {
    struct machine *m;
    struct site_lots lots;
    /* For --stuck. The collector would free the very objects that are stuck, so their channels are
     * kept in this array, which is a root. It may hold a channel several times. */
    struct tuple *channels;
    size_t channel_count;
};

/* What is kept for every site that there has been. */
struct watched_site {
    struct live_site *live; /* or NULL */
    uint32_t parent;
    uint32_t stopper; /* the lane that has last asked to stop it */
    bool has_ended;   /* at the top of all that ended with it */
};

struct watch_state {
    struct machine *main;
    VECTOR(struct watched_site) sites; /* by number */
    bool any_ended;
    uint32_t fatal_lane; /* of the body whose failure has ended the program from another site */
    /* From the link of a channel whose site is gone, to a copy of what was known of it. */
    struct table departed;
    struct named_channel nameless; /* stands for one that there was no memory to copy */
    /* Lines that other sites have written for the main one to print. Each is followed there by a
     * record that says how far to print, so they keep their order with the program's own output. */
    struct buffer lines;
    size_t printed;
    struct lots lots;
    uint32_t drawn; /* the number of the site that is to run a body, plus one */
};

/* A site is known to the observer by its number. */
static value site_numbered(uint32_t number) {
    return number ? value_of_integer(number) : MAIN_SITE;
}

static uint32_t site_number(value site) {
    return (uint32_t)integer_of(site);
}

static uint32_t number_of(const struct machine *m) {
    return m->site ? m->site->number : 0;
}

static struct memory_pool *enter(struct machine *m) {
    m->observer->m = m;
    return memory_switch_pool(&m->observer->watch->main->pool);
}

static struct memory_pool *leave(struct observer *o) {
    return memory_switch_pool(&o->m->pool);
}

static struct live_site *live_site_of(struct observer *o) {
    struct watched_site *site = &o->watch->sites.items[number_of(o->m)];
    if (site->live)
        return site->live;
    struct memory_pool *outer = leave(o);
    struct live_site *live = memory_allocate(1, sizeof *live);
    live->m = o->m;
    heap_add_root(&o->m->heap, &live->channels);
    if (o->options->seeded)
        lots_init(o->m, &live->lots);
    memory_switch_pool(outer);
    return site->live = live;
}

/* Printing. */

static void print_up_to(struct watch_state *w, size_t end) {
    if (end <= w->printed)
        return;
    size_t start = w->printed;
    w->printed = end;
    output_message(&w->main->console->output, w->lines.bytes + start, end - start);
}

/* All records that point into the lines have been taken when the main site starts to run. */
static void print_all(struct watch_state *w) {
    print_up_to(w, w->lines.length);
    w->printed = w->lines.length = 0;
}

static value print_for_site(struct machine *m, const value *arguments) {
    print_up_to(m->observer->watch, (size_t)integer_of(arguments[0]));
    return 0;
}

static void print_later(struct observer *o, const char *bytes, size_t length) {
    buffer_add(&o->watch->lines, bytes, length);
}

static void print(struct observer *o, const char *bytes, size_t length) {
    struct machine *m = o->m;
    if (!m->secondary) {
        output_message(&m->console->output, bytes, length);
        return;
    }
    print_later(o, bytes, length);
    pack_record(m, m->site->sites->main,
                (struct heading){RECORD_PRIMITIVE, (int32_t)(m->pc - m->image.code),
                                 (const void *)print_for_site, 1},
                &(value){value_of_integer((int64_t)o->watch->lines.length)});
}

/* The objects that --stuck may have to speak of. */

static struct named_channel *channel_of(const struct observer *o, value v) {
    if (!value_is_proxy(v))
        return value_is_cell(v) && is_plain_channel(v) ? cell_of(v) : NULL;
    const struct link *link = import_of(cell_of(v))->link;
    if (link->kind != LINK_CHANNEL)
        return NULL;
    if (!locked(link->home)->gone)
        return link->entry.cell->header.kind != CELL_CHANNEL
                   ? NULL
                   : (struct named_channel *)link->entry.cell;
    struct named_channel *copy = table_get(&o->watch->departed, (uintptr_t)link).pointer;
    return copy ? copy : &o->watch->nameless;
}

/* Adds every object that waits at one of the kept channels, once. */
static void add_queued(const struct live_site *live, waiter_list *all) {
    for (size_t i = 0; i < live->channel_count; i++)
        ((struct named_channel *)cell_of(live->channels->items[i]))->scratch = false;
    for (size_t i = 0; i < live->channel_count; i++) {
        struct named_channel *named = cell_of(live->channels->items[i]);
        const struct channel *queue = home_queue(&named->channel);
        const struct cell *object = queue->last;
        for (int32_t left = named->scratch ? 0 : -queue->header.extra; left > 0; left--) {
            object = object->next;
            if (object->header.kind == CELL_FRAME)
                VECTOR_PUSH(all, {.object = (const struct frame *)object, .channel = named});
        }
        named->scratch = true;
    }
}

/* The new array has a spare place for each object looked at, so the cost per wait is constant. */
static void renew_channels(struct observer *o, struct live_site *live) {
    waiter_list all = {0};
    add_queued(live, &all);
    size_t length = 2 * all.count + SPARE_PLACES;
    live->channels = heap_allocate(&o->m->heap, CELL_ARRAY, 1 + length);
    live->channels->header.extra = (int32_t)length;
    memset(live->channels->items, 0, length * sizeof(value));
    live->channel_count = 0;
    VECTOR_EACH (waiter, &all)
        if (stuck_follows(o, waiter->object))
            live->channels->items[live->channel_count++] = value_of_cell(waiter->channel);
    VECTOR_FREE(&all);
}

static void keep_channel(struct observer *o, struct channel *channel) {
    struct live_site *live = live_site_of(o);
    if (!live->channels || live->channel_count == (size_t)live->channels->header.extra)
        renew_channels(o, live);
    heap_store(&o->m->heap, &live->channels->header, &live->channels->items[live->channel_count++],
               value_of_cell(channel));
}

/* For a site that will run no more. Objects that wait at another's channel are with their import.
 */
static void note_stuck(struct observer *o, const struct live_site *live) {
    waiter_list all = {0};
    add_queued(live, &all);
    if (live->m->site)
        ENTRIES_EACH (entry, &live->m->site->imports)
            for (struct cell *object = import_at(entry)->objects.queue.first; object;
                 object = object->next)
                VECTOR_PUSH(&all, {.object = (struct frame *)object,
                                   .channel = channel_of(o, value_of_cell(entry->cell))});
    o->m = live->m;
    VECTOR_EACH (waiter, &all)
        if (waiter->channel) /* else it is still on its way to a value */
            stuck_note(o, *waiter);
    VECTOR_FREE(&all);
}

/* What the observer asks of its driver. */

static void send_message(struct observer *o, struct meeting message, enum send_origin origin) {
    struct named_channel *to = channel_of(o, value_of_cell(message.channel));
    if (to) {
        to->is_sent_to |= &to->channel != message.channel;
        observe_count(o, to, message.selector,
                      (uint32_t)integer_of(message.arguments[message.count - 1]), 1);
    }
    struct memory_pool *outer = leave(o);
    channel_send(o->m, message.channel, message.selector, message.arguments, message.count, origin);
    memory_switch_pool(outer);
}

static void wait_at(struct observer *o, struct frame *frame, struct channel *channel) {
    bool is_kept = o->options->stuck && channel->header.kind != CELL_PROXY &&
                   !channel_has_message(channel) && stuck_follows(o, frame);
    struct memory_pool *outer = leave(o);
    channel_wait(o->m, frame, channel);
    memory_switch_pool(outer);
    if (is_kept)
        keep_channel(o, channel);
}

static void list_queued(const struct observer *o, const struct named_channel *channel,
                        enum cell_kind kind, value_list *cells) {
    (void)o;
    const struct channel *queue = home_queue((struct channel *)&channel->channel);
    const struct cell *cell = queue->last;
    int32_t count = kind == CELL_FRAME           ? -queue->header.extra
                    : channel_has_message(queue) ? queue->header.extra
                                                 : 0;
    for (; count > 0; count--) {
        cell = cell->next;
        if (cell->header.kind == kind)
            VECTOR_PUSH(cells, value_of_cell(cell));
    }
}

static void start(struct observer *o, struct frame *frame) {
    machine_make_ready(o->m, frame, FROM_BODY);
}

/* The frame's cause and lane go along as two more arguments, for fill_launched. */
static void launch(struct observer *o, const union code *pc, value site, uint32_t lane) {
    const struct launch_step *step = STEP_AT(launch, pc);
    struct machine *m = o->m;
    size_t count = (size_t)step->count.number;
    m->arguments[count] = value_of_integer(pc - m->image.code);
    m->arguments[count + 1] = value_of_integer(lane);
    struct memory_pool *outer = leave(o);
    far_launch(m, site, step->entry.to, step->header.header.words, m->arguments, count + 2);
    memory_switch_pool(outer);
}

/* The main site refuses, since that is no failure for a site to contain. */
static value refuse_cluster(struct machine *m, const value *arguments) {
    if (!m->secondary)
        machine_refuse(m, "cannot watch or steer a program that uses the cluster module");
    m->far->ask_main(m, refuse_cluster, arguments, 0);
    return 0;
}

static bool call_primitive(struct observer *o, enum primitive primitive, value *result) {
    struct machine *m = o->m;
    struct watch_state *w = o->watch;
    if (primitive == PRIMITIVE_site_new || primitive == PRIMITIVE_site_child)
        VECTOR_PUSH(&w->sites, {.parent = number_of(m)});
    if (primitive == PRIMITIVE_site_stop)
        w->sites.items[site_of(m, m->arguments[0])->number].stopper = o->lane;
    struct memory_pool *outer = leave(o);
    *result =
        (primitive_has(primitive, TRAIT_CLUSTER) ? refuse_cluster
                                                 : primitive_function(primitive))(m, m->arguments);
    memory_switch_pool(outer);
    return true;
}

static bool site_named_by(value v, value *site) {
    const struct link *link = value_is_proxy(v) ? import_of(cell_of(v))->link : NULL;
    *site = link ? site_numbered(link->home->number) : MAIN_SITE;
    return link && link->kind == LINK_SITE;
}

/* The site's own record may be gone, and so may those between it and the one that has ended. */
static bool is_over(const struct observer *o, value site) {
    const struct watch_state *w = o->watch;
    uint32_t number = w->any_ended ? site_number(site) : 0;
    while (number && !w->sites.items[number].has_ended)
        number = w->sites.items[number].parent;
    return number != 0;
}

static const struct driver driver = {.send = send_message,
                                     .wait = wait_at,
                                     .start = start,
                                     .launch = launch,
                                     .primitive = call_primitive,
                                     .channel_of = channel_of,
                                     .list_queued = list_queued,
                                     .site_of = site_named_by,
                                     .site_number = site_number,
                                     .site_is_over = is_over};

/* What the machine asks of its observer. */

static void begin(struct machine *m, struct frame *first) {
    struct observer *o = observer_new(m, &driver, first);
    o->watch = memory_allocate(1, sizeof *o->watch);
    o->watch->main = m;
    o->watch->lots.state = hash_number(o->options->seed);
    VECTOR_PUSH(&o->watch->sites, {0});
    o->print = print;
    m->observer = o;
    if (o->options->stuck)
        waiting_uses(o); /* which points into a machine, and only this one lasts */
    scheduler_enqueue(&m->scheduler, first);
}

/* Returns false if the scheduler has no frame to run. */
static bool run_body(struct machine *m) {
    struct frame *frame = scheduler_next(&m->scheduler, NULL);
    if (!frame)
        return false;
    struct memory_pool *outer = enter(m);
    observer_interpret(m->observer, frame);
    memory_switch_pool(outer);
    return true;
}

/* A slice runs one body if its site has been drawn, and otherwise only attends to what has come. */
static void run_seeded_slice(struct machine *m, struct live_site *live) {
    struct watch_state *w = m->observer->watch;
    lots_gather(m, &live->lots);
    if (w->drawn == number_of(m) + 1) {
        w->drawn = 0;
        lots_draw_frame(&w->lots, m, &live->lots);
        run_body(m);
        lots_gather(m, &live->lots);
    }
    scheduler_allow(&m->scheduler, 0, 0);
    scheduler_next(&m->scheduler, NULL);
    lots_gather(m, &live->lots);
    if (m->scheduler.withheld && !live->lots.is_listed) {
        struct memory_pool *outer = enter(m);
        VECTOR_PUSH(&w->lots.sites, number_of(m));
        live->lots.is_listed = true;
        memory_switch_pool(outer);
    }
}

/* Without a seed, this is the schedule of a normal run. */
static void run(struct machine *m) {
    struct observer *o = m->observer;
    o->m = m;
    m->unwinder = &interpreter_unwinder;
    struct live_site *live = live_site_of(o);
    if (!m->secondary)
        print_all(o->watch);
    if (o->options->seeded && m->site) {
        run_seeded_slice(m, live);
        return;
    }
    while (run_body(m))
        if (o->options->seeded) {
            lots_gather(m, &live->lots);
            lots_draw_frame(&o->watch->lots, m, &live->lots);
        }
}

static struct site *choose_site(struct machine *main) {
    struct watch_state *w = main->observer->watch;
    while (w->lots.sites.count) {
        uint32_t *drawn = lots_draw_site(&w->lots);
        struct live_site *live = w->sites.items[*drawn].live;
        if (live && live->m->scheduler.withheld) {
            w->drawn = *drawn + 1;
            return live->m->site;
        }
        if (live)
            live->lots.is_listed = false;
        lots_remove_site(&w->lots, drawn);
    }
    return NULL;
}

static void reply(struct machine *m, value to, const value *arguments, size_t count) {
    struct memory_pool *outer = enter(m);
    observer_reply(m->observer, to, arguments, count);
    memory_switch_pool(outer);
}

static void meet(struct machine *m, struct frame *object, const struct meeting *meeting) {
    struct memory_pool *outer = enter(m);
    observe_meet(m->observer, object, meeting);
    memory_switch_pool(outer);
}

static void thaw(struct machine *m, struct channel *channel, struct frame *object, bool waits) {
    struct memory_pool *outer = enter(m);
    observe_constructed(m->observer, object, site_numbered(number_of(m)), waits);
    observe_thaw(m->observer, channel, object);
    memory_switch_pool(outer);
}

static void fill_launched(struct machine *m, struct frame *frame, const value *arguments,
                          size_t count) {
    memset(frame->registers, 0, (frame->header.words - FRAME_WORDS) * sizeof(value));
    memcpy(frame->registers, arguments, (count - 2) * sizeof(value));
    *frame_marks(frame) = (struct marks){.cause = (int32_t)integer_of(arguments[count - 2]),
                                         .lane = (uint32_t)integer_of(arguments[count - 1]),
                                         .site = site_numbered(number_of(m))};
}

static void close_site(struct machine *m) {
    struct observer *o = m->observer;
    struct watched_site *site = &o->watch->sites.items[number_of(m)];
    struct live_site *live = site->live;
    struct memory_pool *outer = enter(m);
    site->live = NULL;
    ENTRIES_EACH (entry, &m->site->exports) {
        if (link_at(entry)->kind != LINK_CHANNEL || entry->cell->header.kind != CELL_CHANNEL)
            continue;
        union table_value *copy = table_at(&o->watch->departed, (uintptr_t)link_at(entry));
        if (!copy->pointer)
            copy->pointer = memory_allocate(1, sizeof(struct named_channel));
        memcpy(copy->pointer, entry->cell, sizeof(struct named_channel));
    }
    if (live && o->options->stuck && !m->out_of_memory)
        note_stuck(o, live);
    memory_switch_pool(outer);
}

static void tell_ending(void *ended) {
    const struct site *site = ended;
    struct observer *o = site->sites->first->observer;
    const struct exit_reason *reason = locked(site)->exit_reason;
    if (!reason->failed)
        o->lane = o->watch->sites.items[site->number].stopper;
    o->m = o->watch->main;
    o->print = print_later;
    narrate_ending(o, site_numbered(site->number),
                   reason->failed ? &(struct buffer){(char *)reason->why, reason->length, 0}
                                  : NULL);
}

static void note_ending(struct machine *main, const struct site *site) {
    struct observer *o = main->observer;
    if (site_is_main(site)) {
        o->watch->fatal_lane = o->lane;
        return;
    }
    o->watch->any_ended = o->watch->sites.items[site->number].has_ended = true;
    memory_guard(&main->pool, tell_ending, (void *)site);
    o->print = print;
}

static void finish(struct machine *m) {
    struct observer *o = m->observer;
    struct watch_state *w = o->watch;
    print_all(w);
    VECTOR_EACH (site, &w->sites)
        if (site->live && o->options->stuck) {
            site->live->m->stop = m->stop; /* in case its heap has no room to show a text */
            note_stuck(o, site->live);
        }
    o->m = m;
    if (m->site && site_has_ended(m->site))
        o->lane = w->fatal_lane;
    observer_finish(o);
}

const struct observer_hooks watch_hooks = {.bodies = observer_bodies,
                                           .start = begin,
                                           .run = run,
                                           .finish = finish,
                                           .reply = reply,
                                           .meet = meet,
                                           .thaw = thaw,
                                           .launch = fill_launched,
                                           .close = close_site,
                                           .note_ending = note_ending,
                                           .choose_site = choose_site};
