/* From values to the words of a parcel; parcel.h has the layout. */
#include "machine/site/parcel.h"

#include "machine/memory/text.h"
#include "machine/outside/stream.h"

#include <string.h>

enum { LONG_STRING_BYTES = 64 }; /* from here on, a string that is met twice is copied once */

struct packer {
    struct machine *m;
    struct parcel *parcel;
    VECTOR(value) seen;
    struct table numbers; /* by address: the place in `seen`, plus one */
};

static void put(struct packer *p, value word) {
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
