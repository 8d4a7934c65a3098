/* Keeps the names of types, and matches types against them. */
#include "types/tyco/alias.h"

#include "types/tyco/shape.h"

/* A hash of the labels that a reader would know the type by. */
static uint64_t labels_of(struct type_graph *graph, struct type *type) {
    struct type *cases = shape_cases(graph, type);
    uint64_t hash = 0;
    for (const struct type_field *f = (cases ? cases : type)->fields; f; f = f->next)
        hash += hash_number(table_pair(f->label->id, f->count));
    return hash;
}

static bool has_own_labels(struct type_graph *graph, struct type *type) {
    return shape_of(graph, type) == SHAPE_VARIANT ||
           (type->fields && type->kind != TYPE_CONSTRUCTOR && !shape_plain(graph, type));
}

void aliases_add(struct aliases *aliases, struct type_graph *graph, struct alias *alias) {
    if (alias->binder) {
        table_at(&aliases->by_binder, alias->binder->id)->pointer = alias;
        table_at(&aliases->by_name, alias->binder->name->id)->pointer = alias;
    }
    if (alias->binder && !has_own_labels(graph, alias->type))
        return;
    union table_value *first = table_at(&aliases->by_labels, labels_of(graph, alias->type));
    alias->next = first->pointer;
    first->pointer = alias;
}

const struct alias *alias_named(const struct aliases *aliases, const struct tyco_binder *binder) {
    return binder ? table_get(&aliases->by_binder, binder->id).pointer : NULL;
}

bool aliases_have(const struct aliases *aliases, const struct symbol *name) {
    return table_get(&aliases->by_name, name->id).pointer;
}

const struct alias *aliases_like(const struct aliases *aliases, struct type_graph *graph,
                                 struct type *type) {
    return aliases->by_labels.count ? table_get(&aliases->by_labels, labels_of(graph, type)).pointer
                                    : NULL;
}

struct pair {
    struct type *type;
    uint32_t node;
};

struct matcher {
    const struct view *view;
    const struct table *closed;
    bool is_declared;
    struct table nodes; /* for each of the alias's types, its node plus one */
    VECTOR(struct pair) pairs;
};

static bool match_pair(struct matcher *m, struct type *type, uint32_t index) {
    union table_value *known = table_at(&m->nodes, (uintptr_t)type);
    if (known->number)
        return known->number == index + 1;
    known->number = index + 1;
    if (type->kind == TYPE_VARIABLE)
        return true;
    const struct view_node *node = &m->view->nodes.items[index];
    bool open = type_is_open(type) && !table_get(m->closed, (uintptr_t)type).number;
    if (node->cut || (node->open != open && (open || !node->may_close || !m->is_declared)) ||
        node->field_count != type->field_count ||
        type_is_record(type) != type_is_record(node->type) ||
        type_is_interface(type) != type_is_interface(node->type))
        return false;
    const uint32_t *edge = m->view->edges.items + node->first_edge;
    for (uint32_t f = 0; f < node->field_count; f++) {
        const struct type_field *field = m->view->fields.items[node->first_field + f];
        const struct type_field *twin = type_field(type, field->label);
        if (!twin || twin->count != field->count)
            return false;
        for (uint32_t i = 0; i < field->count; i++)
            VECTOR_PUSH(&m->pairs, {twin->arguments[i], *edge++});
    }
    return true;
}

bool alias_fits(const struct alias *alias, struct type_graph *graph, const struct table *closed,
                const struct view *view, uint32_t node, uint32_t *arguments) {
    struct matcher m = {.view = view, .closed = closed, .is_declared = alias->binder};
    bool fits = alias->type->kind != TYPE_VARIABLE;
    VECTOR_PUSH(&m.pairs, {alias->type, node});
    for (size_t i = 0; fits && i < m.pairs.count; i++)
        fits = match_pair(&m, type_find(graph, m.pairs.items[i].type), m.pairs.items[i].node);
    for (uint32_t i = 0; fits && i < alias->count; i++) {
        arguments[i] = (uint32_t)table_get(&m.nodes, (uintptr_t)alias->parameters[i]).number;
        fits = arguments[i]-- != 0;
    }
    table_free(&m.nodes);
    VECTOR_FREE(&m.pairs);
    return fits;
}

void aliases_free(struct aliases *aliases) {
    table_free(&aliases->by_binder);
    table_free(&aliases->by_name);
    table_free(&aliases->by_labels);
}
