/* Writes the forms that have patterns: `branch`, the kinds of `let`, and methods that are called on
 * the spot. Each case starts a line, so that a warning's line tells which is meant. */
#include "tests/oracle/values/author.h"

static void add_case(struct author *a, struct match *match, const struct pattern *pattern,
                     struct spot spot, struct shape *result, bool guarded) {
    struct choice *c = &match->cases[match->count++];
    c->pattern = pattern;
    if (guarded)
        c->guard = write_typed(a, (struct spot){spot.scope, 2 + roll(a, 4)}, a->basic[K_BOOL]);
    c->body = write_typed(a, spot, result);
}

struct match *write_cases(struct author *a, struct spot spot, struct shape *source,
                          struct shape *result, bool scalars, bool complete) {
    struct match *match = MAKE(a, struct match, .shape = source);
    int free_cases = 1 + roll(a, 4), size = spot.size / (free_cases + 1);
    int most = complete ? MOST_CASES - 1 : free_cases + (chance(a, 50) ? 0 : roll(a, 12));
    while (match->count < MOST_CASES) {
        struct pattern_rules rules = {spot.scope, spot.scope, .scalars = scalars};
        const struct pattern *pattern;
        bool guarded = false;
        if (!complete && match->count == 1 && chance(a, 50)) {
            /* This opens every place, and covers nothing. */
            pattern = write_pattern_for(a, &rules, source, NULL);
            guarded = true;
        } else if (match->count < free_cases) {
            int depth = 1 + roll(a, 3);
            /* Without a label, the cases would be on the reply's value. */
            pattern = source->count && (!match->count || chance(a, 70))
                          ? write_parts(a, &rules, source, roll(a, source->count), depth - 1)
                          : write_pattern(a, &rules, source, depth);
            guarded = chance(a, 25);
        } else {
            enum labels labels = complete ? LABELS_EITHER : LABELS_TYPED;
            struct coverage coverage = coverage_of(&a->sample->arena, match, labels);
            a->spoilt |= coverage.too_large;
            if (!coverage.misses || (!complete && match->count >= most))
                break;
            bool last = match->count == most || chance(a, complete ? 20 : 5);
            pattern = write_pattern_for(a, &rules, source, last ? NULL : coverage.missed);
        }
        add_case(a, match, pattern, (struct spot){rules.scope, size}, result, guarded);
    }
    return match;
}

const struct phrase *spell_branch(struct author *a, const struct phrase *source,
                                  const struct match *match, struct shape *result) {
    struct arena *arena = &a->sample->arena;
    struct coverage widest = coverage_of(
        arena, match, match->closure == CLOSURE_BY_TYPE ? LABELS_TYPED : LABELS_WRITTEN);
    struct coverage narrowest =
        match->closure == CLOSURE_UNKNOWN ? coverage_of(arena, match, LABELS_TYPED) : widest;
    a->spoilt |= widest.too_large || narrowest.too_large;
    const char *text = "";
    for (int i = 0; i < match->count; i++) {
        const struct choice *c = &match->cases[i];
        text = spelt(a, "%s%s\n%s  %s %s %s", text, i ? "," : "",
                     !widest.runs[i]     ? NEVER_RUNS
                     : narrowest.runs[i] ? ""
                                         : NEEDS_OTHER_LABEL,
                     c->pattern->text, c->guard ? spelt(a, "if %s then", c->guard->text) : "=",
                     c->body->text);
    }
    return PHRASE(a, O_MATCH, result, spelt(a, "(branch %s into {%s })", source->text, text),
                  .count = 1, .operands = {source}, .match = match);
}

const struct phrase *write_branch(struct author *a, struct spot spot, struct shape *result) {
    struct spot first = {spot.scope, 2 + spot.size / 3};
    bool asks = a->objects && chance(a, 30);
    const struct phrase *source = !asks && chance(a, 25) ? write_answer(a, first) : NULL;
    if (source) {
        note(a, TRAIT_ON_LABEL);
    } else {
        const struct phrase *parts[MOST_PARTS];
        struct row row = {.count = chance(a, 65) ? 1 : 2 + roll(a, 2)};
        for (int i = 0; i < row.count; i++) {
            struct shape *shape = any_shape(a, spot.scope);
            if (!shape->count)
                shape = any_shape(a, spot.scope);
            parts[i] = asks ? write_asked(a, first, shape) : write_typed(a, first, shape);
            row.parts[i] = shape;
        }
        source = spell_row(a, shape_of_row(a, K_SEVERAL, row), 0, parts);
        a->sample->traits[TRAIT_ON_SEVERAL] |= row.count > 1;
    }
    return spell_branch(a, source, write_cases(a, spot, source->shape, result, asks, true), result);
}

