#include "verify/explore/canon.h"

#include "machine/memory/text.h"

#include <string.h>

/* The collector takes such a cell for a constant, and leaves it alone. */
enum { FLAGS_OFF_HEAP = FLAG_CLEAN | FLAG_MARKED };

enum { ENTRY_BYTES = 48 }; /* what a kept cell costs in the table and the list */

static void renew_pin(struct named_channel *channel, uint32_t pin) {
    *channel = (struct named_channel){
        .channel.header = {CELL_CHANNEL, FLAGS_OFF_HEAP, WORDS_FOR(sizeof *channel), 0},
        .number = pin,
        .pin = pin,
        .mark = channel->mark};
}

value canon_pinned(struct canon *k, uint32_t pin) {
    while (k->pinned.count <= pin) {
        struct named_channel *channel = arena_allocate(&k->arena, sizeof *channel);
        channel->mark = 0;
        renew_pin(channel, (uint32_t)k->pinned.count);
        VECTOR_PUSH(&k->pinned, channel);
    }
    return value_of_cell(k->pinned.items[pin]);
}

uint32_t canon_next_pin(struct canon *k, uint32_t pin, uint8_t mark) {
    do
        pin++;
    while (pin < k->pinned.count && k->pinned.items[pin]->mark != mark);
    ((struct named_channel *)cell_of(canon_pinned(k, pin)))->mark = mark;
    return pin;
}

void canon_unpin(struct canon *k) {
    VECTOR_EACH (channel, &k->pinned)
        (*channel)->pin = 0;
    k->is_unpinned = true;
}

void canon_renew_pins(struct canon *k) {
    for (uint32_t pin = 0; pin < k->pinned.count; pin++)
        renew_pin(k->pinned.items[pin], pin);
    k->is_unpinned = false;
}

void canon_forget(struct canon *k) {
    if (k->known.count)
        table_free(&k->known);
    if (k->passing.count)
        table_free(&k->passing);
}

/* Starts a draft of a cell in `words`, with all but its header zero. */
static value *start_draft(struct canon *k, struct header header, size_t words) {
    k->words.count = 0;
    VECTOR_RESERVE(&k->words, words);
    k->words.count = words;
    memset(k->words.items, 0, words * sizeof(value));
    header.flags = 0;
    header.words = words <= UINT16_MAX ? (uint16_t)words : 0;
    memcpy(k->words.items, &header, sizeof header);
    return k->words.items + 1;
}

static bool is_like_draft(const struct canon *k, const struct header *cell) {
    struct header draft;
    memcpy(&draft, k->words.items, sizeof draft);
    return cell->kind == draft.kind && cell->words == draft.words && cell->extra == draft.extra &&
           memcmp(cell + 1, k->words.items + 1, (k->words.count - 1) * sizeof(value)) == 0;
}

/* The table's place for cells like the draft. Different cells with one hash take the next keys. */
static union table_value *place_for_draft(const struct canon *k, struct table *table) {
    for (uint64_t key = hash_bytes(k->words.items, k->words.count * sizeof(value));; key++) {
        union table_value *place = table_at(table, key);
        if (!place->pointer || is_like_draft(k, place->pointer))
            return place;
    }
}

/* A kept cell's number lies in the word before it. */
static value keep_draft(struct canon *k) {
    union table_value *place = place_for_draft(k, &k->lasting);
    if (!place->pointer) {
        size_t bytes = (1 + k->words.count) * sizeof(value);
        value *number = arena_allocate(&k->arena, bytes);
        *number = k->kept.count;
        struct header *cell = memcpy(number + 1, k->words.items, bytes - sizeof(value));
        cell->flags = FLAGS_OFF_HEAP | FLAG_KEPT;
        place->pointer = cell;
        VECTOR_PUSH(&k->kept, value_of_cell(cell));
        k->bytes += bytes + ENTRY_BYTES;
    }
    return value_of_cell(place->pointer);
}

static value pass_draft(struct canon *k, enum cell_kind kind) {
    union table_value *place = place_for_draft(k, &k->passing);
    if (!place->pointer) {
        place->pointer = heap_allocate(&k->m->heap, kind, k->words.count);
        memcpy(place->pointer, k->words.items, k->words.count * sizeof(value));
        table_at(&k->known, value_of_cell(place->pointer))->number = value_of_cell(place->pointer);
    }
    return value_of_cell(place->pointer);
}

static value keep_leaf(struct canon *k, value v) {
    if (canon_is_kept(v))
        return v;
    if (value_is_text(v)) {
        size_t length = text_length(v);
        memcpy(start_draft(k, (struct header){CELL_STRING, .extra = (int32_t)length},
                           string_words(length)),
               text_bytes(&k->m->heap, v), length);
    } else {
        memcpy(start_draft(k, *header_of(v), WORDS_FOR(sizeof(struct real))), header_of(v) + 1,
               sizeof(double));
    }
    return keep_draft(k);
}

static uint32_t pin_of(value v) {
    return is_plain_channel(v) ? ((const struct named_channel *)cell_of(v))->pin : 0;
}

/* What stands for a cell, or 0 if it is a value that has yet to be looked into. */
static value look_up(struct canon *k, value cell) {
    if (value_is_text(cell) || header_of(cell)->kind == CELL_REAL)
        return keep_leaf(k, cell);
    if (pin_of(cell))
        return canon_pinned(k, pin_of(cell));
    if (!value_is_pure(&k->m->image, cell) ||
        (canon_is_kept(cell) && (!k->is_unpinned || value_is_closed(&k->m->image, cell))))
        return cell;
    return table_get(&k->known, cell).number;
}

/* For what stands for an item. */
static bool lasts(const struct canon *k, value v) {
    if (!value_is_cell(v))
        return true;
    if (header_of(v)->kind == CELL_CHANNEL)
        return pin_of(v) || header_of(v)->extra == CHANNEL_SERVICE;
    return canon_is_kept(v) && (!k->is_unpinned || value_is_closed(&k->m->image, v));
}

/* Returns false, having added them to `pending`, if some of the cell's items must come first. */
static bool settle(struct canon *k, value cell) {
    size_t count = held_count(cell), start = k->pending.count;
    value *items = data_items(cell);
    for (size_t i = 0; i < count; i++)
        if (value_is_pure(&k->m->image, items[i]) && !look_up(k, items[i]))
            VECTOR_PUSH(&k->pending, items[i]);
    if (k->pending.count > start)
        return false;
    bool all_last = true;
    for (size_t i = 0; i < count; i++) { /* onto `pending`, since a text needs the draft */
        value item = value_is_cell(items[i]) ? look_up(k, items[i]) : items[i];
        all_last = all_last && lasts(k, item);
        VECTOR_PUSH(&k->pending, item);
    }
    k->pending.count = start;
    memcpy(start_draft(k, *header_of(cell), 1 + count), k->pending.items + start,
           count * sizeof(value));
    value result = all_last ? keep_draft(k) : pass_draft(k, header_of(cell)->kind);
    table_at(&k->known, cell)->number = result;
    return true;
}

value canon_of(struct canon *k, value v) {
    value found = value_is_cell(v) ? look_up(k, v) : v;
    if (found || !v)
        return found;
    VECTOR_PUSH(&k->pending, v);
    while (k->pending.count) {
        value cell = VECTOR_LAST(&k->pending);
        if (look_up(k, cell) || settle(k, cell))
            k->pending.count--;
    }
    return look_up(k, v);
}
