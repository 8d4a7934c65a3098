/* Parcels pass from site to site, so they come from malloc and not from any site's pool. */
#include "machine/site/parcel.h"
#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "machine/outside/requests.h"
#include "machine/outside/stream.h"
#include "machine/primitives/primitives.h"

#include <string.h>

enum {
    LOOK_BACK = 8, /* parcels, for one to the same site; a second one to it does no harm */
    FIRST_WORDS = 16,
    SPARE_WORDS = 64,
    SPARE_CARGO = 8,
};

static void *resize(void *block, size_t count, size_t size) {
    void *moved = count <= PTRDIFF_MAX / size ? realloc(block, count * size) : NULL;
    if (!moved)
        memory_exhausted();
    return moved;
}

/* The parcel to add to, for a site that this one holds a link of. */
static struct parcel *parcel_for(struct site *from, struct site *to) {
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
    size_t room = 2 * parcel->room + more + FIRST_WORDS;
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

/* ---- From values to words ---- */

enum { LONG_STRING_BYTES = 64 }; /* from here on, a string that is met twice is copied once */

struct packer {
    struct machine *m;
    struct parcel *parcel;
    VECTOR(value) seen;
    struct table numbers; /* by address: the place in `seen`, plus one */
};

static inline void put(struct packer *p, value word) {
    *parcel_extend(p->parcel, 1) = word;
}

static void put_bytes(struct packer *p, const void *bytes, size_t length) {
    put(p, length);
    if (length)
        memcpy(parcel_extend(p->parcel, WORDS_FOR(length)), bytes, length);
}

static void put_link(struct packer *p, struct cargo *cargo, struct link *link) {
    cargo->link = link;
    if (link->home == p->m->site)
        link->unposted = true;
    put(p, PACKED_LINK);
}

/* Numbers the cell, or refers to it and returns true if that has been done before. */
static bool put_if_seen(struct packer *p, value cell) {
    union table_value *number = table_at(&p->numbers, cell);
    if (number->number) {
        put(p, PACKED_SEEN);
        put(p, number->number - 1);
        return true;
    }
    number->number = p->seen.count + 1;
    VECTOR_PUSH(&p->seen, cell);
    return false;
}

static void put_text(struct packer *p, value text) {
    bool is_long = text_length(text) >= LONG_STRING_BYTES;
    if (is_long && put_if_seen(p, text))
        return;
    put(p, is_long ? PACKED_LONG_STRING : PACKED_STRING);
    put_bytes(p, text_bytes(&p->m->heap, text), text_length(text));
}

static void put_cell(struct packer *p, value v) {
    const struct header *cell = header_of(v);
    if (cell->kind == CELL_PROXY) {
        put_link(p, parcel_add_cargo(p->parcel), import_of(cell)->link);
    } else if (cell->kind == CELL_CHANNEL || cell->kind == CELL_DATA) {
        struct cargo *cargo = parcel_add_cargo(p->parcel);
        put_link(p, cargo, link_export(p->m, LINK_CHANNEL, cell_of(v)));
    } else if (cell->kind == CELL_REAL) {
        put(p, PACKED_REAL);
        put(p, ((const struct tuple *)cell)->items[0]);
    } else if (value_is_text(v)) {
        put_text(p, v);
    } else if (!put_if_seen(p, v)) {
        put(p, cell->kind == CELL_ARRAY    ? PACKED_ARRAY
               : cell->kind == CELL_HANDLE ? PACKED_HANDLE
               : cell->kind == CELL_TIMER  ? PACKED_TIMER
                                           : PACKED_TUPLE);
        put(p, cell_item_count(cell));
    }
}

/* Between collections, only the program's constants are marked. */
static void put_values(struct packer *p, const value *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (LIKELY(!value_is_cell(values[i])) || header_of(values[i])->flags & FLAG_MARKED)
            put(p, values[i]);
        else
            put_cell(p, values[i]);
}

/* A request is shaped like a message. A size of 0 ends the queue. */
static void put_requests(struct packer *p, const struct queue *queue) {
    for (const struct cell *cell = queue->first; cell; cell = cell->next) {
        put(p, cell->header.words);
        put(p, (value)cell->header.extra);
        put_values(p, ((const struct message *)cell)->arguments,
                   cell->header.words - MESSAGE_WORDS);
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

static void put_contents(struct packer *p, value container) {
    const struct header *cell = header_of(container);
    if (cell->kind == CELL_HANDLE) {
        put_handle(p, cell_of(container));
    } else if (cell->kind == CELL_TIMER) {
        struct moving_timer moving = timer_leave(p->m, cell_of(container));
        put(p, moving.moved);
        put(p, (value)moving.due);
        put_values(p, &moving.reply, 1);
    } else {
        put_values(p, ((const struct tuple *)cell)->items, cell_item_count(cell));
    }
}

static void put_heading(struct packer *p, struct heading heading) {
    value *words = parcel_extend(p->parcel, 2);
    words[0] = table_pair((uint32_t)heading.word, (uint32_t)heading.count << 8 | heading.kind);
    words[1] = (uintptr_t)heading.target;
}

size_t pack_record(struct machine *m, struct site *to, struct heading heading,
                   const value *values) {
    struct packer p = {.m = m, .parcel = parcel_for(m->site, to)};
    size_t start = p.parcel->length;
    put_heading(&p, heading);
    put_values(&p, values, heading.count);
    if (UNLIKELY(p.seen.count)) {
        for (size_t i = 0; i < p.seen.count; i++)
            put_contents(&p, p.seen.items[i]);
        VECTOR_FREE(&p.seen);
        table_free(&p.numbers);
    }
    p.parcel->complete = p.parcel->length;
    machine_burn(m, (p.parcel->length - start) * sizeof(value));
    return p.parcel->length - start;
}

struct ticket *pack_with_ticket(struct machine *m, struct heading heading, enum link_kind kind,
                                void *cell) {
    const struct link *target = heading.target;
    struct packer p = {.m = m, .parcel = parcel_for(m->site, target->home)};
    put_heading(&p, heading);
    struct cargo *cargo = parcel_add_cargo(p.parcel);
    put_link(&p, cargo, link_export(m, kind, cell));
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

static value new_container(struct machine *m, enum packed token, size_t count) {
    if (token == PACKED_HANDLE)
        return value_of_cell(stream_new(m, STREAM_DISK)->handle);
    if (token == PACKED_TIMER)
        return primitive_timer_new(m, NULL);
    struct header *cell =
        heap_allocate(&m->heap, token == PACKED_ARRAY ? CELL_ARRAY : CELL_TUPLE, data_words(count));
    cell->extra = token == PACKED_ARRAY ? (int32_t)count : 0;
    return value_of_cell(cell);
}

static value get_cell(struct unpacker *u, enum packed token) {
    value cell;
    if (token == PACKED_LINK)
        return get_link(u);
    if (token == PACKED_SEEN)
        return u->seen.items[get(u)];
    if (token == PACKED_REAL)
        return real_box(&u->m->heap, (union real_bits){.bits = get(u)}.number);
    if (token == PACKED_STRING || token == PACKED_LONG_STRING) {
        struct piece text = get_bytes(u);
        cell = text_new(&u->m->heap, text.bytes, text.length);
    } else {
        cell = new_container(u->m, token, (size_t)get(u));
    }
    if (token != PACKED_STRING)
        VECTOR_PUSH(&u->seen, cell);
    return cell;
}

static void get_values(struct unpacker *u, value *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        value word = get(u);
        values[i] = value_is_cell(word) && word <= PACKED_TIMER ? get_cell(u, word) : word;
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

static void get_contents(struct unpacker *u, value container) {
    const struct header *cell = header_of(container);
    if (cell->kind == CELL_HANDLE) {
        get_handle(u, stream_of(container));
    } else if (cell->kind == CELL_TIMER) {
        struct moving_timer moving = {.moved = get(u)};
        moving.due = (int64_t)get(u);
        get_values(u, &moving.reply, 1);
        timer_arrive(u->m, cell_of(container), moving);
    } else {
        get_values(u, ((struct tuple *)cell)->items, cell_item_count(cell));
    }
}

struct heading unpack_record(struct unpacker *u) {
    value first = get(u);
    struct heading heading = {(enum record_kind)(first & UINT8_MAX), (int32_t)(first >> 32),
                              cell_of(get(u)), (uint32_t)first >> 8};
    get_values(u, u->m->arguments, heading.count);
    for (size_t i = 0; i < u->seen.count; i++)
        get_contents(u, u->seen.items[i]);
    u->seen.count = 0;
    return heading;
}
