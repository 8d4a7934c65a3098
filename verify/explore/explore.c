#include "verify/explore/explore.h"

#include "support/status.h"
#include "verify/explore/endless.h"
#include "verify/explore/explorer.h"
#include "verify/explore/refine.h"
#include "verify/explore/report.h"
#include "verify/explore/sampling.h"
#include "verify/explore/sites.h"
#include "verify/explore/steps.h"

/* Outcomes: each different output that a run can have printed when it reaches each final state.
 * Output is not part of a state, so this takes a second breadth-first search, over pairs of a state
 * and the output so far. States from which no run can end are left out.
 *
 * An output is known by a number, found from the output one byte shorter and its last byte. Equal
 * texts thus get the same number, in whatever pieces they were printed. */

enum { MAX_OUTCOMES = 10000, PATH_BYTES = 256 };

/* A path from the start: an earlier one, and one more edge. The first is the empty path. */
struct path {
    uint32_t before, edge;
    uint32_t state, output;
};

struct finder {
    struct explorer *e;
    const struct scc_graph *shape;
    bool *visited, *reported; /* by state */
    VECTOR(struct path) paths;
    struct table seen;   /* (state, output) */
    struct table known;  /* the same, for the outcomes that the search has reported already */
    struct table longer; /* (output, byte) to an output */
};

static uint32_t extend_output(struct finder *f, uint32_t output, const char *more, size_t length) {
    for (size_t i = 0; i < length; i++) {
        union table_value *known = table_at(&f->longer, table_pair(output, (unsigned char)more[i]));
        known->number = known->number ? known->number : f->longer.count;
        output = (uint32_t)known->number;
    }
    return output;
}

static const struct symbol *output_of(const struct explorer *e, uint32_t edge) {
    return catalogue_at(&e->cache.outputs,
                        e->cache.transitions.items[e->graph.labels.items[edge]].output);
}

/* Whether the path returns to a state that it has passed, having printed since. It could then go
 * round any number of times, so the outputs are endless. */
static bool closes_loop(const struct finder *f, const struct path *path) {
    if (!f->visited[path->state] || !output_of(f->e, path->edge)->length ||
        !f->shape->has_cycle[f->shape->sccs.of[path->state]])
        return false;
    for (uint32_t at = path->before; at != 0; at = f->paths.items[at].before)
        if (f->paths.items[at].state == path->state)
            return true;
    return false;
}

static void add_last_path(struct finder *f, uint32_t faults) {
    edge_path path = {0};
    for (size_t at = f->paths.count - 1; at != 0; at = f->paths.items[at].before)
        VECTOR_PUSH(&path, f->paths.items[at].edge);
    VECTOR_REVERSE(&path, 0);
    explorer_add_outcome(f->e, &path, path.count, faults);
    f->reported[VECTOR_LAST(&f->paths).state] = true;
    VECTOR_FREE(&path);
}

/* Returns what stops the search, if anything. */
static enum cut_off follow(struct finder *f, uint32_t before, uint32_t edge) {
    struct explorer *e = f->e;
    uint32_t state = e->graph.targets.items[edge];
    if (!f->shape->can_end[f->shape->sccs.of[state]])
        return CUT_NOT;
    const struct symbol *more = output_of(e, edge);
    struct path path = {before, edge, state,
                        extend_output(f, f->paths.items[before].output, more->text, more->length)};
    uint64_t key = table_pair(path.state, path.output);
    if (table_at(&f->seen, key)->number++)
        return CUT_NOT;
    if (closes_loop(f, &path))
        return CUT_ENDLESS_OUTCOMES;
    f->visited[state] = true;
    VECTOR_PUSH(&f->paths, path);
    struct state_vector summary = graph_summary(&e->graph, state);
    if (summary.status != STATUS_RUNS && !table_get(&f->known, key).number) {
        if (e->outcomes.count >= MAX_OUTCOMES)
            return CUT_OUTCOMES;
        add_last_path(f, summary.faults);
    }
    return explorer_must_give_up(e, (f->paths.count + f->longer.count) * PATH_BYTES) ? e->cut_off
                                                                                     : CUT_NOT;
}

