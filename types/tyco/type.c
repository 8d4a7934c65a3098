/* The graph of types, and the three things that inference does with it: it links nodes in a way
 * that can be undone, unifies them, and generalises them to schemes. */
#include "types/tyco/type.h"

#include "support/limits.h"
#include "types/tyco/ties.h"

/* Makes, finds and changes type nodes. While a unification is under way each change is written on
 * a trail, the shortening of links included, so that a failure leaves the graph as it was. */

static void remember(struct type_graph *graph, struct type *type) {
    if (graph->recording)
        VECTOR_PUSH(&graph->trail,
                    {type, type->link, type->name, type->level, type->field_count, type->usual});
}

struct type *type_new(struct type_graph *graph, enum type_kind kind, uint32_t level,
                      struct type_origin origin) {
    struct type *type = ARENA_NEW(&graph->arena, struct type);
    *type = (struct type){.kind = kind, .level = level, .origin = origin};
    return type;
}

struct type *type_variable(struct type_graph *graph, uint32_t level) {
    return type_new(graph, TYPE_VARIABLE, level, (struct type_origin){0});
}

struct type **type_list(struct type_graph *graph, uint32_t count) {
    return ARENA_ARRAY(&graph->arena, struct type *, count);
}

/* Where the label's field is, or would go. Each step uses up one bit of the id, so the tree is
 * shallow with no balancing, and the newest field is always a leaf. */
static struct type_field **slot_of(struct type *type, const struct symbol *label) {
    struct type_field **slot = &type->tree;
    for (uint32_t bits = label->id; *slot && (*slot)->label != label; bits >>= 1)
        slot = &(*slot)->below[bits & 1];
    return slot;
}

struct type_field *type_field(struct type *type, const struct symbol *label) {
    return *slot_of(type, label);
}

void type_add_field(struct type_graph *graph, struct type *type, const struct type_field *model) {
    struct type_field *field = ARENA_NEW(&graph->arena, struct type_field);
    *field = *model;
    field->next = type->fields;
    field->below[0] = field->below[1] = NULL;
    remember(graph, type);
    *slot_of(type, field->label) = field;
    type->fields = field;
    type->field_count++;
}

struct type **type_add_label(struct type_graph *graph, struct type *type,
                             const struct symbol *label, uint32_t count,
                             struct type_origin origin) {
    struct type_field field = {
        .label = label, .arguments = type_list(graph, count), .count = count, .origin = origin};
    type_add_field(graph, type, &field);
    return field.arguments;
}

struct type *type_construct(struct type_graph *graph, const struct symbol *name,
                            struct type *const *arguments, uint32_t count, uint32_t level,
                            struct type_origin origin) {
    struct type *type = type_new(graph, TYPE_CONSTRUCTOR, level, origin);
    struct type **own = type_add_label(graph, type, name, count, (struct type_origin){0});
    for (uint32_t i = 0; i < count; i++)
        own[i] = arguments[i];
    return type;
}

struct type *type_record(struct type_graph *graph, bool open, uint32_t level,
                         struct type_origin origin) {
    return type_new(graph, open ? TYPE_OPEN_RECORD : TYPE_CLOSED_RECORD, level, origin);
}

struct type *type_variant(struct type_graph *graph, struct type *row, uint32_t level,
                          struct type_origin origin) {
    struct type *type = type_new(graph, TYPE_CLOSED, level, origin);
    type_add_label(graph, type, graph->val, 1, origin)[0] = row;
    return type;
}

struct type *type_list_of(struct type_graph *graph, struct type *item, bool open, uint32_t level,
                          struct type_origin origin) {
    struct type *row = type_new(graph, open ? TYPE_OPEN : TYPE_CLOSED, level, origin);
    struct type *list = type_variant(graph, row, level, origin);
    if (origin.cause == CAUSE_LIST)
        origin.cause = CAUSE_VARIANT;
    type_add_label(graph, row, graph->nil, 0, origin);
    struct type **pair = type_add_label(graph, row, graph->cons, 2, origin);
    pair[0] = item;
    pair[1] = list;
    return list;
}

struct type *type_restate(struct type_graph *graph, const struct type *base,
                          struct type_origin origin) {
    struct type *type = type_new(graph, TYPE_CONSTRUCTOR, 0, origin);
    type->fields = type->tree = base->fields;
    type->field_count = 1;
    return type;
}

/* A variable that an annotation names. It should stay as it is, so its origin is moved to the place
 * that changes it, for the error to point at. */
static bool is_written(const struct type *type) {
    return type->kind == TYPE_VARIABLE && type->name && !type->link;
}

