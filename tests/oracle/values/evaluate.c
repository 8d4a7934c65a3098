/* Evaluates a program about data as the manual reads: operands from left to right, and one case
 * after another. */
#include "support/status.h"
#include "tests/oracle/outcomes.h"
#include "tests/oracle/values/model.h"

#include <inttypes.h>
#include <math.h>
#include <setjmp.h>

enum { MOST_STEPS = 20000, MOST_TEXT = 2000 };
enum { FAILED = 1, GIVEN_UP };

struct evaluator {
    struct sample *sample;
    struct buffer output, text;
    int steps, identities;
    jmp_buf stop;
};

struct binding {
    const struct binding *next;
    const char *name;
    const struct datum *datum;
};

static void step(struct evaluator *e) {
    if (++e->steps > MOST_STEPS || e->text.length > MOST_TEXT)
        longjmp(e->stop, GIVEN_UP);
}

/* The copy has parts of its own, and room for `more`. */
static struct datum *copy(struct evaluator *e, struct datum from, int more) {
    struct datum *d = ARENA_NEW(&e->sample->arena, struct datum);
    *d = from;
    d->parts = ARENA_ARRAY(&e->sample->arena, const struct datum *, from.count + more + 1);
    for (int i = 0; from.parts && i < from.count; i++)
        d->parts[i] = from.parts[i];
    return d;
}

static const struct datum *number(struct evaluator *e, enum kind kind, int64_t n) {
    return copy(e, (struct datum){kind, .number = n}, 0);
}

static const struct datum *list_of_items(struct evaluator *e, const struct datum *items) {
    const struct datum *list = copy(e, (struct datum){K_LIST, .text = "nil"}, 0);
    for (int i = items->count; i-- > 0;) {
        const struct datum *parts[] = {items->parts[i], list};
        list = copy(e, (struct datum){K_LIST, .text = "cons", .count = 2, .parts = parts}, 0);
    }
    return list;
}

static struct datum *items_of_list(struct evaluator *e, const struct datum *list) {
    int length = 0;
    for (const struct datum *at = list; at->count; at = at->parts[1])
        length++;
    struct datum *items = copy(e, (struct datum){.kind = K_SEVERAL}, length);
    for (; list->count; list = list->parts[1])
        items->parts[items->count++] = list->parts[0];
    return items;
}

static int sign(int64_t difference) {
    return difference < 0 ? LESS : difference > 0 ? MORE : SAME;
}

static int compare_reals(double a, double b) {
    return a < b ? LESS : a > b ? MORE : a == b ? SAME : UNORDERED;
}

/* As inside data. It is UNORDERED on meeting an identity, unless only equality is asked for and
 * both sides have the same one. */
static int compare(struct evaluator *e, const struct datum *a, const struct datum *b, bool orders) {
    step(e);
    if (a->identity || b->identity)
        return !orders && a->identity == b->identity ? SAME : UNORDERED;
    if (a->kind == K_INT || a->kind == K_BOOL)
        return sign(a->number - b->number);
    if (a->kind == K_FLOAT)
        return isnan(a->real) || isnan(b->real) ? sign(!!isnan(a->real) - !!isnan(b->real))
                                                : compare_reals(a->real, b->real);
    int result =
        a->kind == K_STRING || a->kind == K_VARIANT ? sign(strcmp(a->text, b->text)) : SAME;
    for (int i = 0; result == SAME && i < a->count && i < b->count; i++)
        result = compare(e, a->parts[i], b->parts[i], orders);
    return result == SAME ? sign(a->count - b->count) : result;
}

static bool holds(struct evaluator *e, int accepts, const struct datum *a, const struct datum *b) {
    if (a->kind == K_FLOAT)
        return accepts & compare_reals(a->real, b->real);
    bool orders = !(accepts & LESS) != !(accepts & MORE);
    int result = compare(e, a, b, orders);
    if (orders && result == UNORDERED)
        longjmp(e->stop, FAILED);
    return accepts & result;
}

