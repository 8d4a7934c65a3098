#include "verify/explore/sites.h"

#include "machine/load/operands.h"
#include "machine/memory/text.h"
#include "machine/outside/console.h"
#include "verify/explore/primitives.h"
#include "verify/explore/state.h"
#include "verify/explore/transit.h"
#include "verify/observe/narrate.h"

#include <string.h>

/* A site's items. The end of a site ends its descendants, and must find their watchers; so the
 * topmost site of a tree keeps those of all the tree. */
enum { SITE_TAG, SITE_NUMBER, SITE_PARENT, SITE_GUARDED, SITE_ENDING, SITE_WATCHERS, SITE_ITEMS };

/* A watcher is a Watch that awaits its answer. */
enum { WATCHER_SITE, WATCHER_REPLY, WATCHER_NEXT, WATCHER_ITEMS };

/* No program can make this value, so it tells a site from any other array. By itself it is the
 * value by which a program knows the main site. */
#define TAG value_of_form(UINT32_MAX)

/* A site's ending is 0 while it lives, and then this or the text of its failure. */
#define STOPPED VALUE_TRUE

static value *items_of(value cell) {
    return ((struct tuple *)cell_of(cell))->items;
}

struct site_model *sites_new(struct observer *o) {
    struct site_model *sites = memory_allocate(1, sizeof *sites);
    heap_add_root(&o->m->heap, &sites->all);
    sites->can_end = program_uses(o->m->image.program, TRAIT_SITE_CAN_END);
    sites->delays = o->options->links;
    return sites;
}

static bool value_is_site(value v) {
    return v == TAG || (value_is_cell(v) && header_of(v)->kind == CELL_ARRAY &&
                        header_of(v)->extra == SITE_ITEMS && items_of(v)[SITE_TAG] == TAG);
}

value site_named(value v) {
    return v != TAG && value_is_site(v) ? v : MAIN_SITE;
}

bool site_of_value(value v, value *site) {
    *site = site_named(v);
    return value_is_site(v);
}

uint32_t site_number(value site) {
    return site == MAIN_SITE ? 0 : (uint32_t)integer_of(items_of(site)[SITE_NUMBER]);
}

/* How a site has ended, or 0. A site ends with any of its ancestors. If several have ended, the
 * nearest did so first, since a site that is over can't end again. */
static value ending_of(value site) {
    while (site != MAIN_SITE && !items_of(site)[SITE_ENDING])
        site = items_of(site)[SITE_PARENT];
    return site == MAIN_SITE ? 0 : items_of(site)[SITE_ENDING];
}

bool site_has_ended(const struct observer *o, value site) {
    return o->state->sites->any_ended && ending_of(site);
}

value site_top(value site) {
    while (items_of(site)[SITE_PARENT] != MAIN_SITE)
        site = items_of(site)[SITE_PARENT];
    return site;
}

static void set(struct observer *o, value site, int item, value v) {
    heap_barrier(&o->m->heap, cell_of(site));
    items_of(site)[item] = v;
    o->state->sites->changed = true;
}

static value new_tuple(struct observer *o, const value *items, size_t count) {
    struct tuple *tuple = heap_allocate(&o->m->heap, CELL_TUPLE, 1 + count);
    memcpy(tuple->items, items, count * sizeof(value));
    return value_of_cell(tuple);
}

/* The collector does not follow the marks of frames or the homes of channels, so a site must
 * neither move nor be freed while those are in use. A search collects only between states, when
 * nothing is; a replay fixes its sites and keeps them in a list. Only a replay numbers them, as
 * numbers would make equal states differ. */
