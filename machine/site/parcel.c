/* Parcels pass from site to site, so they come from malloc and not from any site's pool. */
#include "machine/site/parcel.h"
#include "machine/memory/real.h"
#include "machine/memory/shared.h"
#include "machine/memory/text.h"
#include "machine/outside/requests.h"
#include "machine/outside/stream.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/treap.h"
#include "machine/site/copying.h"
#include "machine/site/sharing.h"

#include <string.h>

enum {
    LOOK_BACK = 32, /* parcels, for one to the same site; a second one to it does no harm */
    FIRST_WORDS = 16,
    STREAM_WORDS = 1024, /* up to here a parcel grows quickly, since a stream soon fills it */
    SPARE_WORDS = 128,
    SPARE_CARGO = 8,
    LONG_ARRAY_ITEMS = 128,
};

static void *resize(void *block, size_t count, size_t size) {
    void *moved = count <= PTRDIFF_MAX / size ? realloc(block, count * size) : NULL;
    if (!moved)
        memory_exhausted();
    return moved;
}

/* The parcel to add to, for a site that this one holds a link of. */
ALWAYS_INLINE struct parcel *parcel_for(struct site *from, struct site *to) {
    struct parcel *parcel = from->outbox;
    for (int i = 0; parcel && i < LOOK_BACK; i++, parcel = parcel->next)
        if (parcel->to == to)
            return parcel;
    parcel = from->spare;
    from->spare = NULL;
    if (!parcel) {
        parcel = resize(NULL, 1, sizeof *parcel);
        *parcel = (struct parcel){0};
    }
    parcel->from = from;
    parcel->to = to;
    parcel->next = from->outbox;
    return from->outbox = parcel;
}

__attribute__((noinline)) static void parcel_grow(struct parcel *parcel, size_t more) {
    size_t factor = parcel->room < STREAM_WORDS ? 4 : 2;
    size_t room = factor * parcel->room + more + FIRST_WORDS;
    parcel->words = resize(parcel->words, room, sizeof(value));
    parcel->room = room;
}

static inline value *parcel_extend(struct parcel *parcel, size_t words) {
    if (UNLIKELY(words > parcel->room - parcel->length))
        parcel_grow(parcel, words);
    parcel->length += words;
    return parcel->words + parcel->length - words;
}

static struct cargo *parcel_add_cargo(struct parcel *parcel) {
    if (parcel->cargo_count == parcel->cargo_room) {
        size_t room = 2 * parcel->cargo_room + 2;
        parcel->cargo = resize(parcel->cargo, room, sizeof *parcel->cargo);
        parcel->cargo_room = room;
    }
    parcel->cargo[parcel->cargo_count] = (struct cargo){.descriptor = NO_DESCRIPTOR};
    return &parcel->cargo[parcel->cargo_count++];
}

void parcel_free(struct parcel *parcel, struct site *keeper) {
    if (keeper && !keeper->spare && parcel->room <= SPARE_WORDS &&
        parcel->cargo_room <= SPARE_CARGO) {
        parcel->length = parcel->complete = parcel->cargo_count = 0;
        keeper->spare = parcel;
        return;
    }
    free(parcel->words);
    free(parcel->cargo);
    free(parcel);
}

void parcels_append(struct parcels *parcels, struct parcel *parcel) {
    parcel->next = NULL;
    *(parcels->first ? &parcels->last->next : &parcels->first) = parcel;
    parcels->last = parcel;
}

static size_t item_count(const struct machine *m, const struct header *container) {
    return container->kind == CELL_DATA
               ? constructor_count(data_constructor(m->image.code, container))
               : cell_item_count(container);
}

static bool is_long_array(const struct header *container) {
    return container->kind == CELL_ARRAY && container->extra >= LONG_ARRAY_ITEMS;
}

/* ---- From values to words ---- */

enum { LONG_STRING_BYTES = 64 }; /* from here on, a string that is met twice is copied once */

