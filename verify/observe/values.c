#include "verify/observe/values.h"

#include "machine/memory/text.h"

enum verdict { UNKNOWN, CLOSED, OPEN };

static enum verdict verdict_on(const struct image *image, value v) {
    if (!value_is_cell(v) || value_is_text(v) || header_of(v)->kind == CELL_REAL)
        return CLOSED;
    if (!value_is_pure(image, v) || header_of(v)->flags & FLAG_OPEN)
        return OPEN;
    return header_of(v)->flags & FLAG_CLOSED ? CLOSED : UNKNOWN;
}

/* `path` leads down to the cell in hand. One open item makes all of that path open. */
bool value_is_closed(const struct image *image, value v) {
    enum verdict verdict = verdict_on(image, v);
    if (verdict != UNKNOWN)
        return verdict == CLOSED;
    VECTOR(struct descent {
        value cell;
        size_t next;
    }) path = {0};
    VECTOR_PUSH(&path, {v, 0});
    while (path.count) {
        struct descent *at = &VECTOR_LAST(&path);
        if (verdict == OPEN || at->next == held_count(at->cell)) {
            header_of(at->cell)->flags |= verdict == OPEN ? FLAG_OPEN : FLAG_CLOSED;
            path.count--;
            continue;
        }
        value item = data_items(at->cell)[at->next++];
        verdict = verdict_on(image, item);
        if (verdict == UNKNOWN)
            VECTOR_PUSH(&path, {item, 0});
    }
    VECTOR_FREE(&path);
    return verdict != OPEN;
}

void value_walk(const struct image *image, value v, value_visitor *visit, void *context) {
    if (!value_is_compound(v) || value_is_closed(image, v))
        return;
    VECTOR(value) pending = {0};
    struct table seen = {0};
    VECTOR_PUSH(&pending, v);
    while (pending.count) {
        value holder = VECTOR_POP(&pending);
        size_t count = value_is_data(holder)
                           ? constructor_count(data_constructor(image->code, header_of(holder)))
                           : held_count(holder);
        for (size_t i = 0; i < count; i++) {
            value item = data_items(holder)[i];
            if (!value_is_closed(image, item) && visit(context, holder, i) &&
                value_is_compound(item) && !table_at(&seen, item)->number++)
                VECTOR_PUSH(&pending, item);
        }
    }
    VECTOR_FREE(&pending);
    table_free(&seen);
}
