/* The odds here favour what was bound last, so that values flow on to where they are printed. */
#include "tests/oracle/pick.h"

#include <stdio.h>
#include <string.h>

const char *pick_unique_name(struct generator *g, const char *stem) {
    char name[32];
    return arena_copy(&g->sample->arena, name,
                      snprintf(name, sizeof name, "%s%d", stem, ++g->serial));
}

const char *pick_name(struct generator *g) {
    static const char *const names[] = {"a", "b", "x", "y'", "val", "F", "a_b", "é"};
    if (dice_roll(&g->dice, 300) == 0)
        return "io";
    return dice_chance(&g->dice, 35) ? DICE_PICK(&g->dice, names) : pick_unique_name(g, "v");
}

static bool clash(const struct scope *a, const struct scope *b) {
    return !a->sort == !b->sort && strcmp(a->name, b->name) == 0;
}

const struct scope *pick_bind(struct generator *g, const struct scope *scope, struct scope entry) {
    for (const struct scope *other = scope; other && entry.sort; other = other->outer)
        g->sample->traits[TRAIT_SHADOWING] |= clash(other, &entry);
    entry.outer = scope;
    entry.depth = g->depth;
    return arena_copy(&g->sample->arena, &entry, sizeof entry);
}

bool pick_visible(const struct scope *scope, const struct scope *entry) {
    while (!clash(scope, entry))
        scope = scope->outer;
    return scope == entry;
}

const struct scope *pick_entry(struct generator *g, const struct scope *scope, scope_test *test,
                               const void *detail) {
    const struct scope *found = NULL;
    for (const struct scope *entry = scope; entry; entry = entry->outer)
        if (test(entry, detail) && pick_visible(scope, entry)) {
            found = entry;
            if (dice_chance(&g->dice, 45))
                break;
        }
    return found;
}

static bool has_sort(const struct scope *entry, const void *sort) {
    return entry->sort == sort;
}

static bool is_variable(const struct scope *entry, const void *except) {
    return entry->sort && entry->sort != except;
}

const struct scope *pick_variable(struct generator *g, const struct scope *scope,
                                  const struct sort *sort) {
    return pick_entry(g, scope, has_sort, sort);
}

const struct sort *pick_channel_sort(struct generator *g, const struct scope *scope) {
    int shape = SHAPE_BOX;
    if (dice_chance(&g->dice, 55))
        shape = SHAPE_RANDOM + dice_roll(&g->dice, SHAPE_COUNT - SHAPE_RANDOM);
    return sort_channel(&g->sorts, &g->sorts.shapes[shape], pick_sort(g, scope));
}

const struct sort *pick_sort(struct generator *g, const struct scope *scope) {
    int roll = dice_roll(&g->dice, 100);
    if (roll < 4)
        return g->sorts.io;
    if (roll < 14)
        return pick_channel_sort(g, scope);
    const struct scope *entry = roll < 45 ? pick_entry(g, scope, is_variable, g->sorts.io) : NULL;
    return entry ? entry->sort : sort_basic(&g->sorts, &g->dice);
}

static const struct formula *make(struct generator *g, struct formula formula) {
    return arena_copy(&g->sample->arena, &formula, sizeof formula);
}

const struct formula *pick_named(struct generator *g, const char *name) {
    return make(g, (struct formula){F_NAME, .text = name});
}

const struct formula *pick_integer(struct generator *g, int64_t number) {
    return make(g, (struct formula){F_INTEGER, .number = number});
}

const struct formula *pick_operation(struct generator *g, enum formula_kind kind,
                                     const struct formula *left, const struct formula *right) {
    return make(g, (struct formula){kind, .left = left, .right = right});
}

