/* Reading records, of which nothing is trusted.
 *
 * The values of a record are first scanned without types, to find where the contents of each
 * container lie. Then they are walked depth first along their types: once to check them, and again
 * to make them. A container is visited once for each type at which it is wanted, since the channels
 * in it take their types from that. So the work is linear in the bytes, whatever is shared. */
#include "machine/cluster/records.h"

#include "machine/memory/real.h"
#include "machine/primitives/arrays.h"
#include "machine/primitives/treap.h"
#include "machine/site/far.h"
#include "support/limits.h"
#include "support/real.h"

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

size_t decode_count(struct reader *r) {
    uint64_t count = decode_number(r);
    r->malformed |= count > (uint64_t)(r->end - r->next);
    return r->malformed ? 0 : (size_t)count;
}

struct piece decode_bytes(struct reader *r) {
    size_t length = decode_count(r);
    r->next += length;
    return (struct piece){r->next - length, length};
}

/* Whatever has a number: an array, data, or a long string. */
struct container {
    enum wire_tag tag;
    uint32_t count;     /* of the values in it */
    uint32_t signature; /* of a variant or record: its place in `signatures` */
    uint32_t inner;     /* the number of the first container that is met in its contents */
    uint32_t visit;     /* its first, plus one */
    const char *after;  /* where its heading ends */
    const char *contents;
};

struct met_signature {
    bool is_record;
    uint32_t count, first_name;
    const struct constructor *constructor; /* NULL until it is needed */
};

/* A container at one type. */
struct visit {
    uint32_t type;
    bool is_open; /* its contents are being walked, so they can't hold it unless it is an array */
    value cell;   /* 0 unless it is being made */
};

/* A list of values that is being walked. */
struct level {
    const char *next;
    uint32_t inner, index, count;
    uint32_t container, visit; /* unless it is the record's own list */
    const uint32_t *types;     /* NULL if they are unknown, or depend on the container */
    value *items;              /* NULL unless they are being made */
};

struct decoder {
    struct peer *peer;
    struct reader r;
    bool makes;
    bool is_inside;  /* the value being read is in a container */
    const char *why; /* it is refused, if more can be said than that a type differs */
    VECTOR(struct container) containers;
    VECTOR(struct met_signature) signatures;
    VECTOR(struct piece) names;
    VECTOR(uint32_t) channels; /* their numbers, once for each mention */
    VECTOR(struct visit) visits;
    struct table later_visits; /* from a container and a type to a visit, plus one */
    VECTOR(struct level) stack, arrays;
    VECTOR(struct link *) new_remotes;
};

/* ---- Scanning. */

/* A value that is no container. */
struct leaf {
    uint64_t number, own; /* `own` is this program's number for a channel, or UINT64_MAX */
    struct piece text;
};

static struct leaf read_leaf(struct reader *r, uint64_t tag) {
    struct leaf leaf = {.own = UINT64_MAX, .text.bytes = ""};
    if (tag == TAG_FLOAT) {
        r->malformed |= (size_t)(r->end - r->next) < sizeof(double);
        leaf.number = r->malformed ? 0 : fixed_get(&r->next, sizeof(double));
    } else if (tag == TAG_STRING) {
        leaf.text = decode_bytes(r);
    } else if (tag != TAG_FALSE && tag != TAG_TRUE) {
        leaf.number = decode_number(r);
        leaf.own = tag == TAG_RETURNED_CHANNEL ? decode_number(r) : leaf.own;
    }
    return leaf;
}

static bool is_container(uint64_t tag) {
    return tag == TAG_NUMBERED_STRING || tag == TAG_ARRAY || tag >= TAG_VARIANT;
}

static bool comes_before(struct piece a, struct piece b) {
    int order = memcmp(a.bytes, b.bytes, a.length < b.length ? a.length : b.length);
    return order ? order < 0 : a.length < b.length;
}

