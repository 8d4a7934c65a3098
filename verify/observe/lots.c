#include "verify/observe/lots.h"

#include <stdlib.h>
#include <string.h>

void lots_init(struct machine *m, struct site_lots *own) {
    heap_add_root(&m->heap, &own->frames);
    m->scheduler.backlog.is_off = true;
}

static void add_frame(struct machine *m, struct site_lots *own, struct cell *frame) {
    size_t count = m->scheduler.withheld++;
    if (!own->frames || count == (size_t)own->frames->header.extra) {
        size_t length = 2 * count + 8;
        struct tuple *longer = heap_allocate(&m->heap, CELL_ARRAY, 1 + length);
        longer->header.extra = (int32_t)length;
        memset(longer->items, 0, length * sizeof(value));
        if (own->frames)
            memcpy(longer->items, own->frames->items, count * sizeof(value));
        own->frames = longer;
    }
    heap_store(&m->heap, &own->frames->header, &own->frames->items[count], value_of_cell(frame));
}

void lots_gather(struct machine *m, struct site_lots *own) {
    struct queue fresh = scheduler_take_group(&m->scheduler);
    queue_append(&m->heap, &fresh, m->scheduler.queue);
    m->scheduler.queue = (struct queue){0};
    while (fresh.first)
        add_frame(m, own, queue_take(&fresh));
}

static uint64_t draw(struct lots *lots) {
    return hash_number(hash_number(++lots->state));
}

void lots_draw_frame(struct lots *lots, struct machine *m, struct site_lots *own) {
    uint64_t lot = draw(lots);
    size_t count = m->scheduler.withheld;
    if (!count)
        return;
    value *drawn = &own->frames->items[lot % count], *last = &own->frames->items[count - 1];
    m->scheduler.withheld--;
    scheduler_enqueue(&m->scheduler, cell_of(*drawn));
    heap_store(&m->heap, &own->frames->header, drawn, *last);
    *last = 0;
}

static int compare_numbers(const void *one, const void *other) {
    uint32_t a = *(const uint32_t *)one, b = *(const uint32_t *)other;
    return (a > b) - (a < b);
}

uint32_t *lots_draw_site(struct lots *lots) {
    qsort(lots->sites.items + lots->settled, lots->sites.count - lots->settled, sizeof(uint32_t),
          compare_numbers);
    lots->settled = lots->sites.count;
    return &lots->sites.items[draw(lots) % lots->sites.count];
}

void lots_remove_site(struct lots *lots, uint32_t *place) {
    *place = VECTOR_POP(&lots->sites);
    lots->settled = lots->sites.count;
}
