/* What the observers need to know of values: variants, lists, records, dicts and sets.
 *
 * Most have only a content, and never change. A variant that stays (machine/core/data.h) has an
 * identity too, and may thaw. So in an observed run its cell has room for a named channel, and ends
 * with a word for the explorer's model of sites. */
#ifndef VERIFY_OBSERVE_VALUES_H
#define VERIFY_OBSERVE_VALUES_H

#include "machine/core/data.h"
#include "machine/primitives/treap.h"

/* In the header of a value's cell. The first two remember the answer of value_is_closed. The third
 * marks a cell that the explorer keeps for good (explore/canon.h), which may also be a string. */
enum { FLAG_CLOSED = 1 << 3, FLAG_OPEN = 1 << 4, FLAG_KEPT = 1 << 5 };

static inline bool value_is_data(value v) {
    return value_is_cell(v) && header_of(v)->kind == CELL_DATA;
}

/* Whether it is the cell of a value, and not of an array, a text or a tuple of another language. */
static inline bool value_is_compound(value v) {
    return value_is_cell(v) && (header_of(v)->kind == CELL_DATA || value_is_treap(v));
}

static inline bool value_stays(const struct image *image, value v) {
    return value_is_data(v) && constructor_stays(data_constructor(image->code, header_of(v)));
}

/* Whether it is the cell of a value that no program can tell from a copy. */
static inline bool value_is_pure(const struct image *image, value v) {
    return value_is_compound(v) && !value_stays(image, v);
}

/* How many words of a value, a tuple or an array hold values, padding included; 0 for any other. */
static inline size_t held_count(value cell) {
    return value_is_data(cell) ? header_of(cell)->words - 1U : cell_item_count(header_of(cell));
}

/* Whether it leads to nothing that has an identity, such as a channel or an array. Each cell is
 * looked into only once in its life. */
bool value_is_closed(const struct image *image, value v);

/* Is shown an item of a value that is not closed. Returns whether to look into the item, if that is
 * a value too. */
typedef bool value_visitor(void *context, value holder, size_t index);

/* Visits the items of a value, and of the values in it, looking into each cell once. */
void value_walk(const struct image *image, value v, value_visitor *visit, void *context);

#endif
