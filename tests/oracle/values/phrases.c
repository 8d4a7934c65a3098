/* Writes a phrase of a given type. One of the type K_NOTHING reads both as an expression and as a
 * process. */
#include "tests/oracle/values/author.h"

const struct phrase *spell_variable(struct author *a, const char *name, struct shape *shape) {
    return PHRASE(a, O_VARIABLE, shape, name, .name = name);
}

static bool is_hidden(const struct variable *scope, const struct variable *v) {
    while (strcmp(scope->name, v->name) != 0)
        scope = scope->next;
    return scope != v;
}

/* With a name, only that variable will do. */
static const struct phrase *find_variable(struct author *a, struct spot spot, struct shape *shape,
                                          const char *name) {
    const struct variable *found = NULL;
    for (const struct variable *v = spot.scope; v; v = v->next)
        if (v->shape == shape && !is_hidden(spot.scope, v) &&
            (!name || strcmp(name, v->name) == 0) && (!found || chance(a, 25)))
            found = v;
    return found ? spell_variable(a, found->name, shape) : NULL;
}

static const char *operands_text(struct author *a, const struct phrase *p) {
    const char *texts[MOST_PARTS];
    for (int i = 0; i < p->count; i++)
        texts[i] = p->operands[i]->text;
    return with_commas(a, texts, p->count);
}

static const char *list_text(struct author *a, const struct phrase *p) {
    if (!p->count)
        return "[]";
    const struct phrase *head = p->operands[0], *tail = p->operands[1];
    if (tail->operation != O_BUILD || *tail->text != '[' || chance(a, 10))
        return spelt(a, "[%s, ..%s]", head->text, tail->text);
    return spelt(a, "[%s%s%s", head->text, tail->count ? ", " : "", tail->text + 1);
}

const struct phrase *spell_row(struct author *a, struct shape *shape, int row,
                               const struct phrase *const *parts) {
    const char *label = shape->rows[row].label;
    struct phrase *p = PHRASE(a, O_BUILD, shape, .name = label, .count = shape->rows[row].count);
    for (int i = 0; i < p->count; i++) {
        p->operands[i] = parts[i];
        p->slots[i] = i;
    }
    p->text = shape->kind == K_LIST ? list_text(a, p) : operands_text(a, p);
    if (shape->kind != K_LIST && shape->kind != K_SEVERAL)
        p->text = spelt(a, "%s%s[%s]", shape->kind == K_ANSWER ? "!" : "#",
                        strcmp(label, "val") == 0 ? "" : label, p->text);
    return p;
}

/* A new record, or else a copy of `base` with some fields replaced. */
static const struct phrase *write_record(struct author *a, struct spot spot, struct shape *shape,
                                         const struct phrase *base) {
    int all = shape->rows[0].count, count = base ? 1 + roll(a, all) : all, order[MOST_PARTS];
    shuffled(a, order, all);
    struct phrase *p = PHRASE(a, base ? O_WITH : O_BUILD, shape, .name = "val");
    const char *texts[MOST_PARTS + 1];
    if (base) {
        texts[0] = spelt(a, "..%s", base->text);
        p->operands[p->count++] = base;
        note(a, TRAIT_RECORD_COPIED);
    }
    for (int i = 0; i < count; i++) {
        const char *field = shape->fields[order[i]];
        struct shape *part = shape->rows[0].parts[order[i]];
        const struct phrase *value = find_variable(a, spot, part, field);
        texts[p->count] = field;
        if (!value) {
            value = write_typed(a, share(spot, count), part);
            texts[p->count] = spelt(a, "%s: %s", field, value->text);
        }
        p->slots[p->count] = order[i];
        p->operands[p->count++] = value;
    }
    p->text = spelt(a, "#{%s}", with_commas(a, texts, p->count));
    if (base && count == 1 && chance(a, 40)) {
        const char *field = shape->fields[order[0]];
        add_once(&a->lines, spelt(a, "def With_%s(p, v) => #{..p, %s: v}", field, field));
        p->text = spelt(a, "With_%s[%s]", field, operands_text(a, p));
    }
    return p;
}