/* What a value is packed for. This fits in the low bits of an address. */
enum purpose {
    FOR_USE,
    /* The same, as a part of data whose content the receiver holds. So it has a proxy, with its
     * content, for each part that stays. Sending those again would make a walk quadratic. */
    FOR_ANSWER,
    FOR_CONTENT, /* all data is copied, but nothing that is mutable */
    FOR_KEY,     /* of a dict or set that goes to another program, which must put it in order */
    PURPOSE_MASK = FOR_KEY,
};

struct packer {
    struct machine *m;
    struct parcel *parcel;
    VECTOR(value) seen;   /* addresses, each with its purpose */
    struct table numbers; /* from those to their place in `seen`, plus one */
    struct table texts;   /* from the addresses of long texts to their shared cells */
    size_t cargo_words;   /* what the cells in the cargo weigh */
};

static inline void put(struct packer *p, value word) {
    *parcel_extend(p->parcel, 1) = word;
}

static void put_bytes(struct packer *p, const void *bytes, size_t length) {
    put(p, length);
    if (length)
        memcpy(parcel_extend(p->parcel, WORDS_FOR(length)), bytes, length);
}

static void put_link(struct packer *p, struct cargo *cargo, struct link *link, enum packed token) {
    cargo->link = link;
    if (link->home == p->m->site)
        link->unposted = true;
    put(p, token);
}

static value cell_in(value key) {
    return key & ~(value)PURPOSE_MASK;
}

/* Returns the cell's number, which is the next one if it has had none. Hashing would be most of the
 * work, so the table is brought up to date only when a cell is met for the second time. */
static size_t number_of(struct packer *p, value key) {
    struct header *cell = header_of(cell_in(key));
    if (!(cell->flags & FLAG_PACKED)) {
        cell->flags |= FLAG_PACKED;
        return p->seen.count;
    }
    for (size_t i = p->numbers.count; i < p->seen.count; i++)
        table_at(&p->numbers, p->seen.items[i])->number = i + 1;
    size_t number = (size_t)table_get(&p->numbers, key).number;
    return number ? number - 1 : p->seen.count;
}

/* Numbers the cell, or refers to it and returns true if that has been done before. */
static bool put_if_seen(struct packer *p, value cell, enum purpose purpose) {
    size_t number = number_of(p, cell | purpose);
    if (number < p->seen.count) {
        put(p, PACKED_SEEN);
        put(p, number);
        return true;
    }
    VECTOR_PUSH(&p->seen, cell | purpose);
    return false;
}

static void put_shared(struct packer *p, value cell) {
    parcel_add_cargo(p->parcel)->cell = header_of(cell);
    shared_hold(header_of(cell));
    p->cargo_words += shared_weight(header_of(cell));
    put(p, PACKED_SHARED);
}

static void put_long_array(struct packer *p, const struct header *array) {
    size_t words = data_words(cell_item_count(array));
    struct cargo *cargo = parcel_add_cargo(p->parcel);
    cargo->cell = space_make_large(p->m->heap.system, words);
    if (!cargo->cell)
        memory_exhausted();
    memcpy(cargo->cell, array, words * sizeof(value));
    p->cargo_words += words;
    machine_burn(p->m, words * sizeof(value));
    put(p, PACKED_LONG_ARRAY);
}

static void put_text(struct packer *p, value text) {
    if (text_length(text) >= SHARED_STRING_BYTES && p->m->site->sites->shares) {
        union table_value *shared = table_at(&p->texts, text);
        if (!shared->number)
            shared->number = share_text(p->m, text);
        put_shared(p, shared->number);
        return;
    }
    bool is_long = text_length(text) >= LONG_STRING_BYTES;
    if (is_long && put_if_seen(p, text, FOR_USE))
        return;
    put(p, is_long ? PACKED_LONG_STRING : PACKED_STRING);
    put_bytes(p, text_bytes(&p->m->heap, text), text_length(text));
}