/* Returns its place in `signatures`. */
static uint32_t scan_signature(struct decoder *d, bool is_record) {
    uint64_t known = decode_number(&d->r);
    if (known) {
        d->r.malformed |=
            known > d->signatures.count || d->signatures.items[known - 1].is_record != is_record;
        return (uint32_t)known - 1;
    }
    size_t count = decode_count(&d->r);
    d->r.malformed |= count > LIMIT_REGISTERS;
    VECTOR_PUSH(&d->signatures, {is_record, (uint32_t)count, (uint32_t)d->names.count, NULL});
    for (size_t i = 0; i < (is_record ? count : 1) && !d->r.malformed; i++) {
        struct piece name = decode_bytes(&d->r);
        d->r.malformed |= !name.length || memchr(name.bytes, 0, name.length) ||
                          (i && !comes_before(VECTOR_LAST(&d->names), name));
        VECTOR_PUSH(&d->names, name);
    }
    return (uint32_t)d->signatures.count - 1;
}

static void scan_container(struct decoder *d, enum wire_tag tag) {
    struct container c = {.tag = tag, .contents = d->r.next};
    if (tag == TAG_NUMBERED_STRING) {
        decode_bytes(&d->r);
    } else if (tag == TAG_VARIANT || tag == TAG_RECORD) {
        c.signature = scan_signature(d, tag == TAG_RECORD);
        c.count = d->r.malformed ? 0 : d->signatures.items[c.signature].count;
    } else {
        c.count = (uint32_t)decode_count(&d->r) << (tag == TAG_DICT);
    }
    c.after = d->r.next;
    VECTOR_PUSH(&d->containers, c);
}

static void scan_values(struct decoder *d, size_t count) {
    for (size_t i = 0; i < count && !d->r.malformed; i++) {
        uint64_t tag = decode_number(&d->r);
        if ((d->r.malformed |= tag > TAG_SET))
            return;
        if (is_container(tag)) {
            scan_container(d, (enum wire_tag)tag);
            continue;
        }
        struct leaf leaf = read_leaf(&d->r, tag);
        bool is_channel = tag == TAG_CHANNEL || tag == TAG_RETURNED_CHANNEL;
        d->r.malformed |= (tag == TAG_AGAIN && leaf.number >= d->containers.count) ||
                          (is_channel && leaf.number > UINT32_MAX);
        if (is_channel && !d->r.malformed)
            VECTOR_PUSH(&d->channels, (uint32_t)leaf.number);
    }
}

static void scan(struct decoder *d, size_t count) {
    scan_values(d, count);
    for (size_t i = 0; i < d->containers.count && !d->r.malformed; i++) {
        struct container *c = &d->containers.items[i];
        if (c->tag == TAG_NUMBERED_STRING)
            continue;
        c->contents = d->r.next;
        c->inner = (uint32_t)d->containers.count;
        scan_values(d, c->count);
    }
    d->r.malformed |= d->r.next != d->r.end;
}

/* ---- Channels. */

struct remote *remote_new(struct peer *peer, uint32_t number, uint32_t type) {
    struct remote *remote = heap_allocate(&peer->m->heap, CELL_CHANNEL, WORDS_FOR(sizeof *remote));
    *remote =
        (struct remote){.channel.header = remote->channel.header, .number = number, .type = type};
    remote->channel.header.extra = 0;
    return remote;
}

/* A remote lasts only while its link is held. A variant may stay in this site, so what is in one
 * holds the link, through a proxy. */
static value remote_for(struct decoder *d, uint32_t number, uint32_t type) {
    struct peer *peer = d->peer;
    uint64_t key = table_pair(number, type);
    struct link *link = table_get(&peer->remotes, key).pointer;
    if (!link) {
        link = link_export(peer->m, LINK_CHANNEL, remote_new(peer, number, type));
        table_at(&peer->remotes, key)->pointer = link;
        union table_value *holding = table_at(&peer->holdings, number);
        if (!holding->pointer)
            holding->pointer = memory_allocate(1, sizeof(struct holding));
        ((struct holding *)holding->pointer)->remotes++;
        VECTOR_PUSH(&d->new_remotes, link);
    }
    return d->is_inside && d->signatures.count ? far_proxy(peer->m, link)
                                               : value_of_cell(link->entry.cell);
}

