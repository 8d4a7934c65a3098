/* Each pattern is fitted to the type of its place, and leaves tests and variables for its case. A
 * label only adds to a type. Once all cases have been seen, the places at which no name stands are
 * closed to further labels. */
#include "types/tyco/pattern.h"

#include "types/tyco/explain.h"
#include "types/tyco/match.h"
#include "types/tyco/record.h"

#include <string.h>

/* A binder that has yet to be fitted to a place; or else what remains of a list from that binder
 * on, which may be nothing. */
struct part {
    const struct tyco_binder *binder;
    struct place_in_match *place;
    const struct tyco_binder *in_list; /* the whole list's binder, or NULL */
    struct type *item;
};

struct fitter {
    struct checker *c;
    struct arena *arena;
    struct match *match;
    VECTOR(struct place_in_match *) places;
    VECTOR(struct part) parts;
    struct table keys;   /* numbers each match_key, from 1 */
    struct table tests;  /* from a place and that number */
    struct table fields; /* from a place and a field's name, to the field's place */
    VECTOR(const struct match_test *) made; /* by the current case */
    VECTOR(struct match_variable) variables;
};

static struct type_origin origin_at(struct span span) {
    return (struct type_origin){CAUSE_PATTERN, .span = span};
}

static struct type *fresh(struct fitter *f) {
    return type_variable(&f->c->graph, f->c->level);
}

static struct place_in_match *add_places(struct fitter *f, const struct place_in_match *holder,
                                         struct type *const *types, uint32_t count) {
    struct place_in_match *places = ARENA_ARRAY(f->arena, struct place_in_match, count);
    for (uint32_t i = 0; i < count; i++) {
        places[i] = (struct place_in_match){f->match->place_count++, types[i], .holder = holder};
        VECTOR_PUSH(&f->places, &places[i]);
    }
    return places;
}

static void fit_type(struct fitter *f, struct type *type, const struct place_in_match *place,
                     struct span span) {
    if (!type_unify(&f->c->unifier, type, place->type, span))
        explain_pattern(f->c, span);
}

static union table_value *slot_of(struct fitter *f, const struct match_test *test) {
    union table_value *key = table_at(&f->keys, match_key(test));
    if (!key->number)
        key->number = f->keys.count;
    return table_at(&f->tests, table_pair(test->place->index, (uint32_t)key->number));
}

/* The test like this one that a case has made already, or NULL. */
static struct match_test *known_test(struct fitter *f, struct match_test model) {
    struct match_test *test = slot_of(f, &model)->pointer;
    return test && test->count == model.count && !test->literal == !model.literal ? test : NULL;
}

/* Returns the test like `model`. If it is new, its values get these types. */
static struct match_test *test_like(struct fitter *f, struct match_test model,
                                    struct type *const *types) {
    struct match_test *test = known_test(f, model);
    if (test)
        return test;
    struct place_in_match *place = f->places.items[model.place->index];
    model.next = place->tests;
    model.index = f->match->test_count++;
    model.values = add_places(f, place, types, model.count);
    place->tests = slot_of(f, &model)->pointer = test = arena_copy(f->arena, &model, sizeof model);
    return test;
}

static void push_parts(struct fitter *f, const struct tyco_binder *binder,
                       struct place_in_match *places) {
    size_t first = f->parts.count;
    for (; binder; binder = binder->next)
        VECTOR_PUSH(&f->parts, {.binder = binder, .place = places++});
    VECTOR_REVERSE(&f->parts, first);
}

static struct type **add_label(struct fitter *f, struct type *row, struct tyco_label label,
                               uint32_t count, struct type_origin origin) {
    if (label.written)
        origin.span = label.span;
    struct type **types = type_add_label(&f->c->graph, row, label.name, count, origin);
    for (uint32_t i = 0; i < count; i++)
        types[i] = fresh(f);
    record_label(f->c, &label, row);
    return types;
}

/* A pattern only asks its value, which may be an object with other methods too. */
static void fit_asked(struct fitter *f, struct type *type, const struct place_in_match *place,
                      struct span span) {
    type->kind = TYPE_OPEN;
    fit_type(f, type, place, span);
}

static void fit_literal(struct fitter *f, const struct tyco_node *literal,
                        const struct place_in_match *place) {
    enum base_type base = literal->kind == TYCO_INTEGER  ? BASE_INT
                          : literal->kind == TYCO_STRING ? BASE_STRING
                                                         : BASE_BOOL;
    fit_type(f, type_restate(&f->c->graph, f->c->bases[base], origin_at(literal->span)), place,
             literal->span);
    VECTOR_PUSH(&f->made,
                test_like(f, (struct match_test){.place = place, .literal = literal}, NULL));
}

