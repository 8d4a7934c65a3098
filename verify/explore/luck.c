#include "verify/explore/luck.h"

static const struct transition *transition_of(struct luck_graph g, uint32_t edge) {
    return &g.e->cache.transitions.items[g.e->graph.labels.items[g.steps[edge]]];
}

/* NULL if the edge has fewer forks. */
static const struct fork *fork_of(struct luck_graph g, uint32_t edge, uint32_t depth) {
    struct slice forks = transition_of(g, edge)->forks;
    return depth < forks.count ? &g.e->cache.forks.items[forks.first + depth] : NULL;
}

/* Whether two edges of one node are the same step, and agree in so many forks. */
static bool are_siblings(struct luck_graph g, uint32_t one, uint32_t other, uint32_t depth) {
    const struct transition *a = transition_of(g, one), *b = transition_of(g, other);
    if (a->from.first != b->from.first || a->from.second != b->from.second ||
        a->from.pin != b->from.pin || a->choice.frame != b->choice.frame ||
        a->choice.message != b->choice.message || b->forks.count < depth)
        return false;
    for (uint32_t i = 0; i < depth; i++)
        if (fork_of(g, one, i)->taken != fork_of(g, other, i)->taken)
            return false;
    return true;
}

/* Drops each run of siblings that lacks a way of luck's fork at this depth. If some values have
 * not been tried, one of those might lead out. */
static void drop_lacking(struct luck_graph g, edge_path *edges, uint32_t depth) {
    size_t kept = 0;
    for (size_t from = 0, to; from < edges->count; from = to) {
        const uint32_t *items = edges->items;
        const struct fork *fork = fork_of(g, items[from], depth);
        uint32_t ways = 1;
        for (to = from + 1;
             fork && to < edges->count && are_siblings(g, items[from], items[to], depth); to++)
            ways += fork_of(g, items[to], depth)->taken != fork_of(g, items[to - 1], depth)->taken;
        if (fork && (fork->kind == FORK_SAMPLE || (fork->kind == FORK_LUCK && ways < fork->count)))
            continue;
        for (size_t i = from; i < to; i++)
            edges->items[kept++] = items[i];
    }
    edges->count = kept;
}

/* Lists the edges of a node that stay in its SCC, whatever luck does. */
static void list_staying(struct luck_graph g, const uint32_t *scc, uint32_t node,
                         edge_path *edges) {
    uint32_t depth = 0;
    edges->count = 0;
    for (uint32_t edge = g.first[node]; edge < g.first[node + 1]; edge++)
        if (scc[g.targets[edge]] == scc[node]) {
            uint32_t forks = transition_of(g, edge)->forks.count;
            depth = forks > depth ? forks : depth;
            VECTOR_PUSH(edges, edge);
        }
    while (depth-- > 0)
        drop_lacking(g, edges, depth);
}

/* Returns whether it has dropped any edge, which may have split an SCC. */
static bool prune_once(struct luck_graph g) {
    struct components sccs = components_find((struct digraph){g.count, g.first, g.targets});
    edge_path edges = {0};
    uint32_t kept = 0, before = g.first[g.count];
    for (uint32_t node = 0; node < g.count; node++) {
        list_staying(g, sccs.of, node, &edges);
        g.first[node] = kept;
        VECTOR_EACH (edge, &edges) {
            g.targets[kept] = g.targets[*edge];
            g.steps[kept++] = g.steps[*edge];
        }
    }
    g.first[g.count] = kept;
    VECTOR_FREE(&edges);
    components_free(&sccs);
    return kept < before;
}

bool luck_prune(struct luck_graph g) {
    while (prune_once(g))
        if (explorer_must_give_up(g.e, 0))
            return false;
    return true;
}

/* Completing a loop. An edge is due if the loop has taken another way of the same draw. */

enum { UNTAKEN, DUE, TAKEN };

/* A node that the search for the next edge has come to. */
struct hop {
    uint32_t node;
    uint32_t before, edge; /* an earlier hop, and the edge from it */
};

struct tour {
    struct luck_graph g;
    edge_path *loop;
    uint32_t at;
    struct table edges; /* to UNTAKEN, DUE or TAKEN */
    size_t due;
    VECTOR(struct hop) hops;
};

static bool is_lucky(struct luck_graph g, uint32_t edge) {
    for (uint32_t depth = 0; fork_of(g, edge, depth); depth++)
        if (fork_of(g, edge, depth)->kind == FORK_LUCK)
            return true;
    return false;
}

/* Moves along the loop's edges from this one on. */
static void take_from(struct tour *t, size_t index) {
    for (const uint32_t *edge = t->loop->items + index; edge < t->loop->items + t->loop->count;
         t->at = t->g.targets[*edge++]) {
        union table_value *own = table_at(&t->edges, *edge);
        bool is_new = own->number == UNTAKEN && is_lucky(t->g, *edge);
        t->due -= own->number == DUE;
        own->number = TAKEN;
        for (uint32_t other = t->g.first[t->at]; is_new && other < t->g.first[t->at + 1]; other++)
            if (are_siblings(t->g, *edge, other, 0) &&
                table_get(&t->edges, other).number == UNTAKEN) {
                table_at(&t->edges, other)->number = DUE;
                t->due++;
            }
    }
}

/* Finds the nearest edge that is due, or if none is, one to the start. It is the last hop's. */
static void find_way(struct tour *t, uint32_t start) {
    struct table seen = {0};
    bool is_found = false;
    t->hops.count = 0;
    VECTOR_PUSH(&t->hops, {.node = t->at});
    for (uint32_t next = 0; !is_found; next++) {
        uint32_t node = t->hops.items[next].node;
        for (uint32_t edge = t->g.first[node]; !is_found && edge < t->g.first[node + 1]; edge++) {
            uint32_t to = t->g.targets[edge];
            is_found = t->due ? table_get(&t->edges, edge).number == DUE : to == start;
            if (is_found || !table_at(&seen, to)->number++)
                VECTOR_PUSH(&t->hops, {to, next, edge});
        }
    }
    table_free(&seen);
}

void luck_complete_loop(struct luck_graph g, uint32_t start, edge_path *loop) {
    struct tour t = {.g = g, .loop = loop, .at = start};
    take_from(&t, 0);
    while (t.due || t.at != start) {
        size_t from = loop->count;
        find_way(&t, start);
        for (size_t at = t.hops.count - 1; at != 0; at = t.hops.items[at].before)
            VECTOR_PUSH(loop, t.hops.items[at].edge);
        VECTOR_REVERSE(loop, from);
        take_from(&t, from);
    }
    table_free(&t.edges);
    VECTOR_FREE(&t.hops);
}