static enum packed token_of(const struct header *container) {
    return container->kind == CELL_ARRAY    ? PACKED_ARRAY
           : container->kind == CELL_HANDLE ? PACKED_HANDLE
           : container->kind == CELL_TIMER  ? PACKED_TIMER
           : container->kind == CELL_DATA   ? PACKED_DATA
                                            : PACKED_TUPLE;
}

static void put_container(struct packer *p, value v, enum purpose purpose) {
    const struct header *cell = header_of(v);
    if (put_if_seen(p, v, value_is_mutable(v) ? FOR_USE : purpose))
        return;
    if (is_long_array(cell)) {
        put_long_array(p, cell);
        return;
    }
    put(p, token_of(cell));
    put(p, cell->kind == CELL_DATA ? (uintptr_t)value_constructor(&p->m->image, v)
                                   : cell_item_count(cell));
}

/* Whether the receiver is to get a copy of this data cell, and no link. */
static bool is_copied(const struct packer *p, value v, enum purpose purpose) {
    const struct image *image = &p->m->image;
    const struct constructor *c = value_constructor(image, v);
    if (purpose == FOR_KEY || !value_crosses_by_copy(image, v))
        return c && purpose == FOR_KEY;
    if (!p->parcel->to->agent || constructor_is_record(c))
        return true;
    const struct copies_wanted *wanted = atomic_load(&p->parcel->to->copies_wanted);
    if (!wanted || !wanted->count)
        return wanted;
    const char *label = constructor_name(c);
    uint64_t hash = variant_hash(label, strlen(label), constructor_count(c));
    for (size_t i = 0; i < wanted->count; i++)
        if (wanted->exceptions[i] == hash)
            return false;
    return true;
}

/* For a cell that stays, or a proxy. */
static void put_reference(struct packer *p, value v, enum purpose purpose) {
    const struct site *to = p->parcel->to;
    struct cargo *cargo = parcel_add_cargo(p->parcel);
    struct link *link = value_is_proxy(v) ? import_of(cell_of(v))->link
                                          : link_export(p->m, LINK_CHANNEL, cell_of(v));
    value content = value_content(v);
    bool has_content = to->sites->reads_content && purpose != FOR_ANSWER && !to->agent &&
                       link->home != to &&
                       (value_is_mutable(content) || value_constructor(&p->m->image, content));
    put_link(p, cargo, link, has_content ? PACKED_LINK_AND_CONTENT : PACKED_LINK);
    if (has_content && value_is_mutable(content)) {
        put(p, PACKED_STAND_IN);
        put(p, token_of(header_of(content)));
    } else if (has_content) {
        put_container(p, content, FOR_CONTENT);
    }
}

static void put_cell(struct packer *p, value v, enum purpose purpose) {
    if (UNLIKELY(purpose == FOR_KEY) && value_content(v) != v) {
        v = value_content(v);
        if (value_is_mutable(v))
            machine_fail(p->m, p->m->pc,
                         "a key that holds an array of another site cannot go to another program");
    }
    const struct header *cell = header_of(v);
    value shared = cell_is_shared(cell) ? v : has_crossed(v) ? share_data(p->m, v) : 0;
    if (shared) {
        put_shared(p, shared);
    } else if (cell->kind == CELL_PROXY || cell->kind == CELL_CHANNEL ||
               (cell->kind == CELL_DATA && !is_copied(p, v, purpose)) ||
               (purpose == FOR_CONTENT && value_is_mutable(v))) {
        put_reference(p, v, purpose);
    } else if (cell->kind == CELL_REAL) {
        put(p, PACKED_REAL);
        put(p, ((const struct tuple *)cell)->items[0]);
    } else if (value_is_text(v)) {
        put_text(p, v);
    } else {
        put_container(p, v, purpose);
    }
}

/* Between collections, only the program's constants and shared cells are marked. */
ALWAYS_INLINE bool is_own_word(value v) {
    return !value_is_cell(v) ||
           (header_of(v)->flags & FLAG_MARKED && !cell_is_shared(header_of(v)));
}

