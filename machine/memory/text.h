/* Texts on the heap: strings, ropes and views.
 *
 * Joining makes a rope, which is flattened when its bytes are first needed. A long slice is a view,
 * which shares its bytes. A text that is extended, looked at and extended again gets room to grow
 * in place. So building a text at either end, or consuming it, takes time linear in its length. */
#ifndef MACHINE_MEMORY_TEXT_H
#define MACHINE_MEMORY_TEXT_H

#include "machine/memory/heap.h"

enum { TEXT_MAX_BYTES = INT32_MAX };

static inline size_t string_words(size_t length) {
    return 1 + WORDS_FOR(length + 1);
}

/* A string whose bytes the caller fills in. */
struct string *text_allocate(struct heap *heap, size_t length);

value text_new(struct heap *heap, const char *bytes, size_t length);
value text_of(struct heap *heap, const char *c_string);
value text_join(struct heap *heap, value left, value right);
value text_join_all(struct heap *heap, const value *texts, size_t count);
value text_slice(struct heap *heap, value text, size_t from, size_t length);
void text_flatten(struct heap *heap, struct rope *rope);

/* The bytes with a zero after them, or NULL if a zero is among them. */
const char *text_c_string(struct heap *heap, value text);

static inline size_t text_length(value text) {
    return (size_t)header_of(text)->extra;
}

static inline bool value_is_text(value v) {
    enum cell_kind kind = value_is_cell(v) ? header_of(v)->kind : CELL_FREE;
    return kind == CELL_STRING || kind == CELL_ROPE || kind == CELL_VIEW;
}

/* For a string or a view. */
static inline const char *text_leaf_bytes(value text) {
    if (LIKELY(header_of(text)->kind == CELL_STRING))
        return ((struct string *)cell_of(text))->bytes;
    const struct view *view = cell_of(text);
    return ((struct string *)cell_of(view->whole))->bytes + integer_of(view->offset);
}

/* The bytes, which need not have a zero after them. They stay put until this body ends. */
static inline const char *text_bytes(struct heap *heap, value text) {
    if (UNLIKELY(header_of(text)->kind == CELL_ROPE))
        text_flatten(heap, cell_of(text));
    return text_leaf_bytes(text);
}

#endif
