/* The primitives of dicts and sets. A change first searches for its key, and then copies the path
 * that it took from the bottom up. All the rest is shared with the old version. */
#include "machine/primitives/treap.h"

#include "machine/primitives/arrays.h"
#include "machine/primitives/compare.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/walk.h"

#include <inttypes.h>

enum { KEY, VALUE, SET_WORDS = WORDS_FOR(sizeof(struct treap)) + 1 };

/* The part of a measure that a node keeps when it gets other children. */
#define RANK_MASK ((UINT64_C(1) << SIZE_SHIFT) - 1)

struct turn {
    const struct treap *node;
    bool goes_right;
};

typedef STACK(struct turn) path;

static value rank_of(value treap) {
    return treap_measure(treap) & RANK_MASK;
}

static value rank_for(struct machine *m, value treap, value key) {
    return value_hash(m, key, false) >> (64 - PRIORITY_BITS) << PRIORITY_SHIFT |
           treap_empty_like(treap);
}

/* Whether, of two keys with these ranks, the lesser goes above the greater. */
static bool lesser_goes_above(value lesser, value greater) {
    return lesser >= greater;
}

ALWAYS_INLINE value node_of_size(struct machine *m, uint64_t size, value rank, value left,
                                 value right, const value *entry) {
    bool is_dict = treap_is_dict(rank);
    if (size > INT32_MAX)
        machine_fail(m, m->pc, "a dict or a set can hold no more than %d keys", INT32_MAX);
    struct treap *node = heap_allocate(&m->heap, CELL_TUPLE, SET_WORDS + is_dict);
    node->measure = size << SIZE_SHIFT | rank;
    node->left = left;
    node->right = right;
    node->entry[KEY] = entry[KEY];
    if (is_dict)
        node->entry[VALUE] = entry[VALUE];
    return value_of_cell(node);
}

static value node_new(struct machine *m, value rank, value left, value right, const value *entry) {
    return node_of_size(m, (uint64_t)treap_size(left) + treap_size(right) + 1, rank, left, right,
                        entry);
}

/* A copy of the turn's node, with another child on the side that was taken. It does not look at
 * the other side, which is seldom in the cache. */
ALWAYS_INLINE value with_child(struct machine *m, struct turn turn, value child) {
    const struct treap *node = turn.node;
    uint64_t size = (node->measure >> SIZE_SHIFT) -
                    treap_size(turn.goes_right ? node->right : node->left) + treap_size(child);
    value copy =
        node_of_size(m, size, node->measure & RANK_MASK, node->left, node->right, node->entry);
    *(turn.goes_right ? &treap_of(copy)->right : &treap_of(copy)->left) = child;
    return copy;
}

/* The whole tree, with `end` where the path ends. This frees the path. */
static value rebuild(struct machine *m, path *turns, value end) {
    machine_burn(m, turns->count * WALK_STEP_BYTES);
    while (turns->count)
        end = with_child(m, VECTOR_POP(turns), end);
    STACK_FREE(turns);
    return end;
}

/* Returns the key's node, or else the empty tree where it would be. Starts `turns`, if given. */
ALWAYS_INLINE value search(struct machine *m, value treap, value key, path *turns) {
    size_t depth = 0;
    if (turns)
        STACK_START(turns);
    for (; !treap_is_empty(treap); depth++) {
        const struct treap *node = treap_of(treap);
        value other = node->entry[KEY];
        enum order order = value_is_integer(key & other)
                               ? order_of_integers((int64_t)key, (int64_t)other)
                               : values_order_or_fail(m, key, other);
        if (order == ORDER_SAME)
            break;
        if (turns)
            STACK_PUSH(turns, {node, order == ORDER_GREATER});
        treap = order == ORDER_GREATER ? node->right : node->left;
    }
    machine_burn(m, depth * sizeof(value));
    return treap;
}

static bool stays_above(struct turn turn, value rank) {
    value own = turn.node->measure & RANK_MASK;
    return turn.goes_right ? lesser_goes_above(own, rank) : !lesser_goes_above(rank, own);
}

/* The new node rises past the lower part of the path, whose nodes fall to its left or right. */
static value insert(struct machine *m, path *turns, value empty, const value *entry) {
    value rank = rank_for(m, empty, entry[KEY]), left = empty, right = empty;
    while (turns->count && !stays_above(VECTOR_LAST(turns), rank)) {
        struct turn turn = VECTOR_POP(turns);
        value *side = turn.goes_right ? &left : &right;
        *side = with_child(m, turn, *side);
    }
    return rebuild(m, turns, node_new(m, rank, left, right, entry));
}

/* The key's children take its place, with their inner edges zipped together. */
static value without(struct machine *m, value treap, value key) {
    path turns;
    value found = search(m, treap, key, &turns);
    if (treap_is_empty(found)) {
        STACK_FREE(&turns);
        return treap;
    }
    value left = treap_of(found)->left, right = treap_of(found)->right;
    while (!treap_is_empty(left) && !treap_is_empty(right))
        if (lesser_goes_above(rank_of(left), rank_of(right))) {
            STACK_PUSH(&turns, {treap_of(left), true});
            left = treap_of(left)->right;
        } else {
            STACK_PUSH(&turns, {treap_of(right), false});
            right = treap_of(right)->left;
        }
    return rebuild(m, &turns, treap_is_empty(left) ? right : left);
}