static value new_site(struct observer *o, bool guarded) {
    struct site_model *sites = o->state->sites;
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

/* Replies to a Stop, or to a Watch with whether the site has failed, and why. It is the site
 * that sends the reply. */
static void answer(struct observer *o, value reply, bool stops, value site) {
    value ending = ending_of(site), own = o->site;
    value answers[] = {value_of_boolean(ending != STOPPED),
                       ending == STOPPED ? text_of(&o->m->heap, "") : ending};
    o->site = site;
    observer_reply(o, reply, answers, stops ? 0 : COUNT_OF(answers));
    o->site = own;
}

static void add_watcher(struct observer *o, value site, value reply) {
    value top = site_top(site);
    set(o, top, SITE_WATCHERS,
        new_tuple(o, (value[]){site, reply, items_of(top)[SITE_WATCHERS]}, WATCHER_ITEMS));
}

/* Answers the watchers of the site and of its descendants. Returns whether a live site was
 * watching this very one, so that its failure need not be printed. */
static bool end_site(struct observer *o, value site, value ending) {
    value top = site_top(site);
    VECTOR(value) watchers = {0};
    bool heard = false;
    set(o, site, SITE_ENDING, ending);
    o->state->sites->any_ended = o->state->sites->ended = true;
    narrate_ending(o, site, ending == STOPPED ? NULL : &o->m->failure);
    for (value at = items_of(top)[SITE_WATCHERS]; at; at = items_of(at)[WATCHER_NEXT])
        VECTOR_PUSH(&watchers, at);
    set(o, top, SITE_WATCHERS, 0);
    while (watchers.count) {
        const value *watcher = items_of(VECTOR_POP(&watchers));
        value watched = watcher[WATCHER_SITE], reply = watcher[WATCHER_REPLY];
        if (site_is_over(o, channel_home(cell_of(reply))))
            continue;
        heard |= watched == site;
        if (ending_of(watched))
            answer(o, reply, false, watched);
        else
            add_watcher(o, watched, reply);
    }
    VECTOR_FREE(&watchers);
    return heard;
}

/* A failure in a site ends the nearest ancestor that NewSite has made, or the site itself if it
 * is one. Does that, and clears the machine's failure. Returns false if there is no such site,
 * and the program fails. */
static bool sites_contain_failure(struct observer *o, value site) {
    struct machine *m = o->m;
    while (site != MAIN_SITE && items_of(site)[SITE_GUARDED] == VALUE_FALSE)
        site = items_of(site)[SITE_PARENT];
    if (site == MAIN_SITE || m->out_of_memory || m->status != STATUS_FAILED || !m->failure.length)
        return false;
    if (!end_site(o, site, text_new(&m->heap, m->failure.bytes, m->failure.length))) {
        buffer_add_byte(&m->failure, '\n');
        callers_print(&m->callers, m->image.program, &m->failure);
        output_message(&m->console->output, m->failure.bytes, m->failure.length);
    }
    m->callers.count = 0;
    m->frame = NULL;
    buffer_truncate(&m->failure, 0);
    m->status = STATUS_OK;
    return true;
}

/* The main site can't be watched to its end, and stopping it ends the program. */
static void watch_or_stop(struct observer *o, value site, value reply, bool stops) {
    if (site == MAIN_SITE && stops)
        machine_stop(o->m, STATUS_OK);
    if (site == MAIN_SITE)
        return;
    if (stops && !ending_of(site))
        end_site(o, site, STOPPED);
    if (ending_of(site))
        answer(o, reply, stops, site);
    else
        add_watcher(o, site, reply);
}

/* How a program knows a site. */
static value name_of(value site) {
    return site == MAIN_SITE ? TAG : site;
}

/* The last word of a value's cell, if that lies beyond its items. */
static value *home_word(const struct observer *o, value cell) {
    const struct constructor *c = value_constructor(&o->m->image, cell);
    return c && header_of(cell)->words > data_words(constructor_count(c))
               ? &data_items(cell)[held_count(cell) - 1]
               : NULL;
}

value value_home(const struct observer *o, value cell) {
    const value *word = home_word(o, cell);
    return word && *word ? site_named(*word) : o->site;
}

static value home_of(const struct observer *o, value v) {
    if (value_is_data(v))
        return name_of(value_home(o, v));
    return value_is_cell(v) && is_plain_channel(v) ? name_of(channel_home(cell_of(v))) : TAG;
}

bool sites_primitive(struct observer *o, enum primitive primitive, value *result) {
    const value *arguments = o->m->arguments;
    *result = 0;
    if (primitive == PRIMITIVE_site_new || primitive == PRIMITIVE_site_child)
        *result = new_site(o, primitive == PRIMITIVE_site_new);
    else if (primitive == PRIMITIVE_site_home)
        *result = home_of(o, arguments[0]);
    else if (primitive == PRIMITIVE_site_watch)
        watch_or_stop(o, site_named(arguments[0]), arguments[1], false);
    else if (primitive == PRIMITIVE_placeholder_for && value_is_site(arguments[0]))
        *result = TAG;
    else if (primitive == PRIMITIVE_placeholder_for && home_of(o, arguments[0]) != TAG)
        *result = observe_new(o, 0);
    else
        return false;
    return true;
}

static bool is_array(value v) {
    return value_is_cell(v) && header_of(v)->kind == CELL_ARRAY && !value_is_site(v);
}

static bool is_timer(value v) {
    return value_is_cell(v) && is_plain_channel(v) &&
           ((const struct named_channel *)cell_of(v))->is_timer;
}

const char *kind_modelled(value v) {
    return value_is_site(v) ? "site" : is_timer(v) ? "timer" : NULL;
}

/* The model's side of value_crosses_by_copy, in machine/site/parcel.h. */
static bool crosses_as_link(const struct observer *o, value v) {
    const struct constructor *c = value_constructor(&o->m->image, v);
    if (!c || constructor_is_record(c))
        return false;
    for (size_t i = 0; i < constructor_count(c); i++)
        if (is_array(data_items(v)[i]) || is_timer(data_items(v)[i]))
            return true;
    return constructor_stays(c);
}

/* The copying of one message. What it holds twice is copied once, and so are cycles. */
struct crossing {
    struct observer *o;
    value from;
    struct table arrived;     /* by the address of the original */
    VECTOR(value) unfinished; /* copies whose items are still the originals */
};

/* The copy may have more room for items than the original. */
static value copy_of(struct observer *o, value original, size_t room) {
    struct tuple *copy = heap_allocate(&o->m->heap, header_of(original)->kind, data_words(room));
    copy->header.extra = header_of(original)->extra;
    memcpy(copy->items, data_items(original), held_count(original) * sizeof(value));
    return value_of_cell(copy);
}

/* A value that stays must keep its cell, and has the word already. */
static value link_to(struct crossing *c, value v) {
    value link = home_word(c->o, v) ? v : copy_of(c->o, v, held_count(v) + 1);
    value *word = home_word(c->o, link);
    if (link != v || !*word) {
        heap_barrier(&c->o->m->heap, cell_of(link));
        *word = name_of(c->from);
        c->o->state->changed |= link == v;
    }
    return link;
}

static value arrival_of(struct crossing *c, value v) {
    if (crosses_as_link(c->o, v))
        return link_to(c, v);
    value copy = copy_of(c->o, v, held_count(v));
    VECTOR_PUSH(&c->unfinished, copy);
    c->o->state->sites->changed |= is_array(v);
    return copy;
}

/* Nothing can tell a closed value from its copy, so that is left as it is. */
static void cross_each(struct crossing *c, value *values, size_t count) {
    for (value *v = values; v < values + count; v++) {
        if (!is_array(*v) && (!value_is_compound(*v) || value_is_closed(&c->o->m->image, *v)))
            continue;
        if (!table_get(&c->arrived, *v).number) {
            value arrival = arrival_of(c, *v);
            table_at(&c->arrived, *v)->number = arrival;
        }
        *v = table_get(&c->arrived, *v).number;
    }
}

void sites_cross(struct observer *o, value from, value *values, size_t count) {
    struct crossing c = {.o = o, .from = from};
    cross_each(&c, values, count);
    while (c.unfinished.count) {
        value copy = VECTOR_POP(&c.unfinished);
        cross_each(&c, data_items(copy), held_count(copy));
    }
    VECTOR_FREE(&c.unfinished);
    table_free(&c.arrived);
}

/* For a body whose failure may end only its site. To end a site is an effect, so a trial that
 * fails is stopped instead. */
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
    if (o->state->trial.is_on || !sites_contain_failure(o, o->site))
        machine_stop(m, m->status);
    m->console->requests = (struct queue){0}; /* a read that has failed leaves its request behind */
    return true;
}

