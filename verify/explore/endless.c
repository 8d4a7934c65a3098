#include "verify/explore/endless.h"

#include "verify/explore/explorer.h"
#include "verify/explore/luck.h"
#include "verify/explore/steps.h"

/* Lost replies and deadlocks. Most objects that will never get a message become garbage, which a
 * state records. The rest wait at a channel that a live process holds, and never sends to. Such an
 * object is still waiting when the run has reached a bottom SCC, one that it can't leave; and
 * there, every state leads to every other. So it is enough to follow the objects of one state of
 * each bottom SCC. */

enum { VISIT_BYTES = 96 };

/* A state, and where the object that is being followed is in it. */
struct visit {
    uint32_t state;
    struct item_place place;
};

/* An object that awaits a reply or waits part-way, with its index in the state. */
struct suspect {
    struct item_place place;
    uint32_t index;
};

typedef VECTOR(struct suspect) suspect_list;

struct follower {
    struct explorer *e;
    const struct scc_graph *shape;
    VECTOR(struct visit) visits;
    struct table seen;   /* (state, number of a place) */
    struct table places; /* to their numbers */
    struct state_vector vector;
    bool takes_echoes;
};

static void visit(struct follower *f, uint32_t state, struct item_place place) {
    union table_value *number = table_at(&f->places, table_pair(place.component, place.item));
    number->number = number->number ? number->number : f->places.count;
    if (!table_at(&f->seen, table_pair(state, (uint32_t)number->number))->number++)
        VECTOR_PUSH(&f->visits, {state, place});
}

/* Follows the object along an edge. It may be in either participant, or in another copy of its
 * component, which the edge leaves alone. Returns whether the edge can give it a message. */
static bool follow_edge(struct follower *f, struct item_place place, uint32_t copies,
                        uint32_t edge) {
    struct explorer *e = f->e;
    uint32_t transition = e->graph.labels.items[edge], to = e->graph.targets.items[edge];
    struct participants from = e->cache.transitions.items[transition].from;
    const uint32_t participants[] = {from.first, from.second};
    if (e->cache.transitions.items[transition].takes_echo && !f->takes_echoes)
        return false;
    for (size_t i = 0; i < COUNT_OF(participants); i++) {
        if (participants[i] != place.component)
            continue;
        uint32_t before = i ? e->cache.components.items[from.first].items : 0;
        struct item_place moved = explorer_moves(e, transition)[before + place.item];
        if (moved.component == NO_COMPONENT)
            return true;
        visit(f, to, moved);
        copies--;
    }
    if (copies)
        visit(f, to, place);
    return false;
}

static uint32_t copies_in(struct follower *f, struct visit at) {
    graph_unpack(&f->e->graph, at.state, &f->vector);
    const struct element *element = f->vector.elements.items;
    while (element->component != at.place.component)
        element++;
    return element->count;
}

/* Searches every run from the state for one in which the object gets a message. */
static bool is_never_woken(struct follower *f, uint32_t state, struct item_place place) {
    const uint32_t *first = f->shape->digraph.first;
    table_free(&f->seen);
    f->visits.count = 0;
    visit(f, state, place);
    for (size_t next = 0; next < f->visits.count; next++) {
        struct visit at = f->visits.items[next];
        uint32_t copies = copies_in(f, at);
        if (explorer_must_give_up(f->e, f->visits.count * VISIT_BYTES))
            return false;
        for (uint32_t edge = first[at.state]; edge < first[at.state + 1]; edge++)
            if (follow_edge(f, at.place, copies, edge))
                return false;
    }
    return true;
}

/* An echo that is there already may stand for nothing, but one that a later step leaves stands for
 * a duplicate that some run has. The graph does not tell the two apart. */
static bool is_stranded(struct follower *f, uint32_t state, struct item_place place) {
    f->takes_echoes = false;
    if (!is_never_woken(f, state, place))
        return false;
    f->takes_echoes = true;
    if (!f->e->cache.echoes || is_never_woken(f, state, place))
        return true;
    f->e->hangs_on_echoes = true;
    return false;
}

