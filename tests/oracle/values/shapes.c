/* The types of one program, and its constants. There are few of each, so that values are often
 * equal and patterns often match. */
#include "tests/oracle/values/author.h"

#include <ctype.h>
#include <math.h>

const char *spelt(struct author *a, const char *format, ...) {
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    const char *kept = arena_copy(&a->sample->arena, buffer_text(&text), text.length);
    buffer_free(&text);
    return kept;
}

const char *with_commas(struct author *a, const char *const *texts, int count) {
    const char *all = "";
    for (int i = 0; i < count; i++)
        all = spelt(a, "%s%s%s", all, i ? ", " : "", texts[i]);
    return all;
}

void add_once(text_list *list, const char *text) {
    VECTOR_EACH (known, list)
        if (strcmp(*known, text) == 0)
            return;
    VECTOR_PUSH(list, text);
}

void shuffled(struct author *a, int *order, int count) {
    for (int i = 0; i < count; i++) {
        int j = roll(a, i + 1);
        order[i] = j < i ? order[j] : i;
        order[j] = i;
    }
}

static const char *row_text(struct author *a, const struct shape *shape, const struct row *row) {
    const char *texts[MOST_PARTS];
    for (int i = 0; i < row->count; i++)
        texts[i] = shape->kind == K_RECORD
                       ? spelt(a, "%s: %s", shape->fields[i], row->parts[i]->text)
                       : row->parts[i]->text;
    const char *label = strcmp(row->label, "val") == 0 ? "" : row->label;
    const char *parts = with_commas(a, texts, row->count);
    return shape->kind == K_RECORD
               ? spelt(a, "#{%s}", parts)
               : spelt(a, "%s%s[%s]", shape->kind == K_ANSWER ? "!" : "#", label, parts);
}

static const char *rows_text(struct author *a, const struct shape *shape) {
    const char *text = row_text(a, shape, shape->rows);
    for (int i = 1; i < shape->count; i++)
        text = spelt(a, "%s | %s", text, row_text(a, shape, &shape->rows[i]));
    return text;
}

struct shape *shape_of_row(struct author *a, enum kind kind, struct row row) {
    row.label = "val";
    struct shape *shape = MAKE(a, struct shape, kind, .count = 1, .rows = {row});
    shape->text = rows_text(a, shape);
    return shape;
}

struct shape *shape_of_list(struct author *a, struct shape *item) {
    if (!item->list) {
        item->list = MAKE(a, struct shape, K_LIST, spelt(a, "list(%s)", item->text), 2,
                          .rows = {{.label = "nil"}});
        item->list->rows[1] = (struct row){"cons", 2, {item, item->list}};
    }
    return item->list;
}

static struct shape *two_answers(struct author *a, struct row success, struct row failure) {
    struct shape *shape = MAKE(a, struct shape, K_ANSWER, .count = 2, .rows = {success, failure});
    shape->text = rows_text(a, shape);
    return shape;
}

struct shape *shape_of_option(struct author *a, struct shape *value) {
    return two_answers(a, (struct row){"some", 1, {value}}, (struct row){.label = "none"});
}

/* Often that of a variable, which is the only way to come by the type variable. */
struct shape *any_shape(struct author *a, const struct variable *scope) {
    for (; scope; scope = scope->next)
        if (chance(a, 20))
            return scope->shape;
    return ONE_OF(a, a->shapes);
}

static struct row any_row(struct author *a, const char *label, int count) {
    struct row row = {label, .count = count};
    for (int i = 0; i < count; i++)
        row.parts[i] = any_shape(a, NULL);
    return row;
}

static struct shape *invent_labels(struct author *a, enum kind kind) {
    static const char *const labels[] = {"a", "b", "ab", "Z", "none", "leaf", "if"};
    int order[COUNT_OF(labels)];
    /* The last is a reserved word, which only a variant may have. */
    shuffled(a, order, (int)COUNT_OF(labels) - (kind == K_ANSWER));
    struct shape *shape = MAKE(a, struct shape, kind, .text = spelt(a, "T%d", ++a->names));
    shape->count = chance(a, 10) ? 1 + 3 * roll(a, 2) : 2 + roll(a, 2);
    for (int r = 0; r < shape->count; r++) {
        struct row *row = &shape->rows[r];
        *row = any_row(a, labels[order[r]], roll(a, chance(a, 20) ? 4 : 3));
        for (int i = 0; kind == K_VARIANT && r > 0 && i < row->count; i++)
            if (chance(a, 25))
                row->parts[i] = chance(a, 75) ? shape : shape_of_list(a, shape);
    }
    if (kind == K_ANSWER)
        shape->text = rows_text(a, shape);
    else
        add_once(&a->types, spelt(a, "type %s = %s", shape->text, rows_text(a, shape)));
    return shape;
}

static struct shape *invent_record(struct author *a) {
    static const char *const fields[] = {"in", "key", "next", "x", "x2", "y"};
    struct shape *shape = MAKE(a, struct shape, K_RECORD, .count = 1);
    shape->rows[0] = any_row(a, "val", 1 + roll(a, MOST_PARTS));
    for (int i = 0, wanted = shape->rows[0].count, left = COUNT_OF(fields); wanted; i++, left--)
        if (roll(a, left) < wanted)
            shape->fields[shape->rows[0].count - wanted--] = fields[i];
    shape->text = rows_text(a, shape);
    return shape;
}