const struct phrase *write_row(struct author *a, struct spot spot, struct shape *shape, int row) {
    if (shape->kind == K_RECORD)
        return write_record(a, spot, shape, NULL);
    const struct phrase **parts = ARENA_ARRAY(&a->sample->arena, const struct phrase *, MOST_PARTS);
    int count = shape->rows[row].count;
    for (int i = 0; i < count; i++) {
        struct shape *part = shape->rows[row].parts[i];
        bool goes_on = shape->kind == K_LIST && i == 1 && spot.size >= 0 && chance(a, 50);
        parts[i] =
            goes_on ? write_row(a, spot, shape, 1) : write_typed(a, share(spot, count), part);
    }
    return spell_row(a, shape, row, parts);
}

static bool can_be_object(const struct shape *shape) {
    return shape->kind >= K_VARIANT && shape->kind <= K_LIST;
}

/* An object that answers as the data would. It is written as those are that the optimiser makes
 * cells of. */
static const struct phrase *as_object(struct author *a, const struct phrase *data) {
    const char *names[MOST_PARTS];
    for (int i = 0; i < data->count; i++)
        names[i] = spelt(a, "p%d", i);
    const char *parts = with_commas(a, names, data->count), *comma = data->count ? ", " : "";
    const char *name = spelt(a, "%s%d", data->name, data->count);
    if (chance(a, 50)) {
        add_once(&a->lines,
                 spelt(a, "def Fun_%s(%s) => fun(r) = r!%s[%s]", name, parts, data->name, parts));
        name = spelt(a, "Fun_%s", name);
    } else {
        add_once(&a->lines,
                 spelt(a, "def Cell_%s(self%s%s) = self?(r) = r!%s[%s] | Cell_%s[self%s%s]", name,
                       comma, parts, data->name, parts, name, comma, parts));
        add_once(&a->lines, spelt(a, "def New_%s(%s%sr) = new self r![self] | Cell_%s[self%s%s]",
                                  name, parts, comma, name, comma, parts));
        name = spelt(a, "New_%s", name);
    }
    note(a, TRAIT_OBJECT_AS_DATA);
    return PHRASE(a, O_OBJECT, data->shape, spelt(a, "%s[%s]", name, operands_text(a, data)),
                  .count = 1, .operands = {data});
}

/* A value with objects in it that each answer once, and print if they are asked again. */
const struct phrase *write_asked(struct author *a, struct spot spot, struct shape *shape) {
    if (!can_be_object(shape) || spot.size < 0)
        return write_typed(a, spot, shape);
    int row = shape->kind == K_LIST ? chance(a, 75) : roll(a, shape->count);
    const struct phrase **parts = ARENA_ARRAY(&a->sample->arena, const struct phrase *, MOST_PARTS);
    for (int i = 0; i < shape->rows[row].count; i++)
        parts[i] =
            write_asked(a, (struct spot){spot.scope, spot.size / 2 - 1}, shape->rows[row].parts[i]);
    const struct phrase *data = spell_row(a, shape, row, parts);
    if (chance(a, 25))
        return data;
    add_once(&a->lines, "def Once(v, reply) =\n  new o reply![o] | o?(r) = v![r] | "
                        "o?*(again) = io!puts[\"asked twice\"] | v![again]");
    note(a, TRAIT_ASKED_ONCE);
    return PHRASE(a, O_OBJECT, shape, spelt(a, "Once[%s]", data->text), .count = 1,
                  .operands = {data});
}

static const struct phrase *spell_text(struct author *a, const struct phrase *value) {
    const char *text = spelt(a, "\"\\(%s)\"", value->text);
    if (chance(a, 20)) {
        add_once(&a->lines, "def Show(x) => \"\\(x)\"");
        text = spelt(a, "Show[%s]", value->text);
    } else if (strchr(value->text, '\n')) {
        text = spelt(a, "(let shown = %s in \"\\(shown)\")", value->text);
    }
    return PHRASE(a, O_TEXT, a->basic[K_STRING], text, .count = 1, .operands = {value});
}

const struct phrase *spell_print(struct author *a, const struct phrase *value) {
    const struct phrase *text = spell_text(a, value);
    return PHRASE(a, O_PRINT, a->nothing, spelt(a, "io!puts[%s]", text->text), .count = 1,
                  .operands = {text});
}