static void list_suspects(struct explorer *e, suspect_list *suspects) {
    struct cache *c = &e->cache;
    uint32_t index = 0;
    explorer_decode(e, &e->vector);
    VECTOR_EACH (element, &e->vector.elements)
        for (uint32_t item = 0; item < c->components.items[element->component].items;
             item++, index++) {
            enum wait_kind kind = faults_wait_kind(&c->faults, &c->state->items.items[index]);
            if (kind == WAIT_REPLY || kind == WAIT_PART_WAY)
                VECTOR_PUSH(suspects, {{element->component, item}, index});
        }
}

static bool any_awaits(const struct explorer *e) {
    VECTOR_EACH (element, &e->vector.elements)
        if (e->cache.components.items[element->component].awaits)
            return true;
    return false;
}

/* Reports the objects of one of its states that no run wakes. */
static void look_at_bottom_scc(struct follower *f, uint32_t state) {
    struct explorer *e = f->e;
    struct cache *c = &e->cache;
    suspect_list suspects = {0};
    size_t kept = 0;
    graph_unpack(&e->graph, state, &e->vector);
    if (any_awaits(e))
        list_suspects(e, &suspects);
    VECTOR_EACH (suspect, &suspects)
        if (is_stranded(f, state, suspect->place))
            suspects.items[kept++] = *suspect;
    if (kept) {
        explorer_decode(e, &e->vector);
        faults_add_set(&c->faults, e->vector.faults);
        for (size_t i = 0; i < kept; i++)
            faults_add_stranded(&c->faults, &c->state->items.items[suspects.items[i].index]);
        uint32_t faults = faults_take(&c->faults);
        if (explorer_is_new_fault(e, faults))
            explorer_add_shortest(e, state, faults);
    }
    VECTOR_FREE(&suspects);
}

/* If the run can still end, a lost reply is either reported with that ending or forgiven by it. */
static void add_if_new(struct explorer *e, const struct scc_graph *shape, uint32_t state,
                       uint32_t faults) {
    if (faults && shape->can_end[shape->sccs.of[state]])
        faults = faults_without(&e->cache.faults, faults, FAULT_LOST);
    if (!faults)
        return;
    if (e->cache.state->has_notes)
        graph_unpack(&e->graph, state, &e->vector);
    if (!steps_await_notes(&e->cache, &e->vector) && explorer_is_new_fault(e, faults))
        explorer_add_shortest(e, state, faults);
}

void endless_find_stranded(struct explorer *e, const struct scc_graph *shape) {
    struct follower f = {.e = e, .shape = shape};
    const struct late_fault *late_fault = e->late_faults.items;
    bool *looked_at = memory_allocate(shape->sccs.count, sizeof *looked_at);
    /* If some random numbers have not been tried, one of those might wake the object. */
    bool knows_all = !e->cache.state->sampled && !e->cache.skipped_branches;
    for (uint32_t state = 0, sighted = 0; state < shape->digraph.count; state++) {
        uint32_t own = shape->sccs.of[state];
        struct state_vector summary = graph_summary(&e->graph, state);
        if (sighted < e->late_faults.count && late_fault[sighted].state == state)
            summary.faults = late_fault[sighted++].faults;
        if (summary.status == STATUS_RUNS)
            add_if_new(e, shape, state, summary.faults);
        if (knows_all && shape->has_cycle[own] && !shape->can_leave[own] && !looked_at[own])
            look_at_bottom_scc(&f, state);
        looked_at[own] = true;
    }
    memory_free(looked_at);
    VECTOR_FREE(&f.visits);
    VECTOR_FREE(&f.vector.elements);
    table_free(&f.seen);
    table_free(&f.places);
}

/* Goals that a weakly fair endless run never meets. With goals, a state is a single component. A
 * second graph has a node for each open goal of each state, and an edge wherever a step leaves that
 * goal open. An endless run that never meets the goal stays in one SCC of this graph.
 *
 * A frame that can run is owed a turn, until it has run or has no message. If, from one node, some
 * such frame stays owed along every path inside the SCC, then no run that stays there is fair,
 * since each of its nodes can be reached from that one. Otherwise, giving each frame its turn and
 * going back to the node makes a fair loop. */

#define NO_NODE UINT32_MAX

enum { NODE_BYTES = 48, EDGE_BYTES = 8 };

/* A node of the second graph: an open goal in a state. */
struct goal {
    uint32_t state, item;
    uint32_t faults; /* the set of it alone */
};

