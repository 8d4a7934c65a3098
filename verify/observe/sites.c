#include "verify/observe/sites.h"

#include "machine/load/operands.h"
#include "machine/memory/text.h"
#include "machine/outside/console.h"
#include "verify/observe/lanes.h"
#include "verify/observe/narrate.h"

#include <string.h>

/* A site's items. Only the topmost site of a tree has watchers: those of all the tree. */
enum { SITE_TAG, SITE_NUMBER, SITE_PARENT, SITE_GUARDED, SITE_FATE, SITE_WATCHERS, SITE_ITEMS };

/* A watcher is a tuple, and one of a list. */
enum { WATCHER_SITE, WATCHER_REPLY, WATCHER_NEXT, WATCHER_ITEMS };

/* No program has this value. Alone, it is the main site as a program sees it. */
#define TAG value_of_form(UINT32_MAX)

/* A fate is 0 until the site ends, and then this or the text of a failure. */
#define STOPPED VALUE_TRUE

static value *items_of(value cell) {
    return ((struct tuple *)cell_of(cell))->items;
}

void observed_sites_init(struct observer *o) {
    o->sites = memory_allocate(1, sizeof *o->sites);
    heap_add_root(&o->m->heap, &o->sites->all);
    o->sites->can_end = program_uses(o->m->image.program, TRAIT_SITE_CAN_END);
}

bool value_is_site(value v) {
    return v == TAG || (value_is_cell(v) && header_of(v)->kind == CELL_ARRAY &&
                        header_of(v)->extra == SITE_ITEMS && items_of(v)[SITE_TAG] == TAG);
}

value site_named(value v) {
    return v != TAG && value_is_site(v) ? v : MAIN_SITE;
}

uint32_t site_number(value site) {
    return site == MAIN_SITE ? 0 : (uint32_t)integer_of(items_of(site)[SITE_NUMBER]);
}

/* The nearest fate is the first that has reached it. */
static value fate_of(value site) {
    while (site != MAIN_SITE && !items_of(site)[SITE_FATE])
        site = items_of(site)[SITE_PARENT];
    return site == MAIN_SITE ? 0 : items_of(site)[SITE_FATE];
}

static bool has_ended(const struct observer *o, value site) {
    return o->sites->any_ended && fate_of(site);
}

value site_top(value site) {
    while (items_of(site)[SITE_PARENT] != MAIN_SITE)
        site = items_of(site)[SITE_PARENT];
    return site;
}

static void set(struct observer *o, value site, int item, value v) {
    heap_barrier(&o->m->heap, cell_of(site));
    items_of(site)[item] = v;
    o->sites->changed = true;
}

static value new_tuple(struct observer *o, const value *items, size_t count) {
    struct tuple *tuple = heap_allocate(&o->m->heap, CELL_TUPLE, 1 + count);
    memcpy(tuple->items, items, count * sizeof(value));
    return value_of_cell(tuple);
}

/* Marks and homes are not traced, so a site must neither move nor be freed while they are in use.
 * The explorer collects only when nothing is. Numbers would make its equal states differ. */
static value new_site(struct observer *o, bool guarded) {
    struct observed_sites *sites = o->sites;
    bool explores = o->searches;
    struct tuple *site =
        (explores ? heap_allocate : heap_allocate_fixed)(&o->m->heap, CELL_ARRAY, 1 + SITE_ITEMS);
    const value items[SITE_ITEMS] = {TAG, value_of_integer(explores ? 1 : ++sites->count), o->site,
                                     value_of_boolean(guarded)};
    site->header.extra = SITE_ITEMS;
    memcpy(site->items, items, sizeof items);
    if (!explores)
        sites->all =
            cell_of(new_tuple(o, (value[]){value_of_cell(site), value_of_cell(sites->all)}, 2));
    return value_of_cell(site);
}

static void answer(struct observer *o, value reply, bool stops, value fate) {
    value answers[] = {value_of_boolean(fate != STOPPED),
                       fate == STOPPED ? text_of(&o->m->heap, "") : fate};
    observer_reply(o, reply, answers, stops ? 0 : COUNT_OF(answers));
}

static void add_watcher(struct observer *o, value site, value reply) {
    value top = site_top(site);
    set(o, top, SITE_WATCHERS,
        new_tuple(o, (value[]){site, reply, items_of(top)[SITE_WATCHERS]}, WATCHER_ITEMS));
}

