/* Starts and ends an observed run, and drives a watched one. */
#include "verify/observe/observer.h"

#include "support/memory.h"
#include "support/status.h"
#include "verify/observe/diagram.h"
#include "verify/observe/narrate.h"
#include "verify/observe/sites.h"
#include "verify/observe/stuck.h"

#include <errno.h>
#include <string.h>

static void add_ready(struct observer *o, struct cell *frame) {
    if (!o->ready || o->ready_count == (size_t)o->ready->header.extra) {
        size_t length = 2 * o->ready_count + 8;
        struct tuple *longer = heap_allocate(&o->m->heap, CELL_ARRAY, 1 + length);
        longer->header.extra = (int32_t)length;
        memset(longer->items, 0, length * sizeof(value));
        if (o->ready)
            memcpy(longer->items, o->ready->items, o->ready_count * sizeof(value));
        o->ready = longer;
    }
    heap_store(&o->m->heap, &o->ready->header, &o->ready->items[o->ready_count++],
               value_of_cell(frame));
}

/* For --seed: takes every ready frame from the scheduler, and hands back just one, chosen at
 * random. */
static void draw_lots(struct observer *o, uint64_t lot) {
    struct machine *m = o->m;
    struct queue fresh = scheduler_take_group(&m->scheduler);
    queue_append(&m->heap, &fresh, m->scheduler.queue);
    m->scheduler.queue = (struct queue){0};
    while (fresh.first)
        add_ready(o, queue_take(&fresh));
    if (!o->ready_count)
        return;
    value *drawn = &o->ready->items[lot % o->ready_count],
          *last = &o->ready->items[--o->ready_count];
    scheduler_enqueue(&m->scheduler, cell_of(*drawn));
    heap_store(&m->heap, &o->ready->header, drawn, *last);
    *last = 0;
}

/* Without a seed, this is the very schedule of a normal run. */
void observer_watch(struct observer *o) {
    struct machine *m = o->m;
    for (struct frame *frame; (frame = scheduler_next(&m->scheduler, NULL));) {
        observer_run_body(o, frame);
        if (o->options->seeded)
            draw_lots(o, hash_number(hash_number(++o->lots)));
    }
}

void observer_init(struct machine *m, struct frame *first) {
    const struct watch_options *options = m->options.observation.options;
    const struct program *program = m->image.program;
    struct observer *o = memory_allocate(1, sizeof *o);
    o->m = m;
    o->options = options;
    o->names = memory_allocate(program->texts.count, sizeof *o->names);
    o->pending = memory_allocate(program->instructions.count, sizeof *o->pending);
    o->diagram = options->diagram ? diagram_new() : NULL;
    o->narrates = watch_narrates(options);
    narrate_restart(o);
    *frame_marks(first) = (struct marks){.lane = LANE_PROGRAM};
    o->lots = hash_number(options->seed);
    heap_add_root(&m->heap, &o->ready);
    m->observer = o;
    if (program_uses(program, TRAIT_SITES))
        observed_sites_init(o);
}

void observer_finish(struct machine *m) {
    struct observer *o = m->observer;
    const struct watch_options *options = o->options;
    if (o->sites)
        pending_gather(o);
    if (options->stuck && m->status != STATUS_TROUBLE)
        stuck_report(o);
    if (o->diagram && !diagram_finish(o))
        machine_refuse(m, "cannot write %s: %s", options->diagram, strerror(errno));
}