static void put_values(struct packer *p, const value *values, size_t count, enum purpose purpose) {
    for (size_t i = 0; i < count; i++)
        if (LIKELY(is_own_word(values[i])))
            put(p, values[i]);
        else
            put_cell(p, values[i], purpose);
}

/* A request is shaped like a message. A size of 0 ends the queue. */
static void put_requests(struct packer *p, const struct queue *queue) {
    for (const struct cell *cell = queue->first; cell; cell = cell->next) {
        put(p, cell->header.words);
        put(p, (value)cell->header.extra);
        put_values(p, ((const struct message *)cell)->arguments, cell->header.words - MESSAGE_WORDS,
                   FOR_USE);
    }
    put(p, 0);
}

static void put_handle(struct packer *p, struct handle *handle) {
    struct moving_stream moving = stream_describe(handle->stream);
    struct piece unread = stream_unread(handle->stream);
    put_bytes(p, &moving, sizeof moving);
    put_bytes(p, unread.bytes, unread.length);
    struct cargo *cargo = parcel_add_cargo(p->parcel);
    struct queue reads = handle->reads, writes = handle->writes;
    cargo->descriptor = stream_leave(handle->stream);
    cargo->child = moving.pid;
    put_requests(p, &writes);
    put_requests(p, &reads);
}

static void put_node(struct packer *p, const struct treap *node, enum purpose purpose) {
    put_values(p, &node->measure, (size_t)(node->entry - &node->measure), purpose);
    put_values(p, node->entry, 1, p->parcel->to->agent ? FOR_KEY : purpose);
    put_values(p, node->entry + 1, treap_is_dict(node->measure), purpose);
}

/* The array's length ends the list. */
static void put_cells_of(struct packer *p, const struct tuple *array, enum purpose purpose) {
    size_t count = cell_item_count(&array->header);
    for (size_t i = 0; i < count; i++)
        if (UNLIKELY(!is_own_word(array->items[i]))) {
            put(p, i);
            put_cell(p, array->items[i], purpose);
        }
    put(p, count);
}

static void put_contents(struct packer *p, value container, enum purpose purpose) {
    const struct header *cell = header_of(container);
    if (cell->kind == CELL_HANDLE) {
        put_handle(p, cell_of(container));
    } else if (cell->kind == CELL_TIMER) {
        struct moving_timer moving = timer_leave(p->m, cell_of(container));
        put(p, moving.moved);
        put(p, (value)moving.due);
        put_values(p, &moving.reply, 1, FOR_USE);
    } else if (is_long_array(cell)) {
        put_cells_of(p, cell_of(container), purpose);
    } else if (value_is_treap(container)) {
        put_node(p, treap_of(container), purpose);
    } else {
        put_values(p, ((const struct tuple *)cell)->items, item_count(p->m, cell), purpose);
    }
}

ALWAYS_INLINE void write_heading(value *words, struct heading heading) {
    words[0] = table_pair((uint32_t)heading.word, (uint32_t)heading.count << 8 | heading.kind);
    words[1] = (uintptr_t)heading.target;
}

static void put_heading(struct packer *p, struct heading heading) {
    write_heading(parcel_extend(p->parcel, HEADING_WORDS), heading);
}

size_t pack_plain_send(struct site *from, const struct link *link, int32_t selector,
                       const value *values, size_t count) {
    if (!words_are_plain(values, count))
        return 0;
    struct parcel *parcel = parcel_for(from, link->home);
    value *words = parcel_extend(parcel, HEADING_WORDS + count);
    write_heading(words, (struct heading){RECORD_SEND, selector, link, count});
    copy_few(words + HEADING_WORDS, values, count);
    parcel->complete = parcel->length;
    machine_burn(from->machine, (HEADING_WORDS + count) * sizeof(value));
    return HEADING_WORDS + count;
}

