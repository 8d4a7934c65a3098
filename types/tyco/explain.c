/* Words the errors about a value of the wrong type: what is wrong in the program's own names, what
 * to change if that can be guessed, and a note where the other side came from. */
#include "types/tyco/explain.h"

#include "types/tyco/blamed.h"
#include "types/tyco/phrase.h"

static bool is_base(const struct checker *c, const struct type *type, enum base_type which) {
    return type->fields == c->bases[which]->fields;
}

static bool is_number(const struct checker *c, const struct type *type) {
    return is_base(c, type, BASE_INT) || is_base(c, type, BASE_FLOAT);
}

static bool within(struct span inner, struct span outer) {
    return inner.start >= outer.start && inner.end <= outer.end;
}

/* A note that pointed back into the error's own place would add nothing. */
static void note_elsewhere(struct checker *c, const struct type *type, struct span error) {
    if (!within(type->origin.span, error))
        note_type(c, type);
}

/* Ends an error by naming the default that has caused it, if one has. */
static const char *default_hint(struct checker *c) {
    const struct type *type = clashing_default(c);
    if (!type)
        return "";
    struct span span = type->origin.span;
    const struct source *source = sources_locate(&c->scope.session->sources, span.start).source;
    const char *sign = type->origin.cause == CAUSE_USUAL_TEXT
                           ? "\\(...)"
                           : phrase(c, "%.*s", (int)(span.end - span.start),
                                    source->text + (span.start - source->base));
    return phrase(c, "; the cause is a '%s' that defaults to %s", sign, type->fields->label->text);
}

const struct type_field *contents_of(struct checker *c, struct type *type,
                                     const struct symbol *label) {
    const struct type_field *opening = type_field(type_find(&c->graph, type), c->val);
    if (!opening || opening->count != 1)
        return NULL;
    return type_field(type_find(&c->graph, opening->arguments[0]), label);
}

static const char *operator_hint(struct checker *c, enum tyco_operator op, struct type *found) {
    if (op == TYCO_TEXT && contents_of(c, found, symbol_of(&c->scope.session->symbols, "cons")))
        return "; for a list of strings, import \"string\" and write 'Join[list, \", \"]'";
    if (found->origin.cause == CAUSE_CONDITION && op != TYCO_CONCATENATE)
        return "; if it is meant as an int, compare it in the condition, as in '... <> 0'";
    if (op == TYCO_ADD && is_base(c, found, BASE_STRING))
        return "; use '^' to join strings, or '\\(...)' to put a number in one";
    if (op == TYCO_CONCATENATE &&
        (found->range || is_number(c, found) || is_base(c, found, BASE_BOOL)))
        return "; put it in the string with '\\(...)', as in \"total: \\(n)\"";
    if (op <= TYCO_NOT && is_base(c, found, BASE_INT))
        return phrase(c,
                      "; compare it, as in '... <> 0', or for bits import \"bits\" and call '%s'",
                      op == TYCO_OR    ? "Or"
                      : op == TYCO_AND ? "And"
                                       : "Not");
    if (op == TYCO_NEGATE && is_base(c, found, BASE_BOOL))
        return "; use 'not'";
    return "";
}

static bool both_are_integers(struct checker *c, struct type *const *types) {
    return is_base(c, type_find(&c->graph, types[0]), BASE_INT) &&
           is_base(c, type_find(&c->graph, types[1]), BASE_INT);
}