/* Returns whether a Watch of a live site was waiting for this very one. */
static bool end_site(struct observer *o, value site, value fate) {
    value top = site_top(site);
    VECTOR(value) watchers = {0};
    bool heard = false;
    set(o, site, SITE_FATE, fate);
    o->sites->any_ended = o->sites->ended = true;
    narrate_ending(o, site, fate == STOPPED ? NULL : &o->m->failure);
    for (value at = items_of(top)[SITE_WATCHERS]; at; at = items_of(at)[WATCHER_NEXT])
        VECTOR_PUSH(&watchers, at);
    set(o, top, SITE_WATCHERS, 0);
    while (watchers.count) {
        const value *watcher = items_of(VECTOR_POP(&watchers));
        value watched = watcher[WATCHER_SITE], reply = watcher[WATCHER_REPLY];
        if (site_is_over(o, channel_home(cell_of(reply))))
            continue;
        heard |= watched == site;
        if (fate_of(watched))
            answer(o, reply, false, fate_of(watched));
        else
            add_watcher(o, watched, reply);
    }
    VECTOR_FREE(&watchers);
    return heard;
}

/* Ends the sites that the machine's failure in this one ends, and clears it. Returns false if it is
 * the program's. */
static bool sites_contain_failure(struct observer *o, value site) {
    struct machine *m = o->m;
    while (site != MAIN_SITE && items_of(site)[SITE_GUARDED] == VALUE_FALSE)
        site = items_of(site)[SITE_PARENT];
    if (site == MAIN_SITE || m->out_of_memory || m->status != STATUS_FAILED || !m->failure.length)
        return false;
    if (!end_site(o, site, text_new(&m->heap, m->failure.bytes, m->failure.length))) {
        buffer_add_byte(&m->failure, '\n');
        output_message(&m->console->output, m->failure.bytes, m->failure.length);
    }
    buffer_truncate(&m->failure, 0);
    m->status = STATUS_OK;
    return true;
}

static void watch_or_stop(struct observer *o, value site, value reply, bool stops) {
    if (site == MAIN_SITE && stops)
        machine_stop(o->m, STATUS_OK);
    if (site == MAIN_SITE)
        return;
    if (stops && !fate_of(site))
        end_site(o, site, STOPPED);
    if (fate_of(site))
        answer(o, reply, stops, fate_of(site));
    else
        add_watcher(o, site, reply);
}

void sites_stop(struct observer *o, value site, value reply) {
    watch_or_stop(o, site_named(site), reply, true);
}

static value home_of(value v) {
    bool has_home = value_is_cell(v) && is_plain_channel(v);
    return has_home && channel_home(cell_of(v)) != MAIN_SITE ? channel_home(cell_of(v)) : TAG;
}

/* Returns false if the primitive is not about sites, or is left to the soup. */
static bool sites_primitive(struct observer *o, enum primitive primitive, value *result) {
    const value *arguments = o->m->arguments;
    *result = 0;
    if (primitive == PRIMITIVE_site_new || primitive == PRIMITIVE_site_child)
        *result = new_site(o, primitive == PRIMITIVE_site_new);
    else if (primitive == PRIMITIVE_site_home)
        *result = home_of(arguments[0]);
    else if (primitive == PRIMITIVE_site_watch)
        watch_or_stop(o, site_named(arguments[0]), arguments[1], false);
    else if (primitive == PRIMITIVE_placeholder_for && value_is_site(arguments[0]))
        *result = TAG;
    else if (primitive == PRIMITIVE_placeholder_for && home_of(arguments[0]) != TAG)
        *result = observe_new(o, 0);
    else
        return false;
    return true;
}

bool sites_copies(value v) {
    return value_is_cell(v) && !value_is_site(v) &&
           (header_of(v)->kind == CELL_ARRAY || header_of(v)->kind == CELL_TUPLE);
}

struct crossing {
    struct observer *o;
    struct table arrived;     /* by the address of the original */
    VECTOR(value) unfinished; /* copies whose items are still the originals */
};

static value copy_of(struct crossing *c, const struct tuple *original) {
    size_t count = cell_item_count(&original->header);
    struct tuple *copy = heap_allocate(&c->o->m->heap, original->header.kind, data_words(count));
    copy->header.extra = original->header.extra;
    memcpy(copy->items, original->items, count * sizeof(value));
    VECTOR_PUSH(&c->unfinished, value_of_cell(copy));
    return value_of_cell(copy);
}

static void cross_each(struct crossing *c, value *values, size_t count) {
    for (value *v = values; v < values + count; v++) {
        if (!sites_copies(*v))
            continue;
        if (!table_get(&c->arrived, *v).number) {
            value copy = copy_of(c, cell_of(*v));
            table_at(&c->arrived, *v)->number = copy;
        }
        *v = table_get(&c->arrived, *v).number;
        c->o->sites->changed = true;
    }
}

