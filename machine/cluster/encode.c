/* Writing records. */
#include "machine/cluster/records.h"

#include "machine/cluster/session.h"
#include "machine/memory/real.h"
#include "machine/primitives/treap.h"
#include "machine/site/far.h"
#include "support/limits.h"
#include "support/real.h"
#include "support/varint.h"

enum { LONG_STRING_BYTES = 64, TYPE_BITS = 16 };

_Static_assert(LIMIT_WIRE_TYPES + 1 + WIRE_ADDED_NODES <= 1 << TYPE_BITS,
               "a type must fit beside an address");

/* An array, data or a long string that has been given a number. */
struct written {
    value cell;
    uint32_t type;
};

struct encoder {
    struct peer *peer;
    VECTOR(struct written) cells;
    struct table numbers;    /* to a place in `cells`, plus one */
    struct table signatures; /* from a constructor to its number, from 1 */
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

/* Returns the slot by which the other program knows a channel at this type, and counts one more
 * sending of it. `channel` is a proxy or a service. */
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

/* Every channel gets a slot here, even one that the other program owns and that is only going home.
 * That program may want it at another type than it gave it at, and its messages must then pass
 * through this one, to be checked against both; see get_channel. */
static void put_channel(struct peer *peer, value channel, uint32_t type) {
    struct machine *m = peer->m;
    const struct header *cell = header_of(channel);
    if (cell->kind == CELL_CHANNEL && cell->extra != CHANNEL_SERVICE)
        channel = far_proxy(m, link_export(m, LINK_CHANNEL, cell_of(channel)));
    const struct link *link = value_is_proxy(channel) ? import_of(cell_of(channel))->link : NULL;
    bool returns = link && link->home == m->site && !link_leads_to_data(link);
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

static void put_signature(struct encoder *e, const struct constructor *c) {
    union table_value *number = table_at(&e->signatures, (uintptr_t)c);
    encode_number(e->peer, number->number);
    if (number->number)
        return;
    number->number = e->signatures.count;
    encode_number(e->peer, constructor_count(c));
    if (!constructor_is_record(c))
        encode_bytes(e->peer, piece_of_string(constructor_name(c)));
    for (size_t i = 0; constructor_is_record(c) && i < constructor_count(c); i++)
        encode_bytes(e->peer, piece_of_string(constructor_field(c, i)));
}

/* A variant is here only if the other program takes a copy: the parcel has seen to that. Types keep
 * the rest from a program of version 1, unless they are being passed on with no type. */
static void put_data(struct encoder *e, value v, uint32_t type) {
    struct peer *peer = e->peer;
    const struct constructor *c = value_constructor(&peer->m->image, v);
    if (!peer->has_data)
        machine_fail(peer->m, peer->m->pc,
                     "a record, dict or set cannot go to another program, which " SPEAKS_NO_DATA);
    if (!value_is_cell(v))
        VECTOR_PUSH(&e->cells, {v, type});
    else if (put_if_numbered(e, v, type))
        return;
    if (c) {
        encode_number(peer, constructor_is_record(c) ? TAG_RECORD : TAG_VARIANT);
        put_signature(e, c);
    } else {
        encode_number(peer, treap_is_dict(v) ? TAG_DICT : TAG_SET);
        encode_number(peer, treap_size(v));
    }
}

/* Where the type is unknown a channel is in a bundle, so a bare proxy can only stand for data. */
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
        put_channel(peer, v,
                    peer->types->nodes[type].kind == WIRE_VARIABLE ? wire_unknown_data(peer->types)
                                                                   : type);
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
    } else if (value_is_treap(v) || value_constructor(&e->peer->m->image, v)) {
        put_data(e, v, type);
    } else if (value_is_cell(v)) {
        put_cell(e, v, type);
    } else {
        encode_number(e->peer, v == VALUE_TRUE ? TAG_TRUE : TAG_FALSE);
    }
}

static void put_items(struct encoder *e, struct written data, const struct constructor *c) {
    const struct wire_types *types = e->peer->types;
    const uint32_t *listed = NULL;
    if (!constructor_is_record(c))
        wire_variant_fits(types, data.type, piece_of_string(constructor_name(c)),
                          constructor_count(c), &listed);
    for (size_t i = 0; i < constructor_count(c); i++) {
        uint32_t type = listed ? listed[i] : wire_unknown(types);
        if (constructor_is_record(c))
            type = wire_field_type(types, data.type, piece_of_string(constructor_field(c, i)));
        put_value(e, data_items(data.cell)[i], type);
    }
}

static void put_contents(struct encoder *e, struct written container) {
    const struct wire_types *types = e->peer->types;
    value v = container.cell;
    const struct constructor *c = value_constructor(&e->peer->m->image, v);
    if (c) {
        put_items(e, container, c);
    } else if (value_is_treap(v)) {
        for (uint32_t i = 0; i < treap_size(v); i++)
            for (size_t k = 0; k <= treap_is_dict(v); k++)
                put_value(e, treap_entry(v, i)[k], wire_item_type(types, container.type, k));
    } else if (header_of(v)->kind == CELL_ARRAY) {
        uint32_t type = wire_item_type(types, container.type, 0);
        for (size_t i = 0; i < cell_item_count(header_of(v)); i++)
            put_value(e, ((const struct tuple *)cell_of(v))->items[i], type);
    }
}

void encode_values(struct peer *peer, const value *values, const uint32_t *types, size_t count) {
    struct encoder e = {.peer = peer};
    encode_number(peer, count);
    for (size_t i = 0; i < count; i++)
        put_value(&e, values[i], types ? types[i] : wire_unknown(peer->types));
    if (!e.cells.count)
        return;
    for (size_t i = 0; i < e.cells.count; i++)
        put_contents(&e, e.cells.items[i]);
    table_free(&e.signatures);
    VECTOR_FREE(&e.cells);
    table_free(&e.numbers);
}
