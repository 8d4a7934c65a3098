/* Writes patterns: at random, or to match a value that the cases so far have missed. */
#include "tests/oracle/values/author.h"

static const struct pattern *named(struct author *a, struct pattern_rules *rules,
                                   struct shape *shape, const char *name) {
    rules->scope = MAKE(a, struct variable, rules->scope, name, shape);
    return MAKE(a, struct pattern, name, .name = name);
}

const struct pattern *write_name(struct author *a, struct pattern_rules *rules,
                                 struct shape *shape) {
    return named(a, rules, shape, spelt(a, "v%d", ++a->names));
}

static bool may_name(const struct pattern_rules *rules, const struct shape *shape) {
    return shape->kind < (rules->scalars ? K_RECORD : K_ANSWER);
}

static const struct pattern *write_anything(struct author *a, struct pattern_rules *rules,
                                            struct shape *shape) {
    return may_name(rules, shape) && chance(a, 65) ? write_name(a, rules, shape)
                                                   : MAKE(a, struct pattern, .text = "_");
}

static const char *spell_fields(struct author *a, const struct shape *shape,
                                const struct pattern *p) {
    const char *texts[MOST_PARTS];
    int order[MOST_PARTS], count = 0;
    shuffled(a, order, p->row->count);
    for (int i = 0; i < p->row->count; i++) {
        const char *field = shape->fields[order[i]], *text = p->parts[order[i]]->text;
        if (strcmp(text, field) == 0)
            texts[count++] = field;
        else if (strcmp(text, "_") != 0 || (!count && i + 1 == p->row->count) || chance(a, 30))
            texts[count++] = spelt(a, "%s: %s", field, text);
    }
    return spelt(a, "#{%s}", with_commas(a, texts, count));
}

static const char *spell_list(struct author *a, const struct pattern *p) {
    if (!p->row->count)
        return "[]";
    const struct pattern *head = p->parts[0], *tail = p->parts[1];
    if (!tail->row || chance(a, 10))
        return spelt(a, "[%s, ..%s]", head->text, tail->text);
    return spelt(a, "[%s%s%s", head->text, tail->row->count ? ", " : "", tail->text + 1);
}

static const struct pattern *spell_parts(struct author *a, const struct shape *shape,
                                         struct pattern *p) {
    const char *texts[MOST_PARTS];
    for (int i = 0; i < p->row->count; i++)
        texts[i] = p->parts[i]->text;
    const char *parts = with_commas(a, texts, p->row->count);
    switch (shape->kind) {
    case K_RECORD:
        p->text = spell_fields(a, shape, p);
        break;
    case K_LIST:
        p->text = spell_list(a, p);
        break;
    case K_VARIANT:
        p->text = spelt(a, "#%s[%s]", p->row->label, parts);
        break;
    case K_TUPLE:
        p->text = spelt(a, "#[%s]", parts);
        break;
    case K_ANSWER:
        p->text = spelt(a, "%s(%s)", p->row->label, parts);
        break;
    default:
        p->text = parts;
    }
    return p;
}

/* `#{x}` names a variable after its field, which no pattern may do twice. */
static bool may_pun(const struct pattern_rules *rules, const char *field) {
    for (const struct variable *v = rules->scope; v != rules->outer; v = v->next)
        if (strcmp(v->name, field) == 0)
            return false;
    return strcmp(field, "in") != 0;
}

const struct pattern *write_parts(struct author *a, struct pattern_rules *rules,
                                  struct shape *shape, int row, int depth) {
    struct pattern *p = MAKE(a, struct pattern, .row = &shape->rows[row]);
    for (int i = 0; i < p->row->count; i++) {
        struct shape *part = p->row->parts[i];
        bool puns = shape->kind == K_RECORD && may_name(rules, part) &&
                    may_pun(rules, shape->fields[i]) && chance(a, 25);
        p->parts[i] =
            puns ? named(a, rules, part, shape->fields[i]) : write_pattern(a, rules, part, depth);
    }
    return spell_parts(a, shape, p);
}

const struct pattern *write_pattern(struct author *a, struct pattern_rules *rules,
                                    struct shape *shape, int depth) {
    if (shape->kind == K_SEVERAL)
        return write_parts(a, rules, shape, 0, depth);
    if (depth <= 0 || chance(a, 15) || (rules->sure && shape->count != 1))
        return write_anything(a, rules, shape);
    if (shape->count)
        return write_parts(a, rules, shape, roll(a, shape->count), depth - 1);
    if (shape->kind > K_STRING || chance(a, 30))
        return write_anything(a, rules, shape);
    const struct phrase *literal = any_constant(a, &a->dice, shape);
    return MAKE(a, struct pattern, literal->text, .literal = literal->constant);
}

const struct pattern *write_pattern_for(struct author *a, struct pattern_rules *rules,
                                        struct shape *shape, const struct datum *value) {
    if (value && shape->kind == K_BOOL)
        return MAKE(a, struct pattern, value->number ? "true" : "false", .literal = value);
    if (!value || !shape->count)
        return write_pattern(a, rules, shape, 0);
    struct pattern *p = MAKE(a, struct pattern, .row = shape->rows);
    while (strcmp(p->row->label, value->text) != 0)
        p->row++;
    for (int i = 0; i < p->row->count; i++)
        p->parts[i] =
            write_pattern_for(a, rules, p->row->parts[i], chance(a, 85) ? value->parts[i] : NULL);
    return spell_parts(a, shape, p);
}