/* Counts each channel that has come as received. One that no remote stands for goes straight back.
 */
static void count_receipts(const struct decoder *d) {
    VECTOR_EACH (number, &d->channels) {
        struct holding *holding = d->makes ? table_get(&d->peer->holdings, *number).pointer : NULL;
        if (holding)
            holding->receipts++;
        else
            encode_pair(d->peer, WIRE_RELEASE, *number, 1);
    }
}

/* ---- Walking along types. */

static const struct wire_node *node_of(const struct decoder *d, uint32_t type) {
    return &d->peer->types->nodes[type];
}

static bool is_unknown(const struct decoder *d, uint32_t type) {
    return node_of(d, type)->kind == WIRE_VARIABLE;
}

static void expect(struct decoder *d, uint32_t type, enum wire_kind kind) {
    d->r.malformed |= !is_unknown(d, type) && node_of(d, type)->kind != kind;
}

/* A channel of this program that comes back is itself again, if it has the very type that is
 * wanted. If not, its messages go round by the other program, and so are checked against both
 * types. */
static value get_channel(struct decoder *d, struct leaf leaf, uint32_t type, bool returns) {
    struct peer *peer = d->peer;
    const struct slot *slot = slots_find(&peer->slots, leaf.own, SLOT_CHANNEL);
    bool unknown = is_unknown(d, type), is_home = slot && (unknown || slot->type == type);
    d->r.malformed |= (returns && !slot) || !(unknown || wire_is_channel(node_of(d, type)));
    if (!d->makes)
        return 0;
    type = is_home ? slot->type : unknown ? wire_unknown_channel(peer->types) : type;
    value channel =
        is_home ? slots_value(&peer->slots, leaf.own) : remote_for(d, (uint32_t)leaf.number, type);
    return unknown ? slots_bundle(peer->m, (value[]){channel, value_of_integer(type)}, 2) : channel;
}

static value get_integer(struct decoder *d, uint64_t folded) {
    int64_t number = (int64_t)(folded & 1 ? ~(folded >> 1) : folded >> 1);
    d->r.malformed |= number < LIMIT_INTEGER_MIN || number > LIMIT_INTEGER_MAX;
    return d->r.malformed ? 0 : value_of_integer(number);
}

static value get_string(struct decoder *d, struct piece text) {
    return d->makes ? text_new(&d->peer->m->heap, text.bytes, text.length) : 0;
}

static value get_leaf(struct decoder *d, uint64_t tag, struct leaf leaf, uint32_t type) {
    switch (tag) {
    case TAG_FALSE:
    case TAG_TRUE:
        expect(d, type, WIRE_BOOL);
        return value_of_boolean(tag == TAG_TRUE);
    case TAG_INTEGER:
        expect(d, type, WIRE_INT);
        return get_integer(d, leaf.number);
    case TAG_FLOAT:
        expect(d, type, WIRE_FLOAT);
        return d->makes ? real_new(&d->peer->m->heap, real_from_bits((int64_t)leaf.number)) : 0;
    case TAG_STRING:
        expect(d, type, WIRE_STRING);
        return get_string(d, leaf.text);
    default:
        return get_channel(d, leaf, type, tag == TAG_RETURNED_CHANNEL);
    }
}

static const struct piece *names_of(const struct decoder *d, const struct container *c) {
    return d->names.items + d->signatures.items[c->signature].first_name;
}

static void check_record(struct decoder *d, const struct container *c, uint32_t type) {
    const struct wire_node *node = node_of(d, type);
    size_t found = 0;
    for (size_t i = 0; wire_is_record(node) && i < c->count; i++)
        found += wire_field_named(node, names_of(d, c)[i]) != NULL;
    if (node->kind != WIRE_OPEN_RECORD)
        expect(d, type, WIRE_RECORD);
    d->r.malformed |= found != node->count || (node->kind == WIRE_RECORD && found != c->count);
}