size_t pack_record(struct machine *m, struct site *to, struct heading heading,
                   const value *values) {
    struct packer p = {.m = m, .parcel = parcel_for(m->site, to)};
    size_t start = p.parcel->length;
    put_heading(&p, heading);
    put_values(&p, values, heading.count, heading.kind == RECORD_ANSWER ? FOR_ANSWER : FOR_USE);
    if (UNLIKELY(p.seen.count)) {
        for (size_t i = 0; i < p.seen.count; i++)
            put_contents(&p, cell_in(p.seen.items[i]), p.seen.items[i] & PURPOSE_MASK);
        VECTOR_EACH (key, &p.seen) {
            header_of(cell_in(*key))->flags &= (uint8_t)~FLAG_PACKED;
            if (p.seen.count >= SHARED_RECORD_CELLS)
                note_crossing(m, cell_in(*key));
        }
        VECTOR_FREE(&p.seen);
        table_free(&p.numbers);
    }
    if (UNLIKELY(p.texts.count))
        table_free(&p.texts);
    p.parcel->complete = p.parcel->length;
    size_t words = p.parcel->length - start;
    machine_burn(m, words * sizeof(value));
    return words + p.cargo_words;
}

struct ticket *pack_with_ticket(struct machine *m, struct heading heading, enum link_kind kind,
                                void *cell) {
    const struct link *target = heading.target;
    struct packer p = {.m = m, .parcel = parcel_for(m->site, target->home)};
    put_heading(&p, heading);
    struct cargo *cargo = parcel_add_cargo(p.parcel);
    put_link(&p, cargo, link_export(m, kind, cell), PACKED_LINK);
    p.parcel->complete = p.parcel->length;
    return ticket_of(cargo->link);
}

/* ---- From words to values. Nothing is collected meanwhile ---- */

static value get(struct unpacker *u) {
    return *u->next++;
}

static struct piece get_bytes(struct unpacker *u) {
    size_t length = (size_t)get(u);
    struct piece piece = {(const char *)u->next, length};
    u->next += WORDS_FOR(length);
    return piece;
}

/* Unless a new proxy takes over the cargo's hold, that is dropped with the parcel. */
static value get_link(struct unpacker *u) {
    struct cargo *cargo = &u->parcel->cargo[u->cargo++];
    struct link *link = cargo->link;
    if (link->home == u->m->site && link->kind == LINK_CHANNEL)
        return value_of_cell(link->entry.cell);
    struct proxy *known = link_proxy(u->m, link);
    if (known)
        return value_of_cell(known);
    struct import *import = import_prepare(u->m);
    cargo->link = NULL;
    return import_complete(u->m, import, link);
}

/* The heap takes it over from the parcel. */
static value get_cargo_cell(struct unpacker *u) {
    struct cargo *cargo = &u->parcel->cargo[u->cargo++];
    struct header *cell = cargo->cell;
    if (cell_is_shared(cell)) {
        heap_reserve_hold(&u->m->heap);
        heap_take_hold(&u->m->heap, cell);
    } else {
        heap_adopt(&u->m->heap, cell);
    }
    cargo->cell = NULL;
    return value_of_cell(cell);
}

/* `word` is its count of items, or its constructor. */
static value new_container(struct machine *m, enum packed token, value word) {
    if (token == PACKED_HANDLE)
        return value_of_cell(stream_new(m, STREAM_DISK)->handle);
    if (token == PACKED_TIMER)
        return primitive_timer_new(m, NULL);
    if (token == PACKED_DATA)
        return data_new(&m->heap, &m->image, cell_of(word));
    size_t count = (size_t)word;
    struct header *cell =
        heap_allocate(&m->heap, token == PACKED_ARRAY ? CELL_ARRAY : CELL_TUPLE, data_words(count));
    cell->extra = token == PACKED_ARRAY ? (int32_t)count : 0;
    return value_of_cell(cell);
}