static void fit_variant(struct fitter *f, const struct tyco_binder *binder,
                        const struct place_in_match *place) {
    const struct tyco_pattern *pattern = binder->pattern;
    struct match_test model = {
        .place = place, .label = pattern->label, .count = tyco_binder_count(pattern->parts)};
    struct type_origin origin = origin_at(binder->span);
    struct type *row = type_new(&f->c->graph, TYPE_OPEN, f->c->level, origin);
    struct type **types = add_label(f, row, pattern->label, model.count, origin);
    fit_asked(f, type_variant(&f->c->graph, row, f->c->level, origin), place, binder->span);
    struct match_test *test = test_like(f, model, types);
    VECTOR_PUSH(&f->made, test);
    push_parts(f, pattern->parts, test->values);
}

static void fit_record(struct fitter *f, const struct tyco_binder *binder,
                       struct place_in_match *place) {
    struct type *record = type_record(&f->c->graph, true, f->c->level, origin_at(binder->span));
    const struct tyco_binder *part = binder->pattern->parts;
    size_t first = f->parts.count;
    place->records++;
    for (const struct tyco_field *field = binder->pattern->fields; field; field = field->next) {
        const struct symbol *name = field->label.name;
        struct type *type = type_field(record, name) /* the parser has reported that */
                                ? fresh(f)
                                : *add_label(f, record, field->label, 1, record->origin);
        uint64_t key = table_pair(place->index, name->id);
        struct place_in_match *inner = table_get(&f->fields, key).pointer;
        if (!inner) {
            table_at(&f->fields, key)->pointer = inner = add_places(f, place, &type, 1);
            inner->field = name;
            inner->next = place->fields;
            place->fields = inner;
        }
        VECTOR_PUSH(&f->parts, {.binder = part, .place = inner});
        part = part->next;
    }
    VECTOR_REVERSE(&f->parts, first);
    fit_type(f, record, place, binder->span);
}

/* `[a, b]` tests what `#cons[a, #cons[b, #nil[]]]` does. */
static void fit_rest_of_list(struct fitter *f, struct part rest) {
    const struct tyco_binder *next = rest.binder;
    rest.place->is_list = true;
    if (next && !next->next && rest.in_list->pattern->spreads) {
        VECTOR_PUSH(&f->parts, {.binder = next, .place = rest.place});
        return;
    }
    struct match_test model = {.place = rest.place,
                               .label = {next ? f->c->cons : f->c->nil, .span = rest.in_list->span},
                               .count = next ? 2 : 0};
    struct match_test *test = test_like(f, model, (struct type *[]){rest.item, rest.place->type});
    VECTOR_PUSH(&f->made, test);
    if (!next)
        return;
    VECTOR_PUSH(&f->parts, {next->next, &test->values[1], rest.in_list, rest.item});
    VECTOR_PUSH(&f->parts, {.binder = next, .place = &test->values[0]});
}

static void fit_list(struct fitter *f, const struct tyco_binder *binder,
                     struct place_in_match *place) {
    struct type *item = fresh(f);
    fit_asked(f, type_list_of(&f->c->graph, item, false, f->c->level, origin_at(binder->span)),
              place, binder->span);
    VECTOR_PUSH(&f->parts, {binder->pattern->parts, place, binder, item});
}

static void fit_binder(struct fitter *f, const struct tyco_binder *binder,
                       struct place_in_match *place) {
    f->c->meanings[binder->id].type = place->type;
    place->patterns += binder->pattern != NULL;
    place->has_name |= !binder->pattern;
    if (binder->name)
        VECTOR_PUSH(&f->variables, {binder->id, place});
    if (!binder->pattern)
        return;
    switch (binder->pattern->kind) {
    case TYCO_PATTERN_LITERAL:
        fit_literal(f, binder->pattern->literal, place);
        break;
    case TYCO_PATTERN_VARIANT:
        fit_variant(f, binder, place);
        break;
    case TYCO_PATTERN_RECORD:
        fit_record(f, binder, place);
        break;
    case TYCO_PATTERN_LIST:
        fit_list(f, binder, place);
        break;
    }
}