void type_link(struct type_graph *graph, struct type *from, struct type *to) {
    remember(graph, from);
    if (is_written(from))
        from->origin.span = graph->here;
    from->link = to;
}

struct type *type_find(struct type_graph *graph, struct type *type) {
    struct type *root = type;
    while (root->link)
        root = root->link;
    while (type->link && type->link != root) {
        struct type *next = type->link;
        type_link(graph, type, root);
        type = next;
    }
    return root;
}

static void lower_node(struct type_graph *graph, struct type *type, uint32_t level) {
    type = type_find(graph, type);
    if (type->level <= level)
        return;
    remember(graph, type);
    type->level = level;
    if (is_written(type))
        type->origin.span = graph->here;
    VECTOR_PUSH(&graph->stack, type);
}

void type_lower(struct type_graph *graph, struct type *type, uint32_t level) {
    lower_node(graph, type, level);
    while (graph->stack.count) {
        const struct type *next = VECTOR_POP(&graph->stack);
        for (const struct type_field *field = next->fields; field; field = field->next) {
            graph->steps += 1 + field->count;
            for (uint32_t i = 0; i < field->count; i++)
                lower_node(graph, field->arguments[i], level);
        }
    }
}

void type_begin(struct type_graph *graph) {
    graph->recording = true;
}

void type_commit(struct type_graph *graph) {
    graph->recording = false;
    graph->trail.count = 0;
}

void type_undo(struct type_graph *graph) {
    graph->recording = false;
    while (graph->trail.count) {
        struct type_change change = VECTOR_POP(&graph->trail);
        struct type *type = change.type;
        type->link = change.link;
        type->name = change.name;
        type->level = change.level;
        type->usual = change.usual;
        for (; type->field_count > change.field_count; type->field_count--) {
            *slot_of(type, type->fields->label) = NULL;
            type->fields = type->fields->next;
        }
    }
}

void type_graph_free(struct type_graph *graph) {
    arena_free(&graph->arena);
    VECTOR_FREE(&graph->trail);
    VECTOR_FREE(&graph->stack);
}

bool type_in_range(const struct type_graph *graph, enum type_range range, const struct type *type) {
    return type->range >= range || type->fields == graph->integer->fields ||
           type->fields == graph->real->fields ||
           (type->fields == graph->string->fields && range <= RANGE_ORDER) ||
           (type->fields == graph->boolean->fields && range <= RANGE_EQUALITY);
}

void type_suggest(struct type_graph *graph, struct type *type, enum type_usual usual,
                  struct span span) {
    type = type_find(graph, type);
    if (type->kind != TYPE_VARIABLE || type->usual >= usual)
        return;
    remember(graph, type);
    if (!type->range && !type->name)
        type->origin.span = span;
    type->usual = (uint8_t)usual;
}

void type_default(struct type_graph *graph, struct type *type) {
    type = type_find(graph, type);
    if (type->kind != TYPE_VARIABLE || (!type->range && !type->usual))
        return;
    bool is_text = !type->range && (type->usual == USUAL_TEXT || type->usual == USUAL_TEXT_WITHIN);
    struct type_origin origin = {is_text                       ? CAUSE_USUAL_TEXT
                                 : type->range == RANGE_NUMBER ? CAUSE_USUAL_NUMBER
                                                               : CAUSE_USUAL_COMPARED,
                                 .span = type->origin.span};
    type_link(graph, type, type_restate(graph, is_text ? graph->string : graph->integer, origin));
}

/* Makes two types equal. Linking two nodes before visiting their children is what ends the walk on
 * a cycle, so there is no occurs check. Pairs are taken breadth first, which finds the mismatch
 * with the shortest path. Only the node with fewer fields is ever scanned. */

static bool fail(struct unifier *u, enum mismatch_kind kind, const struct symbol *label) {
    struct mismatch *m = &u->mismatch;
    m->kind = kind;
    m->found_field = label ? type_field(m->found, label) : NULL;
    m->expected_field = label ? type_field(m->expected, label) : NULL;
    return false;
}

static void bind(struct unifier *u, struct type *variable, struct type *type, struct span span) {
    /* A predefined type has no place for a note to point at, so it takes this one. */
    if (type_is_base(type) && type->origin.cause == CAUSE_PREDEFINED)
        type = type_restate(u->graph, type,
                            variable->range ? variable->origin
                                            : (struct type_origin){CAUSE_IO, .span = span});
    type_suggest(u->graph, type, variable->usual, variable->origin.span);
    type_lower(u->graph, type, variable->level);
    type_link(u->graph, variable, type);
    u->variables_bound++;
}