bool sites_run_body(struct observer *o, struct frame *frame) {
    o->site = frame_marks(frame)->site;
    if (site_is_over(o, o->site))
        return true;
    return site_may_end(o, o->site) ? run_in_site(o, frame) : observer_interpret(o, frame);
}

/* When an array is copied. If another site's object takes a message from the channel's own site,
 * the machine copies the message's arrays as the two meet. That is in the middle of the sender's
 * body if the object was waiting already, and always before the method runs. The sender's site may
 * change the array meanwhile, so a search must keep those moments apart. */

struct array_search {
    const struct observer *o;
    bool has_found;
};

/* Returns whether the value's items would be copied. */
static bool look_for_array(struct array_search *s, value v) {
    s->has_found |= is_array(v);
    return !s->has_found && !crosses_as_link(s->o, v);
}

static bool look_at_item(void *search, value holder, size_t index) {
    return look_for_array(search, data_items(holder)[index]);
}

bool message_is_copied(const struct state *state, const struct item *item) {
    const struct message *message = item->cell;
    struct array_search s = {state->o, false};
    if (!state->copies || item->kind != ITEM_MESSAGE)
        return false;
    for (size_t i = 0; i < observed_arguments(message); i++)
        if (look_for_array(&s, message->arguments[i]))
            value_walk(&state->o->m->image, message->arguments[i], look_at_item, &s);
    return s.has_found;
}

struct item *sites_object_at(struct state *state, const struct named_channel *channel, size_t rank,
                             bool only_foreign) {
    VECTOR_EACH (item, &state->items)
        if (item->kind == ITEM_OBJECT && item->channel == channel && !item->withdrawn &&
            (!only_foreign || item_is_foreign(item)) && rank-- == 0)
            return item;
    return NULL;
}

/* With ordered queues, the message meets its object only when the step is committed. But if that
 * object is another site's and waits already, the machine would copy now, so this does. The
 * step's earlier messages to the channel take the objects before it. */