/* An entry on the right edge of the tree so far, whose own right side is not known yet. */
struct edge {
    const value *entry;
    value rank, left;
};

value treap_of_sorted(struct machine *m, bool is_dict, const value *entries, size_t count) {
    const size_t width = 1 + is_dict;
    for (size_t i = 1; i < count; i++)
        if (values_order(m, entries[(i - 1) * width], entries[i * width]) != ORDER_LESS)
            return 0;
    const value empty = is_dict ? EMPTY_DICT : EMPTY_SET;
    STACK(struct edge) edges;
    STACK_START(&edges);
    for (size_t i = 0;; i++) {
        value rank = i < count ? rank_for(m, empty, entries[i * width]) : 0, below = empty;
        while (edges.count && (i == count || !lesser_goes_above(VECTOR_LAST(&edges).rank, rank))) {
            struct edge edge = VECTOR_POP(&edges);
            below = node_new(m, edge.rank, edge.left, below, edge.entry);
        }
        if (i == count) {
            STACK_FREE(&edges);
            return below;
        }
        STACK_PUSH(&edges, {&entries[i * width], rank, below});
    }
}

static const value *entry_at(struct machine *m, const value *arguments) {
    int64_t index = integer_of(arguments[1]);
    uint32_t size = treap_size(arguments[0]);
    if (index < 0 || index >= size)
        machine_fail(m, m->pc, "index %" PRId64 " is outside a %s of size %" PRIu32, index,
                     treap_is_dict(arguments[0]) ? "dict" : "set", size);
    return treap_entry(arguments[0], (uint32_t)index);
}

/* An array of one part of each entry, in order. */
static value column(struct machine *m, value treap, int part) {
    struct tuple *array = array_allocate(m, treap_size(treap));
    machine_burn(m, (size_t)treap_size(treap) * WALK_STEP_BYTES);
    STACK(value) above;
    STACK_START(&above);
    for (size_t i = 0; above.count || !treap_is_empty(treap); i++) {
        for (; !treap_is_empty(treap); treap = treap_of(treap)->left)
            STACK_PUSH(&above, treap);
        const struct treap *node = treap_of(VECTOR_POP(&above));
        array->items[i] = node->entry[part];
        treap = node->right;
    }
    STACK_FREE(&above);
    return value_of_cell(array);
}

value primitive_dict_empty(struct machine *m, const value *arguments) {
    (void)m, (void)arguments;
    return EMPTY_DICT;
}

value primitive_dict_size(struct machine *m, const value *arguments) {
    (void)m;
    return value_of_integer(treap_size(arguments[0]));
}

value primitive_dict_find(struct machine *m, const value *arguments) {
    return search(m, arguments[0], arguments[1], NULL);
}

value primitive_dict_found(struct machine *m, const value *arguments) {
    if (treap_is_empty(arguments[0]))
        machine_fail(m, m->pc, "this dict is empty");
    return treap_of(arguments[0])->entry[VALUE];
}

value primitive_dict_put(struct machine *m, const value *arguments) {
    path turns;
    value found = search(m, arguments[0], arguments[1], &turns);
    if (treap_is_empty(found))
        return insert(m, &turns, found, arguments + 1);
    const struct treap *old = treap_of(found);
    const value entry[] = {old->entry[KEY], arguments[2]};
    return rebuild(m, &turns, node_new(m, rank_of(found), old->left, old->right, entry));
}

value primitive_dict_remove(struct machine *m, const value *arguments) {
    return without(m, arguments[0], arguments[1]);
}

value primitive_dict_key(struct machine *m, const value *arguments) {
    return entry_at(m, arguments)[KEY];
}

value primitive_dict_value(struct machine *m, const value *arguments) {
    return entry_at(m, arguments)[VALUE];
}

value primitive_dict_keys(struct machine *m, const value *arguments) {
    return column(m, arguments[0], KEY);
}

value primitive_dict_values(struct machine *m, const value *arguments) {
    return column(m, arguments[0], VALUE);
}

value primitive_set_items(struct machine *m, const value *arguments) {
    return column(m, arguments[0], KEY);
}

value primitive_set_empty(struct machine *m, const value *arguments) {
    (void)m, (void)arguments;
    return EMPTY_SET;
}

value primitive_set_size(struct machine *m, const value *arguments) {
    return primitive_dict_size(m, arguments);
}

value primitive_set_has(struct machine *m, const value *arguments) {
    return value_of_boolean(!treap_is_empty(primitive_dict_find(m, arguments)));
}

value primitive_set_add(struct machine *m, const value *arguments) {
    path turns;
    value found = search(m, arguments[0], arguments[1], &turns);
    if (treap_is_empty(found))
        return insert(m, &turns, found, arguments + 1);
    STACK_FREE(&turns);
    return arguments[0];
}

value primitive_set_remove(struct machine *m, const value *arguments) {
    return without(m, arguments[0], arguments[1]);
}

value primitive_set_item(struct machine *m, const value *arguments) {
    return entry_at(m, arguments)[KEY];
}
