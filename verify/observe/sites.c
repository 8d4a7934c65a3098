#include "verify/observe/sites.h"

#include "machine/memory/text.h"
#include "machine/outside/console.h"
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
    pending_find_watching(o);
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

bool site_is_over(const struct observer *o, value site) {
    return site != MAIN_SITE && o->sites->any_ended && fate_of(site);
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
    narrate_ending(o, site, fate != STOPPED);
    if (!o->soup)
        sites_close_outside(o);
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

bool sites_contain_failure(struct observer *o, value site) {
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

bool sites_primitive(struct observer *o, enum primitive primitive, value *result) {
    const value *arguments = o->m->arguments;
    *result = 0;
    if (primitive_has(primitive, TRAIT_CORES) && !o->soup)
        *result = value_of_integer(1);
    else if (primitive == PRIMITIVE_site_new || primitive == PRIMITIVE_site_child)
        *result = new_site(o, primitive == PRIMITIVE_site_new);
    else if (primitive == PRIMITIVE_site_home)
        *result = home_of(arguments[0]);
    else if (primitive == PRIMITIVE_site_watch)
        watch_or_stop(o, site_named(arguments[0]), arguments[1], false);
    else if (primitive == PRIMITIVE_site_stop && !o->soup)
        sites_stop(o, arguments[0], arguments[1]);
    else if (primitive == PRIMITIVE_placeholder_for && value_is_site(arguments[0]))
        *result = TAG;
    else if (primitive == PRIMITIVE_placeholder_for && home_of(arguments[0]) != TAG)
        *result = observe_new(o, 0);
    else
        return false;
    return true;
}