/* Checks a container against the type, and sets the types of its items if they are a list. */
static void check_container(struct decoder *d, const struct container *c, uint32_t type,
                            struct level *level) {
    if (c->tag == TAG_VARIANT)
        d->r.malformed |=
            !wire_variant_fits(d->peer->types, type, *names_of(d, c), c->count, &level->types);
    else if (c->tag == TAG_RECORD)
        check_record(d, c, type);
    else
        expect(d, type,
               c->tag == TAG_ARRAY  ? WIRE_ARRAY
               : c->tag == TAG_DICT ? WIRE_DICT
                                    : WIRE_SET);
}

static uint32_t type_of_next(const struct decoder *d, const struct level *level,
                             bool is_outermost) {
    const struct wire_types *types = d->peer->types;
    const struct container *c = is_outermost ? NULL : &d->containers.items[level->container];
    if (!c || c->tag == TAG_VARIANT)
        return level->types ? level->types[level->index] : wire_unknown(types);
    uint32_t type = d->visits.items[level->visit].type;
    return c->tag == TAG_RECORD ? wire_field_type(types, type, names_of(d, c)[level->index])
                                : wire_item_type(types, type, level->index);
}

static void refuse(struct decoder *d, const char *why) {
    d->why = d->r.malformed ? d->why : why;
    d->r.malformed = true;
}

/* Returns the cell, unless it is a dict or set, and sets where its items go. */
static value make_container(struct decoder *d, const struct container *c, struct level *level) {
    struct machine *m = d->peer->m;
    if (c->tag == TAG_ARRAY) {
        struct tuple *array = array_allocate(m, c->count);
        level->items = memset(array->items, 0, c->count * sizeof(value));
        return value_of_cell(array);
    }
    if (c->tag == TAG_DICT || c->tag == TAG_SET) {
        level->items = memory_allocate(c->count + 1, sizeof(value));
        return 0;
    }
    struct met_signature *met = &d->signatures.items[c->signature];
    if (!met->constructor)
        met->constructor =
            constructor_for(m, &d->peer->constructors,
                            (struct signature){met->is_record, met->count, names_of(d, c)});
    if (!met->constructor) {
        refuse(d, "this program has met too many labels and fields that it does not know");
        return 0;
    }
    value data = data_new(&m->heap, &m->image, met->constructor);
    level->items = data_items(data);
    return data;
}

/* Returns the container's visit at that type, which is the next one if it has had none. */
static uint32_t visit_of(struct decoder *d, uint32_t number, uint32_t type) {
    struct container *c = &d->containers.items[number];
    if (!c->visit)
        c->visit = (uint32_t)d->visits.count + 1;
    if (c->visit > d->visits.count || d->visits.items[c->visit - 1].type == type)
        return c->visit - 1;
    union table_value *later = table_at(&d->later_visits, table_pair(number, type));
    if (!later->number)
        later->number = d->visits.count + 1;
    return (uint32_t)later->number - 1;
}

/* On a first visit to data, this opens a level, and the value is not known until that closes. An
 * array is filled later, since it may hold the data that it is in. */
static value get_container(struct decoder *d, uint32_t number, uint32_t type) {
    const struct container *c = &d->containers.items[number];
    if (c->tag == TAG_NUMBERED_STRING)
        expect(d, type, WIRE_STRING);
    if (c->tag == TAG_NUMBERED_STRING || is_unknown(d, type))
        type = wire_unknown(d->peer->types);
    uint32_t index = visit_of(d, number, type);
    if (index < d->visits.count) {
        if (d->visits.items[index].is_open)
            refuse(d, "its data holds itself");
        return d->visits.items[index].cell;
    }
    struct visit visit = {type, c->tag >= TAG_VARIANT, 0};
    struct level level = {c->contents, c->inner, 0, c->count, number, index, NULL, NULL};
    if (c->tag == TAG_NUMBERED_STRING) {
        visit.cell = get_string(d, decode_bytes(&(struct reader){c->contents, c->after, false}));
    } else {
        check_container(d, c, type, &level);
        visit.cell = d->makes ? make_container(d, c, &level) : 0;
        VECTOR_PUSH(visit.is_open ? &d->stack : &d->arrays, level);
    }
    VECTOR_PUSH(&d->visits, visit);
    return visit.cell;
}

