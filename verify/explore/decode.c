/* From molecules back to a soup. */
#include "verify/explore/codec.h"

#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "machine/primitives/numbers.h"
#include "support/real.h"
#include "support/varint.h"

#include <string.h>

void codec_clear(struct codec *c) {
    struct heap *heap = &c->soup->o->m->heap;
    c->soup->items.count = 0;
    c->soup->changed = c->soup->withdrew = false;
    if (c->pinned.count)
        memset(c->pinned.items, 0, c->pinned.count * sizeof(value));
    if (heap_is_due(heap))
        heap_collect(heap, false);
}

void codec_unpin(struct codec *c) {
    VECTOR_EACH (channel, &c->pinned)
        if (*channel)
            ((struct named_channel *)cell_of(*channel))->pin = 0;
}

static value make_node(struct observer *o, uint64_t shape) {
    unsigned kind = shape & ((1 << SHAPE_BITS) - 1);
    size_t count = (size_t)(shape >> SHAPE_BITS);
    if (kind == SHAPE_CHANNEL || kind == SHAPE_INTERNAL) {
        struct named_channel *channel = cell_of(observe_new(o, 0));
        channel->internal = kind == SHAPE_INTERNAL;
        return value_of_cell(channel);
    }
    struct header *data = heap_allocate(&o->m->heap, kind == SHAPE_ARRAY ? CELL_ARRAY : CELL_TUPLE,
                                        count ? count + 1 : 2);
    data->extra = kind == SHAPE_ARRAY ? (int32_t)count : 0;
    return value_of_cell(data);
}

static value pinned_channel(struct codec *c, uint32_t pin) {
    while (c->pinned.count <= pin)
        VECTOR_PUSH(&c->pinned, 0);
    if (!c->pinned.items[pin]) {
        c->pinned.items[pin] = observe_new(c->soup->o, 0);
        ((struct named_channel *)cell_of(c->pinned.items[pin]))->pin = pin;
    }
    return c->pinned.items[pin];
}

static value get_value(struct codec *c, const char **in) {
    struct machine *m = c->soup->o->m;
    uint64_t head = varint_get(in);
    uint32_t number = (uint32_t)(head >> TOKEN_KIND_BITS);
    switch (head & ((1 << TOKEN_KIND_BITS) - 1)) {
    case TOKEN_NODE:
        return c->cells.items[number];
    case TOKEN_PINNED:
        return pinned_channel(c, number);
    case TOKEN_STRING:
        return text_new(&m->heap, catalogue_at(&c->strings, number)->text,
                        catalogue_at(&c->strings, number)->length);
    case TOKEN_REAL:
        return real_new(&m->heap, real_from_bits((int64_t)varint_get(in)));
    case TOKEN_SERVICE:
        return m->image.constants[number];
    default:
        return varint_get(in);
    }
}

static void get_item(struct codec *c, const char **in, struct record record) {
    struct observer *o = c->soup->o;
    struct item item = {.kind = record.kind};
    if (item.kind != ITEM_READY) {
        item.channel = cell_of(get_value(c, in));
        record.count--;
    }
    if (item_is_frame(&item))
        item.cell = observe_new_frame(o, record.detail & UINT16_MAX,
                                      &o->m->image.code[record.detail >> 16]);
    else
        item.cell = observe_new_message(o, (int32_t)record.detail, record.count);
    size_t count = item_values(&item, c->soup->places);
    for (size_t i = 0; i < count; i++)
        *c->soup->places[i] = get_value(c, in);
    if (count < record.count)
        frame_marks(item.cell)->site = get_value(c, in);
    VECTOR_PUSH(&c->soup->items, item);
}

static void get_record(struct codec *c, const char **in) {
    struct record record = {.kind = (uint32_t)varint_get(in)};
    record.detail = varint_get(in);
    record.count = (uint32_t)varint_get(in);
    if (record.kind == RECORD_HOME) {
        struct named_channel *channel = cell_of(get_value(c, in));
        channel->home = get_value(c, in);
    } else if (record.kind == RECORD_DATA) {
        struct tuple *data = cell_of(get_value(c, in));
        for (uint32_t i = 0; i + 1 < record.count; i++)
            data->items[i] = get_value(c, in);
    } else {
        get_item(c, in, record);
    }
}

void codec_decode(struct codec *c, const char *in) {
    c->soup->o->site = 0;
    c->cells.count = 0;
    in++;
    for (uint64_t left = varint_get(&in); left > 0; left--)
        VECTOR_PUSH(&c->cells, make_node(c->soup->o, varint_get(&in)));
    for (uint64_t left = varint_get(&in); left > 0; left--)
        get_record(c, &in);
}
