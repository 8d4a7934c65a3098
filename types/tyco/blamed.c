#include "types/tyco/blamed.h"

#include "support/limits.h"
#include "types/tyco/phrase.h"

bool blamed_enough(const struct checker *c) {
    return diagnostics_full(c->diagnostics) || c->repeats > LIMIT_REPEATED_ERRORS;
}

static bool is_repeat(struct checker *c, struct table *blamed, uint32_t culprit, uint32_t charge) {
    bool repeat = table_at(blamed, table_pair(culprit, charge))->number++ > 0;
    c->repeats += repeat;
    return repeat;
}

static uint32_t kind_number(const struct type *type) {
    return type->kind == TYPE_CONSTRUCTOR ? type->fields->label->id + 1 : 0;
}

bool message_blamed(struct checker *c, const struct type_field *field) {
    return field_is_sent(field) &&
           is_repeat(c, &c->blamed_places, field->origin.span.start, UINT32_MAX);
}

/* Whether `type` is a default, and its operator could have taken `other` instead. */
static bool could_be(const struct checker *c, const struct type *type, const struct type *other) {
    enum type_range range = type->origin.cause == CAUSE_USUAL_NUMBER ? RANGE_NUMBER : RANGE_TEXT;
    return type_is_default(type) && (other->range || type_in_range(&c->graph, range, other));
}

const struct type *clashing_default(const struct checker *c) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind != MISMATCH_KIND)
        return NULL;
    if (could_be(c, m->expected, m->found))
        return m->expected;
    return could_be(c, m->found, m->expected) ? m->found : NULL;
}

bool default_blamed(struct checker *c) {
    const struct type *type = clashing_default(c);
    return type && is_repeat(c, &c->blamed_places, type->origin.span.start, UINT32_MAX - 1);
}

bool value_blamed(struct checker *c, const struct tyco_expression *e) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (clashing_default(c))
        return default_blamed(c);
    if (e && e->kind == TYCO_VARIABLE && e->variable.binder && m->pair == 0 &&
        is_repeat(c, &c->blamed_names, e->variable.binder->id, kind_number(m->expected)))
        return true;
    return m->expected->origin.cause == CAUSE_CONSTANT &&
           is_repeat(c, &c->blamed_places, m->expected->origin.span.start, kind_number(m->found));
}

bool argument_blamed(struct checker *c, const struct tyco_expression *argument) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind == MISMATCH_KIND)
        return value_blamed(c, argument);
    return m->found_field && message_blamed(c, m->found_field);
}

bool variable_blamed(struct checker *c, const struct tyco_binder *binder) {
    return is_repeat(c, &c->blamed_names, binder->id, 0);
}
