#include "machine/cluster/records.h"

#include "machine/cluster/session.h"
#include "machine/memory/real.h"
#include "machine/primitives/arrays.h"
#include "machine/site/far.h"
#include "support/limits.h"
#include "support/real.h"
#include "support/varint.h"

/* ---- Writing. */

enum { LONG_STRING_BYTES = 64, TYPE_BITS = 16 };

_Static_assert(LIMIT_WIRE_TYPES + 2 <= 1 << TYPE_BITS, "a type must fit beside an address");

/* An array, or a long string, that has been given a number. */
struct written {
    value cell;
    uint32_t type;
};

struct encoder {
    struct peer *peer;
    VECTOR(struct written) cells;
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

/* ---- Reading. */

/* A record is read twice: to check it, and then to make its values or to give its channels back. */
enum pass { PASS_CHECK, PASS_MAKE, PASS_REFUSE };

/* An array, or a long string. */
struct numbered {
    value cell; /* 0 unless it is being made */
    bool is_array;
    uint32_t type;
    size_t count;
};

struct decoder {
    struct peer *peer;
    struct reader r;
    enum pass pass;
    VECTOR(struct numbered) cells;
};

uint64_t decode_number(struct reader *r) {
    uint64_t number = 0;
    for (int shift = 0; !r->malformed && shift < 64 && r->next < r->end; shift += 7) {
        unsigned char byte = (unsigned char)*r->next++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
    r->malformed = true;
    return 0;
}

/* A count of things that each take at least a byte. */
static size_t decode_count(struct reader *r) {
    uint64_t count = decode_number(r);
    r->malformed |= count > (uint64_t)(r->end - r->next);
    return r->malformed ? 0 : (size_t)count;
}

struct piece decode_bytes(struct reader *r) {
    size_t length = decode_count(r);
    r->next += length;
    return (struct piece){r->next - length, length};
}

struct remote *remote_new(struct peer *peer, uint32_t number, uint32_t type) {
    struct remote *remote = heap_allocate(&peer->m->heap, CELL_CHANNEL, WORDS_FOR(sizeof *remote));
    *remote =
        (struct remote){.channel.header = remote->channel.header, .number = number, .type = type};
    remote->channel.header.extra = 0;
    return remote;
}

/* Returns the remote for one of the other program's channels, and counts one more receipt of it. */
static value receive_channel(struct peer *peer, uint32_t number, uint32_t type) {
    uint64_t key = table_pair(number, type);
    struct link *link = table_get(&peer->remotes, key).pointer;
    if (!link) {
        link = link_export(peer->m, LINK_CHANNEL, remote_new(peer, number, type));
        table_at(&peer->remotes, key)->pointer = link;
    }
    ((struct remote *)link->entry.cell)->receipts++;
    return value_of_cell(link->entry.cell);
}

static bool is_unknown(const struct decoder *d, uint32_t type) {
    return d->peer->types->nodes[type].kind == WIRE_VARIABLE;
}

static void expect(struct decoder *d, uint32_t type, enum wire_kind kind) {
    d->r.malformed |= !is_unknown(d, type) && d->peer->types->nodes[type].kind != kind;
}

/* A channel of this program that comes back is itself again, if it has the very type that is
 * wanted. If not, its messages go round by the other program, and so are checked against both
 * types. */
static value get_channel(struct decoder *d, uint32_t type, bool returns) {
    struct peer *peer = d->peer;
    uint64_t number = decode_number(&d->r), own = returns ? decode_number(&d->r) : UINT64_MAX;
    const struct slot *slot = slots_find(&peer->slots, own, SLOT_CHANNEL);
    bool unknown = is_unknown(d, type), is_home = slot && (unknown || slot->type == type);
    d->r.malformed |= number > UINT32_MAX || (returns && !slot) ||
                      !(unknown || wire_is_channel(&peer->types->nodes[type]));
    if (!d->r.malformed && (d->pass == PASS_REFUSE || (d->pass == PASS_MAKE && is_home)))
        encode_pair(peer, WIRE_RELEASE, number, 1);
    if (d->pass != PASS_MAKE)
        return 0;
    type = is_home ? slot->type : unknown ? wire_unknown_channel(peer->types) : type;
    value channel =
        is_home ? slots_value(&peer->slots, own) : receive_channel(peer, (uint32_t)number, type);
    return unknown ? slots_bundle(peer->m, (value[]){channel, value_of_integer(type)}, 2) : channel;
}

static value get_integer(struct decoder *d) {
    uint64_t folded = decode_number(&d->r);
    int64_t number = (int64_t)(folded & 1 ? ~(folded >> 1) : folded >> 1);
    d->r.malformed |= number < LIMIT_INTEGER_MIN || number > LIMIT_INTEGER_MAX;
    return d->r.malformed ? 0 : value_of_integer(number);
}

static value get_float(struct decoder *d) {
    d->r.malformed |= (size_t)(d->r.end - d->r.next) < sizeof(double);
    int64_t bits = d->r.malformed ? 0 : (int64_t)fixed_get(&d->r.next, sizeof(double));
    return d->pass == PASS_MAKE ? real_new(&d->peer->m->heap, real_from_bits(bits)) : 0;
}

static value get_string(struct decoder *d, bool is_numbered) {
    struct piece text = decode_bytes(&d->r);
    value cell = d->pass == PASS_MAKE ? text_new(&d->peer->m->heap, text.bytes, text.length) : 0;
    if (is_numbered)
        VECTOR_PUSH(&d->cells, {.cell = cell});
    return cell;
}

/* Arrays that are not checked are all of one type. */
static uint32_t type_of_array(const struct decoder *d, uint32_t type) {
    return is_unknown(d, type) ? wire_unknown(d->peer->types) : type;
}

static value get_array(struct decoder *d, uint32_t type) {
    size_t count = decode_count(&d->r);
    value cell =
        d->pass == PASS_MAKE ? value_of_cell(array_allocate(d->peer->m, (int64_t)count)) : 0;
    VECTOR_PUSH(&d->cells, {cell, true, type_of_array(d, type), count});
    return cell;
}

static value get_again(struct decoder *d, uint32_t type) {
    uint64_t number = decode_number(&d->r);
    if ((d->r.malformed |= number >= d->cells.count))
        return 0;
    const struct numbered *known = &d->cells.items[number];
    if (known->is_array)
        d->r.malformed |= known->type != type_of_array(d, type);
    else
        expect(d, type, WIRE_STRING);
    return known->cell;
}

static value get_value(struct decoder *d, uint32_t type) {
    uint64_t tag = decode_number(&d->r);
    switch (tag) {
    case TAG_FALSE:
    case TAG_TRUE:
        expect(d, type, WIRE_BOOL);
        return value_of_boolean(tag == TAG_TRUE);
    case TAG_INTEGER:
        expect(d, type, WIRE_INT);
        return get_integer(d);
    case TAG_FLOAT:
        expect(d, type, WIRE_FLOAT);
        return get_float(d);
    case TAG_STRING:
    case TAG_NUMBERED_STRING:
        expect(d, type, WIRE_STRING);
        return get_string(d, tag == TAG_NUMBERED_STRING);
    case TAG_ARRAY:
        expect(d, type, WIRE_ARRAY);
        return get_array(d, type);
    case TAG_AGAIN:
        return get_again(d, type);
    case TAG_CHANNEL:
    case TAG_RETURNED_CHANNEL:
        return get_channel(d, type, tag == TAG_RETURNED_CHANNEL);
    default:
        d->r.malformed = true;
        return 0;
    }
}

static void get_items(struct decoder *d, struct numbered array) {
    uint32_t type = wire_item_type(d->peer->types, array.type);
    for (size_t i = 0; i < array.count && !d->r.malformed; i++) {
        value item = get_value(d, type);
        if (array.cell)
            ((struct tuple *)cell_of(array.cell))->items[i] = item;
    }
}

static bool run(struct decoder d, const uint32_t *types, size_t count, value *values) {
    for (size_t i = 0; i < count && !d.r.malformed; i++) {
        value v = get_value(&d, types ? types[i] : wire_unknown(d.peer->types));
        if (values)
            values[i] = v;
    }
    for (size_t i = 0; i < d.cells.count && !d.r.malformed; i++)
        get_items(&d, d.cells.items[i]);
    VECTOR_FREE(&d.cells);
    return !d.r.malformed && d.r.next == d.r.end;
}

bool decode_check(struct peer *peer, struct reader r, const uint32_t *types, size_t count) {
    return run((struct decoder){.peer = peer, .r = r, .pass = PASS_CHECK}, types, count, NULL);
}

void decode_make(struct peer *peer, struct reader r, const uint32_t *types, size_t count,
                 value *values) {
    run((struct decoder){.peer = peer, .r = r, .pass = PASS_MAKE}, types, count, values);
}

void decode_refuse(struct peer *peer, struct reader r, size_t count) {
    run((struct decoder){.peer = peer, .r = r, .pass = PASS_REFUSE}, NULL, count, NULL);
}
