/* What crosses between sites within one heap: arrays are copied, and handles and timers move. */
#include "verify/observe/sites.h"

#include "machine/core/request.h"
#include "machine/outside/children.h"
#include "machine/outside/console.h"
#include "machine/outside/moving.h"
#include "machine/outside/outside.h"
#include "machine/primitives/primitives.h"

#include <string.h>

struct crossing {
    struct observer *o;
    value to;
    struct table arrived;     /* by the address of the original */
    VECTOR(value) unfinished; /* copies whose items are still the originals */
};

static void resubmit(struct stream *stream, unsigned side, struct queue requests) {
    while (requests.first) {
        struct request *request = queue_take(&requests);
        heap_barrier(&stream->m->heap, request);
        request->arguments[0] = value_of_cell(stream->handle);
        requests_submit(stream, side, request);
    }
}

static value move_handle(struct machine *m, struct handle *handle) {
    struct stream *stream = stream_new(m, STREAM_DISK);
    struct moving_stream moving = stream_describe(handle->stream);
    struct queue reads = handle->reads, writes = handle->writes;
    value moved = value_of_cell(stream->handle);
    stream_arrive(stream, &moving, stream_unread(handle->stream));
    stream_adopt(stream, stream_leave(handle->stream));
    resubmit(stream, WATCH_WRITE, writes);
    resubmit(stream, WATCH_READ, reads);
    if (moving.aborting)
        primitive_stream_abort(m, &moved);
    return moved;
}

static value arrival_of(struct crossing *c, value v) {
    struct machine *m = c->o->m;
    const struct header *cell = header_of(v);
    if (cell->kind == CELL_HANDLE) {
        value moved = move_handle(m, cell_of(v));
        sites_give_handles(c->to, &moved, 1);
        return moved;
    }
    if (cell->kind == CELL_TIMER) {
        value timer = primitive_timer_new(m, NULL);
        timer_arrive(m, cell_of(timer), timer_leave(m, cell_of(v)));
        return timer;
    }
    struct tuple *copy = heap_allocate(&m->heap, cell->kind, data_words(cell_item_count(cell)));
    copy->header.extra = cell->extra;
    memcpy(copy->items, ((const struct tuple *)cell)->items, cell_item_count(cell) * sizeof(value));
    VECTOR_PUSH(&c->unfinished, value_of_cell(copy));
    return value_of_cell(copy);
}

static enum cell_kind kind_of(value v) {
    return value_is_cell(v) && !value_is_site(v) ? header_of(v)->kind : CELL_FREE;
}

bool sites_copies(value v) {
    return kind_of(v) == CELL_ARRAY || kind_of(v) == CELL_TUPLE;
}

static void cross_each(struct crossing *c, value *values, size_t count) {
    for (value *v = values; v < values + count; v++) {
        if (!sites_copies(*v) && kind_of(*v) != CELL_HANDLE && kind_of(*v) != CELL_TIMER)
            continue;
        if (!table_get(&c->arrived, *v).number) {
            value arrival = arrival_of(c, *v);
            table_at(&c->arrived, *v)->number = arrival;
        }
        *v = table_get(&c->arrived, *v).number;
        c->o->sites->changed = true;
    }
}

void sites_cross(struct observer *o, value to, value *values, size_t count) {
    struct crossing c = {.o = o, .to = to};
    cross_each(&c, values, count);
    while (c.unfinished.count) {
        struct tuple *copy = cell_of(VECTOR_POP(&c.unfinished));
        cross_each(&c, copy->items, cell_item_count(&copy->header));
    }
    VECTOR_FREE(&c.unfinished);
    table_free(&c.arrived);
}

void sites_give_handles(value site, const value *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (value_is_cell(values[i]) && header_of(values[i])->kind == CELL_HANDLE)
            stream_of(values[i])->owner = site;
}

static bool has_ended(const struct machine *m, value channel) {
    return header_of(channel)->kind == CELL_CHANNEL &&
           site_is_over(m->observer, channel_home(cell_of(channel)));
}

void sites_close_outside(struct observer *o) {
    struct machine *m = o->m;
    RING_EACH (link, &m->outside->streams.all) {
        struct stream *stream = OWNER_OF(link, struct stream, link);
        value handle = value_of_cell(stream->handle);
        if (!site_is_over(o, stream->owner))
            continue;
        children_terminate(system_of(stream), stream->pid, stream->watch.descriptor);
        stream->pid = 0;
        if (handle && !stream->closed)
            primitive_stream_abort(m, &handle);
    }
    timers_forget_ended(m, has_ended);
    console_forget_ended(m, has_ended);
}