static const struct phrase *write_comparison(struct author *a, struct spot spot) {
    static const struct {
        const char *sign, *name;
        int accepts;
    } comparisons[] = {{"=", "Same", SAME},  {"<>", "Differ", LESS | MORE | UNORDERED},
                       {"<", "Below", LESS}, {"<=", "AtMost", LESS | SAME},
                       {">", "Above", MORE}, {">=", "AtLeast", MORE | SAME}};
    int which = roll(a, chance(a, 25) ? 2 : (int)COUNT_OF(comparisons));
    const char *sign = comparisons[which].sign, *name = comparisons[which].name;
    struct shape *shape = any_shape(a, spot.scope);
    bool alike = chance(a, 60), same = chance(a, 35);
    struct dice dice = a->dice, constants = a->constants;
    const struct phrase *left = write_typed(a, share(spot, 2), shape);
    a->dice = alike ? dice : a->dice;
    a->constants = alike && same ? constants : a->constants;
    const struct phrase *right = write_typed(a, share(spot, 2), shape);
    const char *text = spelt(a, "(%s %s %s)", left->text, sign, right->text);
    if (chance(a, 25)) {
        add_once(&a->lines, spelt(a, "def %s(a, b) => a %s b", name, sign));
        text = spelt(a, "%s[%s, %s]", name, left->text, right->text);
    }
    a->sample->traits[which < 2 ? TRAIT_DATA_EQUATED : TRAIT_DATA_ORDERED] |= shape->kind >= K_DICT;
    return PHRASE(a, O_COMPARE, a->basic[K_BOOL], text, .count = 2, .operands = {left, right},
                  .accepts = comparisons[which].accepts);
}

static const struct phrase *write_operator(struct author *a, struct spot spot,
                                           struct shape *shape) {
    const struct phrase *left = write_typed(a, share(spot, 2), shape);
    const struct phrase *right = write_typed(a, share(spot, 2), shape);
    bool adds = shape->kind == K_INT;
    return PHRASE(a, adds ? O_ADD : O_JOIN, shape,
                  spelt(a, "(%s %s %s)", left->text, adds ? "+" : "^", right->text), .count = 2,
                  .operands = {left, right});
}

/* A phrase that only this type has. */
static const struct phrase *write_own(struct author *a, struct spot spot, struct shape *shape) {
    static const struct datum channel = {.kind = K_CHANNEL};
    bool large = spot.size > 1;
    switch (shape->kind) {
    case K_UNKNOWN:
        return find_variable(a, spot, shape, NULL);
    case K_NOTHING:
        return spell_print(a, write_any(a, spot));
    case K_DICT:
    case K_SET:
        return write_collection(a, spot, shape);
    case K_CHANNEL:
        return PHRASE(a, O_OBJECT, shape, "{ ping() = inaction }", .count = 1,
                      .operands = {PHRASE(a, O_CONSTANT, .constant = &channel)});
    case K_BOOL:
        if (large && chance(a, 85))
            return write_comparison(a, spot);
        break;
    case K_STRING:
        if (large && chance(a, 30))
            return spell_text(a, write_any(a, share(spot, 1)));
        /* Falls through. */
    case K_INT:
        if (large && chance(a, 30))
            return write_operator(a, spot, shape);
        break;
    case K_RECORD:
        if (large && chance(a, 35))
            return write_record(a, share(spot, 2), shape, write_typed(a, share(spot, 2), shape));
        break;
    default:
        break;
    }
    if (!shape->count)
        return any_constant(a, &a->constants, shape);
    int row = shape->kind == K_LIST ? chance(a, 75) : roll(a, shape->count);
    if (spot.size <= 0)
        spot.size -= 2;
    const struct phrase *data = write_row(a, spot, shape, spot.size < -2 ? 0 : row);
    bool disguised = a->objects && can_be_object(shape) && strcmp(data->name, "if") != 0;
    return disguised && chance(a, 12) ? as_object(a, data) : data;
}

static const struct phrase *write_field(struct author *a, struct spot spot, struct shape *shape) {
    struct shape *record = NULL;
    int slot = 0;
    VECTOR_EACH (other, &a->shapes)
        for (int i = 0; (*other)->kind == K_RECORD && i < (*other)->rows[0].count; i++)
            if ((*other)->rows[0].parts[i] == shape && (!record || chance(a, 50))) {
                record = *other;
                slot = i;
            }
    if (!record)
        return NULL;
    const struct phrase *operand = write_typed(a, share(spot, 1), record);
    const char *field = record->fields[slot], *text = spelt(a, "%s.%s", operand->text, field);
    if (chance(a, 40)) {
        add_once(&a->lines, spelt(a, "def Get_%s(p) => p.%s", field, field));
        text = spelt(a, "Get_%s[%s]", field, operand->text);
    }
    note(a, TRAIT_FIELD_READ);
    return PHRASE(a, O_FIELD, shape, text, .count = 1, .operands = {operand}, .slots = {slot});
}