/* A node that `go` has come to, and where the frame that is owed a turn is there. */
struct trip {
    uint32_t node, item;
    uint32_t before, edge; /* an earlier trip, and the edge from it */
};

struct goal_graph {
    struct explorer *e;
    const struct scc_graph *shape;
    VECTOR(struct goal) goals;   /* the nodes */
    VECTOR(uint32_t) first_goal; /* by state, and one more */
    VECTOR(uint32_t) first, targets;
    VECTOR(uint32_t) steps; /* by edge: the edge between states that it follows */
    struct components sccs;
    struct table can_run; /* from a state to a flag for each item */
    VECTOR(struct trip) trips;
    VECTOR(uint32_t) owed;
    edge_path path;
};

static void decode(struct explorer *e, uint32_t state) {
    graph_unpack(&e->graph, state, &e->vector);
    explorer_decode(e, &e->vector);
}

static void add_goals(struct goal_graph *j, uint32_t state) {
    struct cache *c = &j->e->cache;
    decode(j->e, state);
    for (uint32_t i = 0; i < c->state->items.count; i++) {
        if (faults_wait_kind(&c->faults, &c->state->items.items[i]) != WAIT_GOAL)
            continue;
        faults_add_stranded(&c->faults, &c->state->items.items[i]);
        uint32_t faults = faults_take(&c->faults);
        if (explorer_is_new_fault(j->e, faults))
            VECTOR_PUSH(&j->goals, {state, i, faults});
    }
}

/* Where an edge between states leaves an item: NO_ITEM if it is gone. */
static uint32_t item_after(struct explorer *e, uint32_t step, uint32_t item) {
    struct item_place moved = explorer_moves(e, e->graph.labels.items[step])[item];
    return moved.component == NO_COMPONENT ? NO_ITEM : moved.item;
}

static void add_edges(struct goal_graph *j, struct goal goal) {
    const struct digraph *states = &j->shape->digraph;
    const uint32_t *scc = j->shape->sccs.of;
    for (uint32_t step = states->first[goal.state]; step < states->first[goal.state + 1]; step++) {
        uint32_t to = states->targets[step];
        uint32_t item = scc[to] == scc[goal.state] ? item_after(j->e, step, goal.item) : NO_ITEM;
        for (uint32_t node = j->first_goal.items[to]; node < j->first_goal.items[to + 1]; node++)
            if (j->goals.items[node].item == item) {
                VECTOR_PUSH(&j->targets, node);
                VECTOR_PUSH(&j->steps, step);
            }
    }
}

static bool must_give_up(struct goal_graph *j) {
    return explorer_must_give_up(j->e, j->goals.count * NODE_BYTES + j->targets.count * EDGE_BYTES);
}

