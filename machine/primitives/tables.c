/* All the probing of the library's map, one primitive for each request; keys.h has the layout. The
 * number of slots is a power of two. Any program can call these with any arrays, so each index is
 * checked and each loop is bounded.
 *
 * The slots of the map_ primitives say how keys that are data are compared: by content if there is
 * one slot more, which is never used. So a HashMap pays nothing for sharing its code with a Table.
 * The table_ primitives, which released programs call, always compare by identity. */
#include "machine/memory/real.h"
#include "machine/primitives/arrays.h"
#include "machine/primitives/compare.h"
#include "machine/primitives/keys.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/strings.h"

#include <string.h>

#define NO_SLOT value_of_integer(-1)

enum { FIRST_SLOTS = 2 };

struct slots {
    value *items;
    uint32_t mask;
    bool of_map;
};

ALWAYS_INLINE bool by_content(struct slots slots) {
    return slots.of_map && ((const struct tuple *)(slots.items - 1))->header.extra & 1;
}

_Noreturn static void fail_misuse(struct machine *m) {
    machine_fail(m, m->pc, "these arrays are not those of a table with room");
}

ALWAYS_INLINE struct slots slots_of(struct machine *m, value array, bool of_map) {
    struct tuple *slots = cell_of(array);

    uint32_t count = (uint32_t)slots->header.extra & ~(uint32_t)of_map;
    if (UNLIKELY(!count || count & (count - 1)))
        fail_misuse(m);
    return (struct slots){slots->items, count - 1, of_map};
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

ALWAYS_INLINE uint32_t hash_of(struct machine *m, struct slots slots, value key) {
    uint64_t number = is_plain(key)        ? key
                      : value_is_text(key) ? text_number(m, bytes_of(m, key))
                      : by_content(slots)  ? value_hash(m, key, true)
                                           : key_number(m, key);
    return (uint32_t)(mix(mix(number)) >> (64 - HASH_BITS));
}

/* The key's slot, or else the empty one where it belongs. */
ALWAYS_INLINE value *probe(struct machine *m, struct slots slots, const struct tuple *keys,
                           value key, uint32_t hash) {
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

ALWAYS_INLINE value find_key(struct machine *m, struct slots slots, const value *arguments) {
    value key = arguments[2];
    value slot = *probe(m, slots, cell_of(arguments[1]), key, hash_of(m, slots, key));
    return value_of_integer(is_empty(slot) ? -1 : slot_entry(slot));
}

ALWAYS_INLINE value add_key(struct machine *m, struct slots slots, const value *arguments) {
    struct tuple *keys = cell_of(arguments[1]);
    int64_t size = integer_of(arguments[2]);
    value key = arguments[3];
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
    for (uint32_t at = gap, left = slots.mask; left > 0; left--) {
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

static value empty_slots(struct machine *m, int64_t count) {
    struct tuple *slots = array_allocate(m, count);
    for (int64_t i = 0; i < count; i++)
        slots->items[i] = NO_SLOT;
    return value_of_cell(slots);
}

static value spread(struct machine *m, const value *arguments, bool of_map) {
    const struct tuple *old = cell_of(arguments[0]);
    value wider = empty_slots(m, integer_of(arguments[1]) + (of_map && old->header.extra & 1));
    struct slots slots = slots_of(m, wider, of_map);
    if ((uint32_t)old->header.extra > slots.mask)
        fail_misuse(m);
    for (int32_t i = 0; i < old->header.extra; i++) {
        if (is_empty(old->items[i]))
            continue;
        uint32_t at = slot_hash(old->items[i]) & slots.mask;
        while (!is_empty(slots.items[at]))
            at = (at + 1) & slots.mask;
        slots.items[at] = old->items[i];
    }
    machine_burn(m, (size_t)old->header.extra * sizeof(value));
    return wider;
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
    return spread(m, arguments, false);
}

value primitive_map_find(struct machine *m, const value *arguments) {
    return find_key(m, slots_of(m, arguments[0], true), arguments);
}

value primitive_map_add(struct machine *m, const value *arguments) {
    return add_key(m, slots_of(m, arguments[0], true), arguments);
}

value primitive_map_remove(struct machine *m, const value *arguments) {
    return remove_key(m, slots_of(m, arguments[0], true), arguments);
}

value primitive_map_spread(struct machine *m, const value *arguments) {
    return spread(m, arguments, true);
}

/* These two give a new map its slots. They take its keys, so that their traits tell the compiler
 * how keys of that type are compared. */
value primitive_map_by_identity(struct machine *m, const value *arguments) {
    (void)arguments;
    return empty_slots(m, FIRST_SLOTS);
}

value primitive_map_by_content(struct machine *m, const value *arguments) {
    (void)arguments;
    return empty_slots(m, FIRST_SLOTS + 1);
}