void explain_operand(struct checker *c, const struct tyco_expression *operation,
                     const struct tyco_expression *operand, struct type *const *types,
                     enum type_range range) {
    const struct mismatch *m = &c->unifier.mismatch;
    enum tyco_operator op = operation->operation.op;
    if (value_blamed(c, operand))
        return;
    if (clashing_default(c)) {
        diagnostic_error(c->diagnostics, operand->span, "'%s' needs %s here, but %s is %s%s",
                         tyco_operator_text(op), phrase_type(c, m->expected),
                         phrase_subject(c, operand), phrase_type(c, m->found), default_hint(c));
        note_type(c, clashing_default(c));
        return;
    }
    if (is_number(c, m->found) && is_number(c, m->expected)) {
        diagnostic_error(c->diagnostics, operand->span,
                         "'%s' can't mix an int and a float, and %s is %s; write a constant as "
                         "'2.0', or convert with the library \"math\"",
                         tyco_operator_text(op), phrase_subject(c, operand),
                         phrase_type(c, m->found));
        note_elsewhere(c, m->found, operand->span);
        return;
    }
    bool compares = op >= TYCO_EQUAL && op <= TYCO_GREATER_EQUAL;
    const char *rule = phrase(c, "works only on %ss", m->expected->fields->label->text);
    if (range == RANGE_NUMBER)
        rule = "works only on ints and floats";
    if (compares && type_in_range(&c->graph, range, m->found))
        rule = phrase(c, "needs %s on both sides here", phrase_kind(c, m->expected));
    else if (compares)
        rule = range == RANGE_ORDER ? "compares only ints, floats and strings"
                                    : "compares only ints, floats, strings and bools";
    else if (op == TYCO_TEXT)
        rule = "shows only ints, floats, strings and bools";
    const char *hint = operator_hint(c, op, m->found);
    if (op == TYCO_CONCATENATE && both_are_integers(c, types))
        hint = "; for exclusive or, import \"bits\" and write 'Xor[a, b]'; to join them, write "
               "\"\\(a)\\(b)\"";
    diagnostic_error(c->diagnostics, operand->span, "'%s' %s, but %s is %s%s",
                     tyco_operator_text(op), rule, phrase_subject(c, operand),
                     phrase_type(c, m->found), hint);
    note_elsewhere(c, m->found, operand->span);
}

static void explain_shortcut(struct checker *c, struct span span, struct type *wrong) {
    diagnostic_error(c->diagnostics, span, "'and' and 'or' take and give only bools, not %s",
                     phrase_type(c, wrong));
    note_elsewhere(c, wrong, span);
}

void explain_condition(struct checker *c, const struct tyco_expression *test) {
    struct type *found = c->unifier.mismatch.found;
    if (value_blamed(c, test))
        return;
    if (test->in_shortcut) {
        explain_shortcut(c, test->span, found);
        return;
    }
    diagnostic_error(c->diagnostics, test->span,
                     "the condition of 'if' must be a bool, but %s is %s%s",
                     phrase_subject(c, test), phrase_type(c, found),
                     is_base(c, found, BASE_INT) ? "; compare it, as in '... <> 0'" : "");
    note_elsewhere(c, found, test->span);
}

void explain_site(struct checker *c, const struct tyco_expression *site) {
    struct type *found = c->unifier.mismatch.found;
    if (value_blamed(c, site))
        return;
    diagnostic_error(c->diagnostics, site->span, "'at' needs a site, but %s is %s%s",
                     phrase_subject(c, site), phrase_type(c, found),
                     type_may_be_channel(found) ? "; 'Home[...]' gives a channel's site" : "");
    note_elsewhere(c, found, site->span);
}

void explain_not_channel(struct checker *c, const struct tyco_use *use, struct type *type,
                         const char *action) {
    if (use->binder && variable_blamed(c, use->binder))
        return;
    if (use->binder && use->binder->made_up)
        diagnostic_error(c->diagnostics, use->span,
                         "this answer goes to the reply channel that '=>' adds as the last "
                         "parameter, but a call passes %s there",
                         phrase_type(c, type));
    else
        diagnostic_error(c->diagnostics, use->span, "'%s' is %s, not a channel, so it can't %s",
                         use->name->text, phrase_type(c, type), action);
    note_type(c, type);
}

/* For `io!puti["text"]` and its like. */
static const char *put_hint(struct checker *c, const struct call_site *site) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (site->definition || m->expected->origin.cause != CAUSE_PREDEFINED ||
        !type_is_base(m->expected) || !type_is_base(m->found) ||
        !type_field(c->meanings[c->io->id].type, site->given.label))
        return "";
    if (is_base(c, m->found, BASE_FLOAT))
        return "; make it a string, as in 'io!puts[\"\\(x)\"]'";
    bool printable = type_in_range(&c->graph, RANGE_TEXT, m->found);
    return printable ? phrase(c, "; use 'put%c'", m->found->fields->label->text[0]) : "";
}

