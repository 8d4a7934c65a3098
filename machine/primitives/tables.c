/* All the probing of the library's map, one primitive for each request; keys.h has the layout. The
 * number of slots is a power of two. Any program can call these with any arrays, so each index is
 * checked and each loop is bounded.
 *
 * The array of the map_ primitives has the map's mode before its slots. The table_ primitives,
 * which released programs call, have no mode, and always compare by identity.
 *
 * Keys are often small integers. While each is the index of a slot, the map is dense: a key is its
 * own hash, so none collide and no key need be looked at. The first other key ends that, until the
 * map next grows. */
#include "machine/core/data.h"
#include "machine/memory/real.h"
#include "machine/primitives/arrays.h"
#include "machine/primitives/compare.h"
#include "machine/primitives/keys.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/strings.h"

#include <string.h>

#define NO_SLOT value_of_integer(-1)

enum { FIRST_SLOTS = 2 };

/* The bits of a mode. The first says how keys that are data are compared. */
enum { BY_CONTENT = 1, DENSE = 2 };

struct slots {
    value *items;
    uint32_t mask;
    bool of_map;
};

ALWAYS_INLINE int64_t mode_of(struct slots slots) {
    return slots.of_map ? integer_of(slots.items[-1]) : 0;
}

ALWAYS_INLINE bool by_content(struct slots slots) {
    return mode_of(slots) & BY_CONTENT;
}

ALWAYS_INLINE bool is_dense(struct slots slots) {
    return mode_of(slots) & DENSE;
}

ALWAYS_INLINE bool is_index(struct slots slots, value key) {
    return value_is_integer(key) && key >> 1 <= slots.mask;
}

_Noreturn static void fail_misuse(struct machine *m) {
    machine_fail(m, m->pc, "these arrays are not those of a table with room");
}

ALWAYS_INLINE struct slots slots_of(struct machine *m, value array, bool of_map) {
    struct tuple *slots = cell_of(array);

    uint32_t count = (uint32_t)slots->header.extra - of_map;
    if (UNLIKELY(!count || count & (count - 1)))
        fail_misuse(m);
    return (struct slots){slots->items + of_map, count - 1, of_map};
}

ALWAYS_INLINE value slot_for(uint32_t hash, int64_t entry) {
    return value_of_integer((int64_t)hash << HASH_BITS | entry);
}

ALWAYS_INLINE bool is_empty(value slot) {
    return integer_of(slot) < 0;
}

ALWAYS_INLINE uint32_t slot_hash(value slot) {
    return (uint32_t)(integer_of(slot) >> HASH_BITS);
}

ALWAYS_INLINE int32_t slot_entry(value slot) {
    return (int32_t)(integer_of(slot) & INT32_MAX);
}

ALWAYS_INLINE uint64_t mix(uint64_t number) {
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15U;
    number *= golden_ratio;
    return number ^ number >> 32;
}

ALWAYS_INLINE uint64_t load(const char *bytes, size_t size) {
    uint64_t word = 0;
    memcpy(&word, bytes, size);
    return word;
}

/* A word at a time. The last read overlaps the one before, so that no loop takes single bytes. */
static uint64_t text_number(struct machine *m, struct bytes text) {
    const char *at = text.start, *end = at + text.length;
    uint64_t hash = mix(text.length);
    if (text.length >= 8) {
        machine_burn(m, text.length);
        for (; end - at > 8; at += 8)
            hash = mix(mix(hash ^ load(at, 8)));
        return hash ^ load(end - 8, 8);
    }
    if (text.length >= 4)
        return hash ^ load(at, 4) << 32 ^ load(end - 4, 4);
    if (text.length)
        hash ^= load(at, 1) << 16 ^ load(at + text.length / 2, 1) << 8 ^ load(end - 1, 1);
    return hash;
}

/* Whether no other word is the same key. */
ALWAYS_INLINE bool is_plain(value key) {
    return key & 1 || !(value_is_cell(key) || value_is_small_real(key));
}

/* Most keys that are data are tuples or records of integers and strings, which need no walk. */
static uint64_t content_number(struct machine *m, value key) {
    key = value_content(key);
    const struct constructor *c = value_constructor(&m->image, key);
    if (!c || !(constructor_is_record(c) || constructor_shape(c) == DATA_SHAPE_TUPLE))
        return value_hash(m, key, true);
    uint64_t number = 0;
    for (size_t i = 0; i < constructor_count(c); i++) {
        value item = data_items(key)[i];
        number = mix(number) + (value_is_integer(item) ? item
                                : value_is_text(item)  ? text_number(m, bytes_of(m, item))
                                                       : value_hash(m, item, true));
    }
    machine_burn(m, constructor_count(c) * sizeof(value));
    return number;
}