static void get_next(struct decoder *d, bool is_outermost) {
    struct level *level = &VECTOR_LAST(&d->stack);
    uint32_t type = type_of_next(d, level, is_outermost);
    value unwanted, *item = level->items ? &level->items[level->index] : &unwanted;
    level->index++;
    d->is_inside = !is_outermost;
    d->r.next = level->next;
    uint64_t tag = decode_number(&d->r);
    if (is_container(tag)) {
        level->next = d->containers.items[level->inner].after;
        *item = get_container(d, level->inner++, type);
        return;
    }
    struct leaf leaf = read_leaf(&d->r, tag);
    level->next = d->r.next;
    *item = tag == TAG_AGAIN ? get_container(d, (uint32_t)leaf.number, type)
                             : get_leaf(d, tag, leaf, type);
}

/* For data, whose level has been taken off the stack. A dict or set is built from its items alone.
 */
static void close_level(struct decoder *d, const struct level *level) {
    struct visit *visit = &d->visits.items[level->visit];
    enum wire_tag tag = d->containers.items[level->container].tag;
    visit->is_open = false;
    if (!d->makes || (tag != TAG_DICT && tag != TAG_SET))
        return;
    if (!d->r.malformed)
        visit->cell = treap_of_sorted(d->peer->m, tag == TAG_DICT, level->items,
                                      level->count >> (tag == TAG_DICT));
    if (!visit->cell)
        refuse(d, "the keys of a dict or set in it are not in order");
    memory_free(level->items);
    const struct level *outer = &VECTOR_LAST(&d->stack);
    outer->items[outer->index - 1] = visit->cell;
}

static void walk(struct decoder *d, struct level bottom, bool is_outermost) {
    VECTOR_PUSH(&d->stack, bottom);
    while (d->stack.count) {
        struct level *level = &VECTOR_LAST(&d->stack);
        if (level->index < level->count && !d->r.malformed)
            get_next(d, is_outermost && d->stack.count == 1);
        else if (--d->stack.count)
            close_level(d, level);
    }
}

/* `values` is NULL unless they are to be made. */
static void walk_all(struct decoder *d, struct level values) {
    d->makes = values.items;
    d->visits.count = 0;
    table_free(&d->later_visits);
    VECTOR_EACH (container, &d->containers)
        container->visit = 0;
    walk(d, values, true);
    while (d->arrays.count && !d->r.malformed)
        walk(d, VECTOR_POP(&d->arrays), false);
}

/* For values that are refused after all. Each new remote gets a holder that is garbage already. */
static void unmake(const struct decoder *d) {
    VECTOR_EACH (link, &d->new_remotes)
        far_proxy(d->peer->m, *link);
}

static void finish(struct decoder *d) {
    count_receipts(d);
    VECTOR_FREE(&d->containers);
    VECTOR_FREE(&d->signatures);
    VECTOR_FREE(&d->names);
    VECTOR_FREE(&d->channels);
    VECTOR_FREE(&d->visits);
    table_free(&d->later_visits);
    VECTOR_FREE(&d->stack);
    VECTOR_FREE(&d->arrays);
    VECTOR_FREE(&d->new_remotes);
}

const char *decode_values(struct peer *peer, struct reader r, struct wanted wanted, value *values) {
    struct decoder d = {.peer = peer, .r = r, .why = MISTYPED};
    struct level level = {.next = r.next, .count = (uint32_t)wanted.count, .types = wanted.types};
    scan(&d, wanted.count);
    if (!d.r.malformed)
        walk_all(&d, level);
    level.types = wanted.are_passed_on ? NULL : wanted.types;
    level.items = values;
    if (!d.r.malformed)
        walk_all(&d, level);
    if (d.r.malformed)
        unmake(&d);
    finish(&d);
    return d.r.malformed ? d.why : NULL;
}

void decode_refuse(struct peer *peer, struct reader r, size_t count) {
    struct decoder d = {.peer = peer, .r = r};
    scan(&d, count);
    finish(&d);
}