const struct phrase *write_let_else(struct author *a, struct spot spot, struct shape *result) {
    const struct phrase *source = chance(a, 40) ? write_answer(a, share(spot, 3)) : NULL;
    if (!source)
        source = write_any(a, share(spot, 3));
    struct shape *shape = source->shape;
    if (shape->count < 2)
        return NULL;
    struct pattern_rules rules = {spot.scope, .outer = spot.scope};
    struct match *match = MAKE(a, struct match, .shape = shape);
    int row = roll(a, shape->count);
    const struct pattern *pattern = write_parts(a, &rules, shape, row, roll(a, 3));
    add_case(a, match, pattern, (struct spot){rules.scope, spot.size / 2}, result, false);
    add_case(a, match, MAKE(a, struct pattern, .text = "_"), share(spot, 4), result, false);
    note(a, TRAIT_LET_ELSE);
    return PHRASE(a, O_MATCH, result,
                  spelt(a, "(let %s = %s else %s in\n %s)", pattern->text, source->text,
                        match->cases[1].body->text, match->cases[0].body->text),
                  .count = 1, .operands = {source}, .match = match);
}

/* A pattern that cannot fail, as the parameter of a `let`, a `fun` or a method. */
const struct phrase *write_binding(struct author *a, struct spot spot, struct shape *result) {
    const struct phrase *source = chance(a, 15) ? write_answer(a, share(spot, 2)) : NULL;
    bool several =
        source && source->shape->count == 1 && strcmp(source->shape->rows[0].label, "val") == 0;
    if (!several)
        source = write_any(a, share(spot, 2));
    struct shape *shape =
        several ? shape_of_row(a, K_SEVERAL, source->shape->rows[0]) : source->shape;
    struct pattern_rules rules = {spot.scope, spot.scope, .sure = true};
    struct match *match = MAKE(a, struct match, .shape = shape);
    const struct pattern *pattern = write_pattern(a, &rules, shape, roll(a, 3));
    add_case(a, match, pattern, (struct spot){rules.scope, spot.size * 2 / 3}, result, false);
    const char *name = pattern->text, *body = match->cases[0].body->text, *text;
    a->sample->traits[TRAIT_PATTERN_PARAMETER] |= pattern->row && !several;
    switch (several || result->kind == K_NOTHING ? 0 : roll(a, 6)) {
    case 1:
        text = spelt(a, "(fun(%s) => %s)![%s]", name, body, source->text);
        break;
    case 3:
        text = spelt(a, "#{go: fun(%s) => %s}.go![%s]", name, body, source->text);
        break;
    case 2:
        text = spelt(a, "{ go(%s) => %s }!go[%s]", name, body, source->text);
        break;
    default:
        text = spelt(a, "(let %s = %s in\n %s)", name, source->text, body);
    }
    return PHRASE(a, O_MATCH, result, text, .count = 1, .operands = {source}, .match = match);
}

/* `let ok(...)` or `let some(...)`. The result is an answer that can carry the failure, or else
 * this must stand where nobody awaits one. */
const struct phrase *write_passing(struct author *a, struct spot spot, struct shape *result) {
    const struct phrase *source = write_answer(a, share(spot, 3));
    if (!source || source->shape->count != 2)
        return NULL;
    struct shape *shape = source->shape;
    const char *success = shape->rows[0].label;
    if ((strcmp(success, "ok") != 0 && strcmp(success, "some") != 0) ||
        (result->kind == K_ANSWER && strcmp(success, result->rows[0].label) != 0))
        return NULL;
    struct pattern_rules rules = {spot.scope, spot.scope, .sure = true};
    struct match *match = MAKE(a, struct match, shape, .count = 2);
    const struct pattern *pattern = write_parts(a, &rules, shape, 0, 2);
    const struct phrase *body = write_typed(a, (struct spot){rules.scope, spot.size / 2}, result);
    match->cases[0] = (struct choice){pattern, .body = body};
    match->cases[1].pattern = MAKE(a, struct pattern, .name = "failure");
    match->cases[1].body = result->kind == K_ANSWER ? spell_variable(a, "failure", shape)
                                                    : PHRASE(a, .operation = O_FAIL);
    note(a, TRAIT_FAILURE_PASSED);
    return PHRASE(a, O_MATCH, result,
                  spelt(a, "(let %s = %s in\n %s)", pattern->text, source->text, body->text),
                  .count = 1, .operands = {source}, .match = match);
}
