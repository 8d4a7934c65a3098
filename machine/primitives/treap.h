/* How dicts and sets lie on the heap.
 *
 * Each is a treap: a search tree by the order of `<`, in which no node has a higher priority than
 * its parent. A priority is a hash of the key's content, and of two equal ones the lesser key's
 * counts as higher. So the contents decide the shape, in every program and on every host.
 *
 * A node is a tuple that never changes, so whatever copies tuples copies treaps:
 *
 *     set    measure  left  right  key
 *     dict   measure  left  right  key  value
 *
 * A measure is a plain word, with a tag of its own. One whose size is 0 is the empty dict or set.
 *
 *     | size: 31 | priority: 27 | is a dict: 1 | 11100 | */
#ifndef MACHINE_PRIMITIVES_TREAP_H
#define MACHINE_PRIMITIVES_TREAP_H

#include "machine/memory/cell.h"

struct machine;

#define EMPTY_SET MEASURE_TAG
#define EMPTY_DICT (MEASURE_TAG | UINT64_C(1) << 5)

enum { PRIORITY_SHIFT = 6, PRIORITY_BITS = 27, SIZE_SHIFT = PRIORITY_SHIFT + PRIORITY_BITS };

struct treap {
    struct header header;
    value measure, left, right;
    value entry[]; /* the key, and in a dict its value */
};

static inline struct treap *treap_of(value node) {
    return cell_of(node);
}

/* Whether any value is a dict or a set, empty or not. */
static inline bool value_is_treap(value v) {
    if (value_is_cell(v) && header_of(v)->kind == CELL_TUPLE)
        v = treap_of(v)->measure;
    return (v & 31) == MEASURE_TAG;
}

static inline bool treap_is_empty(value treap) {
    return treap & 7;
}

static inline value treap_measure(value treap) {
    return treap_is_empty(treap) ? treap : treap_of(treap)->measure;
}

static inline value treap_empty_like(value treap) {
    return treap_measure(treap) & EMPTY_DICT;
}

static inline bool treap_is_dict(value treap) {
    return treap_empty_like(treap) == EMPTY_DICT;
}

static inline uint32_t treap_size(value treap) {
    return (uint32_t)(treap_measure(treap) >> SIZE_SHIFT);
}

/* The entry with so many before it. The index must be below the size. */
static inline const value *treap_entry(value treap, uint32_t index) {
    for (;;) {
        const struct treap *node = treap_of(treap);
        uint32_t before = treap_size(node->left);
        if (index == before)
            return node->entry;
        treap = index < before ? node->left : node->right;
        index -= index < before ? 0 : before + 1;
    }
}

/* Takes `count` keys, in a dict each followed by its value. Returns 0 unless each key is less than
 * the next. */
value treap_of_sorted(struct machine *m, bool is_dict, const value *entries, size_t count);

#endif