/* Output before a value, which shows the order of evaluation. */
static const struct phrase *write_noisy(struct author *a, struct spot spot, struct shape *shape) {
    const struct datum *mark = MAKE(a, struct datum, K_INT, .number = ++a->names);
    const struct phrase *value =
        PHRASE(a, O_CONSTANT, NULL, spelt(a, "%d", a->names), .constant = mark);
    bool beside = shape->kind != K_NOTHING && chance(a, 30);
    if (!beside && chance(a, 50))
        value = write_any(a, share(spot, 3));
    const struct phrase *first = spell_print(a, value),
                        *then = write_typed(a, share(spot, 1), shape);
    const char *text = beside ? spelt(a, "(io!puti[%s] | %s)", value->text, then->text)
                              : spelt(a, "(%s; %s)", first->text, then->text);
    return PHRASE(a, O_THEN, shape, text, .count = 2, .operands = {first, then});
}

static const struct phrase *write_if(struct author *a, struct spot spot, struct shape *shape) {
    const struct phrase *test = write_typed(a, share(spot, 2), a->basic[K_BOOL]);
    const struct phrase *yes = write_typed(a, share(spot, 2), shape);
    const struct phrase *no = write_typed(a, share(spot, 2), shape);
    return PHRASE(a, O_IF, shape,
                  spelt(a, "(if %s then %s else %s)", test->text, yes->text, no->text),
                  .operands = {test, yes, no});
}

static const struct phrase *write_annotated(struct author *a, struct spot spot,
                                            struct shape *shape) {
    if (shape->kind >= K_ANSWER || shape == a->basic[K_UNKNOWN] ||
        shape == a->basic[K_UNKNOWN]->list)
        return NULL;
    struct phrase *p = PHRASE(a, .operation = O_CONSTANT);
    *p = *write_typed(a, share(spot, 1), shape);
    p->text = spelt(a, "(%s: %s)", p->text, shape->text);
    note(a, TRAIT_ANNOTATION);
    return p;
}

/* In a process, only a `;` gives a call its reply channel. */
static const struct phrase *write_awaited(struct author *a, struct spot spot) {
    const struct phrase *call = write_call_for(a, spot, a->nothing);
    if (!call)
        return NULL;
    const struct phrase *then = write_typed(a, share(spot, 4), a->nothing);
    return PHRASE(a, O_THEN, a->nothing, spelt(a, "(%s; %s)", call->text, then->text), .count = 2,
                  .operands = {call, then});
}

/* NULL if the form that the dice chose cannot have this type here. */
static const struct phrase *write_compound(struct author *a, struct spot spot,
                                           struct shape *shape) {
    switch (roll(a, 12)) {
    case 0:
    case 1:
    case 2:
        return spot.size > 4 ? write_branch(a, spot, shape) : NULL;
    case 3:
        return write_let_else(a, spot, shape);
    case 4:
        return write_binding(a, spot, shape);
    case 5:
        return write_noisy(a, spot, shape);
    case 6:
        return write_if(a, spot, shape);
    case 7:
        return shape->kind == K_ANSWER ? write_passing(a, spot, shape)
                                       : write_annotated(a, spot, shape);
    case 8:
    case 9:
        return write_field(a, spot, shape);
    default:
        return shape->kind == K_NOTHING ? write_awaited(a, spot) : write_call_for(a, spot, shape);
    }
}

const struct phrase *write_typed(struct author *a, struct spot spot, struct shape *shape) {
    const struct phrase *p = NULL;
    for (int tries = 0; !p && tries < 2 && spot.size > 1; tries++)
        if (chance(a, spot.size > 6 ? 60 : 25))
            p = write_compound(a, spot, shape);
    if (!p && chance(a, spot.size > 2 ? 25 : 60))
        p = find_variable(a, spot, shape, NULL);
    return p ? p : write_own(a, spot, shape);
}
