/* Makes a decision tree of a match, and learns from it what the match covers.
 *
 * A node has *rows*: the cases that are still possible there, in order. If the first has no test
 * left, it runs. Otherwise its next test says which place to look at, and each outcome keeps the
 * rows that agree with it. So a place is looked at only when the first possible case needs it. A
 * node with no rows shows a value that nothing matches, and a case in no leaf can never run.
 *
 * The tree can be exponentially larger than the match, so the work is counted. */
#include "types/tyco/match.h"

#include "support/limits.h"
#include "types/tyco/checker.h"
#include "types/tyco/stub.h"
#include "types/tyco/witness.h"

struct row {
    uint32_t case_index;
    uint32_t tests_passed; /* at least so many of its first tests are known to hold */
};

struct rows {
    struct row *items;
    uint32_t count;
};

/* A node that has yet to be made. */
struct pending {
    const struct decision **made;
    struct rows rows;
    size_t depth;          /* how many findings lead to its parent */
    struct finding latest; /* and the one that leads on from there; its place may be NULL */
};

struct decider {
    struct checker *c;
    struct match *match;
    struct arena scratch;
    struct table test_at;     /* from a case and a place, to the test that it makes there */
    struct finding *findings; /* by place; zero unless it is on the way to the current node */
    VECTOR(uint32_t) way;     /* those places, in order */
    uint32_t *edge_of;        /* by test: its edge plus one, while a node is being split */
    VECTOR(struct pending) pending;
    uint64_t steps, most_steps;
};

struct type *match_labels(struct type_graph *graph, const struct place_in_match *place) {
    struct type *type = type_find(graph, place->type);
    return place->is_reply ? type : type_find(graph, type_field(type, graph->val)->arguments[0]);
}

static const struct match_test *test_of(const struct decider *d, struct row row,
                                        const struct place_in_match *place) {
    return table_get(&d->test_at, table_pair(row.case_index, place->index)).pointer;
}

static void go_to(struct decider *d, const struct pending *node) {
    while (d->way.count > node->depth)
        d->findings[VECTOR_POP(&d->way)] = (struct finding){0};
    if (node->latest.decision) {
        uint32_t index = node->latest.decision->place->index;
        d->findings[index] = node->latest;
        VECTOR_PUSH(&d->way, index);
    }
}

/* The place of the row's first test that has not been made, or NULL. */
static const struct place_in_match *next_place(struct decider *d, struct row *row) {
    const struct match_case *c = &d->match->cases[row->case_index];
    for (; row->tests_passed < c->test_count; row->tests_passed++, d->steps++)
        if (!d->findings[c->tests[row->tests_passed]->place->index].decision)
            return c->tests[row->tests_passed]->place;
    return NULL;
}

/* Whether every value of the place's type takes one of the node's edges. */
static bool is_complete(struct decider *d, const struct decision *node) {
    if (!node->count) /* a wait for any reply */
        return false;
    const struct tyco_node *literal = node->edges->test->literal;
    if (literal)
        return literal->kind == TYCO_BOOLEAN && node->count == 2;
    const struct type *labels = match_labels(&d->c->graph, node->place);
    return labels->kind == TYPE_CLOSED && labels->field_count == node->count;
}

/* Gives the node an edge for each test that a row makes at its place. Returns how many rows make
 * each, and after those, how many make none. */
static uint32_t *add_edges(struct decider *d, struct decision *node, struct rows rows) {
    VECTOR(struct decision_edge) edges = {0};
    uint32_t *sizes = ARENA_ARRAY(&d->scratch, uint32_t, rows.count + 1), indifferent = 0;
    for (uint32_t i = 0; i < rows.count; i++) {
        const struct match_test *test = test_of(d, rows.items[i], node->place);
        if (test && !d->edge_of[test->index]) {
            VECTOR_PUSH(&edges, {test, NULL});
            d->edge_of[test->index] = (uint32_t)edges.count;
        }
        ++*(test ? &sizes[d->edge_of[test->index] - 1] : &indifferent);
    }
    node->count = (uint32_t)edges.count;
    node->edges = arena_copy(&d->c->scope.session->arena, edges.items,
                             edges.count * sizeof(struct decision_edge));
    sizes[node->count] = indifferent;
    VECTOR_FREE(&edges);
    return sizes;
}

static void split(struct decider *d, struct decision *node, struct rows rows) {
    const uint32_t *sizes = add_edges(d, node, rows);
    uint32_t count = node->count, indifferent = sizes[count];
    d->steps += rows.count + (uint64_t)indifferent * count;
    if (d->steps > d->most_steps)
        return;
    struct rows *parts = ARENA_ARRAY(&d->scratch, struct rows, count + 1);
    for (uint32_t e = 0; e <= count; e++)
        parts[e].items =
            ARENA_ARRAY(&d->scratch, struct row, sizes[e] + (e < count ? indifferent : 0));
    for (uint32_t i = 0; i < rows.count; i++) {
        const struct match_test *test = test_of(d, rows.items[i], node->place);
        uint32_t first = test ? d->edge_of[test->index] - 1 : 0, last = test ? first : count;
        for (uint32_t e = first; e <= last; e++)
            parts[e].items[parts[e].count++] = rows.items[i];
    }
    if (!is_complete(d, node))
        VECTOR_PUSH(&d->pending, {&node->otherwise, parts[count], d->way.count, {node, NULL}});
    for (uint32_t e = count; e-- > 0;) {
        struct decision_edge *edge = &node->edges[e];
        d->edge_of[edge->test->index] = 0;
        VECTOR_PUSH(&d->pending, {&edge->next, parts[e], d->way.count, {node, edge->test}});
    }
}