static struct shape *invent_collection(struct author *a, enum kind kind) {
    struct row row = any_row(a, "val", 2);
    struct shape *item = kind == K_SET ? row.parts[0] : shape_of_row(a, K_TUPLE, row);
    const char *text = kind == K_SET
                           ? spelt(a, "set(%s)", item->text)
                           : spelt(a, "dict(%s, %s)", row.parts[0]->text, row.parts[1]->text);
    return MAKE(a, struct shape, kind, text, .rows = {{"val", 1, {item}}});
}

static struct shape *invent_shape(struct author *a) {
    switch (roll(a, 12)) {
    case 0:
        return invent_collection(a, chance(a, 50) ? K_SET : K_DICT);
    case 1:
    case 2:
    case 3:
        return invent_record(a);
    case 4:
    case 5:
        return shape_of_list(a, any_shape(a, NULL));
    case 6:
        return shape_of_row(a, K_TUPLE, any_row(a, "val", roll(a, MOST_PARTS + 1)));
    case 7: {
        struct row row = any_row(a, "val", 2);
        struct shape *pair = shape_of_row(a, K_TUPLE, row);
        add_once(&a->types, "type Pair(a, b) = #[a, b]");
        pair->text = spelt(a, "Pair(%s, %s)", row.parts[0]->text, row.parts[1]->text);
        return pair;
    }
    default:
        return invent_labels(a, K_VARIANT);
    }
}

void invent_shapes(struct author *a) {
    static const char *const texts[] = {"int", "bool", "string", "float", "{ping: ()}", "a"};
    static const int percents[] = {100, 80, 70, 45, 15, 0};
    a->nothing = MAKE(a, struct shape, K_NOTHING, .text = "![]");
    for (enum kind kind = 0; kind <= K_UNKNOWN; kind++) {
        a->basic[kind] = MAKE(a, struct shape, kind, .text = texts[kind]);
        if (chance(a, percents[kind]))
            VECTOR_PUSH(&a->shapes, a->basic[kind]);
    }
    for (int left = 3 + roll(a, 5); left > 0; left--)
        VECTOR_PUSH(&a->shapes, invent_shape(a));
    struct row ok = any_row(a, "ok", 1 + roll(a, 2));
    VECTOR_PUSH(&a->answers, two_answers(a, ok, (struct row){"error", 1, {a->basic[K_STRING]}}));
    if (chance(a, 50))
        VECTOR_PUSH(&a->answers, shape_of_option(a, any_shape(a, NULL)));
    if (chance(a, 50))
        VECTOR_PUSH(&a->answers, invent_labels(a, K_ANSWER));
    if (chance(a, 25))
        VECTOR_PUSH(&a->answers, shape_of_row(a, K_ANSWER, any_row(a, "val", 2)));
}

static const struct constant {
    const char *source;
    struct datum datum;
} constants[] = {
    {"0", {K_INT, .number = 0}},
    {"1", {K_INT, .number = 1}},
    {"-1", {K_INT, .number = -1}},
    {"'a'", {K_INT, .number = 'a'}},
    {"0x61", {K_INT, .number = 'a'}},
    {"5_000_000_000", {K_INT, .number = 5000000000}},
    {"false", {K_BOOL, .number = 0}},
    {"true", {K_BOOL, .number = 1}},
    {"\"\"", {K_STRING, .text = ""}},
    {"\"a\"", {K_STRING, .text = "a"}},
    {"\"a\\n\"", {K_STRING, .text = "a\n"}},
    {"\"\\\"\\t\\\\\"", {K_STRING, .text = "\"\t\\"}},
    {"\"\\u{E9}\"", {K_STRING, .text = "\xC3\xA9"}},
    {"0.0", {K_FLOAT, .real = 0.0, .text = "0.0"}},
    {"(0.0 / 0.0)", {K_FLOAT, .real = NAN, .text = "nan"}},
    {"-0.0", {K_FLOAT, .real = -0.0, .text = "-0.0"}},
    {"(-(0.0 / 0.0))", {K_FLOAT, .real = NAN, .text = "nan"}},
    {"(1.0 / 0.0)", {K_FLOAT, .real = INFINITY, .text = "inf"}},
    {"-2.5", {K_FLOAT, .real = -2.5, .text = "-2.5"}},
    {"1e300", {K_FLOAT, .real = 1e300, .text = "1e+300"}},
};

const struct datum *take_constant(const char **text, enum kind kind) {
    for (const struct constant *c = constants; c < constants + COUNT_OF(constants); c++) {
        size_t length = strlen(c->source);
        if (c->datum.kind == kind && strncmp(*text, c->source, length) == 0 &&
            !isalnum((unsigned char)(*text)[length])) {
            *text += length;
            return &c->datum;
        }
    }
    return NULL;
}

const struct phrase *any_constant(struct author *a, struct dice *dice, struct shape *shape) {
    const struct constant *first = constants;
    while (first->datum.kind != shape->kind)
        first++;
    int count = 1;
    while (first + count < constants + COUNT_OF(constants) &&
           first[count].datum.kind == shape->kind)
        count++;
    first += dice_roll(dice, dice_chance(dice, 50) ? 2 : count);
    return PHRASE(a, O_CONSTANT, shape, first->source, .constant = &first->datum);
}