static const char *difference(struct checker *c) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind == MISMATCH_KIND)
        return phrase(c, "it has %s where %s is needed", phrase_kind(c, m->found),
                      phrase_kind(c, m->expected));
    const struct type_field *field = m->found_field ? m->found_field : m->expected_field;
    const char *label = field->label->text;
    if (m->kind == MISMATCH_ARITY)
        return phrase(c, "its '%s' has %s, and must have %u", label,
                      phrase_count(c, field->count, "argument"), m->expected_field->count);
    const char *hint = phrase_suggestion(c, field->label, m->found_field ? m->expected : m->found);
    if (field->origin.cause == CAUSE_VARIANT)
        return phrase(c, "there is no case for '#%s'%s", label, hint);
    if (!m->found_field)
        return phrase(c, "it has no method '%s'%s", label, hint);
    if (m->found->kind == TYPE_OPEN)
        return phrase(c, "it is sent '%s', but the object has no such method%s", label, hint);
    return phrase(c, "it has a method '%s' that the other object lacks%s", label, hint);
}

static void note_both_sides(struct checker *c, struct span span) {
    const struct mismatch *m = &c->unifier.mismatch;
    struct type *whole[] = {c->unifier.pairs.items[0].found, c->unifier.pairs.items[0].expected};
    struct buffer texts[2] = {0};
    print_types(texts, &c->graph, whole, 2);
    diagnostic_note(c->diagnostics, span, "its type is %s, and the type needed is %s",
                    buffer_text(&texts[0]), buffer_text(&texts[1]));
    buffer_free(&texts[0]);
    buffer_free(&texts[1]);
    if (m->kind == MISMATCH_KIND) {
        note_type(c, m->found);
        note_type(c, m->expected);
    } else if (m->kind == MISMATCH_ARITY) {
        note_arity(c, m->found_field);
        note_arity(c, m->expected_field);
    } else {
        note_field(c, m->found_field ? m->found_field : m->expected_field);
        note_methods(c, m->found_field ? m->expected : m->found, span);
    }
}

/* Says why a definition is not polymorphic, if another call fixed the type. If its body did,
 * polymorphism would not help. */
static void note_monomorphism(struct checker *c, const struct definition *definition,
                              uint32_t position) {
    const struct tyco_binder *name = definition->binding->name;
    if (!definition->binding->body)
        return;
    struct span whole = {name->span.start, definition->binding->body->span.end};
    struct type_origin origin = c->unifier.mismatch.expected->origin;
    bool constant = origin.cause == CAUSE_CONSTANT;
    if (!definition->generalised) {
        if (constant || (origin.cause != CAUSE_PREDEFINED && !within(origin.span, whole)))
            diagnostic_note(c->diagnostics, name->span,
                            "'%s' has just one type inside its own 'def ... and ...'; only after "
                            "'in' can it be used at several",
                            name->name->text);
    } else if (constant && origin.span.start >= whole.end &&
               !type_find(&c->graph, definition->signature.types[position])->generic) {
        diagnostic_note(c->diagnostics, name->span,
                        "'%s' is not polymorphic in this argument, whose type is tied to a "
                        "variable from outside it or to a call within its 'and' group",
                        name->name->text);
    }
}

static const char *where_and_how(struct checker *c) {
    return phrase(c, "%s%s%s", c->unifier.mismatch.pair ? phrase(c, "at %s, ", phrase_path(c)) : "",
                  difference(c), default_hint(c));
}

void explain_unlike(struct checker *c, const struct tyco_expression *e, const char *all,
                    const char *other) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (argument_blamed(c, e))
        return;
    if (m->pair || m->kind != MISMATCH_KIND) {
        diagnostic_error(c->diagnostics, e->span, "%s must have one type, but %s is unlike %s: %s",
                         all, phrase_subject(c, e), other, where_and_how(c));
        note_both_sides(c, e->span);
        return;
    }
    diagnostic_error(c->diagnostics, e->span, "%s must have one type, but %s is %s, and %s is %s%s",
                     all, phrase_subject(c, e), phrase_type(c, m->found), other,
                     phrase_type(c, m->expected), default_hint(c));
    note_elsewhere(c, m->found, e->span);
    note_type(c, m->expected);
}

