/* Comparing keys, and the probing of the map in lib/released. `u` and `f` schedules count that
 * map's steps, which depend on its hash, so the hash must stay as it is. tables.c serves the map
 * that programs import. */
#include "machine/primitives/keys.h"

#include "machine/memory/real.h"
#include "machine/memory/text.h"
#include "machine/primitives/numbers.h"
#include "machine/primitives/primitives.h"
#include "support/real.h"
#include "support/table.h"

#include <math.h>

/* What the booleans hash as. */
enum { FALSE_NUMBER = 2, TRUE_NUMBER = 6 };

/* 0.0 and -0.0 are equal, so they are one key. So is every nan, or none could be found. */
static uint64_t real_key(value real) {
    double number = real_of(real);
    return (uint64_t)real_to_bits(number == 0 ? 0.0 : isnan(number) ? NAN : number);
}

/* The explorer rebuilds its states from bytes, and takes two for one if they differ only in which
 * channel is which. So there no cell has a number of its own, and only comparing tells them apart.
 */
uint64_t key_number(struct machine *m, value key) {
    if (value_is_real(key))
        return real_key(key);
    if (!value_is_cell(key))
        return key == VALUE_FALSE ? FALSE_NUMBER : key == VALUE_TRUE ? TRUE_NUMBER : key;
    return m->options.observation.chooses_steps ? 0 : heap_identity(&m->heap, key);
}

static int64_t hash_of(struct machine *m, value key) {
    if (value_is_text(key))
        machine_burn(m, 2 * text_length(key));
    uint64_t hash = value_is_text(key) ? hash_bytes(text_bytes(&m->heap, key), text_length(key))
                                       : hash_number(key_number(m, key));
    return (int64_t)(hash >> (64 - HASH_BITS));
}

bool same_real_key(value a, value b) {
    return value_is_real(a) && value_is_real(b) && real_key(a) == real_key(b);
}

value primitive_key_hash(struct machine *m, const value *arguments) {
    return value_of_integer(hash_of(m, arguments[0]));
}

value primitive_key_find(struct machine *m, const value *arguments) {
    const struct tuple *slots = cell_of(arguments[0]), *keys = cell_of(arguments[1]);
    uint32_t count = (uint32_t)slots->header.extra;
    int64_t hash = hash_of(m, arguments[2]);
    for (uint32_t left = count, at = count ? (uint32_t)hash % count : 0; left > 0; left--) {
        int64_t slot = integer_of(slots->items[at]), entry = slot & INT32_MAX;
        if (slot < 0)
            break;
        if (slot >> HASH_BITS == hash && entry < keys->header.extra &&
            same_key(m, arguments[2], keys->items[entry]))
            return value_of_integer(entry);
        at = at + 1 < count ? at + 1 : 0;
    }
    return value_of_integer(-1);
}