/* Fits the parts that have been pushed, and makes of them the next case. */
static void finish_case(struct fitter *f, const struct tyco_method *written) {
    while (f->parts.count) {
        struct part part = VECTOR_POP(&f->parts);
        if (part.in_list)
            fit_rest_of_list(f, part);
        else
            fit_binder(f, part.binder, part.place);
    }
    struct match_case *made = &f->match->cases[f->match->case_count++];
    *made = (struct match_case){written, .test_count = (uint32_t)f->made.count,
                                .variable_count = (uint32_t)f->variables.count};
    if (f->made.count)
        made->tests = arena_copy(f->arena, f->made.items, f->made.count * sizeof(void *));
    if (f->variables.count)
        made->variables = arena_copy(f->arena, f->variables.items,
                                     f->variables.count * sizeof(struct match_variable));
    f->made.count = f->variables.count = 0;
}

/* A tuple can have no other label, whatever stands beside it. Nor is a place closed if its type has
 * labels that the cases lack: the tree will show a value with one of those. */
static void close_place(struct fitter *f, const struct place_in_match *place) {
    const struct match_test *tests = place->tests;
    if (!tests || tests->literal || place->is_reply || place->is_list ||
        (place->has_name && (tests->next || tests->label.name != f->c->val)))
        return;
    struct type *labels = match_labels(&f->c->graph, place);
    uint32_t count = 0;
    for (const struct match_test *test = tests; test; test = test->next)
        count++;
    if (labels->kind != TYPE_OPEN || labels->field_count != count)
        return;
    struct type *closed =
        type_new(&f->c->graph, TYPE_CLOSED, f->c->level, origin_at(f->match->span));
    for (const struct type_field *field = labels->fields; field; field = field->next)
        type_add_field(&f->c->graph, closed, field);
    if (!type_unify(&f->c->unifier, closed, labels, f->match->span))
        explain_pattern(f->c, f->match->span);
}

static struct fitter start(struct checker *c, uint32_t id, struct span span,
                           struct type *const *types, uint32_t count, uint32_t cases) {
    struct fitter f = {.c = c, .arena = &c->scope.session->arena};
    struct match *match = f.match = ARENA_NEW(f.arena, struct match);
    *match = (struct match){.next = c->matches, .span = span, .root_count = count};
    match->cases = ARENA_ARRAY(f.arena, struct match_case, cases);
    match->roots = add_places(&f, NULL, types, count);
    c->facts->by_id[id].match = c->matches = match;
    return f;
}

/* `errors` is how many had been reported before the patterns were fitted. */
static void finish(struct fitter *f, unsigned errors) {
    bool fits = errors == f->c->diagnostics->errors + f->c->repeats;
    VECTOR_EACH (each, &f->places) {
        struct place_in_match *place = *each;
        const struct place_in_match *holder = place->holder;
        /* A field that a pattern leaves out is as if a `_` stood there. */
        place->has_name |=
            holder && (holder->has_name || (place->field && place->patterns < holder->records));
        if (fits)
            close_place(f, place);
    }
    VECTOR_FREE(&f->places);
    VECTOR_FREE(&f->parts);
    VECTOR_FREE(&f->made);
    VECTOR_FREE(&f->variables);
    table_free(&f->keys);
    table_free(&f->tests);
    table_free(&f->fields);
}

void patterns_infer(struct checker *c, const struct tyco_abstraction *code) {
    struct span span = {0};
    for (const struct tyco_binder *b = code->parameters; b; b = b->next)
        if (b->pattern)
            span = (struct span){span.end ? span.start : b->span.start, b->span.end};
    if (!span.end)
        return;
    unsigned errors = c->diagnostics->errors + c->repeats;
    uint32_t count = tyco_binder_count(code->parameters);
    struct type **types = type_list(&c->graph, count), **next = types;
    for (const struct tyco_binder *b = code->parameters; b; b = b->next)
        *next++ = c->meanings[b->id].type;
    struct fitter f = start(c, code->id, span, types, count, 1);
    push_parts(&f, code->parameters, f.match->roots);
    finish_case(&f, NULL);
    finish(&f, errors);
}

static void fit_value_cases(struct fitter *f, const struct tyco_method *cases) {
    for (const struct tyco_method *m = cases; m; m = m->next) {
        struct place_in_match *places = f->match->roots;
        uint32_t count = tyco_binder_count(m->code.parameters);
        if (count != f->match->root_count) { /* a lone `_`, or else the parser has reported it */
            for (uint32_t i = 0; i < f->match->root_count; i++)
                places[i].has_name = true;
            struct type **types = type_list(&f->c->graph, count);
            for (uint32_t i = 0; i < count; i++)
                types[i] = fresh(f);
            places = add_places(f, NULL, types, count);
        }
        push_parts(f, m->code.parameters, places);
        finish_case(f, m);
    }
}

