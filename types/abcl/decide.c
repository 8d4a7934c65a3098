/* Turns a list of clauses into a decision tree, which tests no part of the value twice.
 *
 * A row is a clause with the tests that it has yet to pass. The first test of the first row picks
 * the place to look at. Each row then goes to the case that its pattern asks for there, or to every
 * case if it has no test there, and each case is decided in the same way. */
#include "types/abcl/decide.h"

#include "support/real.h"

struct test {
    const struct abcl_node *pattern; /* tagged, or a constant */
    const struct test *next;
};

struct row {
    const struct abcl_node *clause;
    const struct test *tests;
    struct row *next;
};

struct rows {
    struct row *first, *last;
};

static const struct test *push(struct abcl_checker *c, const struct abcl_node *pattern,
                               const struct test *next) {
    effort_make(c->effort, 1);
    return arena_copy(&c->session->arena, &(struct test){pattern, next}, sizeof(struct test));
}

/* Puts the tests of one pattern, or of it and those after it, before `rest`. */
static const struct test *add_tests(struct abcl_checker *c, const struct abcl_node *pattern,
                                    bool whole_list, const struct test *rest) {
    if (!pattern)
        return rest;
    if (whole_list)
        rest = add_tests(c, pattern->next, true, rest);
    if (pattern->kind == ABCL_TUPLE)
        return add_tests(c, pattern->items, true, rest);
    bool at_fault = pattern->facts->place->type->form == SHAPE_ERROR;
    return pattern->kind == ABCL_VARIABLE || at_fault ? rest : push(c, pattern, rest);
}

/* Nothing can get past a row with no tests. */
static void add_row(struct abcl_checker *c, struct rows *rows, const struct abcl_node *clause,
                    const struct test *tests) {
    if (rows->last && !rows->last->tests)
        return;
    effort_make(c->effort, 1);
    struct row *row =
        arena_copy(&c->session->arena, &(struct row){clause, tests, NULL}, sizeof *row);
    rows->last = *(rows->last ? &rows->last->next : &rows->first) = row;
}

static const struct abcl_node *test_at(struct abcl_checker *c, const struct test *test,
                                       const struct abcl_place *place) {
    for (; test && test->pattern->facts->place != place; test = test->next)
        effort_make(c->effort, 1);
    return test ? test->pattern : NULL;
}

/* The tests that remain once `passed` is known to hold. */
static const struct test *after(struct abcl_checker *c, const struct test *test,
                                const struct abcl_node *passed) {
    if (test->pattern != passed)
        return push(c, test->pattern, after(c, test->next, passed));
    return passed->kind == ABCL_TAGGED ? add_tests(c, passed->carried, false, test->next)
                                       : test->next;
}

/* Patterns that ask for the same thing have the same key. */
static uint64_t key_of(const struct abcl_node *pattern) {
    enum abcl_form form = pattern->facts->place->type->form;
    if (form == SHAPE_REAL)
        return (uint64_t)real_to_bits(
            0.0 + (pattern->kind == ABCL_REAL ? pattern->real : (double)pattern->number));
    return form == SHAPE_BOOL  ? pattern->number != 0
           : form == SHAPE_INT ? (uint64_t)pattern->number
                               : pattern->name->id;
}

/* Fills in the cases' patterns, and leaves each one's number, plus one, in `c->cases`. */
static void list_cases(struct abcl_checker *c, struct abcl_decision *d, const struct row *rows) {
    uint32_t most = 0;
    for (const struct row *row = rows; row; row = row->next)
        most++;
    d->cases = ARENA_ARRAY(&c->session->arena, struct abcl_case, most);
    table_free(&c->cases);
    c->cases = (struct table){0};
    for (const struct row *row = rows; row; row = row->next) {
        const struct abcl_node *pattern = test_at(c, row->tests, d->place);
        union table_value *known = pattern ? table_at(&c->cases, key_of(pattern)) : NULL;
        if (known && !known->number) {
            d->cases[d->count++].pattern = pattern;
            known->number = d->count;
        }
    }
}

static bool covers_all(struct abcl_checker *c, const struct abcl_decision *d) {
    struct abcl_type *type = d->place->type;
    return abcl_is_tagged(type) ? d->count == abcl_layout(c->types, type)->tag_count
                                : type->form == SHAPE_BOOL && d->count == 2;
}

static struct abcl_decision *decide(struct abcl_checker *c, const struct row *rows) {
    struct abcl_decision *d = ARENA_NEW(&c->session->arena, struct abcl_decision);
    if (rows && !rows->tests) {
        d->clause = rows->clause;
        d->clause->facts->reached = true;
        d->catches = d->clause->pattern->kind == ABCL_VARIABLE;
    }
    if (!rows || !rows->tests)
        return d;
    effort_nest(c->effort, c->effort->here);
    d->place = rows->tests->pattern->facts->place;
    list_cases(c, d, rows);
    struct rows *groups = ARENA_ARRAY(&c->session->arena, struct rows, d->count + 1);
    for (const struct row *row = rows; row; row = row->next) {
        const struct abcl_node *pattern = test_at(c, row->tests, d->place);
        if (pattern)
            add_row(c, &groups[table_get(&c->cases, key_of(pattern)).number - 1], row->clause,
                    after(c, row->tests, pattern));
        effort_make(c->effort, pattern ? 0 : d->count);
        for (uint32_t i = 0; !pattern && i <= d->count; i++)
            add_row(c, &groups[i], row->clause, row->tests);
    }
    for (uint32_t i = 0; i < d->count; i++)
        d->catches |= (d->cases[i].then = decide(c, groups[i].first))->catches;
    if (!covers_all(c, d))
        d->catches |= (d->otherwise = decide(c, groups[d->count].first))->catches;
    effort_unnest(c->effort);
    return d;
}

struct abcl_decision *abcl_decide(struct abcl_checker *c, struct abcl_node *clauses) {
    struct rows rows = {0};
    for (; clauses; clauses = clauses->next)
        add_row(c, &rows, clauses, add_tests(c, clauses->pattern, false, NULL));
    return decide(c, rows.first);
}