static void decide(struct decider *d, struct pending pending) {
    struct decision *node = ARENA_NEW(&d->c->scope.session->arena, struct decision);
    struct rows rows = pending.rows;
    *pending.made = node;
    /* A reply must be waited for, even if the first case takes any. */
    bool waits = d->match->roots->is_reply && !d->way.count;
    node->place = waits ? d->match->roots : next_place(d, rows.items);
    if (node->place) {
        split(d, node, rows);
        return;
    }
    struct match_case *runs = &d->match->cases[node->case_index = rows.items->case_index];
    runs->leaves++;
    d->steps += 1 + runs->variable_count;
    if (runs->written && runs->written->guard)
        VECTOR_PUSH(&d->pending,
                    {&node->otherwise, {rows.items + 1, rows.count - 1}, d->way.count, {0}});
}

static struct span span_of_case(const struct tyco_method *written) {
    const struct tyco_binder *last = written->code.parameters;
    while (last && last->next)
        last = last->next;
    struct span first = written->label.written ? written->label.span
                        : last                 ? written->code.parameters->span
                                               : written->code.body->span;
    return (struct span){first.start, last && !written->label.written ? last->span.end : first.end};
}

static void warn_of_idle_cases(struct checker *c, const struct match *match) {
    for (uint32_t i = 0; i < match->case_count; i++) {
        const struct tyco_method *written = match->cases[i].written;
        if (match->cases[i].leaves || !written)
            continue;
        if (match->wait->kind == TYCO_LET)
            diagnostic_warning(c->diagnostics, written->code.body->span,
                               "this 'else' can never run, since the pattern always matches");
        else
            diagnostic_warning(c->diagnostics, span_of_case(written),
                               "this case can never run, since those before it match all that it "
                               "does");
    }
}

/* Returns the rows of the root. */
static struct rows start(struct decider *d) {
    const struct match *match = d->match;
    struct rows rows = {ARENA_ARRAY(&d->scratch, struct row, match->case_count), match->case_count};
    d->findings = ARENA_ARRAY(&d->scratch, struct finding, match->place_count);
    d->edge_of = ARENA_ARRAY(&d->scratch, uint32_t, match->test_count);
    d->most_steps = LIMIT_MATCH_STEPS;
    for (uint32_t i = 0; i < match->case_count; i++) {
        const struct match_case *c = &match->cases[i];
        rows.items[i].case_index = i;
        d->most_steps += (uint64_t)LIMIT_MATCH_STEPS_EACH * (1 + c->test_count + c->variable_count);
        for (uint32_t t = 0; t < c->test_count; t++)
            table_at(&d->test_at, table_pair(i, c->tests[t]->place->index))->pointer =
                (void *)c->tests[t];
    }
    return rows;
}

/* Goes on from the first value that is missed, to offer cases for all of them. Where they are too
 * many to read, or to find, a last `_` stands for the rest. */
static void report_missed(struct decider *d) {
    enum { MOST_CASES = 100 };
    const struct match *match = d->match;
    const struct finding *first =
        arena_copy(&d->scratch, d->findings, match->place_count * sizeof *first);
    pattern_list patterns = {0};
    for (bool missed = true; match->wait && match->wait->kind == TYCO_BRANCH;) {
        if (missed)
            witness_cover(d->c, match, d->findings,
                          d->way.count ? &d->findings[VECTOR_LAST(&d->way)] : NULL, &patterns);
        bool gives_up =
            d->steps > d->most_steps || (patterns.count >= MOST_CASES && d->pending.count);
        if (gives_up)
            VECTOR_PUSH(&patterns, "_");
        if (gives_up || !d->pending.count)
            break;
        struct pending next = VECTOR_POP(&d->pending);
        go_to(d, &next);
        missed = !next.rows.count;
        if (!missed)
            decide(d, next);
    }
    if (patterns.count)
        stub_cases(d->c, match->wait, patterns.items, patterns.count);
    witness_report(d->c, match, first);
    VECTOR_FREE(&patterns);
}

void match_decide(struct checker *c, struct match *match) {
    struct decider d = {.c = c, .match = match};
    struct rows rows = start(&d);
    bool covers = true;
    VECTOR_PUSH(&d.pending, {.made = &match->tree, .rows = rows});
    while (covers && d.pending.count && d.steps <= d.most_steps) {
        struct pending next = VECTOR_POP(&d.pending);
        go_to(&d, &next);
        covers = next.rows.count;
        if (covers)
            decide(&d, next);
    }
    if (!covers)
        report_missed(&d);
    else if (d.steps > d.most_steps)
        diagnostic_error(c->diagnostics, match->span,
                         "these patterns combine in too many ways: the limit is %d steps, and %d "
                         "more for each part of a pattern; match on fewer values at a time",
                         LIMIT_MATCH_STEPS, LIMIT_MATCH_STEPS_EACH);
    else
        warn_of_idle_cases(c, match);
    arena_free(&d.scratch);
    table_free(&d.test_at);
    VECTOR_FREE(&d.way);
    VECTOR_FREE(&d.pending);
}