static void add_quoted(struct buffer *text, const char *string) {
    buffer_add_byte(text, '"');
    for (; *string; string++) {
        if (strchr("\n\t\"\\", *string))
            buffer_add_byte(text, '\\');
        buffer_add_byte(text, *string == '\n' ? 'n' : *string == '\t' ? 't' : *string);
    }
    buffer_add_byte(text, '"');
}

static void add_text(struct evaluator *e, const struct datum *d);

static void add_parts(struct evaluator *e, const char *open, const struct datum *d,
                      const char *close) {
    buffer_add_text(&e->text, open);
    for (int i = 0; i < d->count; i++) {
        buffer_add_text(&e->text, i ? ", " : "");
        if (d->kind == K_RECORD)
            buffer_format(&e->text, "%s: ", d->fields[i]);
        add_text(e, d->parts[i]);
    }
    buffer_add_text(&e->text, close);
}

/* A list that ends in an object reads as the variants that it is made of. */
static void add_list(struct evaluator *e, const struct datum *d) {
    const struct datum *end = d;
    while (end->count && !end->identity)
        end = end->parts[1];
    if (end->identity)
        add_parts(e, "#cons[", d, "]");
    else
        add_parts(e, "[", items_of_list(e, d), "]");
}

static void add_text(struct evaluator *e, const struct datum *d) {
    step(e);
    switch (d->identity ? K_CHANNEL : d->kind) {
    case K_INT:
        buffer_format(&e->text, "%" PRId64, d->number);
        break;
    case K_BOOL:
        buffer_add_text(&e->text, d->number ? "true" : "false");
        break;
    case K_STRING:
        add_quoted(&e->text, d->text);
        break;
    case K_FLOAT:
        buffer_add_text(&e->text, d->text);
        break;
    case K_CHANNEL:
        buffer_add_text(&e->text, "<channel>");
        break;
    case K_DICT:
        add_parts(e, "dict.FromList[[", d, "]]");
        break;
    case K_SET:
        add_parts(e, "set.FromList[[", d, "]]");
        break;
    case K_RECORD:
        add_parts(e, "#{", d, "}");
        break;
    case K_LIST:
        add_list(e, d);
        break;
    default:
        buffer_format(&e->text, "#%s", d->kind == K_VARIANT ? d->text : "");
        add_parts(e, "[", d, "]");
    }
}

static const struct datum *take_text(struct evaluator *e) {
    step(e);
    const char *text = arena_copy(&e->sample->arena, buffer_text(&e->text), e->text.length);
    buffer_truncate(&e->text, 0);
    return copy(e, (struct datum){K_STRING, .text = text}, 0);
}

static const struct datum *text_of(struct evaluator *e, const struct datum *d) {
    if (d->kind == K_STRING)
        return d;
    add_text(e, d);
    return take_text(e);
}

static const struct datum *key_of(const struct datum *collection, const struct datum *item) {
    return collection->kind == K_DICT ? item->parts[0] : item;
}

/* The index that the key has, or would have. Which keys the library compares is its own affair, so
 * a key that holds an identity ends the prediction. */
static int search(struct evaluator *e, const struct datum *collection, const struct datum *key,
                  bool *found) {
    if (compare(e, key, key, true) != SAME)
        longjmp(e->stop, GIVEN_UP);
    int at = 0, result = LESS;
    while (at < collection->count &&
           (result = compare(e, key_of(collection, collection->parts[at]), key, true)) == LESS)
        at++;
    *found = result == SAME;
    return at;
}

/* Nothing says which of two equal keys is kept, and 0.0 does not read as -0.0 does. */
static void require_alike(struct evaluator *e, const struct datum *a, const struct datum *b) {
    if (strcmp(text_of(e, a)->text, text_of(e, b)->text) != 0)
        longjmp(e->stop, GIVEN_UP);
}

static const struct datum *put(struct evaluator *e, const struct datum *collection,
                               const struct datum *item) {
    bool found;
    int at = search(e, collection, key_of(collection, item), &found);
    struct datum *d = copy(e, *collection, 1);
    if (found)
        require_alike(e, key_of(d, d->parts[at]), key_of(d, item));
    else
        memmove(d->parts + at + 1, d->parts + at, (d->count++ - at) * sizeof *d->parts);
    if (d->kind == K_DICT) {
        struct datum pair = {K_TUPLE, .text = "val", .count = 2, .parts = item->parts};
        item = copy(e, pair, 0);
    }
    d->parts[at] = item;
    return d;
}