void sites_cross(struct observer *o, value to, value *values, size_t count) {
    struct crossing c = {.o = o};
    (void)to;
    cross_each(&c, values, count);
    while (c.unfinished.count) {
        struct tuple *copy = cell_of(VECTOR_POP(&c.unfinished));
        cross_each(&c, copy->items, cell_item_count(&copy->header));
    }
    VECTOR_FREE(&c.unfinished);
    table_free(&c.arrived);
}

struct message *observe_new_message(struct observer *o, int32_t selector, size_t count) {
    struct message *message = heap_allocate(&o->m->heap, CELL_MESSAGE, MESSAGE_WORDS + count + 1);
    message->header.extra = selector;
    message->next = NULL;
    message->arguments[count] =
        value_of_integer(selector == o->m->image.reply_selector ? LANE_OUTSIDE : o->lane);
    return message;
}

void observe_count_message(struct observer *o, const struct message *message,
                           const struct channel *channel, int change) {
    observe_count(o, (const struct named_channel *)channel, message->header.extra,
                  observed_sender(message), change);
}

void observe_meeting(struct observer *o, struct frame *object, const struct message *message,
                     struct channel *channel) {
    size_t count = observed_arguments(message);
    value site = frame_marks(object)->site;
    observe_meet(o, object,
                 &(struct meeting){channel, message->header.extra, message->arguments, count + 1});
    if (site != channel_home(channel))
        sites_cross(o, site, frame_register(object, object->pc[CODE_ARGUMENTS].number), count);
}

/* For a body whose failure may end only its site. A trial has no such effect: it is stopped. */
static bool run_in_site(struct observer *o, struct frame *frame) {
    struct machine *m = o->m;
    jmp_buf *outer = m->stop, here;
    m->stop = &here;
    if (setjmp(here) == 0) {
        bool ended = observer_interpret(o, frame);
        m->stop = outer;
        return ended;
    }
    m->stop = outer;
    if (o->trial || !sites_contain_failure(o, o->site))
        machine_stop(m, m->status);
    m->console->requests = (struct queue){0}; /* a read that has failed leaves its request behind */
    return true;
}

bool observer_run_body(struct observer *o, struct frame *frame) {
    o->site = frame_marks(frame)->site;
    if (site_is_over(o, o->site))
        return true;
    return site_may_end(o, o->site) ? run_in_site(o, frame) : observer_interpret(o, frame);
}

static void model_send(struct observer *o, struct meeting sent, enum send_origin origin) {
    size_t count = sent.count - 1;
    value home = channel_home(sent.channel);
    struct message *message = observe_new_message(o, sent.selector, count);
    memcpy(message->arguments, sent.arguments, count * sizeof(value));
    if (origin != FROM_OUTSIDE && home != o->site)
        sites_cross(o, home, message->arguments, count);
    if (site_is_over(o, home))
        return;
    observe_count_message(o, message, sent.channel, 1);
    o->hooks.add(o->soup, ITEM_MESSAGE, sent.channel, message);
}

static void model_wait(struct observer *o, struct frame *frame, struct channel *channel) {
    o->hooks.add(o->soup, ITEM_OBJECT, channel, frame);
}

static void model_start(struct observer *o, struct frame *frame) {
    o->hooks.add(o->soup, ITEM_READY, NULL, frame);
}

static void model_launch(struct observer *o, const union code *pc, value place, uint32_t lane) {
    const struct launch_step *launch = STEP_AT(launch, pc);
    struct frame *child = observe_new_frame(o, launch->header.header.words, launch->entry.to);
    size_t count = (size_t)launch->count.number;
    value site = site_named(place);
    memcpy(child->registers, o->m->arguments, count * sizeof(value));
    *frame_marks(child) =
        (struct marks){.cause = (int32_t)(pc - o->m->image.code), .lane = lane, .site = site};
    if (site != o->site)
        sites_cross(o, site, child->registers, count);
    model_start(o, child);
}

static bool model_primitive(struct observer *o, enum primitive primitive, value *result) {
    if (o->trial && primitive_has(primitive, TRAIT_SHARED) &&
        !primitive_has(primitive, TRAIT_MODELLED) && !primitive_has(primitive, TRAIT_ONE_ARRAY))
        return false;
    return (o->sites && sites_primitive(o, primitive, result)) ||
           o->hooks.primitive(o->soup, primitive, result);
}

static struct named_channel *model_channel_of(const struct observer *o, value v) {
    (void)o;
    return value_is_cell(v) && is_plain_channel(v) ? cell_of(v) : NULL;
}

static bool model_site_of(value v, value *site) {
    *site = site_named(v);
    return value_is_site(v);
}

const struct driver model_driver = {model_send,    model_wait,      model_start,
                                    model_launch,  model_primitive, model_channel_of,
                                    model_site_of, site_number,     has_ended};
