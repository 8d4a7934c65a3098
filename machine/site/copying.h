/* Which data crosses between sites by copy. The explorer's model of sites asks here too. */
#ifndef MACHINE_SITE_COPYING_H
#define MACHINE_SITE_COPYING_H

#include "machine/core/data.h"

/* Whether it is an array, a handle or a timer. Each of those changes, and so it matters when it
 * crosses. */
static inline bool value_is_mutable(value v) {
    uint8_t kind = value_is_cell(v) ? header_of(v)->kind : CELL_FREE;
    return kind == CELL_ARRAY || kind == CELL_HANDLE || kind == CELL_TIMER;
}

/* True of a record, and of a variant that the program can't tell from a copy. What a variant holds
 * crosses whenever it is asked, so one that holds something mutable stays too. Only the cell itself
 * counts: its items then cross by the same rules. */
static inline bool value_crosses_by_copy(const struct image *image, value v) {
    const struct constructor *c = value_constructor(image, v);
    if (!c || constructor_stays(c))
        return false;
    for (size_t i = 0; !constructor_is_record(c) && i < constructor_count(c); i++)
        if (value_is_mutable(data_items(v)[i]))
            return false;
    return true;
}

enum { MOST_EXCEPTIONS = 128 };

/* The site of another program takes copies of variants, but for those that it could tell from the
 * original. Each of those is here as its variant_hash; a collision only makes one more stay. */
struct copies_wanted {
    size_t count;
    uint64_t exceptions[MOST_EXCEPTIONS];
};

static inline uint64_t variant_hash(const char *label, size_t length, uint64_t count) {
    return hash_bytes(label, length) + count;
}

#endif