static enum cut_off follow_all(struct finder *f) {
    const uint32_t *first = f->shape->digraph.first;
    VECTOR_PUSH(&f->paths, {0});
    for (uint32_t next = 0; next < f->paths.count; next++) {
        uint32_t state = f->paths.items[next].state;
        for (uint32_t edge = first[state]; edge < first[state + 1]; edge++) {
            enum cut_off cut_off = follow(f, next, edge);
            if (cut_off)
                return cut_off;
        }
    }
    return CUT_NOT;
}

/* If nothing is ever printed, or the search of paths is cut off, each final state gets its
 * shortest way in. So it does with a specification, which judges even endlessly many outputs. */
static void find_outcomes(struct explorer *e, const struct scc_graph *shape) {
    size_t count = shape->digraph.count;
    bool *flags = memory_allocate(count, 2 * sizeof *flags);
    struct finder f = {.e = e, .shape = shape, .visited = flags, .reported = flags + count};
    VECTOR_EACH (outcome, &e->outcomes) {
        if (outcome->state == NO_STATE)
            continue;
        uint32_t output = extend_output(&f, 0, outcome->output.bytes, outcome->output.length);
        table_at(&f.known, table_pair(outcome->state, output))->number = 1;
        f.reported[outcome->state] = true;
    }
    bool lists_outputs = e->cache.outputs.entries.count > 1 && !e->specification;
    enum cut_off cut_off = lists_outputs ? follow_all(&f) : CUT_NOT;
    e->cut_off = e->cut_off ? e->cut_off : cut_off;
    for (uint32_t state = 0; state < count; state++) {
        if (shape->digraph.first[state] != shape->digraph.first[state + 1])
            continue;
        struct state_vector summary = graph_summary(&e->graph, state);
        if (summary.status != STATUS_RUNS && !f.reported[state])
            explorer_add_shortest(e, state, summary.faults);
    }
    memory_free(flags);
    VECTOR_FREE(&f.paths);
    table_free(&f.seen);
    table_free(&f.known);
    table_free(&f.longer);
}

/* The search of the states. */

enum {
    ELEMENTS_PER_STATE = 256, /* a large state counts as several, so --max-states bounds time */
    FULL_CHECK_PERIOD = 256,  /* in states */
    FIRST_REVIEW = 1 << 10,   /* with --first: states expanded before a look at the endless runs */
    REVIEW_GROWTH = 4,
};

/* See listening.h. graph_propose does the same as it goes. */
static void drop_unheard(const struct cache *c, struct state_vector *vector) {
    pin_set waits = 0;
    size_t kept = 0;
    VECTOR_EACH (element, &vector->elements)
        waits |= c->components.items[element->component].listening.waits;
    VECTOR_EACH (element, &vector->elements)
        if (!(c->components.items[element->component].listening.needs & ~waits))
            vector->elements.items[kept++] = *element;
    vector->elements.count = kept;
}

/* Proposes an edge for each of the transitions. Returns whether one may end the run. */
static bool propose(struct explorer *e, struct slice transitions) {
    bool halts = false;
    for (uint32_t i = transitions.first; i < transitions.first + transitions.count; i++) {
        const struct transition *r = &e->cache.transitions.items[i];
        halts |= r->status != STATUS_RUNS;
        if (r->status != STATUS_RUNS) {
            graph_propose_end(&e->graph, i, r->status, steps_faults_after(e, r));
        } else if (r->leaves_notes || r->leaves_single) {
            e->next.faults = steps_faults_after(e, r);
            steps_apply(e, i, &e->next);
            halts |= steps_await_notes(&e->cache, &e->next);
            drop_unheard(&e->cache, &e->next);
            graph_propose_state(&e->graph, i, &e->next);
        } else {
            graph_propose(&e->graph, &e->vector, &e->cache, i, steps_faults_after(e, r));
        }
    }
    e->cache.extra_cost += transitions.count * (e->vector.elements.count / ELEMENTS_PER_STATE);
    return halts;
}

/* Whether the state in hand has no step but those that take an echo, which need never be taken. */
static bool can_rest(const struct explorer *e) {
    VECTOR_EACH (steps, &e->steps)
        for (uint32_t i = steps->first; i < steps->first + steps->count; i++)
            if (!e->cache.transitions.items[i].takes_echo)
                return false;
    return true;
}

/* Proposes every edge of the state in hand. Looking at a whole state is slow, so that is done
 * only now and then, and where a run can end. Returns false if the search must stop. */