/* The test of a reply's label. If the label is new, it is added to the row. */
static struct match_test *reply_test(struct fitter *f, struct type *row, struct tyco_label label,
                                     uint32_t count) {
    struct match_test model = {.place = f->match->roots, .label = label, .count = count};
    const struct type_field *known = type_field(row, label.name);
    if (known && !known_test(f, model)) {
        /* A case with the wrong count may have taken the place of the first one's test. */
        if (known->count != count)
            diagnostic_error(f->c->diagnostics, label.span,
                             "'%s' has %u value%s here, but %u in an earlier case",
                             label.name->text, count, count == 1 ? "" : "s", known->count);
        row = type_new(&f->c->graph, TYPE_OPEN, f->c->level, row->origin);
        known = NULL;
    }
    if (known)
        record_label(f->c, &label, row);
    return test_like(f, model, known ? NULL : add_label(f, row, label, count, row->origin));
}

/* The cases make one row, as an object's methods do, which is fitted before their patterns are. */
static struct type *fit_reply_cases(struct fitter *f, const struct tyco_node *wait) {
    struct checker *c = f->c;
    struct place_in_match *reply = f->match->roots;
    struct type_origin origin = {CAUSE_REPLY, wait->kind, tyco_source_span(wait)};
    struct type *row = type_new(&c->graph, TYPE_CLOSED, c->level, origin);
    VECTOR(const struct match_test *) tests = {0};
    bool on_label = tyco_is_on_label(wait);
    reply->is_reply = true;
    for (const struct tyco_method *m = wait->wait.cases; m; m = m->next) {
        bool takes_any = on_label && !m->label.written;
        reply->has_name |= takes_any;
        VECTOR_PUSH(
            &tests,
            takes_any ? NULL : reply_test(f, row, m->label, tyco_binder_count(m->code.parameters)));
    }
    const char *failure = tyco_passes_failure(wait);
    const struct match_test *failed = NULL;
    if (failure)
        failed = reply_test(f, row,
                            (struct tyco_label){symbol_of(&c->scope.session->symbols, failure),
                                                .span = origin.span},
                            strcmp(failure, "error") == 0);
    if (reply->has_name) {
        row->kind = TYPE_OPEN;
        explain_missed_variant(c, wait->wait.source, row, reply->type);
    }
    if (!type_unify(&c->unifier, row, reply->type, origin.span))
        explain_reply(c, wait->wait.source, origin);
    size_t next = 0;
    for (const struct tyco_method *m = wait->wait.cases; m; m = m->next) {
        const struct match_test *test = tests.items[next++];
        if (test) {
            VECTOR_PUSH(&f->made, test);
            push_parts(f, m->code.parameters, test->values);
        }
        for (const struct tyco_binder *b = m->code.parameters; b && !test; b = b->next)
            c->meanings[b->id].type = fresh(f);
        finish_case(f, m);
    }
    VECTOR_FREE(&tests);
    if (!failed)
        return NULL;
    VECTOR_PUSH(&f->made, failed);
    finish_case(f, NULL);
    return failed->count ? failed->values->type : NULL;
}

struct type *cases_infer(struct checker *c, const struct tyco_node *wait, struct type **types) {
    unsigned errors = c->diagnostics->errors + c->repeats;
    struct span span = {wait->span.start, tyco_source_span(wait).end};
    uint32_t roots = 0, cases = 1;
    for (const struct tyco_node *source = wait->wait.source; source; source = source->next, roots++)
        span.end = source->outer.end;
    for (const struct tyco_method *m = wait->wait.cases; m; m = m->next)
        cases++;
    struct fitter f = start(c, wait->id, span, types, roots, cases);
    struct type *why = NULL;
    f.match->wait = wait;
    if (tyco_source_of(wait) == TYCO_NAMES)
        fit_value_cases(&f, wait->wait.cases);
    else
        why = fit_reply_cases(&f, wait);
    finish(&f, errors);
    return why;
}

void patterns_finish(struct checker *c) {
    VECTOR(struct match *) matches = {0};
    for (struct match *match = c->matches; match; match = match->next)
        VECTOR_PUSH(&matches, match);
    while (matches.count && !diagnostics_full(c->diagnostics))
        match_decide(c, VECTOR_POP(&matches));
    VECTOR_FREE(&matches);
}