static const struct formula *constant(struct generator *g, enum sort_kind kind) {
    static const char *const odd[] = {"",     "two\nlines", "\"\\\t",
                                      "%s--", "ação",       "longer than two machine words"};
    static const int64_t huge[] = {GREATEST_INTEGER, GREATEST_INTEGER - 1,
                                   LEAST_INTEGER,    LEAST_INTEGER + 1,
                                   INT32_MAX,        INT32_MIN,
                                   INT64_C(1) << 30, INT64_C(1) << 31,
                                   INT64_C(1) << 32, INT64_C(1) << 61};
    if (kind == SORT_BOOLEAN)
        return make(g, (struct formula){F_BOOLEAN, .number = dice_roll(&g->dice, 2)});
    if (kind == SORT_STRING) {
        const char *text =
            dice_chance(&g->dice, 20) ? DICE_PICK(&g->dice, odd) : pick_unique_name(g, "s");
        return make(g, (struct formula){F_STRING, .text = text});
    }
    if (g->risky && dice_chance(&g->dice, 15)) {
        g->sample->traits[TRAIT_HUGE_NUMBER] = true;
        return pick_integer(g, DICE_PICK(&g->dice, huge));
    }
    return pick_integer(g, dice_roll(&g->dice, g->spread) - 1);
}

static const struct formula *binary(struct generator *g, const struct scope *scope,
                                    enum formula_kind kind, enum sort_kind operands, int depth) {
    static const int divisors[] = {1, 2, 3, 4, 7, 8, 10, -1, -2, -3};
    const struct formula *left = pick_formula(g, scope, operands, depth - 1);
    if (kind == F_DIVIDE || kind == F_REMAINDER) {
        if (!g->risky)
            return pick_operation(g, kind, left, pick_integer(g, DICE_PICK(&g->dice, divisors)));
        g->sample->traits[TRAIT_RISKY_DIVISION] = true;
    }
    g->sample->traits[TRAIT_JOIN] |= kind == F_JOIN;
    g->sample->traits[TRAIT_NESTED_LOGIC] |= left->kind >= F_NOT && left->kind <= F_AND;
    return pick_operation(g, kind, left, pick_formula(g, scope, operands, depth - 1));
}

const struct formula *pick_formula(struct generator *g, const struct scope *scope,
                                   enum sort_kind kind, int depth) {
    if (depth <= 0 || dice_chance(&g->dice, kind == SORT_BOOLEAN ? 20 : 50)) {
        const struct scope *entry = pick_variable(g, scope, &g->sorts.basic[kind]);
        if (!entry && kind == SORT_BOOLEAN && dice_chance(&g->dice, 70))
            return binary(g, scope, F_EQUAL + dice_roll(&g->dice, 6), SORT_INTEGER, 0);
        if (!entry || dice_chance(&g->dice, 25))
            return constant(g, kind);
        g->sample->traits[TRAIT_FREE_VARIABLE] |= entry->depth < g->depth;
        return pick_named(g, entry->name);
    }
    if (kind == SORT_STRING)
        return binary(g, scope, F_JOIN, kind, depth);
    if (dice_chance(&g->dice, 12))
        return pick_operation(g, kind == SORT_INTEGER ? F_NEGATE : F_NOT, NULL,
                              pick_formula(g, scope, kind, depth - 1));
    if (kind == SORT_INTEGER)
        return binary(g, scope, F_ADD + dice_roll(&g->dice, 5), kind, depth);
    if (depth > 1 && dice_chance(&g->dice, 45))
        return binary(g, scope, F_OR + dice_roll(&g->dice, 2), kind, depth);
    return binary(g, scope, F_EQUAL + dice_roll(&g->dice, 6), SORT_INTEGER, depth);
}

void pick_input(struct generator *g) {
    static const char *const gaps[] = {"\n", "\n", "\n", " ", "\r\n", " \t\n", "\n\n", "\n "};
    static const char *const odd[] = {
        "word", "1x", "true", "7", "4611686018427387904", "-4611686018427387904"};
    struct buffer *input = &g->sample->input;
    for (int left = dice_roll(&g->dice, 8); left > 0; left--) {
        if (g->risky && dice_chance(&g->dice, 20))
            buffer_add_text(input, DICE_PICK(&g->dice, odd));
        else if (g->words == SORT_BOOLEAN)
            buffer_add_text(input, dice_chance(&g->dice, 50) ? "true" : "false");
        else
            buffer_format(input, "%d", dice_roll(&g->dice, g->spread) - 1);
        if (left > 1 || dice_chance(&g->dice, 70))
            buffer_add_text(input, DICE_PICK(&g->dice, gaps));
    }
}
