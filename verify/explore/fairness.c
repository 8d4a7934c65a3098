/* Finds the weakly fair endless runs that never meet a goal.
 *
 * With goals, a state is one molecule. A second graph has a node for each open goal of each state,
 * and an edge wherever a step leaves that goal open. An endless run that never meets it stays in
 * one component of this graph.
 *
 * A frame that can run is owed a turn, until it has run or has no message. If, from one node, some
 * such frame stays owed along every path inside the component, then no run that stays there is
 * fair, since each of its nodes can be reached from that one. Otherwise, paying the frames in turn
 * and going back to the node makes a fair loop. */
#include "verify/explore/explore.h"

#define NO_NODE UINT32_MAX

enum { NODE_BYTES = 48, EDGE_BYTES = 8 };

struct goal {
    uint32_t state, item;
    uint32_t faults; /* the set of it alone */
};

/* A node that a search has come to, with the owed frame's place there. */
struct trip {
    uint32_t node, item;
    uint32_t before, edge; /* an earlier trip, and the edge from it */
};

struct judge {
    struct explorer *e;
    const struct survey *survey;
    VECTOR(struct goal) goals;   /* the nodes */
    VECTOR(uint32_t) first_goal; /* by state, and one more */
    VECTOR(uint32_t) first, targets;
    VECTOR(uint32_t) steps; /* by edge: the edge between states that it follows */
    struct components components;
    struct table can_run; /* from a state to a flag for each item */
    VECTOR(struct trip) trips;
    VECTOR(uint32_t) owed;
    edge_path path;
};

static void decode(struct explorer *e, uint32_t state) {
    graph_unpack(&e->graph, state, &e->mixture);
    explorer_decode(e, &e->mixture);
}

static void add_goals(struct judge *j, uint32_t state) {
    struct chemistry *c = &j->e->chemistry;
    decode(j->e, state);
    for (uint32_t i = 0; i < c->soup->items.count; i++) {
        if (faults_wait_kind(&c->faults, &c->soup->items.items[i]) != WAIT_GOAL)
            continue;
        faults_add_stranded(&c->faults, &c->soup->items.items[i]);
        uint32_t faults = faults_take(&c->faults);
        if (explorer_is_news(j->e, faults))
            VECTOR_PUSH(&j->goals, {state, i, faults});
    }
}

/* Where an edge between states leaves an item: NO_ITEM if it is gone. */
static uint32_t item_after(struct explorer *e, uint32_t step, uint32_t item) {
    struct spot moved = explorer_moves(e, e->graph.reasons.items[step])[item];
    return moved.molecule == NO_MOLECULE ? NO_ITEM : moved.item;
}

static void add_edges(struct judge *j, struct goal goal) {
    const struct digraph *states = &j->survey->digraph;
    const uint32_t *component = j->survey->components.of;
    for (uint32_t step = states->first[goal.state]; step < states->first[goal.state + 1]; step++) {
        uint32_t to = states->targets[step];
        uint32_t item =
            component[to] == component[goal.state] ? item_after(j->e, step, goal.item) : NO_ITEM;
        for (uint32_t node = j->first_goal.items[to]; node < j->first_goal.items[to + 1]; node++)
            if (j->goals.items[node].item == item) {
                VECTOR_PUSH(&j->targets, node);
                VECTOR_PUSH(&j->steps, step);
            }
    }
}

static bool must_give_up(struct judge *j) {
    return explorer_must_give_up(j->e, j->goals.count * NODE_BYTES + j->targets.count * EDGE_BYTES);
}

/* Returns false if it has had to give up. */
static bool build(struct judge *j) {
    const struct survey *survey = j->survey;
    for (uint32_t state = 0; state < survey->digraph.count; state++) {
        VECTOR_PUSH(&j->first_goal, (uint32_t)j->goals.count);
        if (survey->has_cycle[survey->components.of[state]])
            add_goals(j, state);
        if (must_give_up(j))
            return false;
    }
    VECTOR_PUSH(&j->first_goal, (uint32_t)j->goals.count);
    VECTOR_EACH (goal, &j->goals) {
        VECTOR_PUSH(&j->first, (uint32_t)j->targets.count);
        add_edges(j, *goal);
        if (must_give_up(j))
            return false;
    }
    VECTOR_PUSH(&j->first, (uint32_t)j->targets.count);
    return true;
}

static const bool *who_can_run(struct judge *j, uint32_t node) {
    struct explorer *e = j->e;
    struct soup *soup = e->chemistry.soup;
    uint32_t state = j->goals.items[node].state;
    bool *flags = table_get(&j->can_run, state).pointer;
    if (flags)
        return flags;
    decode(e, state);
    flags = arena_allocate(&e->arena, soup->items.count * sizeof *flags);
    soup_list_choices(soup);
    VECTOR_EACH (choice, &soup->choices)
        flags[choice->frame] |= !soup_overtakes(soup, *choice);
    table_at(&j->can_run, state)->pointer = flags;
    return flags;
}

