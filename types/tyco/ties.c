/* Keeps the occurrences of labels in sets, by union-find. The root of a set is its oldest method,
 * if it has one. */
#include "types/tyco/ties.h"

struct tie {
    size_t link; /* its own index at a root */
    struct span method;
    bool own;   /* the program writes this occurrence */
    bool fixed; /* at a root: some occurrence in the set is not its own */
};

static size_t index_of(struct ties *ties, const struct type_field *field) {
    uint64_t *number =
        &table_at(&ties->by_origin, table_pair(field->origin.span.start, field->label->id))->number;
    if (!*number) {
        VECTOR_PUSH(&ties->nodes, {.link = ties->nodes.count});
        *number = ties->nodes.count;
    }
    return (size_t)*number - 1;
}

static size_t root_from(struct ties *ties, size_t at) {
    struct tie *nodes = ties->nodes.items;
    while (nodes[at].link != at) {
        nodes[at].link = nodes[nodes[at].link].link;
        at = nodes[at].link;
    }
    return at;
}

static size_t root_of(struct ties *ties, const struct type_field *field) {
    return root_from(ties, index_of(ties, field));
}

void ties_join(struct ties *ties, const struct type_field *one, const struct type_field *other) {
    size_t a = root_of(ties, one), b = root_of(ties, other);
    size_t older = a < b ? a : b, newer = a < b ? b : a;
    struct tie *nodes = ties->nodes.items;
    if (nodes[newer].method.end && !nodes[older].method.end)
        nodes[older].link = newer;
    else
        nodes[newer].link = older;
}

void ties_add_method(struct ties *ties, const struct type_field *field) {
    size_t root = root_of(ties, field);
    ties->nodes.items[root].method = field->origin.span;
}

struct span ties_method(struct ties *ties, const struct type_field *field) {
    size_t root = root_of(ties, field);
    return ties->nodes.items[root].method;
}

void ties_add_own(struct ties *ties, const struct type_field *field) {
    size_t index = index_of(ties, field);
    ties->nodes.items[index].own = true;
}

void ties_finish(struct ties *ties) {
    for (size_t i = 0; i < ties->nodes.count; i++)
        ties->nodes.items[root_from(ties, i)].fixed |= !ties->nodes.items[i].own;
}

bool ties_is_fixed(struct ties *ties, const struct type_field *field) {
    size_t root = root_of(ties, field);
    return ties->nodes.items[root].fixed;
}

void ties_free(struct ties *ties) {
    table_free(&ties->by_origin);
    VECTOR_FREE(&ties->nodes);
}