ALWAYS_INLINE uint32_t hash_of(struct machine *m, struct slots slots, value key) {
    if (is_dense(slots))
        return (uint32_t)(key >> 1) & slots.mask;
    uint64_t number = is_plain(key)        ? key
                      : value_is_text(key) ? text_number(m, bytes_of(m, key))
                      : by_content(slots)  ? content_number(m, key)
                                           : key_number(m, key);
    return (uint32_t)(mix(mix(number)) >> (64 - HASH_BITS));
}

/* The key's slot, or else the empty one where it belongs. In a dense map it must be an index. */
ALWAYS_INLINE value *probe(struct machine *m, struct slots slots, const struct tuple *keys,
                           value key, uint32_t hash) {
    if (is_dense(slots))
        return &slots.items[hash];
    for (uint32_t passed = 0; passed <= slots.mask; passed++) {
        value *slot = &slots.items[(hash + passed) & slots.mask];
        if (is_empty(*slot))
            return slot;
        if (slot_hash(*slot) != hash || slot_entry(*slot) >= keys->header.extra)
            continue;
        value other = keys->items[slot_entry(*slot)];
        if (other == key ||
            (!is_plain(key) &&
             (same_key(m, key, other) || (by_content(slots) && values_equal(m, key, other)))))
            return slot;
    }
    fail_misuse(m);
}

ALWAYS_INLINE value entry_in(value slot) {
    return value_of_integer(is_empty(slot) ? -1 : slot_entry(slot));
}

ALWAYS_INLINE value find_key(struct machine *m, struct slots slots, const value *arguments) {
    value key = arguments[2];
    return entry_in(*probe(m, slots, cell_of(arguments[1]), key, hash_of(m, slots, key)));
}

/* Fills the slots anew from the first `size` keys, which are integers. */
static void index_keys(struct machine *m, struct slots slots, const struct tuple *keys,
                       int64_t size, bool dense) {
    if (size > keys->header.extra)
        fail_misuse(m);
    slots.items[-1] = value_of_integer((mode_of(slots) & BY_CONTENT) | (dense ? DENSE : 0));
    for (uint32_t i = 0; i <= slots.mask; i++)
        slots.items[i] = NO_SLOT;
    for (int64_t i = 0; i < size; i++) {
        uint32_t hash = hash_of(m, slots, keys->items[i]);
        *probe(m, slots, keys, keys->items[i], hash) = slot_for(hash, i);
    }
    machine_burn(m, slots.mask * sizeof(value));
}

ALWAYS_INLINE value add_key(struct machine *m, struct slots slots, const value *arguments) {
    struct tuple *keys = cell_of(arguments[1]);
    int64_t size = integer_of(arguments[2]);
    value key = arguments[3];
    if (is_dense(slots) && UNLIKELY(!is_index(slots, key))) {
        if (size >= keys->header.extra) /* the map is about to grow, and may then stay dense */
            return value_of_integer(-1);
        index_keys(m, slots, keys, size, false);
    }
    uint32_t hash = hash_of(m, slots, key);
    value *slot = probe(m, slots, keys, key, hash);
    if (!is_empty(*slot))
        return value_of_integer(slot_entry(*slot));
    if ((uint64_t)size >= (uint64_t)keys->header.extra)
        return value_of_integer(-1);
    *slot = slot_for(hash, size);
    heap_store(&m->heap, &keys->header, &keys->items[size], key);
    return arguments[2];
}

/* A search stops at an empty slot, so each later one that belongs before the gap moves into it. */
static void close_gap(struct slots slots, uint32_t gap) {
    for (uint32_t at = gap, left = is_dense(slots) ? 0 : slots.mask; left > 0; left--) {
        at = (at + 1) & slots.mask;
        value slot = slots.items[at];
        if (is_empty(slot))
            break;
        if (((at - slot_hash(slot)) & slots.mask) >= ((at - gap) & slots.mask)) {
            slots.items[gap] = slot;
            gap = at;
        }
    }
    slots.items[gap] = NO_SLOT;
}