/* Where an edge leaves an owed frame: NO_ITEM if it is owed no more. */
static uint32_t owed_after(struct judge *j, uint32_t edge, uint32_t item) {
    item = item == NO_ITEM ? NO_ITEM : item_after(j->e, j->steps.items[edge], item);
    return item != NO_ITEM && who_can_run(j, j->targets.items[edge])[item] ? item : NO_ITEM;
}

/* Adds the edges of the last trip to the path, and carries the owed frames along them. */
static void travel(struct judge *j) {
    size_t from = j->path.count;
    for (size_t at = j->trips.count - 1; at != 0; at = j->trips.items[at].before)
        VECTOR_PUSH(&j->path, j->trips.items[at].edge);
    VECTOR_REVERSE(&j->path, from);
    for (uint32_t *edge = j->path.items + from; edge < j->path.items + j->path.count; edge++) {
        VECTOR_EACH (item, &j->owed)
            *item = owed_after(j, *edge, *item);
        *edge = j->steps.items[*edge];
    }
}

/* Goes the shortest way, inside the component, until the frame is paid and the run is at `end`.
 * NO_ITEM and NO_NODE ask for nothing. Returns where it has come to, or NO_NODE if it can't. */
static uint32_t go(struct judge *j, uint32_t start, uint32_t item, uint32_t end) {
    struct table seen = {0};
    uint32_t reached = item == NO_ITEM && (end == NO_NODE || end == start) ? start : NO_NODE;
    j->trips.count = 0;
    VECTOR_PUSH(&j->trips, {.node = start, .item = item});
    for (uint32_t next = 0; reached == NO_NODE && next < j->trips.count; next++) {
        struct trip from = j->trips.items[next];
        for (uint32_t edge = j->first.items[from.node];
             reached == NO_NODE && edge < j->first.items[from.node + 1]; edge++) {
            uint32_t node = j->targets.items[edge];
            if (j->components.of[node] != j->components.of[start])
                continue;
            struct trip trip = {node, owed_after(j, edge, from.item), next, edge};
            if (table_at(&seen, table_pair(node, trip.item))->number++)
                continue;
            VECTOR_PUSH(&j->trips, trip);
            if (trip.item == NO_ITEM && (end == NO_NODE || end == node))
                reached = node;
        }
    }
    table_free(&seen);
    if (reached != NO_NODE)
        travel(j);
    return reached;
}

static bool has_loop(const struct judge *j, uint32_t node) {
    for (uint32_t edge = j->first.items[node]; edge < j->first.items[node + 1]; edge++)
        if (j->components.of[j->targets.items[edge]] == j->components.of[node])
            return true;
    return false;
}

static void try_loop(struct judge *j, uint32_t start) {
    struct explorer *e = j->e;
    struct goal goal = j->goals.items[start];
    const bool *can_run = who_can_run(j, start);
    graph_unpack(&e->graph, goal.state, &e->mixture);
    j->owed.count = j->path.count = 0;
    for (uint32_t i = e->chemistry.molecules.items[e->mixture.portions.items->molecule].items;
         i-- > 0;)
        if (can_run[i])
            VECTOR_PUSH(&j->owed, i);
    uint32_t node = start;
    for (size_t i = 0; node != NO_NODE && i < j->owed.count; i++)
        node = go(j, node, j->owed.items[i], NO_NODE);
    if (node == NO_NODE)
        return;
    go(j, node, NO_ITEM, start);
    edge_path whole = {0};
    graph_add_way_in(&e->graph, goal.state, &whole);
    size_t loop = whole.count;
    VECTOR_EACH (step, &j->path)
        VECTOR_PUSH(&whole, *step);
    explorer_add_outcome(e, &whole, loop, goal.faults);
    VECTOR_FREE(&whole);
}

static void try_components(struct judge *j) {
    j->components =
        components_find((struct digraph){j->goals.count, j->first.items, j->targets.items});
    bool *tried = memory_allocate(j->components.count, sizeof *tried);
    for (uint32_t node = 0; node < j->goals.count && !must_give_up(j); node++) {
        if (!tried[j->components.of[node]] && has_loop(j, node) &&
            explorer_is_news(j->e, j->goals.items[node].faults))
            try_loop(j, node);
        tried[j->components.of[node]] = true;
    }
    memory_free(tried);
    components_free(&j->components);
}

void explorer_find_starved(struct explorer *e, const struct survey *survey) {
    struct judge j = {.e = e, .survey = survey};
    if (build(&j))
        try_components(&j);
    VECTOR_FREE(&j.goals);
    VECTOR_FREE(&j.first_goal);
    VECTOR_FREE(&j.first);
    VECTOR_FREE(&j.targets);
    VECTOR_FREE(&j.steps);
    VECTOR_FREE(&j.trips);
    VECTOR_FREE(&j.owed);
    VECTOR_FREE(&j.path);
    table_free(&j.can_run);
}
