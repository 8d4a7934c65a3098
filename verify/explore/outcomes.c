/* Finds the outcomes: each different output that a run can have printed when it reaches each final
 * state. Output is not part of a state, so this takes a second breadth-first search, over pairs of
 * a state and the output so far. States from which no run can end are left out.
 *
 * An output is known by a number, found from the output one byte shorter and its last byte. Equal
 * texts thus get the same number, in whatever pieces they were printed. */
#include "verify/explore/explore.h"

enum { MAX_OUTCOMES = 10000, TRAIL_BYTES = 256 };

/* A path from the start: an earlier one, and one more edge. The first is the empty path. */
struct trail {
    uint32_t before, edge;
    uint32_t state, output;
};

struct finder {
    struct explorer *e;
    const struct survey *survey;
    bool *visited, *reported; /* by state */
    VECTOR(struct trail) trails;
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
    return catalogue_at(&e->chemistry.outputs,
                        e->chemistry.reactions.items[e->graph.reasons.items[edge]].output);
}

/* Whether the trail returns to a state that it has passed, having printed since. It could then go
 * round any number of times, so the outputs are endless. */
static bool closes_loop(const struct finder *f, const struct trail *trail) {
    if (!f->visited[trail->state] || !output_of(f->e, trail->edge)->length ||
        !f->survey->has_cycle[f->survey->components.of[trail->state]])
        return false;
    for (uint32_t at = trail->before; at != 0; at = f->trails.items[at].before)
        if (f->trails.items[at].state == trail->state)
            return true;
    return false;
}

static void add_last_trail(struct finder *f, uint32_t faults) {
    edge_path path = {0};
    for (size_t at = f->trails.count - 1; at != 0; at = f->trails.items[at].before)
        VECTOR_PUSH(&path, f->trails.items[at].edge);
    VECTOR_REVERSE(&path, 0);
    explorer_add_outcome(f->e, &path, path.count, faults);
    f->reported[VECTOR_LAST(&f->trails).state] = true;
    VECTOR_FREE(&path);
}

/* Returns what stops the search, if anything. */
static enum cut_off follow(struct finder *f, uint32_t before, uint32_t edge) {
    struct explorer *e = f->e;
    uint32_t state = e->graph.targets.items[edge];
    if (!f->survey->can_end[f->survey->components.of[state]])
        return CUT_NOT;
    const struct symbol *more = output_of(e, edge);
    struct trail trail = {
        before, edge, state,
        extend_output(f, f->trails.items[before].output, more->text, more->length)};
    uint64_t key = table_pair(trail.state, trail.output);
    if (table_at(&f->seen, key)->number++)
        return CUT_NOT;
    if (closes_loop(f, &trail))
        return CUT_ENDLESS_OUTCOMES;
    f->visited[state] = true;
    VECTOR_PUSH(&f->trails, trail);
    struct mixture summary = graph_summary(&e->graph, state);
    if (summary.status != STATUS_RUNS && !table_get(&f->known, key).number) {
        if (e->outcomes.count >= MAX_OUTCOMES)
            return CUT_OUTCOMES;
        add_last_trail(f, summary.faults);
    }
    return explorer_must_give_up(e, (f->trails.count + f->longer.count) * TRAIL_BYTES) ? e->cut_off
                                                                                       : CUT_NOT;
}

static enum cut_off follow_all(struct finder *f) {
    const uint32_t *first = f->survey->digraph.first;
    VECTOR_PUSH(&f->trails, {0});
    for (uint32_t next = 0; next < f->trails.count; next++) {
        uint32_t state = f->trails.items[next].state;
        for (uint32_t edge = first[state]; edge < first[state + 1]; edge++) {
            enum cut_off cut_off = follow(f, next, edge);
            if (cut_off)
                return cut_off;
        }
    }
    return CUT_NOT;
}

/* If nothing is ever printed, or the trails are cut off, a final state gets its shortest way in. */
void explorer_find_outcomes(struct explorer *e, const struct survey *survey) {
    size_t count = survey->digraph.count;
    bool *flags = memory_allocate(count, 2 * sizeof *flags);
    struct finder f = {.e = e, .survey = survey, .visited = flags, .reported = flags + count};
    VECTOR_EACH (outcome, &e->outcomes) {
        uint32_t output = extend_output(&f, 0, outcome->output.bytes, outcome->output.length);
        table_at(&f.known, table_pair(outcome->state, output))->number = 1;
        f.reported[outcome->state] = true;
    }
    enum cut_off cut_off = e->chemistry.outputs.entries.count > 1 ? follow_all(&f) : CUT_NOT;
    e->cut_off = e->cut_off ? e->cut_off : cut_off;
    for (uint32_t state = 0; state < count; state++) {
        struct mixture summary = graph_summary(&e->graph, state);
        if (summary.status != STATUS_RUNS && !f.reported[state])
            explorer_add_shortest(e, state, summary.faults);
    }
    memory_free(flags);
    VECTOR_FREE(&f.trails);
    table_free(&f.seen);
    table_free(&f.known);
    table_free(&f.longer);
}
