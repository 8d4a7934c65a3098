/* Copies types into a view, breadth first, so that if a type is too large, it is its deepest parts
 * that are left out. Then it merges the nodes that stand for the same type. */
#include "types/tyco/view.h"

#include "support/memory.h"
#include <string.h>

/* Finds the nodes that stand for the same infinite type, as one minimises an automaton, by
 * Hopcroft's method. So `array(rec t. array(t))` is printed as `rec t. array(t)`.
 *
 * Nodes start in blocks of those that have the same kind and labels. A block is split if, at some
 * argument, only some of its members lead into a given other block. The smaller half becomes the
 * new block, so a node moves at most log n times. Variables and open types stand for unknown
 * types, so each is alone in its block from the start. */

/* A range of `members`, whose first `marked` nodes are about to be split off. */
struct block {
    uint32_t start, end, marked;
};

/* An edge, as listed at the node that it leads to: argument `position` of the node `source`. */
struct arrival {
    uint32_t source, position;
};

struct partition {
    struct view *view;
    uint32_t *members;          /* all nodes, block by block */
    uint32_t *place, *block_of; /* by node: its index in `members`, and its block */
    uint32_t *first_arrival;    /* by node, and one more for the end */
    struct arrival *arrivals;
    VECTOR(struct block) blocks;
    VECTOR(struct arrival) splitter;
    VECTOR(uint32_t) touched;
};

static int order(uint32_t a, uint32_t b) {
    return (a > b) - (a < b);
}

static bool is_unique(const struct view_node *node) {
    return node->cut || node->type->kind == TYPE_VARIABLE || node->open;
}

/* Nodes that are not open are alike if they are of one sort. A named int stays apart from others.
 */
static uint32_t sort_of(const struct view_node *node) {
    if (type_is_base(node->type) && node->name)
        return 3 + node->name->id;
    return type_is_interface(node->type) ? 0 : type_is_record(node->type) ? 1 : 2;
}

/* A node to be sorted. It carries its view, since qsort passes a comparison nothing else. */
struct sort_key {
    const struct view *view;
    uint32_t node;
};

/* Orders nodes by kind, labels and numbers of arguments, without looking at the arguments. */
static int by_surface(const void *left, const void *right) {
    const struct sort_key *left_key = left, *right_key = right;
    const struct view *view = left_key->view;
    uint32_t i = left_key->node, j = right_key->node;
    const struct view_node *a = &view->nodes.items[i], *b = &view->nodes.items[j];
    int result = order(is_unique(a) ? i + 1 : 0, is_unique(b) ? j + 1 : 0);
    result = result ? result : order(sort_of(a), sort_of(b));
    result = result ? result : order(a->field_count, b->field_count);
    for (uint32_t f = 0; !result && f < a->field_count; f++) {
        const struct type_field *x = view->fields.items[a->first_field + f];
        const struct type_field *y = view->fields.items[b->first_field + f];
        result =
            x->label != y->label ? order(x->label->id, y->label->id) : order(x->count, y->count);
    }
    return result;
}

static void make_first_blocks(struct partition *p) {
    uint32_t count = p->view->nodes.count, alike = 0, unique = count;
    struct sort_key *keys = memory_allocate(count, sizeof *keys);
    for (uint32_t n = 0; n < count; n++)
        keys[is_unique(&p->view->nodes.items[n]) ? --unique : alike++] =
            (struct sort_key){p->view, n};
    qsort(keys, alike, sizeof *keys, by_surface);
    for (uint32_t i = 0; i < count; i++) {
        p->members[i] = keys[i].node;
        if (i == 0 || by_surface(&keys[i - 1], &keys[i]))
            VECTOR_PUSH(&p->blocks, {.start = i});
        VECTOR_LAST(&p->blocks).end = i + 1;
        p->place[p->members[i]] = i;
        p->block_of[p->members[i]] = p->blocks.count - 1;
    }
    memory_free(keys);
}

/* Groups the edges by target with a counting sort. A node that is alone needs no splitting. */
static void list_arrivals(struct partition *p) {
    const struct view *view = p->view;
    VECTOR_EACH (node, &view->nodes)
        for (uint32_t i = 0; !is_unique(node) && i < node->edge_count; i++)
            p->first_arrival[view->edges.items[node->first_edge + i]]++;
    for (size_t n = 0; n < view->nodes.count; n++)
        p->first_arrival[n + 1] += p->first_arrival[n];
    for (uint32_t n = 0; n < view->nodes.count; n++) {
        const struct view_node *node = &view->nodes.items[n];
        for (uint32_t i = 0; !is_unique(node) && i < node->edge_count; i++) {
            uint32_t target = view->edges.items[node->first_edge + i];
            p->arrivals[--p->first_arrival[target]] = (struct arrival){n, i};
        }
    }
}

static void mark(struct partition *p, uint32_t node) {
    struct block *block = &p->blocks.items[p->block_of[node]];
    if (!block->marked)
        VECTOR_PUSH(&p->touched, p->block_of[node]);
    uint32_t front = block->start + block->marked++, displaced = p->members[front];
    p->members[p->place[node]] = displaced;
    p->place[displaced] = p->place[node];
    p->members[front] = node;
    p->place[node] = front;
}

