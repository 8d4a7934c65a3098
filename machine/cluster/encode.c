/* A value says by itself what it is. Its type is only needed to check, later, what comes for the
 * channels in it. As in a parcel, arrays are numbered as they are met, and filled in afterwards. */
#include "machine/cluster/encode.h"

#include "machine/cluster/packet.h"
#include "machine/memory/real.h"
#include "machine/site/far.h"
#include "support/limits.h"
#include "support/real.h"
#include "support/varint.h"

enum { LONG_STRING_BYTES = 64, TYPE_BITS = 16 };

_Static_assert(LIMIT_WIRE_TYPES + 2 <= 1 << TYPE_BITS, "a type must fit beside an address");

struct numbered {
    value cell;
    uint32_t type;
};

struct encoder {
    struct peer *peer;
    VECTOR(struct numbered) cells;
    struct table numbers; /* to a place in `cells`, plus one */
};

void encode_number(struct peer *peer, uint64_t number) {
    char *out = buffer_reserve(&peer->out, VARINT_BYTES);
    peer->out.length += (size_t)(varint_put(out, number) - out);
}

static void encode_fixed(struct peer *peer, uint64_t number, size_t width) {
    fixed_put(buffer_reserve(&peer->out, width), number, width);
    peer->out.length += width;
}

void encode_bytes(struct peer *peer, struct piece bytes) {
    encode_number(peer, bytes.length);
    buffer_add(&peer->out, bytes.bytes, bytes.length);
}

void encode_begin(struct peer *peer, enum wire_record kind) {
    peer->record = peer->out.length;
    encode_fixed(peer, 0, RECORD_LENGTH_BYTES);
    encode_number(peer, kind);
}

void encode_end(struct peer *peer) {
    size_t length = peer->out.length - peer->record - RECORD_LENGTH_BYTES;
    if (length > MOST_RECORD_BYTES)
        machine_fail(peer->m, peer->m->pc,
                     "a message to another program has %zu bytes, and the limit is %d", length,
                     MOST_RECORD_BYTES);
    fixed_put(peer->out.bytes + peer->record, length, RECORD_LENGTH_BYTES);
}

void encode_pair(struct peer *peer, enum wire_record kind, uint64_t first, uint64_t second) {
    encode_begin(peer, kind);
    encode_number(peer, first);
    encode_number(peer, second);
    encode_end(peer);
}

static uint64_t key_of(const void *address, uint32_t type) {
    return (uint64_t)(uintptr_t)address << TYPE_BITS | type;
}

/* `channel` is a proxy or a service. */
static uint32_t give(struct peer *peer, value channel, uint32_t type) {
    uint64_t key = key_of(value_is_proxy(channel) ? (void *)import_of(cell_of(channel))->link
                                                  : cell_of(channel),
                          type);
    uint32_t slot = (uint32_t)table_get(&peer->given, key).number;
    if (!slot) {
        struct slot given = {.kind = SLOT_CHANNEL, .type = type, .era = peer->asks.era, .key = key};
        slot = 1 + slots_add(peer->m, &peer->slots, given, channel);
        table_at(&peer->given, key)->number = slot;
    }
    peer->slots.all.items[slot - 1].number++;
    return slot - 1;
}

/* One of the other program's own is given like any other, since it may want it at another type. */
static void put_channel(struct peer *peer, value channel, uint32_t type) {
    struct machine *m = peer->m;
    const struct header *cell = header_of(channel);
    if (cell->kind == CELL_CHANNEL && cell->extra != CHANNEL_SERVICE)
        channel = far_proxy(m, link_export(m, LINK_CHANNEL, cell_of(channel)));
    const struct link *link = value_is_proxy(channel) ? import_of(cell_of(channel))->link : NULL;
    bool returns = link && link->home == m->site;
    encode_number(peer, returns ? TAG_RETURNED_CHANNEL : TAG_CHANNEL);
    encode_number(peer, give(peer, channel, type));
    if (returns)
        encode_number(peer, ((const struct remote *)link->entry.cell)->number);
}

/* Numbers the cell, or refers to it and returns true if that has been done before. */
static bool put_if_numbered(struct encoder *e, value cell, uint32_t type) {
    union table_value *number = table_at(&e->numbers, key_of(cell_of(cell), type));
    if (number->number) {
        encode_number(e->peer, TAG_AGAIN);
        encode_number(e->peer, number->number - 1);
        return true;
    }
    number->number = e->cells.count + 1;
    VECTOR_PUSH(&e->cells, {cell, type});
    return false;
}

static void put_cell(struct encoder *e, value v, uint32_t type) {
    struct peer *peer = e->peer;
    const struct tuple *cell = cell_of(v);
    if (value_is_text(v)) {
        bool is_long = text_length(v) >= LONG_STRING_BYTES;
        if (is_long && put_if_numbered(e, v, 0))
            return;
        encode_number(peer, is_long ? TAG_NUMBERED_STRING : TAG_STRING);
        encode_bytes(peer, piece_of(peer->m, v));
    } else if (cell->header.kind == CELL_ARRAY) {
        if (put_if_numbered(e, v, type))
            return;
        encode_number(peer, TAG_ARRAY);
        encode_number(peer, (uint64_t)cell->header.extra);
    } else if (cell->header.kind == CELL_TUPLE) {
        put_channel(peer, cell->items[0], (uint32_t)integer_of(cell->items[1]));
    } else {
        put_channel(peer, v, type);
    }
}

static void put_value(struct encoder *e, value v, uint32_t type) {
    if (value_is_integer(v)) {
        int64_t number = integer_of(v);
        encode_number(e->peer, TAG_INTEGER);
        encode_number(e->peer, number < 0 ? ~((uint64_t)number << 1) : (uint64_t)number << 1);
    } else if (value_is_real(v)) {
        encode_number(e->peer, TAG_FLOAT);
        encode_fixed(e->peer, (uint64_t)real_to_bits(real_of(v)), sizeof(double));
    } else if (value_is_cell(v)) {
        put_cell(e, v, type);
    } else {
        encode_number(e->peer, v == VALUE_TRUE ? TAG_TRUE : TAG_FALSE);
    }
}

void encode_values(struct peer *peer, const value *values, const uint32_t *types, size_t count) {
    struct encoder e = {.peer = peer};
    encode_number(peer, count);
    for (size_t i = 0; i < count; i++)
        put_value(&e, values[i], types ? types[i] : wire_unknown(peer->types));
    if (!e.cells.count)
        return;
    for (size_t i = 0; i < e.cells.count; i++) {
        const struct tuple *array = cell_of(e.cells.items[i].cell);
        uint32_t type = wire_item_type(peer->types, e.cells.items[i].type);
        for (int32_t k = 0; array->header.kind == CELL_ARRAY && k < array->header.extra; k++)
            put_value(&e, array->items[k], type);
    }
    VECTOR_FREE(&e.cells);
    table_free(&e.numbers);
}