static const struct datum *look_up(struct evaluator *e, enum operation operation,
                                   const struct datum *collection, const struct datum *key) {
    bool found;
    int at = search(e, collection, key, &found);
    if (operation == O_HAS)
        return number(e, K_BOOL, found);
    if (operation == O_GET) {
        struct datum answer = {K_ANSWER, .text = found ? "some" : "none", .count = found};
        answer.parts = found ? collection->parts[at]->parts + 1 : NULL;
        return copy(e, answer, 0);
    }
    struct datum *d = copy(e, *collection, 0);
    if (found)
        memmove(d->parts + at, d->parts + at + 1, (--d->count - at) * sizeof *d->parts);
    return d;
}

static const struct datum *combine(struct evaluator *e, enum operation operation,
                                   const struct datum *a, const struct datum *b) {
    const struct datum *result =
        operation == O_UNION ? b : copy(e, (struct datum){.kind = K_SET}, 0);
    for (int i = 0; i < a->count; i++) {
        bool found;
        int at = search(e, b, a->parts[i], &found);
        if (found)
            require_alike(e, a->parts[i], b->parts[at]);
        if (found == (operation == O_INTERSECTION))
            result = put(e, result, a->parts[i]);
    }
    return result;
}

bool pattern_matches(const struct pattern *pattern, const struct datum *datum) {
    const struct datum *literal = pattern->literal;
    if (!literal && !pattern->row)
        return true;
    if (!datum)
        return false;
    if (literal)
        return literal->kind == K_STRING ? strcmp(literal->text, datum->text) == 0
                                         : literal->number == datum->number;
    bool matches = strcmp(pattern->row->label, datum->text) == 0;
    for (int i = 0; matches && i < datum->count; i++)
        matches = pattern_matches(pattern->parts[i], datum->parts[i]);
    return matches;
}

static const struct binding *bind_names(struct evaluator *e, const struct binding *scope,
                                        const struct pattern *pattern, const struct datum *datum) {
    if (pattern->name) {
        struct binding *b = ARENA_NEW(&e->sample->arena, struct binding);
        *b = (struct binding){scope, pattern->name, datum};
        return b;
    }
    for (int i = 0; pattern->row && i < datum->count; i++)
        scope = bind_names(e, scope, pattern->parts[i], datum->parts[i]);
    return scope;
}

static const struct datum *evaluate(struct evaluator *e, const struct binding *scope,
                                    const struct phrase *p);

static const struct datum *choose(struct evaluator *e, const struct binding *scope,
                                  const struct match *match, const struct datum *datum) {
    for (const struct choice *c = match->cases; c < match->cases + match->count; c++) {
        if (!pattern_matches(c->pattern, datum))
            continue;
        const struct binding *inner = bind_names(e, scope, c->pattern, datum);
        if (!c->guard || evaluate(e, inner, c->guard)->number) {
            e->sample->traits[TRAIT_LATER_CASE] |= c >= match->cases + 2;
            return evaluate(e, inner, c->body);
        }
        e->sample->traits[TRAIT_GUARD_FAILED] = true;
    }
    abort(); /* The generator has left a value out. */
}

static const struct datum *over_list(struct evaluator *e, const struct binding *scope,
                                     const struct phrase *p, const struct datum *list) {
    const struct datum *items = items_of_list(e, list);
    if (p->operation == O_FROM_LIST) {
        const struct datum *collection = copy(e, (struct datum){.kind = p->shape->kind}, 0);
        for (int i = 0; i < items->count; i++)
            collection = put(e, collection, items->parts[i]);
        return collection;
    }
    struct datum *results = copy(e, *items, 0);
    for (int i = 0; i < items->count; i++) {
        int equal = 0;
        for (int j = 0; p->operation == O_TALLY && j < i; j++)
            equal += compare(e, items->parts[i], items->parts[j], false) == SAME;
        struct datum arguments = {K_SEVERAL, .text = "val", .count = 1, .parts = items->parts + i};
        results->parts[i] = p->operation == O_TALLY ? number(e, K_INT, equal)
                                                    : choose(e, scope, p->match, &arguments);
    }
    return list_of_items(e, results);
}

