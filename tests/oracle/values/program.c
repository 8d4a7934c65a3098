/* Writes a whole program about data: types, definitions in any order, and a process that prints
 * what they give. Two programs in five have a match that was not made to cover every value. */
#include "tests/oracle/values/author.h"

static struct definition *invent_heading(struct author *a, bool countdown) {
    struct definition *d = MAKE(a, struct definition, .name = spelt(a, "F%d", ++a->names));
    struct shape *unknown = a->basic[K_UNKNOWN];
    d->countdown = countdown;
    d->generic = !countdown && chance(a, 30);
    struct row row = {.count = 1 + roll(a, MOST_PARTS)};
    for (int i = 0; i < row.count; i++)
        row.parts[i] = !d->generic || chance(a, 40) ? any_shape(a, NULL)
                       : chance(a, 50)              ? unknown
                                                    : shape_of_list(a, unknown);
    if (countdown || d->generic)
        row.parts[0] = countdown ? a->basic[K_INT] : unknown;
    d->code = (struct match){shape_of_row(a, K_SEVERAL, row), .count = 1};
    d->result = d->generic && chance(a, 50) ? row.parts[roll(a, row.count)]
                : chance(a, 40)             ? ONE_OF(a, a->answers)
                : chance(a, 10)             ? a->nothing
                                            : any_shape(a, NULL);
    return d;
}

/* Gives the definition its parameters, and returns its text up to the body. */
static const char *write_heading(struct author *a, struct definition *d, struct spot *spot,
                                 int annotated_percent, int depth) {
    struct pattern_rules rules = {.sure = true};
    struct pattern *all = MAKE(a, struct pattern, .row = d->code.shape->rows);
    const char *texts[MOST_PARTS];
    for (int i = 0; i < all->row->count; i++) {
        struct shape *shape = all->row->parts[i];
        bool plain = depth == 0 || (i == 0 && (d->countdown || d->generic));
        all->parts[i] =
            plain ? write_name(a, &rules, shape) : write_pattern(a, &rules, shape, depth);
        texts[i] = all->parts[i]->text;
        if (chance(a, annotated_percent))
            texts[i] = spelt(a, "%s: %s", texts[i], shape->text);
    }
    d->code.cases[0].pattern = all;
    spot->scope = rules.scope;
    bool annotated = chance(a, annotated_percent);
    return spelt(a, "def %s(%s)%s%s =>\n ", d->name, with_commas(a, texts, all->row->count),
                 annotated ? ": " : "", annotated ? d->result->text : "");
}

static const struct phrase *spell_parameter(struct author *a, const struct definition *d, int i) {
    return spell_variable(a, d->code.cases[0].pattern->parts[i]->name,
                          d->code.shape->rows[0].parts[i]);
}

static const struct phrase *write_countdown(struct author *a, struct spot spot,
                                            const struct definition *d,
                                            const struct definition *callee) {
    static const struct datum zero = {.kind = K_INT};
    const struct phrase *counter = spell_parameter(a, d, 0);
    const struct phrase *test =
        PHRASE(a, O_COMPARE, .count = 2, .accepts = MORE,
               .operands = {counter, PHRASE(a, O_CONSTANT, .constant = &zero)});
    const struct phrase *base = write_typed(a, share(spot, 4), d->result);
    a->recursion = callee;
    a->counter = counter->name;
    const struct phrase *step = write_typed(a, spot, d->result);
    a->recursion = NULL;
    return PHRASE(a, O_IF, d->result,
                  spelt(a, "if %s > 0 then %s else %s", counter->name, step->text, base->text),
                  .operands = {test, step, base});
}

static void write_definition(struct author *a, struct definition *d,
                             const struct definition *callee) {
    struct spot spot = {.size = 4 + roll(a, 14)};
    const char *heading = write_heading(a, d, &spot, chance(a, 40) ? 70 : 0, 2);
    const struct phrase *body = NULL;
    if (d->countdown)
        body = write_countdown(a, spot, d, callee);
    else if (d->result->kind == K_ANSWER && chance(a, 50))
        body = write_passing(a, spot, d->result);
    d->code.cases[0].body = body ? body : write_typed(a, spot, d->result);
    add_once(&a->lines, spelt(a, "%s%s", heading, d->code.cases[0].body->text));
}