static value get_cell(struct unpacker *u, enum packed token) {
    value cell;
    if (token == PACKED_LINK)
        return get_link(u);
    if (token == PACKED_SHARED)
        return get_cargo_cell(u);
    if (token == PACKED_SEEN)
        return u->seen.items[get(u)];
    if (token == PACKED_STAND_IN)
        return new_container(u->m, get(u), 0);
    if (token == PACKED_REAL)
        return real_box(&u->m->heap, (union real_bits){.bits = get(u)}.number);
    if (token == PACKED_STRING || token == PACKED_LONG_STRING) {
        struct piece text = get_bytes(u);
        cell = text_new(&u->m->heap, text.bytes, text.length);
    } else if (token == PACKED_LONG_ARRAY) {
        cell = get_cargo_cell(u);
    } else {
        cell = new_container(u->m, token, get(u));
    }
    if (token != PACKED_STRING)
        VECTOR_PUSH(&u->seen, cell);
    return cell;
}

/* A proxy keeps the content that it has, so that each stand-in stays the only one. */
static value get_link_and_content(struct unpacker *u) {
    struct proxy *proxy = cell_of(get_link(u));
    value content = get_cell(u, get(u));
    if (!proxy->content) {
        heap_barrier(&u->m->heap, proxy);
        proxy->content = content;
    }
    return value_of_cell(proxy);
}

static void get_values(struct unpacker *u, value *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        value word = get(u);
        if (value_is_cell(word) && word <= PACKED_LAST)
            word = word == PACKED_LINK_AND_CONTENT ? get_link_and_content(u) : get_cell(u, word);
        values[i] = word;
    }
}

static void get_requests(struct unpacker *u, struct stream *stream, unsigned side) {
    for (size_t words; (words = (size_t)get(u));) {
        struct message *request = heap_allocate(&u->m->heap, CELL_MESSAGE, words);
        request->header.extra = (int32_t)get(u);
        get_values(u, request->arguments, words - MESSAGE_WORDS);
        requests_submit(stream, side, request);
    }
}

static void get_handle(struct unpacker *u, struct stream *stream) {
    struct moving_stream moving;
    memcpy(&moving, get_bytes(u).bytes, sizeof moving);
    struct cargo *cargo = &u->parcel->cargo[u->cargo++];
    stream_adopt(stream, cargo->descriptor);
    cargo->descriptor = NO_DESCRIPTOR;
    stream_arrive(stream, &moving, get_bytes(u));
    get_requests(u, stream, WATCH_WRITE);
    get_requests(u, stream, WATCH_READ);
    if (moving.aborting)
        primitive_stream_abort(u->m, &(value){value_of_cell(stream->handle)});
}

static void get_cells_of(struct unpacker *u, struct tuple *array) {
    for (size_t i; (i = (size_t)get(u)) < cell_item_count(&array->header);) {
        heap_barrier(&u->m->heap, array);
        get_values(u, &array->items[i], 1);
    }
}

static void get_contents(struct unpacker *u, value container) {
    const struct header *cell = header_of(container);
    if (cell->kind == CELL_HANDLE) {
        get_handle(u, stream_of(container));
    } else if (cell->kind == CELL_TIMER) {
        struct moving_timer moving = {.moved = get(u)};
        moving.due = (int64_t)get(u);
        get_values(u, &moving.reply, 1);
        timer_arrive(u->m, cell_of(container), moving);
    } else if (is_long_array(cell)) {
        get_cells_of(u, cell_of(container));
    } else {
        get_values(u, ((struct tuple *)cell)->items, item_count(u->m, cell));
    }
}

struct heading unpack_record(struct unpacker *u) {
    struct heading heading = heading_at(u->next);
    u->next += HEADING_WORDS;
    get_values(u, u->m->arguments, heading.count);
    if (UNLIKELY(u->seen.count)) {
        const value *start = u->next;
        for (size_t i = 0; i < u->seen.count; i++)
            get_contents(u, u->seen.items[i]);
        for (size_t i = 0; u->seen.count >= SHARED_RECORD_CELLS && i < u->seen.count; i++)
            note_crossing(u->m, u->seen.items[i]);
        u->seen.count = 0;
        machine_burn(u->m, (size_t)(u->next - start) * sizeof(value));
    }
    return heading;
}