/* Fails if `closed` is closed and lacks a label of `other`. */
static bool covers(struct unifier *u, struct type *closed, const struct type *other) {
    if (type_is_open(closed))
        return true;
    for (const struct type_field *field = other->fields; field; field = field->next)
        if (!type_field(closed, field->label))
            return fail(u, MISMATCH_LABEL, field->label);
    return true;
}

/* Which of two compatible nodes stands for both. Notes point at it, so a tie goes to the one
 * written first. */
static bool outranks(const struct type *a, const struct type *b) {
    if (a->kind != b->kind)
        return !type_is_open(a);
    if (a->field_count != b->field_count)
        return a->field_count > b->field_count;
    return a->origin.span.start < b->origin.span.start;
}

static bool merge(struct unifier *u, struct type *found, struct type *expected) {
    if (!covers(u, expected, found) || !covers(u, found, expected))
        return false;
    struct type *kept = outranks(found, expected) ? found : expected;
    struct type *gone = kept == found ? expected : found;
    type_lower(u->graph, kept, gone->level);
    type_lower(u->graph, gone, kept->level);
    type_link(u->graph, gone, kept);
    if (gone->name && !kept->name) {
        remember(u->graph, kept);
        kept->name = gone->name;
    }
    for (const struct type_field *field = gone->fields; field; field = field->next) {
        const struct type_field *twin = type_field(kept, field->label);
        if (!twin) {
            type_add_field(u->graph, kept, field);
            continue;
        }
        if (u->ties)
            ties_join(u->ties, twin, field);
        if (twin->count != field->count)
            return fail(u, MISMATCH_ARITY, field->label);
        struct type **left = (kept == found ? twin : field)->arguments;
        struct type **right = (kept == found ? field : twin)->arguments;
        for (uint32_t i = 0; i < field->count; i++)
            VECTOR_PUSH(&u->pairs, {left[i], right[i], field->label, i, u->mismatch.pair});
    }
    return true;
}

static bool admits(const struct unifier *u, const struct type *variable, const struct type *type) {
    return variable->kind == TYPE_VARIABLE && type_in_range(u->graph, variable->range, type);
}

static bool unify_pair(struct unifier *u, uint32_t index, struct span span) {
    struct type *found = type_find(u->graph, u->pairs.items[index].found);
    struct type *expected = type_find(u->graph, u->pairs.items[index].expected);
    if (found == expected)
        return true;
    if (admits(u, found, expected) && !(is_written(found) && admits(u, expected, found))) {
        bind(u, found, expected, span);
        return true;
    }
    if (admits(u, expected, found)) {
        bind(u, expected, found, span);
        return true;
    }
    u->mismatch = (struct mismatch){.pair = index, .found = found, .expected = expected};
    if (found->range || expected->range)
        return fail(u, MISMATCH_KIND, NULL);
    if ((type_is_interface(found) && type_is_interface(expected)) ||
        (type_is_record(found) && type_is_record(expected)))
        return merge(u, found, expected);
    if (found->kind != expected->kind || found->fields->label != expected->fields->label)
        return fail(u, MISMATCH_KIND, NULL);
    /* Equal base types stay apart, so that each keeps its own origin. */
    return type_is_base(found) || merge(u, found, expected);
}

bool type_unify(struct unifier *u, struct type *found, struct type *expected, struct span span) {
    u->pairs.count = 0;
    u->graph->here = span;
    VECTOR_PUSH(&u->pairs, {.found = found, .expected = expected});
    type_begin(u->graph);
    for (uint32_t i = 0; i < u->pairs.count; i++) {
        if (!unify_pair(u, i, span)) {
            type_undo(u->graph);
            return false;
        }
    }
    type_commit(u->graph);
    return true;
}

void unifier_free(struct unifier *u) {
    VECTOR_FREE(&u->pairs);
}

/* Polymorphism. A scheme is the type of a definition with some nodes marked generic, and each use
 * of the definition gets fresh copies of those. The variables and open types that nothing outside
 * the definition uses are generic, and so is any node that reaches one. All other nodes are shared
 * by the uses, which keeps most copies small. */

/* A node whose level is above the outer one, so that it may become generic. The type's `mark`, and
 * the numbers below, are indices plus one, with 0 for none. */
struct young {
    struct type *type;
    uint32_t parents; /* the first of its edges */
};

struct edge {
    uint32_t parent, next;
};

struct generaliser {
    struct type_graph *graph;
    uint32_t outer;
    VECTOR(struct young) nodes;
    VECTOR(struct edge) edges;
};