static void split_touched(struct partition *p) {
    while (p->touched.count) {
        struct block *block = &p->blocks.items[VECTOR_POP(&p->touched)];
        uint32_t middle = block->start + block->marked;
        block->marked = 0;
        if (middle == block->end)
            continue;
        struct block half = *block;
        if (middle - block->start <= block->end - middle)
            half.end = block->start = middle;
        else
            half.start = block->end = middle;
        for (uint32_t i = half.start; i < half.end; i++)
            p->block_of[p->members[i]] = p->blocks.count;
        VECTOR_PUSH(&p->blocks, half);
    }
}

static int by_position(const void *left, const void *right) {
    const struct arrival *a = left, *b = right;
    return order(a->position, b->position);
}

static void split_by(struct partition *p, struct block block) {
    p->splitter.count = 0;
    for (uint32_t i = block.start; i < block.end; i++) {
        uint32_t node = p->members[i];
        for (uint32_t a = p->first_arrival[node]; a < p->first_arrival[node + 1]; a++)
            VECTOR_PUSH(&p->splitter, p->arrivals[a]);
    }
    struct arrival *arrivals = p->splitter.items;
    size_t count = p->splitter.count;
    if (count > 1)
        qsort(arrivals, count, sizeof *arrivals, by_position);
    for (size_t i = 0; i < count; i++) {
        mark(p, arrivals[i].source);
        if (i + 1 == count || arrivals[i + 1].position != arrivals[i].position)
            split_touched(p);
    }
}

/* Redirects edges so that nodes that stand for the same type are reached through just one of them.
 */
void view_minimise(struct view *view) {
    size_t count = view->nodes.count;
    struct partition p = {
        .view = view,
        .members = memory_allocate(count, sizeof(uint32_t)),
        .place = memory_allocate(count, sizeof(uint32_t)),
        .block_of = memory_allocate(count, sizeof(uint32_t)),
        .first_arrival = memory_allocate(count + 1, sizeof(uint32_t)),
        .arrivals = memory_allocate(view->edges.count, sizeof(struct arrival)),
    };
    VECTOR_RESERVE(&p.blocks, 1);
    make_first_blocks(&p);
    list_arrivals(&p);
    for (size_t b = 0; b < p.blocks.count; b++)
        split_by(&p, p.blocks.items[b]);
    for (size_t n = 0; n < count; n++) {
        struct view_node *kept = &view->nodes.items[p.members[p.blocks.items[p.block_of[n]].start]];
        kept->name = kept->name ? kept->name : view->nodes.items[n].name;
    }
    VECTOR_EACH (edge, &view->edges)
        *edge = p.members[p.blocks.items[p.block_of[*edge]].start];
    memory_free(p.members);
    memory_free(p.place);
    memory_free(p.block_of);
    memory_free(p.first_arrival);
    memory_free(p.arrivals);
    VECTOR_FREE(&p.blocks);
    VECTOR_FREE(&p.splitter);
    VECTOR_FREE(&p.touched);
}

static void add_edge(struct view *view, struct type_graph *graph, struct type *type) {
    type = type_find(graph, type);
    if (!type->mark) {
        VECTOR_PUSH(&view->nodes, {.type = type, .open = type_is_open(type)});
        type->mark = view->nodes.count;
    }
    VECTOR_PUSH(&view->edges, type->mark - 1);
}

static int by_label(const void *left, const void *right) {
    const struct type_field *const *a = left, *const *b = right;
    return strcmp((*a)->label->text, (*b)->label->text);
}

static void expand(struct view *view, struct type_graph *graph, size_t index, size_t most) {
    struct view_node node = view->nodes.items[index];
    node.first_field = view->fields.count;
    node.first_edge = view->edges.count;
    const struct type_field *field = node.type->fields;
    bool wanted = view->fields.count < most || node.type->kind == TYPE_CONSTRUCTOR;
    for (; field && wanted && node.field_count < most; field = field->next, node.field_count++)
        VECTOR_PUSH(&view->fields, field);
    node.cut = field != NULL;
    if (node.field_count > 1)
        qsort(view->fields.items + node.first_field, node.field_count, sizeof field, by_label);
    for (size_t f = node.first_field; f < view->fields.count; f++)
        for (uint32_t i = 0; i < view->fields.items[f]->count; i++)
            add_edge(view, graph, view->fields.items[f]->arguments[i]);
    node.edge_count = view->edges.count - node.first_edge;
    view->nodes.items[index] = node;
}

void view_copy(struct view *view, struct type_graph *graph, struct type **roots, size_t count,
               size_t most) {
    *view = (struct view){0};
    VECTOR_RESERVE(&view->fields, 1);
    for (size_t i = 0; i < count; i++)
        add_edge(view, graph, roots[i]);
    for (size_t i = 0; i < view->nodes.count; i++)
        expand(view, graph, i, most);
    VECTOR_EACH (node, &view->nodes)
        node->type->mark = 0;
}

void view_build(struct view *view, struct type_graph *graph, struct type **roots, size_t count,
                size_t most) {
    view_copy(view, graph, roots, count, most);
    view_minimise(view);
}

void view_free(struct view *view) {
    VECTOR_FREE(&view->nodes);
    VECTOR_FREE(&view->fields);
    VECTOR_FREE(&view->edges);
}