/* Returns false if it has had to give up. */
static bool build(struct goal_graph *j) {
    const struct scc_graph *shape = j->shape;
    for (uint32_t state = 0; state < shape->digraph.count; state++) {
        VECTOR_PUSH(&j->first_goal, (uint32_t)j->goals.count);
        if (shape->has_cycle[shape->sccs.of[state]])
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

/* For each item of a node's state, whether it can take a step. */
static const bool *who_can_run(struct goal_graph *j, uint32_t node) {
    struct explorer *e = j->e;
    struct state *state = e->cache.state;
    uint32_t number = j->goals.items[node].state;
    bool *flags = table_get(&j->can_run, number).pointer;
    if (flags)
        return flags;
    decode(e, number);
    flags = arena_allocate(&e->arena, state->items.count * sizeof *flags);
    state_list_choices(state);
    VECTOR_EACH (choice, &state->choices)
        flags[choice->frame] |= !state_overtakes(state, *choice);
    table_at(&j->can_run, number)->pointer = flags;
    return flags;
}

/* Where an edge leaves an owed frame: NO_ITEM if it is owed no more. */
static uint32_t owed_after(struct goal_graph *j, uint32_t edge, uint32_t item) {
    item = item == NO_ITEM ? NO_ITEM : item_after(j->e, j->steps.items[edge], item);
    return item != NO_ITEM && who_can_run(j, j->targets.items[edge])[item] ? item : NO_ITEM;
}

/* Adds the edges of the last trip to the path, and carries the owed frames along them. */
static void travel(struct goal_graph *j) {
    size_t from = j->path.count;
    for (size_t at = j->trips.count - 1; at != 0; at = j->trips.items[at].before)
        VECTOR_PUSH(&j->path, j->trips.items[at].edge);
    VECTOR_REVERSE(&j->path, from);
    for (uint32_t *edge = j->path.items + from; edge < j->path.items + j->path.count; edge++)
        VECTOR_EACH (item, &j->owed)
            *item = owed_after(j, *edge, *item);
}

/* Goes the shortest way, inside the SCC, until the frame is owed no turn and the run is at
 * `end`. NO_ITEM and NO_NODE ask for nothing. Returns where it has come to, or NO_NODE if it
 * can't. */
static uint32_t go(struct goal_graph *j, uint32_t start, uint32_t item, uint32_t end) {
    struct table seen = {0};
    uint32_t reached = item == NO_ITEM && (end == NO_NODE || end == start) ? start : NO_NODE;
    j->trips.count = 0;
    VECTOR_PUSH(&j->trips, {.node = start, .item = item});
    for (uint32_t next = 0; reached == NO_NODE && next < j->trips.count; next++) {
        struct trip from = j->trips.items[next];
        for (uint32_t edge = j->first.items[from.node];
             reached == NO_NODE && edge < j->first.items[from.node + 1]; edge++) {
            uint32_t node = j->targets.items[edge];
            if (j->sccs.of[node] != j->sccs.of[start])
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

static bool has_loop(const struct goal_graph *j, uint32_t node) {
    for (uint32_t edge = j->first.items[node]; edge < j->first.items[node + 1]; edge++)
        if (j->sccs.of[j->targets.items[edge]] == j->sccs.of[node])
            return true;
    return false;
}

static struct luck_graph luck_graph_of(const struct goal_graph *j) {
    return (struct luck_graph){j->e, (uint32_t)j->goals.count, j->first.items, j->targets.items,
                               j->steps.items};
}

/* Builds a fair loop from the node, and reports it, if there is one. */
static void try_loop(struct goal_graph *j, uint32_t start) {
    struct explorer *e = j->e;
    struct goal goal = j->goals.items[start];
    const bool *can_run = who_can_run(j, start);
    graph_unpack(&e->graph, goal.state, &e->vector);
    j->owed.count = j->path.count = 0;
    for (uint32_t i = e->cache.components.items[e->vector.elements.items->component].items;
         i-- > 0;)
        if (can_run[i])
            VECTOR_PUSH(&j->owed, i);
    uint32_t node = start;
    for (size_t i = 0; node != NO_NODE && i < j->owed.count; i++)
        node = go(j, node, j->owed.items[i], NO_NODE);
    if (node == NO_NODE)
        return;
    go(j, node, NO_ITEM, start);
    if (e->o->options->fair_luck)
        luck_complete_loop(luck_graph_of(j), start, &j->path);
    edge_path whole = {0};
    graph_add_way_in(&e->graph, goal.state, &whole);
    size_t loop = whole.count;
    VECTOR_EACH (edge, &j->path)
        VECTOR_PUSH(&whole, j->steps.items[*edge]);
    explorer_add_outcome(e, &whole, loop, goal.faults);
    VECTOR_FREE(&whole);
}

static void try_sccs(struct goal_graph *j) {
    j->sccs = components_find((struct digraph){j->goals.count, j->first.items, j->targets.items});
    bool *tried = memory_allocate(j->sccs.count, sizeof *tried);
    for (uint32_t node = 0; node < j->goals.count && !must_give_up(j); node++) {
        if (!tried[j->sccs.of[node]] && has_loop(j, node) &&
            explorer_is_new_fault(j->e, j->goals.items[node].faults))
            try_loop(j, node);
        tried[j->sccs.of[node]] = true;
    }
    memory_free(tried);
    components_free(&j->sccs);
}

void endless_find_starved(struct explorer *e, const struct scc_graph *shape) {
    struct goal_graph j = {.e = e, .shape = shape};
    if (build(&j) && (!e->o->options->fair_luck || luck_prune(luck_graph_of(&j))))
        try_sccs(&j);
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