static void reach(struct generaliser *g, struct type *type, uint32_t parent) {
    type = type_find(g->graph, type);
    if (type->level > g->outer && type->range)
        type_default(g->graph, type);
    type = type_find(g->graph, type);
    if (type->level <= g->outer)
        return;
    if (!type->mark) {
        VECTOR_PUSH(&g->nodes, {type, 0});
        type->mark = g->nodes.count;
    }
    if (parent) {
        struct young *young = &g->nodes.items[type->mark - 1];
        VECTOR_PUSH(&g->edges, {parent, young->parents});
        young->parents = g->edges.count;
    }
}

static void make_generic(struct type_graph *graph, struct type *type) {
    if (!type->generic)
        VECTOR_PUSH(&graph->stack, type);
    type->generic = true;
}

static void spread_to_parents(struct generaliser *g) {
    while (g->graph->stack.count) {
        const struct type *type = VECTOR_POP(&g->graph->stack);
        for (uint32_t e = g->nodes.items[type->mark - 1].parents; e && g->edges.items;) {
            struct edge edge = g->edges.items[e - 1];
            make_generic(g->graph, g->nodes.items[edge.parent - 1].type);
            e = edge.next;
        }
    }
}

void scheme_generalise(struct type_graph *graph, struct type **types, size_t count,
                       uint32_t outer) {
    struct generaliser g = {.graph = graph, .outer = outer};
    VECTOR_RESERVE(&g.nodes, count);
    for (size_t i = 0; i < count; i++)
        reach(&g, types[i], 0);
    for (uint32_t n = 0; n < g.nodes.count; n++) {
        struct type *type = g.nodes.items[n].type;
        if (type->kind == TYPE_VARIABLE || type_is_open(type))
            make_generic(graph, type);
        for (const struct type_field *field = type->fields; field; field = field->next) {
            graph->steps += 1 + field->count;
            for (uint32_t i = 0; i < field->count; i++)
                reach(&g, field->arguments[i], n + 1);
        }
    }
    spread_to_parents(&g);
    VECTOR_EACH (young, &g.nodes) {
        young->type->mark = 0;
        if (!young->type->generic)
            young->type->level = outer;
    }
    VECTOR_FREE(&g.nodes);
    VECTOR_FREE(&g.edges);
}

/* Copies each node only once. The graph's stack holds each original followed by its copy, and the
 * original's `mark` says where. A copy gets its fields later, so a cycle causes no endless walk. */
static struct type *copy_node(struct type_graph *graph, struct type *type, uint32_t level) {
    type = type_find(graph, type);
    if (!type->generic)
        return type;
    if (!type->mark) {
        VECTOR_PUSH(&graph->stack, type);
        type->mark = graph->stack.count;
        struct type *copy = type_new(graph, type->kind, level, type->origin);
        copy->usual = type->usual == USUAL_TEXT       ? USUAL_TEXT_WITHIN
                      : type->usual == USUAL_COMPARED ? USUAL_COMPARED_WITHIN
                                                      : type->usual;
        copy->next_copy = type->copies;
        type->copies = copy;
        VECTOR_PUSH(&graph->stack, copy);
        graph->copied++;
    }
    return graph->stack.items[type->mark];
}

static struct type **copy_list(struct type_graph *graph, struct type **types, uint32_t count,
                               uint32_t level) {
    struct type **copies = type_list(graph, count);
    for (uint32_t i = 0; i < count; i++)
        copies[i] = copy_node(graph, types[i], level);
    return copies;
}

struct type **scheme_instantiate(struct type_graph *graph, struct type **types, uint32_t count,
                                 uint32_t level) {
    struct type **copies = copy_list(graph, types, count, level);
    for (size_t i = 0; i < graph->stack.count && graph->copied <= LIMIT_TYPE_NODES; i += 2) {
        struct type *original = graph->stack.items[i], *copy = graph->stack.items[i + 1];
        if (original->kind != TYPE_VARIABLE)
            copy->name = original->name;
        for (const struct type_field *field = original->fields; field; field = field->next) {
            struct type_field model = *field;
            model.arguments = copy_list(graph, field->arguments, field->count, level);
            type_add_field(graph, copy, &model);
            graph->copied += 1 + field->count;
        }
    }
    for (size_t i = 0; i < graph->stack.count; i += 2)
        graph->stack.items[i]->mark = 0;
    graph->stack.count = 0;
    return graph->copied <= LIMIT_TYPE_NODES ? copies : NULL;
}