static bool propose_all(struct explorer *e, uint32_t state) {
    bool halts = false;
    if (!steps_list(e))
        return false;
    VECTOR_EACH (steps, &e->steps)
        halts |= propose(e, *steps);
    if (can_rest(e)) {
        graph_propose_end(&e->graph, TRANSITION_OF_ENDING, STATUS_OK, steps_all_faults(e));
    } else if ((e->first_sender.count || e->cache.echoes) &&
               (halts || state % FULL_CHECK_PERIOD == 0)) {
        uint32_t faults = steps_all_faults(e);
        if (faults != e->vector.faults)
            VECTOR_PUSH(&e->late_faults, {state, faults});
    }
    return true;
}

void explore_expand(struct explorer *e) {
    uint32_t state = graph_expanded(&e->graph);
    graph_unpack(&e->graph, state, &e->vector);
    if (e->vector.status != STATUS_RUNS || propose_all(e, state))
        graph_accept(&e->graph);
}

/* A run that ends badly is reported at once, by the shortest way there. With the setting `live`,
 * so is one that ends well. */
static void expand_next(struct explorer *e) {
    uint32_t known = graph_states(&e->graph);
    explore_expand(e);
    for (; known < graph_states(&e->graph); known++) {
        struct state_vector found = graph_summary(&e->graph, known);
        if (found.status != STATUS_RUNS &&
            (found.status || found.faults || (e->o->options->live && !e->collect)) &&
            !(e->bad && e->o->options->first))
            explorer_add_shortest(e, known, found.faults);
    }
}

/* SCCs come out with those that they lead to first, so one pass tells which can reach the end of
 * a run. */
static struct scc_graph find_sccs(struct explorer *e, struct digraph digraph) {
    struct scc_graph s = {.digraph = digraph};
    s.sccs = components_find(s.digraph);
    s.can_end = memory_allocate(s.sccs.count, 3 * sizeof(bool));
    s.can_leave = s.can_end + s.sccs.count;
    s.has_cycle = s.can_leave + s.sccs.count;
    for (size_t i = 0; i < s.digraph.count; i++) {
        uint32_t state = s.sccs.order[i], own = s.sccs.of[state];
        if (s.digraph.first[state] == s.digraph.first[state + 1])
            s.can_end[own] = graph_summary(&e->graph, state).status != STATUS_RUNS;
        for (uint32_t edge = s.digraph.first[state]; edge < s.digraph.first[state + 1]; edge++) {
            uint32_t other = s.sccs.of[s.digraph.targets[edge]];
            s.can_end[own] |= s.can_end[other];
            (other == own ? s.has_cycle : s.can_leave)[own] = true;
        }
    }
    return s;
}

static void free_sccs(struct scc_graph *shape) {
    components_free(&shape->sccs);
    memory_free(shape->can_end);
}

/* No object may count on an echo, so here an edge that takes one leads nowhere. */
static void find_stranded_among_echoes(struct explorer *e, struct digraph digraph) {
    uint32_t *targets = memory_allocate(e->graph.targets.count, sizeof *targets);
    for (uint32_t state = 0; state < digraph.count; state++)
        for (uint32_t edge = digraph.first[state]; edge < digraph.first[state + 1]; edge++)
            targets[edge] = e->cache.transitions.items[e->graph.labels.items[edge]].takes_echo
                                ? state
                                : digraph.targets[edge];
    digraph.targets = targets;
    struct scc_graph shape = find_sccs(e, digraph);
    endless_find_stranded(e, &shape);
    free_sccs(&shape);
    memory_free(targets);
}

static void review_endless(struct explorer *e, const struct scc_graph *shape, bool is_last) {
    /* A reply that is lost for now may yet be forgiven by an exit. */
    if (e->cache.echoes)
        find_stranded_among_echoes(e, shape->digraph);
    else if (is_last || !e->cache.exits)
        endless_find_stranded(e, shape);
    if (e->cache.state->has_goals)
        endless_find_starved(e, shape);
}

/* Looks through the graph so far. With --first that is done from time to time, so that the fault
 * of an endless run can stop the search. */