/* The operations that need all their operands. */
static const struct datum *apply(struct evaluator *e, const struct binding *scope,
                                 const struct phrase *p, const struct datum *const *v) {
    struct datum *d;
    switch (p->operation) {
    case O_BUILD:
        d = copy(e, (struct datum){p->shape->kind, .text = p->name, .count = p->count}, 0);
        d->fields = p->shape->fields;
        for (int i = 0; i < p->count; i++)
            d->parts[p->slots[i]] = v[i];
        return d;
    case O_WITH:
        d = copy(e, *v[0], 0);
        for (int i = 1; i < p->count; i++)
            d->parts[p->slots[i]] = v[i];
        return d;
    case O_OBJECT:
        d = copy(e, *v[0], 0);
        d->identity = ++e->identities;
        return d;
    case O_FIELD:
        return v[0]->parts[p->slots[0]];
    case O_ADD:
        return number(e, K_INT, v[0]->number + v[1]->number);
    case O_JOIN:
        buffer_format(&e->text, "%s%s", v[0]->text, v[1]->text);
        return take_text(e);
    case O_COMPARE:
        return number(e, K_BOOL, holds(e, p->accepts, v[0], v[1]));
    case O_TEXT:
        return text_of(e, v[0]);
    case O_PRINT:
        buffer_format(&e->output, "%s\n", v[0]->text);
        return v[0];
    case O_THEN:
        return v[1];
    case O_MATCH:
        return choose(e, scope, p->match, v[0]);
    case O_MAP:
    case O_TALLY:
    case O_FROM_LIST:
        return over_list(e, scope, p, v[0]);
    case O_PUT:
        return put(e, v[0], v[1]);
    case O_REMOVE:
    case O_GET:
    case O_HAS:
        return look_up(e, p->operation, v[0], v[1]);
    case O_SIZE:
        return number(e, K_INT, v[0]->count);
    case O_ITEMS:
        return list_of_items(e, v[0]);
    case O_COLUMN:
        d = copy(e, *v[0], 0);
        for (int i = 0; i < d->count; i++)
            d->parts[i] = d->parts[i]->parts[p->slots[0]];
        return list_of_items(e, d);
    default:
        return combine(e, p->operation, v[0], v[1]);
    }
}

static const struct datum *evaluate(struct evaluator *e, const struct binding *scope,
                                    const struct phrase *p) {
    step(e);
    switch (p->operation) {
    case O_CONSTANT:
        return p->constant;
    case O_FAIL:
        longjmp(e->stop, FAILED);
    case O_VARIABLE:
        for (; scope; scope = scope->next)
            if (strcmp(scope->name, p->name) == 0)
                return scope->datum;
        abort();
    case O_IF:
        return evaluate(e, scope, p->operands[evaluate(e, scope, p->operands[0])->number ? 1 : 2]);
    default:
        break;
    }
    static const struct datum unused;
    const struct datum *values[MOST_PARTS + 1];
    for (int i = 0; i <= MOST_PARTS; i++)
        values[i] = i < p->count ? evaluate(e, scope, p->operands[i]) : &unused;
    return apply(e, scope, p, values);
}

static int run(struct evaluator *e, const struct phrase *program) {
    switch (setjmp(e->stop)) {
    case 0:
        evaluate(e, NULL, program);
        return 0;
    case FAILED:
        return FAILED;
    default:
        return GIVEN_UP;
    }
}

bool predict_outcome(const struct phrase *program, struct sample *sample) {
    struct evaluator e = {.sample = sample};
    int end = run(&e, program);
    struct outcome *outcome = ARENA_NEW(&sample->arena, struct outcome);
    *outcome = (struct outcome){arena_copy(&sample->arena, buffer_text(&e.output), e.output.length),
                                end == FAILED ? STATUS_FAILED : STATUS_OK, ""};
    sample->outcome = outcome;
    buffer_free(&e.output);
    buffer_free(&e.text);
    return end != GIVEN_UP;
}