ALWAYS_INLINE value remove_key(struct machine *m, struct slots slots, const value *arguments) {
    struct tuple *keys = cell_of(arguments[1]);
    int64_t last = integer_of(arguments[2]) - 1;
    if (is_dense(slots) && !is_index(slots, arguments[3]))
        return value_of_integer(-1);
    value *slot = probe(m, slots, keys, arguments[3], hash_of(m, slots, arguments[3]));
    if (is_empty(*slot))
        return value_of_integer(-1);
    int32_t entry = slot_entry(*slot);
    if (last < entry || last >= keys->header.extra)
        fail_misuse(m);
    close_gap(slots, (uint32_t)(slot - slots.items));
    if (entry < last) {
        value moved = keys->items[last];
        uint32_t hash = hash_of(m, slots, moved);
        *probe(m, slots, keys, moved, hash) = slot_for(hash, entry);
        heap_store(&m->heap, &keys->header, &keys->items[entry], moved);
    }
    return value_of_integer(entry);
}

static value map_slots(struct machine *m, int64_t count, int64_t mode) {
    struct tuple *array = array_allocate(m, count < 0 ? count : count + 1);
    array->items[0] = value_of_integer(mode);
    for (int64_t i = 1; i <= count; i++)
        array->items[i] = NO_SLOT;
    return value_of_cell(array);
}

/* The wider slots are empty. */
static void spread(struct machine *m, const value *old, uint32_t count, struct slots wider) {
    if (count > wider.mask)
        fail_misuse(m);
    for (uint32_t i = 0; i < count; i++) {
        if (is_empty(old[i]))
            continue;
        uint32_t at = slot_hash(old[i]) & wider.mask;
        while (!is_empty(wider.items[at]))
            at = (at + 1) & wider.mask;
        wider.items[at] = old[i];
    }
    machine_burn(m, count * sizeof(value));
}

static bool are_indexes(struct slots slots, const struct tuple *keys) {
    for (int32_t i = 0; i < keys->header.extra; i++)
        if (!is_index(slots, keys->items[i]))
            return false;
    return true;
}

value primitive_table_find(struct machine *m, const value *arguments) {
    return find_key(m, slots_of(m, arguments[0], false), arguments);
}

value primitive_table_add(struct machine *m, const value *arguments) {
    return add_key(m, slots_of(m, arguments[0], false), arguments);
}

value primitive_table_remove(struct machine *m, const value *arguments) {
    return remove_key(m, slots_of(m, arguments[0], false), arguments);
}

value primitive_table_spread(struct machine *m, const value *arguments) {
    const struct tuple *old = cell_of(arguments[0]);
    struct tuple *wider = array_allocate(m, integer_of(arguments[1]));
    for (int32_t i = 0; i < wider->header.extra; i++)
        wider->items[i] = NO_SLOT;
    spread(m, old->items, (uint32_t)old->header.extra, slots_of(m, value_of_cell(wider), false));
    return value_of_cell(wider);
}

/* It is apart so that a look-up which calls nothing need save no registers. */
__attribute__((noinline)) static value find_any_key(struct machine *m, const value *arguments) {
    return find_key(m, slots_of(m, arguments[0], true), arguments);
}

value primitive_map_find(struct machine *m, const value *arguments) {
    struct slots slots = slots_of(m, arguments[0], true);
    value key = arguments[2];
    if (is_dense(slots))
        return entry_in(is_index(slots, key) ? slots.items[key >> 1] : NO_SLOT);
    return value_is_integer(key) ? find_key(m, slots, arguments) : find_any_key(m, arguments);
}

value primitive_map_add(struct machine *m, const value *arguments) {
    return add_key(m, slots_of(m, arguments[0], true), arguments);
}

value primitive_map_remove(struct machine *m, const value *arguments) {
    return remove_key(m, slots_of(m, arguments[0], true), arguments);
}

value primitive_map_spread(struct machine *m, const value *arguments) {
    struct slots old = slots_of(m, arguments[0], true);
    const struct tuple *keys = cell_of(arguments[1]);
    value array = map_slots(m, integer_of(arguments[2]), mode_of(old) & BY_CONTENT);
    struct slots wider = slots_of(m, array, true);
    if (is_dense(old) || are_indexes(wider, keys))
        index_keys(m, wider, keys, keys->header.extra, true);
    else
        spread(m, old.items, old.mask + 1, wider);
    return array;
}

/* These two give a new map its slots. They take its keys, so that their traits tell the compiler
 * how keys of that type are compared. */
value primitive_map_by_identity(struct machine *m, const value *arguments) {
    (void)arguments;
    return map_slots(m, FIRST_SLOTS, DENSE);
}

value primitive_map_by_content(struct machine *m, const value *arguments) {
    (void)arguments;
    return map_slots(m, FIRST_SLOTS, DENSE | BY_CONTENT);
}
