/* From the words of a parcel to values; parcel.h has the layout. Nothing is collected meanwhile. */
#include "machine/site/parcel.h"

#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "machine/outside/requests.h"
#include "machine/primitives/primitives.h"

#include <string.h>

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