static void copy_in_order(struct state *state, struct item *sent) {
    struct message *message = sent->cell;
    size_t earlier = 0;
    for (const struct item *item = state->made.items; item < sent; item++)
        earlier += item->kind == ITEM_MESSAGE && item->channel == sent->channel;
    const struct item *taker = sites_object_at(state, sent->channel, earlier, false);
    if (taker && item_is_foreign(taker))
        sites_cross(state->o, state->o->site, message->arguments, observed_arguments(message));
}

/* With unordered queues, any waiting object of another site may take the message at once, in the
 * middle of the sender's body, or none may. The search must try each, so the choice is drawn
 * like a random number: 0 for none, and otherwise the object's rank plus one. A trial can't
 * branch so; it marks the step as dependent. */
static void copy_in_any_order(struct state *state, struct item *sent) {
    size_t count = 0;
    while (sites_object_at(state, sent->channel, count, true))
        count++;
    if (count && state->trial.is_on)
        state->sites->changed = true;
    int64_t drawn = count && !state->trial.is_on ? primitives_choose(state, (int64_t)count + 1) : 0;
    if (drawn)
        state_meet_now(state, sites_object_at(state, sent->channel, (size_t)drawn - 1, true), sent);
}

void sites_note_send(struct state *state) {
    struct item *sent = &VECTOR_LAST(&state->made);
    if (!message_is_copied(state, sent) || sent->channel->home != state->o->site)
        return;
    if (state->ordered)
        copy_in_order(state, sent);
    else
        copy_in_any_order(state, sent);
}

/* What can be under way between sites when one of them ends. */

enum { STOP_REPLY, STOP_SITE, STOP_VALUES };

/* A site may run on a little after a Stop, and is stopped even if the caller's own site ends
 * first. So the request is an item that belongs to the main site, and takes effect at any
 * moment, as a timer does. */
void sites_ask_stop(struct state *state, value site, value reply) {
    struct observer *o = state->o;
    struct named_channel *own = cell_of(observe_new(o, 0));
    struct message *request = message_new(o, o->m->image.reply_selector, STOP_VALUES);
    own->internal = true;
    own->home = MAIN_SITE;
    request->arguments[STOP_REPLY] = reply;
    request->arguments[STOP_SITE] = site;
    state_add(state, ITEM_TIMER, &own->channel, request);
}

bool sites_take_stop(struct state *state, const struct item *timer) {
    const struct message *request = timer->cell;
    if (observed_arguments(request) != STOP_VALUES)
        return false;
    watch_or_stop(state->o, site_named(request->arguments[STOP_SITE]),
                  request->arguments[STOP_REPLY], true);
    return true;
}

/* Whether the two are a message and another site's object at one channel, of which the end of a
 * site is about to drop one. On the machine they may have met just before. */
static bool meet_in_time(const struct observer *o, const struct item *one,
                         const struct item *other) {
    const struct item *object = one->kind == ITEM_OBJECT ? one : other;
    const struct item *message = one->kind == ITEM_OBJECT ? other : one;
    return one->channel == other->channel && !one->withdrawn && !other->withdrawn &&
           message->kind == ITEM_MESSAGE && item_is_foreign(object) &&
           (site_is_over(o, frame_marks(object->cell)->site) ||
            site_is_over(o, one->channel->home));
}

/* The items that one which the step has made could meet in time, counted from the oldest. NULL
 * if they are too few. */
static struct item *partner_of(struct state *state, struct choice step, struct item *made,
                               int64_t rank) {
    for (uint32_t i = 0; i < state->items.count; i++)
        if (i != step.frame && i != step.message &&
            meet_in_time(state->o, made, &state->items.items[i]) && rank-- == 0)
            return &state->items.items[i];
    for (struct item *earlier = state->made.items; earlier < made; earlier++)
        if (meet_in_time(state->o, made, earlier) && rank-- == 0)
            return earlier;
    return NULL;
}

/* With ordered queues, the oldest partner is met. Otherwise the search must try each, and none,
 * so the choice is drawn like a random number. An object that must travel may arrive in time or
 * not, and a message that must is left to its link. */
void sites_meet_before_ending(struct state *state, struct choice step) {
    for (size_t i = 0; i < state->made.count; i++) {
        struct item *made = &state->made.items[i];
        int64_t count = 0;
        while (partner_of(state, step, made, count))
            count++;
        bool is_delayed = state->sites->delays && transit_is_far(made);
        if (is_delayed)
            count = count && made->kind == ITEM_OBJECT;
        bool chooses = count && (!state->ordered || is_delayed);
        int64_t drawn = chooses ? primitives_choose(state, count + 1) : count > 0;
        struct item *partner = drawn ? partner_of(state, step, made, drawn - 1) : NULL;
        if (partner && made->kind == ITEM_OBJECT)
            state_meet_now(state, made, partner);
        else if (partner)
            state_meet_now(state, partner, made);
    }
}