void explain_answer(struct checker *c, const struct call_site *site, struct type *reply) {
    const struct type_field *other = type_field(reply, site->given.label);
    struct span span = site->call->span;
    if (!other) {
        diagnostic_error(c->diagnostics, span,
                         "this is a plain answer, but one with a label is awaited");
        note_methods(c, reply, span);
        return;
    }
    diagnostic_error(c->diagnostics, span, "this answers with %s, but must answer with %s%s",
                     phrase_count(c, site->given.count, "value"),
                     phrase_count(c, other->count, "value"),
                     site->given.count ? "" : "; is an 'else' or a last value missing?");
    note_arity(c, other);
}

/* What a tail call answers is not what its caller must. The caller's reply channel is the found
 * side. Returns false if the difference lies too deep for these words. */
static bool explain_tail_call(struct checker *c, const struct tyco_call *call) {
    const struct mismatch *m = &c->unifier.mismatch;
    const char *callee = phrase_callee(c, call);
    if (m->kind == MISMATCH_ARITY && m->pair == 0) {
        diagnostic_error(c->diagnostics, call->span,
                         "%s answers with %s, but must answer with %s here", callee,
                         phrase_count(c, m->expected_field->count, "value"),
                         phrase_count(c, m->found_field->count, "value"));
        note_arity(c, m->found_field);
        return true;
    }
    if (m->kind != MISMATCH_KIND || m->pair == 0 || c->unifier.pairs.items[m->pair].parent)
        return false;
    if (default_blamed(c))
        return true;
    diagnostic_error(c->diagnostics, call->span,
                     "%s answers with %s, but must answer with %s here%s", callee,
                     phrase_type(c, m->expected), phrase_type(c, m->found), default_hint(c));
    note_elsewhere(c, m->found, call->span);
    if (clashing_default(c) == m->expected)
        note_type(c, m->expected);
    return true;
}

/* Whether the function that was found has a parameter for each value of a tuple that it is sent. */
static bool spreads_tuple(struct checker *c) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind != MISMATCH_ARITY || m->pair || field_is_sent(m->found_field))
        return false;
    const struct type_field *sent = m->expected_field;
    for (uint32_t i = 0; i < sent->count; i++) {
        const struct type_field *tuple = contents_of(c, sent->arguments[i], c->val);
        if (tuple && tuple->count > 1 && m->found_field->count == sent->count - 1 + tuple->count)
            return true;
    }
    return false;
}

void explain_argument(struct checker *c, const struct call_site *site, uint32_t position,
                      const struct tyco_expression *argument) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (argument && argument->in_shortcut) {
        explain_shortcut(c, argument->span, m->expected);
        return;
    }
    if (argument && site->call->target.binder && site->call->target.binder->made_up) {
        explain_unlike(c, argument, "the answers here", "the one expected");
        return;
    }
    if (site->call->role == TYCO_AS_TAIL && position + 1 == site->given.count) {
        if (explain_tail_call(c, site->call))
            return;
        argument = NULL;
    }
    if (argument_blamed(c, argument))
        return;
    struct span span = argument ? argument->span : site->call->span;
    const char *place = phrase(c, "argument %u of %s", position + 1, phrase_callee(c, site->call));
    const char *subject = argument ? phrase_subject(c, argument) : "the reply channel";
    if (argument && spreads_tuple(c)) {
        diagnostic_error(c->diagnostics, span,
                         "%s has a parameter for each value of a tuple, but %s passes the tuple "
                         "whole; open it, as in 'fun(pair) => let a, b = pair![] in ...'",
                         subject, phrase_callee(c, site->call));
        return;
    }
    if (m->pair || m->kind != MISMATCH_KIND) {
        diagnostic_error(c->diagnostics, span, "%s does not fit %s: %s", subject, place,
                         where_and_how(c));
        note_both_sides(c, span);
    } else {
        const char *given = argument ? phrase(c, "%s is %s", subject, phrase_type(c, m->found))
                                     : phrase(c, "%s puts its reply channel there",
                                              phrase_form(site->given.origin.cause));
        diagnostic_error(c->diagnostics, span, "%s must be %s, but %s%s%s", place,
                         phrase_type(c, m->expected), given, default_hint(c), put_hint(c, site));
        note_elsewhere(c, m->found, span);
        note_type(c, m->expected);
    }
    if (site->definition)
        note_monomorphism(c, site->definition, position);
}