static void write_definitions(struct author *a) {
    for (int left = 1 + roll(a, 4); left > 0; left--) {
        struct definition *d = invent_heading(a, chance(a, 25)), *partner = d;
        if (d->countdown && chance(a, 50)) {
            partner = invent_heading(a, true);
            partner->result = d->result;
            write_definition(a, partner, d);
        }
        write_definition(a, d, partner);
        VECTOR_PUSH(&a->definitions, d);
    }
}

/* Whether a list in the type has labels below it. The items of a list have one type, so there the
 * patterns at one place can close another. */
static bool lists_labels(const struct shape *shape, bool in_list, int depth) {
    bool found = in_list && shape->kind == K_VARIANT;
    for (int r = 0; depth > 0 && r < shape->count; r++)
        for (int i = 0; i < shape->rows[r].count; i++)
            found |=
                lists_labels(shape->rows[r].parts[i], in_list || shape->kind == K_LIST, depth - 1);
    return found;
}

/* Whether a case for each label of each part is enough to close all the row's types. */
static bool closes_at_top(const struct row *row) {
    for (int i = 0; i < row->count; i++) {
        const struct shape *shape = row->parts[i];
        for (int r = 0; r < shape->count; r++)
            for (int part = 0; part < shape->rows[r].count; part++)
                if (lists_labels(shape->rows[r].parts[part], true, 8))
                    return false;
    }
    return true;
}

/* Adds 0 to the phrase, before or after it, by a match that has a case for each label. */
static const struct phrase *close_by_match(struct author *a, const struct phrase *p,
                                           const struct phrase *variable) {
    static const struct datum zero = {.kind = K_INT};
    struct shape *shape = variable->shape;
    struct match *match = MAKE(a, struct match, shape, .count = shape->count);
    for (int r = 0; r < shape->count; r++)
        match->cases[r] =
            (struct choice){write_parts(a, &(struct pattern_rules){0}, shape, r, 0),
                            .body = PHRASE(a, O_CONSTANT, p->shape, "0", .constant = &zero)};
    const struct phrase *closer = spell_branch(a, variable, match, p->shape);
    bool first = chance(a, 50);
    const struct phrase *left = first ? closer : p, *right = first ? p : closer;
    return PHRASE(a, O_ADD, p->shape, spelt(a, "(%s + %s)", left->text, right->text), .count = 2,
                  .operands = {left, right});
}

/* A definition that only matches its parameters. Annotations or other matches give their types, or
 * else the cases do, and then nothing calls it. The bodies use no variable, which could say more
 * about a type. */
static const struct definition *write_puzzle(struct author *a) {
    struct row row = {.count = 1 + roll(a, 2)};
    for (int i = 0; i < row.count; i++)
        for (int tries = 0; !tries || (tries < 5 && row.parts[i]->count < 2); tries++)
            row.parts[i] = any_shape(a, NULL);
    struct shape *shape = shape_of_row(a, K_SEVERAL, row), *integer = a->basic[K_INT];
    struct definition *d =
        MAKE(a, struct definition, "Puzzle", {shape, .count = 1}, .result = integer);
    bool typed = chance(a, 50) || lists_labels(shape, false, 8);
    bool by_match = typed && closes_at_top(&row) && chance(a, 60);
    struct spot spot = {0};
    const char *heading = write_heading(a, d, &spot, typed && !by_match ? 100 : 0, 0);
    struct match *match = write_cases(a, (struct spot){0}, shape, integer, true, false);
    for (int i = 0; i < match->count; i++) {
        struct choice *c = &match->cases[i];
        c->guard = c->guard ? any_constant(a, &a->dice, a->basic[K_BOOL]) : NULL;
        c->body = PHRASE(a, O_CONSTANT, integer, spelt(a, "%d", i),
                         .constant = MAKE(a, struct datum, K_INT, .number = i));
    }
    match->closure = typed ? CLOSURE_BY_TYPE : CLOSURE_BY_CASES;
    const struct phrase *parameters[MOST_PARTS];
    for (int i = 0; i < row.count; i++)
        parameters[i] = spell_parameter(a, d, i);
    d->code.cases[0].body = spell_branch(a, spell_row(a, shape, 0, parameters), match, integer);
    for (int i = 0; by_match && i < row.count; i++)
        if (row.parts[i]->kind == K_VARIANT)
            d->code.cases[0].body = close_by_match(a, d->code.cases[0].body, parameters[i]);
    add_once(&a->lines, spelt(a, "%s%s", heading, d->code.cases[0].body->text));

    enum labels labels = typed ? LABELS_TYPED : LABELS_WRITTEN;
    struct coverage coverage = coverage_of(&a->sample->arena, match, labels);
    a->spoilt |= coverage.too_large;
    if (coverage.misses)
        a->sample->refusal = MAKE(a, struct refusal, match, labels, typed && coverage.lacks_label);
    else if (coverage_of(&a->sample->arena, match, LABELS_WRITTEN).misses)
        note(a, TRAIT_CLOSED_BY_TYPE);
    return typed && !coverage.misses ? d : NULL;
}

