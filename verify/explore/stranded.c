/* Finds the objects of a replay that will never get a message, though the program may go on.
 *
 * A ready process can move. So can an object at a channel that may be sent to, and a message at one
 * that may be waited at. What can move may use the channels that it holds, so more can move in
 * turn. The objects that this never reaches are stranded.
 *
 * explore/rivals.c spreads in the same way, but asks about one channel at every step of a search,
 * so it stops early and assumes the worst of a large tuple. This runs once, and looks at all. */
#include "verify/explore/stranded.h"

#include "support/limits.h"
#include "support/memory.h"
#include "verify/explore/rivals.h"

struct search {
    const struct uses *uses;
    struct table used;        /* from a cell to what may be done with it */
    VECTOR(value) containers; /* reached, but not yet looked into */
    value **places;
};

static unsigned uses_of(const struct search *s, const void *cell) {
    return (unsigned)table_get(&s->used, value_of_cell(cell)).number;
}

static void use(struct search *s, value v, unsigned uses) {
    if (!value_is_cell(v) || !uses)
        return;
    union table_value *known = table_at(&s->used, v);
    if (!known->number && cell_item_count(header_of(v)))
        VECTOR_PUSH(&s->containers, v);
    known->number |= uses;
}

/* A frame also uses its site: by failing, it would answer those who watch that. */
static void use_values(struct search *s, const struct item *item) {
    size_t count = item_values(item, s->places);
    for (size_t i = 0; i < count; i++)
        use(s, *s->places[i], item_uses(s->uses, item, s->places[i]));
    if (item_is_frame(item))
        use(s, frame_marks(item->cell)->site, USE_ANY);
    while (s->containers.count) {
        const struct tuple *container = cell_of(VECTOR_POP(&s->containers));
        for (size_t i = 0; i < cell_item_count(&container->header); i++)
            use(s, container->items[i], USE_ANY);
    }
}

static bool can_move(const struct search *s, const struct item *item) {
    return item_is_active(item) ||
           uses_of(s, item->channel) & (item->kind == ITEM_OBJECT ? USE_SEND : USE_WAIT);
}

/* A goal that has stayed open all round a schedule's loop is never met, whoever holds it. */
static bool is_starved(const struct search *s, const struct soup *soup, const struct item *item) {
    return item->kind == ITEM_OBJECT && item->age <= soup->loop_age &&
           uses_object_kind(s->uses, item->cell) == WAIT_GOAL;
}

static void drop_movers(struct search *s, item_list *items) {
    for (size_t before = 0; items->count != before;) {
        before = items->count;
        items->count = 0;
        for (size_t i = 0; i < before; i++)
            if (can_move(s, &items->items[i]))
                use_values(s, &items->items[i]);
            else
                items->items[items->count++] = items->items[i];
    }
}

static void add_items(struct search *s, const item_list *from, item_list *items) {
    VECTOR_EACH (item, from) {
        VECTOR_PUSH(items, *item);
        if (!item_is_active(item))
            use(s, value_of_cell(item->channel), item->kind == ITEM_OBJECT ? USE_WAIT : USE_SEND);
    }
}

/* If a step has ended the program, what it has made counts too, and nothing more will move. */
void stranded_find(const struct observer *o, const struct uses *uses, waiter_list *found) {
    if (!o->soup) /* the replay has failed to start */
        return;
    struct search s = {.uses = uses, .places = memory_allocate(LIMIT_REGISTERS, sizeof *s.places)};
    item_list items = {0};
    add_items(&s, &o->soup->items, &items);
    if (o->m->ran_out)
        drop_movers(&s, &items);
    else
        add_items(&s, &o->soup->made, &items);
    VECTOR_EACH (item, &items)
        if (item->kind == ITEM_OBJECT && !can_move(&s, item))
            VECTOR_PUSH(found, {item->cell, item->channel});
    VECTOR_EACH (item, &o->soup->items)
        if (o->m->ran_out && can_move(&s, item) && is_starved(&s, o->soup, item))
            VECTOR_PUSH(found, {item->cell, item->channel});
    VECTOR_FREE(&items);
    VECTOR_FREE(&s.containers);
    table_free(&s.used);
    memory_free(s.places);
}