static void review(struct explorer *e, bool is_last) {
    struct scc_graph shape = find_sccs(e, graph_digraph(&e->graph));
    if (e->specification && !refine_check(e) && is_last && !e->cut_off)
        e->cut_off = CUT_SPECIFICATION;
    if (is_last)
        find_outcomes(e, &shape);
    review_endless(e, &shape, is_last);
    free_sccs(&shape);
}

/* Builds the graph again with each duplicate drawn, only to tell which objects are stranded. */
static void search_without_echoes(struct explorer *e) {
    struct graph *g = &e->graph;
    cache_stop_echoes(&e->cache);
    e->late_faults.count = 0;
    graph_unpack(g, 0, &e->vector);
    graph_restart(g, &e->vector);
    while (graph_expanded(g) < graph_states(g) && !explorer_must_stop(e)) {
        explore_expand(e);
        report_progress(e);
    }
    struct scc_graph shape = find_sccs(e, graph_digraph(g));
    endless_find_stranded(e, &shape);
    free_sccs(&shape);
}

static void search(struct explorer *e) {
    struct graph *g = &e->graph;
    uint64_t next_review = FIRST_REVIEW;
    for (uint32_t level_end = 1; graph_expanded(g) < graph_states(g) && !explorer_must_stop(e);) {
        if (graph_expanded(g) == level_end) {
            level_end = graph_states(g);
            e->depth++;
        }
        expand_next(e);
        if (e->o->options->first && !e->bad &&
            graph_expanded(g) + e->cache.extra_cost >= next_review) {
            next_review = REVIEW_GROWTH * (graph_expanded(g) + e->cache.extra_cost);
            review(e, false);
        }
        sampling_on_the_way(e);
        report_progress(e);
    }
    enum cut_off limit = e->cut_off;
    if (!(e->o->options->first && e->bad))
        review(e, true);
    if (e->hangs_on_echoes && !explorer_must_stop(e) && !e->cut_off)
        search_without_echoes(e);
    if (limit == CUT_STATES || limit == CUT_LARGE_STATES || limit == CUT_MEMORY)
        sampling_at_limit(e);
}

enum { NEAR_COST = 4 }; /* the extra cost that explore_near allows for each state */

size_t explore_near(struct explorer *e, const edge_path *way_in, uint32_t most_states) {
    struct graph *g = &e->graph;
    e->way_in = *way_in;
    e->late_faults.count = 0;
    table_free(&e->shown);
    graph_restart(g, &e->vector);
    /* Where a queue grows without bound, a few states can cost as much as millions. */
    uint64_t most_cost = e->cache.extra_cost + (uint64_t)NEAR_COST * most_states;
    while (graph_expanded(g) < graph_states(g) && graph_states(g) < most_states &&
           e->cache.extra_cost < most_cost && !e->cache.must_stop(e->cache.context))
        expand_next(e);
    struct scc_graph shape = find_sccs(e, graph_digraph(&e->graph));
    review_endless(e, &shape, graph_expanded(g) == graph_states(g));
    free_sccs(&shape);
    return g->targets.count;
}

/* In an ordered queue only the first message can stay, so there are no subsets to save. Fairness,
 * an exit and the end of a site each need to know at once whether a message is still there. */
static bool may_leave_echoes(const struct cache *c) {
    const struct state *state = c->state;
    return c->reduces && program_uses(state->o->m->image.program, TRAIT_DUPLICATES) &&
           !state->ordered && !state->has_goals && !c->exits && !sites_can_end(state->o);
}

void explore(struct observer *o, struct frame *first) {
    struct machine *m = o->m;
    const struct watch_options *options = o->options;
    uint64_t started = system_nanoseconds(m->options.system);
    struct explorer *e = explorer_new(o, first);
    e->cache.echoes = may_leave_echoes(&e->cache);
    e->specification = options->refines ? refine_start(e) : NULL;
    if (options->runs)
        sampling_alone(e);
    else
        search(e);
    if (!e->cut_off && options->first && e->bad)
        e->cut_off = CUT_FIRST;
    if (!e->cut_off && (e->cache.state->sampled || e->cache.skipped_branches))
        e->cut_off = CUT_RANDOM;
    report_end(e, system_nanoseconds(m->options.system) - started);
    m->console->output.captured = false;
    m->failure.length = 0;
    m->status = e->bad ? STATUS_FOUND : e->cut_off ? STATUS_CUT_OFF : STATUS_OK;
}