/* The last of the steps is a process that nothing waits for. */
static const struct phrase *write_steps(struct author *a, const struct variable *scope, int steps,
                                        const struct definition *puzzle) {
    struct spot spot = {scope, 4 + roll(a, 14)};
    if (steps == 0) {
        const struct phrase *last = chance(a, 20) ? write_passing(a, spot, a->nothing) : NULL;
        return last ? last : write_branch(a, spot, a->nothing);
    }
    if (chance(a, 30)) {
        const struct phrase *value = write_any(a, spot);
        struct pattern_rules rules = {scope, .outer = scope};
        struct match *match = MAKE(a, struct match, value->shape, .count = 1);
        const struct pattern *name = write_name(a, &rules, value->shape);
        const char *type = chance(a, 25) ? spelt(a, ": %s", value->shape->text) : "";
        const struct phrase *rest = write_steps(a, rules.scope, steps - 1, puzzle);
        match->cases[0] = (struct choice){name, .body = rest};
        return PHRASE(a, O_MATCH, a->nothing,
                      spelt(a, "let %s%s = %s in\n%s", name->text, type, value->text, rest->text),
                      .count = 1, .operands = {value}, .match = match);
    }
    const struct phrase *first = puzzle && chance(a, 60)
                                     ? spell_print(a, write_call_of(a, spot, puzzle))
                                 : chance(a, 60) ? spell_print(a, write_any(a, spot))
                                                 : write_typed(a, spot, a->nothing);
    const struct phrase *rest = write_steps(a, scope, steps - 1, puzzle);
    return PHRASE(a, O_THEN, a->nothing, spelt(a, "%s;\n%s", first->text, rest->text), .count = 2,
                  .operands = {first, rest});
}

static void add_lines(struct author *a, text_list *lines, bool shuffle) {
    int count = (int)lines->count, *order = ARENA_ARRAY(&a->sample->arena, int, count + 1);
    shuffled(a, order, count);
    for (int i = 0; i < count; i++)
        buffer_format(&a->sample->source, "%s\n", lines->items[shuffle ? order[i] : i]);
    VECTOR_FREE(lines);
}

static bool write_program(struct author *a) {
    a->objects = chance(a, 30);
    a->spawns = chance(a, 20);
    invent_shapes(a);
    write_definitions(a);
    const struct definition *puzzle = chance(a, 40) ? write_puzzle(a) : NULL;
    const struct phrase *process =
        write_steps(a, NULL, a->sample->refusal ? 0 : 4 + roll(a, 6), puzzle);
    add_lines(a, &a->imports, true);
    add_lines(a, &a->types, false);
    add_lines(a, &a->lines, true);
    buffer_format(&a->sample->source, "in\n%s\n", process->text);
    VECTOR_FREE(&a->shapes);
    VECTOR_FREE(&a->answers);
    VECTOR_FREE(&a->definitions);
    return !a->spoilt && (a->sample->refusal || predict_outcome(process, a->sample));
}

void generate_data(uint64_t seed, struct sample *sample) {
    for (uint64_t attempt = hash_number(seed);; attempt += 2) {
        *sample = (struct sample){0};
        if (write_program(
                &(struct author){sample, .dice.seed = attempt, .constants.seed = attempt + 1}))
            return;
        generate_free(sample);
    }
}
