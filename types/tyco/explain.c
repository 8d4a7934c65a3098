/* Words the type errors: what is wrong, in the program's own names; what to change, if that can be
 * guessed; and a note where the other side came from, which each type's origin tells. */
#include "types/tyco/explain.h"

#include "support/fix.h"
#include "support/limits.h"
#include "types/tyco/clash.h"
#include "types/tyco/edition.h"
#include "types/tyco/phrase.h"
#include "types/tyco/run.h"
#include "types/tyco/shape.h"
#include "types/tyco/stub.h"

#include <string.h>

/* Blame, which keeps one mistake from giving many type errors.
 *
 * Inference believes whatever it meets first, so one wrong constant, default or message can clash
 * with every later use. Such a culprit is blamed once, as is a variable that is misused twice in
 * one way. Each _blamed function says whether its culprit has been blamed before, and notes that it
 * now has. */

bool blamed_enough(const struct checker *c) {
    return diagnostics_full(c->diagnostics) || c->repeats > LIMIT_REPEATED_ERRORS;
}

static bool is_repeat(struct checker *c, struct table *blamed, uint32_t culprit, uint32_t charge) {
    bool repeat = table_at(blamed, table_pair(culprit, charge))->number++ > 0;
    c->repeats += repeat;
    return repeat;
}

static uint32_t kind_number(const struct type *type) {
    return type->kind == TYPE_CONSTRUCTOR ? type->fields->label->id + 2 : type_is_record(type);
}

/* For a field that comes from a message. One that comes from a method is never a repeat. */
static bool message_blamed(struct checker *c, const struct type_field *field) {
    return field_is_sent(field) &&
           is_repeat(c, &c->blamed_places, field->origin.span.start, UINT32_MAX);
}

/* Whether `type` is a default, and its operator could have taken `other` instead. */
static bool could_be(const struct checker *c, const struct type *type, const struct type *other) {
    enum type_range range = type->origin.cause == CAUSE_USUAL_NUMBER ? RANGE_NUMBER : RANGE_TEXT;
    return type_is_default(type) && (other->range || type_in_range(&c->graph, range, other));
}

/* The side of the unifier's last clash that is an operator's default, if the operator could have
 * taken the other side. Otherwise NULL. */
static struct type *clashing_default(const struct checker *c) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind != MISMATCH_KIND)
        return NULL;
    if (could_be(c, m->expected, m->found))
        return m->expected;
    return could_be(c, m->found, m->expected) ? m->found : NULL;
}

/* For that default. False if there is none. */
static bool default_blamed(struct checker *c) {
    const struct type *type = clashing_default(c);
    return type && is_repeat(c, &c->blamed_places, type->origin.span.start, UINT32_MAX - 1);
}

/* For the unifier's last clash, such as int against string. The culprit is such a default, the
 * variable `e`, or the constant that the expected type comes from. `e` may be NULL. */
static bool value_blamed(struct checker *c, const struct tyco_node *e) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind == MISMATCH_KIND &&
        (could_be(c, m->expected, m->found) || could_be(c, m->found, m->expected)))
        return default_blamed(c);
    const struct tyco_binder *binder =
        e && e->kind == TYCO_VARIABLE ? binder_of(c, &e->variable) : NULL;
    if (binder && m->pair == 0 &&
        is_repeat(c, &c->blamed_names, binder->id, kind_number(m->expected)))
        return true;
    return m->expected->origin.cause == CAUSE_CONSTANT &&
           is_repeat(c, &c->blamed_places, m->expected->origin.span.start, kind_number(m->found));
}

/* One of the two above, as suits the unifier's last clash. */
static bool argument_blamed(struct checker *c, const struct tyco_node *argument) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind == MISMATCH_KIND)
        return value_blamed(c, argument);
    return m->found_field && message_blamed(c, m->found_field);
}

/* For a variable that is used as a channel, and is none. */
static bool variable_blamed(struct checker *c, const struct tyco_binder *binder) {
    return binder && is_repeat(c, &c->blamed_names, binder->id, 0);
}

/* Errors about a value of the wrong type. */

static bool is_base(const struct checker *c, const struct type *type, enum base_type which) {
    return type->fields == c->bases[which]->fields;
}

static bool is_number(const struct checker *c, const struct type *type) {
    return is_base(c, type, BASE_INT) || is_base(c, type, BASE_FLOAT);
}

/* Ends an error by naming the default that has caused it, if one has. */
static const char *default_hint(struct checker *c) {
    const struct type *type = clashing_default(c);
    if (!type)
        return "";
    struct span span = type->origin.span;
    const struct source *source = sources_locate(&c->scope.session->sources, span.start).source;
    return phrase(c, "; the cause is a '%.*s' that defaults to %s", (int)(span.end - span.start),
                  source->text + (span.start - source->base), type->fields->label->text);
}

/* What a variant, a tuple or a list of that type answers with the label. NULL if it has none. */
static const struct type_field *contents_of(struct checker *c, struct type *type,
                                            const struct symbol *label) {
    const struct type_field *opening = type_field(type_find(&c->graph, type), c->val);
    if (!opening || opening->count != 1)
        return NULL;
    return type_field(type_find(&c->graph, opening->arguments[0]), label);
}

static const char *operator_hint(struct checker *c, enum tyco_operator op, struct type *found) {
    if ((op == TYCO_ADD || op == TYCO_CONCATENATE) && shape_of(&c->graph, found) == SHAPE_LIST)
        return "; to join lists, import \"list\" and write 'Append[a, b]', and to show one, write "
               "\"\\(a)\"";
    if (found->origin.cause == CAUSE_CONDITION && op != TYCO_CONCATENATE)
        return "; if it is meant as an int, compare it in the condition, as in '... <> 0'";
    if (op == TYCO_ADD && is_base(c, found, BASE_STRING))
        return "; use '^' to join strings, or '\\(...)' to put a number in one";
    if (op == TYCO_CONCATENATE)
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

void explain_operand(struct checker *c, const struct tyco_node *operation,
                     const struct tyco_node *operand, struct type *const *types,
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

void explain_condition(struct checker *c, const struct tyco_node *whole,
                       const struct tyco_node *test) {
    struct type *found = c->unifier.mismatch.found;
    if (value_blamed(c, test))
        return;
    if (whole->kind == TYCO_OPERATION) {
        explain_shortcut(c, test->span, found);
        return;
    }
    diagnostic_error(c->diagnostics, test->span, "%s must be a bool, but %s is %s%s",
                     whole->kind == TYCO_IF ? "the condition of 'if'" : "a guard",
                     phrase_subject(c, test), phrase_type(c, found),
                     is_base(c, found, BASE_INT) ? "; compare it, as in '... <> 0'" : "");
    note_elsewhere(c, found, test->span);
}

void explain_site(struct checker *c, const struct tyco_node *site) {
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
    if (variable_blamed(c, binder_of(c, use)))
        return;
    diagnostic_error(c->diagnostics, use->span, "'%s' is %s, not a channel, so it can't %s%s",
                     use->name->text, phrase_type(c, type), action,
                     type_is_record(type) ? "; a field is read with '.'" : "");
    note_type(c, type);
}

void explain_not_reply(struct checker *c, struct span answer, struct type *reply) {
    if (table_at(&c->blamed_replies, (uintptr_t)reply)->number++) {
        c->repeats++;
        return;
    }
    struct type *type = type_find(&c->graph, reply);
    diagnostic_error(c->diagnostics, answer,
                     "this answer goes to the reply channel that '=>' adds as the last "
                     "parameter, but a call passes %s there",
                     phrase_type(c, type));
    note_type(c, type);
}

/* For `io!puti["text"]` and its like. */
static const char *put_hint(struct checker *c, const struct typed_call *call) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (call->definition || m->expected->origin.cause != CAUSE_PREDEFINED ||
        !type_is_base(m->expected) || !type_field(c->meanings[c->io->id].type, call->given.label))
        return "";
    if (type_is_base(m->found) && !is_base(c, m->found, BASE_FLOAT) &&
        type_in_range(&c->graph, RANGE_TEXT, m->found))
        return phrase(c, "; use 'put%c'", m->found->fields->label->text[0]);
    bool has_text = is_base(c, m->found, BASE_FLOAT) || type_is_record(m->found) ||
                    shape_cases(&c->graph, m->found);
    return has_text ? "; make it a string, as in 'io!puts[\"\\(x)\"]'" : "";
}

static struct span span_of(const struct tyco_binding *b) {
    return (struct span){b->name->span.start, b->code.body->span.end};
}

/* Whether the expected type comes from a use of the definition in another of its group. */
static bool is_fixed_by_neighbour(struct checker *c, const struct definition *definition) {
    struct span origin = c->unifier.mismatch.expected->origin.span;
    const struct run *run = definition->group->run;
    return !lies_within(origin, span_of(definition->binding)) &&
           origin.start >= run->groups[0].node->span.start &&
           (origin.end <= run->body->span.start || run->body->kind == TYCO_OMITTED);
}

/* Ends an error by saying why a definition has one type so far, if another call has fixed that
 * type. If its body did, polymorphism would not help. */
static const char *group_hint(struct checker *c, const struct typed_call *call) {
    const struct definition *definition = call->definition;
    if (!definition || !definition->binding->code.body || definition->generalised)
        return "";
    const char *name = definition->signature.name->text;
    if (lies_within(call->span, span_of(definition->binding)))
        return c->unifier.mismatch.expected->origin.cause == CAUSE_CONSTANT
                   ? phrase(c, "; '%s' has just one type inside itself", name)
                   : "";
    if (!is_fixed_by_neighbour(c, definition))
        return "";
    if (definition->group->node->def.bindings->next)
        return phrase(c,
                      "; '%s' has just one type inside its 'and' group, so write 'def' for each "
                      "'and', unless they call each other",
                      name);
    return phrase(c, "; '%s' has just one type in the definitions that it calls back", name);
}

static void note_monomorphism(struct checker *c, const struct definition *definition,
                              uint32_t position) {
    const struct tyco_binder *name = definition->binding->name;
    struct type_origin origin = c->unifier.mismatch.expected->origin;
    if (definition->binding->code.body && definition->generalised &&
        origin.cause == CAUSE_CONSTANT && origin.span.start >= span_of(definition->binding).end &&
        !type_find(&c->graph, definition->signature.types[position])->generic)
        diagnostic_note(c->diagnostics, name->span,
                        "'%s' is not polymorphic in this argument, whose type is tied to a "
                        "variable from outside it or to a call within its 'and' group",
                        name->name->text);
}

/* For a call that waits for an answer which never comes. `call` is how it is written. */
static const char *no_answer_hint(struct checker *c, struct type_origin origin, const char *call) {
    if (origin.wait)
        return phrase(c, "go on with '|', as in '(%s | ...)', or make it answer with '=>'", call);
    return phrase(c, "after '=>' write '(%s | ![])', or write '=' for that '=>'", call);
}

/* Whether the last argument is known to be used as a reply channel might be. */
static bool ends_in_channel(struct checker *c, struct type *const *types, uint32_t count) {
    const struct type *last = count ? type_find(&c->graph, types[count - 1]) : NULL;
    if (!last || !type_is_interface(last) || !last->fields)
        return false;
    enum type_cause cause = last->fields->origin.cause;
    return cause == CAUSE_PREDEFINED || (cause >= CAUSE_ANSWER && cause != CAUSE_CALL);
}

/* Two types differ in that a call waits for a method which takes no reply channel. That call is the
 * mistake, wherever the types have met. Returns false if the clash is another. */
static bool explain_needless_wait(struct checker *c, struct span met) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind != MISMATCH_ARITY)
        return false;
    bool found_waits = m->found_field->count > m->expected_field->count;
    const struct type_field *call = found_waits ? m->found_field : m->expected_field;
    const struct type_field *method = found_waits ? m->expected_field : m->found_field;
    if (call->origin.cause != CAUSE_CALL || call->count != method->count + 1 ||
        method->origin.cause == CAUSE_ANSWERING || method->origin.cause == CAUSE_CALL ||
        shape_reply(&c->graph, method) || is_in_library(c, call->origin.span))
        return false;
    const char *label = call->label == c->val ? "" : call->label->text;
    diagnostic_error(c->diagnostics, call->origin.span,
                     "this call waits for an answer, but %s sends none; %s",
                     *label ? phrase(c, "'%s'", label) : "the channel",
                     no_answer_hint(c, call->origin, phrase(c, "c!%s[...]", label)));
    diagnostic_note(c->diagnostics, met, "the call's channel gets its methods here");
    note_arity(c, method);
    return true;
}

/* `lead` and `hint` stand before and after the words for the difference. */
static void report_clash(struct checker *c, struct span span, const char *lead, struct sides sides,
                         const char *hint) {
    if (explain_needless_wait(c, span))
        return;
    diagnostic_error(c->diagnostics, span, "%s%s%s%s", lead, clash_words(c, sides), default_hint(c),
                     hint);
    clash_notes(c, sides, span);
}

/* The same as phrase_subject, for a value that is spoken of by its parts. */
static const char *phrase_whole(struct checker *c, const struct tyco_node *e) {
    return e->kind == TYCO_LIST        ? "this list"
           : e->kind == TYCO_RECORD    ? "this record"
           : e->kind == TYCO_FUN       ? "this function"
           : e->kind == TYCO_ANONYMOUS ? "this object"
           : e->kind != TYCO_VARIANT   ? phrase_subject(c, e)
           : e->data.label.written     ? "this variant"
                                       : "this tuple";
}

void explain_unlike(struct checker *c, const struct tyco_node *e, const char *all,
                    const char *other) {
    if (argument_blamed(c, e))
        return;
    bool plain = clash_is_plain(c);
    report_clash(c, e->span, phrase(c, "%s must have one type, but ", all),
                 (struct sides){plain ? phrase_subject(c, e) : phrase_whole(c, e),
                                .other = phrase(c, "and %s %s", other, plain ? "is" : "has")},
                 "");
}

void explain_answers(struct checker *c, struct span span, const char *subject) {
    report_clash(c, span, "",
                 (struct sides){subject, "but the answer here must have", .are_replies = true}, "");
}

/* For a variant that is the value of a plain answer, if the row has one of its labels. */
static const struct symbol *label_of_variant(struct checker *c, const struct type_field *plain,
                                             struct type *row) {
    struct type *cases = plain->label == c->val && plain->count == 1
                             ? shape_cases(&c->graph, plain->arguments[0])
                             : NULL;
    const struct symbol *first = NULL;
    for (const struct type_field *f = row->fields; f && cases; f = f->next)
        if (f->label != c->val && type_field(cases, f->label))
            first = f->label;
    return first;
}

void explain_answer(struct checker *c, const struct typed_call *call, struct type *reply) {
    const struct type_field *other = type_field(reply, call->given.label);
    struct span span = call->span;
    if (!other) {
        const struct symbol *label = label_of_variant(c, &call->given, reply);
        diagnostic_error(
            c->diagnostics, span, "this is a plain answer, but one with a label is awaited%s",
            label ? phrase(c, "; write '!%s[...]' for '#%s[...]'", label->text, label->text) : "");
        note_labels(c, reply, span);
        return;
    }
    diagnostic_error(c->diagnostics, span, "this answers with %s, but must answer with %s%s",
                     phrase_count(c, call->given.count, "value"),
                     phrase_count(c, other->count, "value"),
                     call->given.count || call->node->kind == TYCO_ANSWER
                         ? ""
                         : "; is an 'else' or a last value missing?");
    note_arity(c, other);
}

/* What a tail call answers is not what its caller must. The caller's reply channel is the found
 * side. */
static void explain_tail_call(struct checker *c, const struct typed_call *call) {
    const struct mismatch *m = &c->unifier.mismatch;
    const char *callee = phrase_callee(c, call->written);
    if (default_blamed(c))
        return;
    const struct type_pair *last = &c->unifier.pairs.items[m->pair];
    if (m->pair && (m->kind != MISMATCH_KIND || last->parent || last->label != c->val)) {
        report_clash(c, call->span, "",
                     (struct sides){callee, "but the answer here must have", true, true}, "");
        return;
    }
    struct sides sides = {callee, "but must answer with", true, true};
    const char *own = m->pair ? phrase_type(c, m->expected) : phrase_result(c, m->expected);
    const char *other = m->pair ? phrase_type(c, m->found) : phrase_result(c, m->found);
    diagnostic_error(c->diagnostics, call->span, "%s answers with %s, %s %s here%s", callee, own,
                     sides.other, other, default_hint(c));
    clash_notes(c, sides, call->span);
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

/* A value that is answered does not fit what is known of the reply channel. */
static void explain_given_answer(struct checker *c, const struct typed_call *call,
                                 const struct tyco_node *value) {
    const struct type *wanted = type_find(&c->graph, c->unifier.pairs.items[0].expected);
    if (wanted->origin.cause != CAUSE_ANNOTATION) {
        explain_unlike(c, value,
                       call->given.label == c->val
                           ? "the answers here"
                           : phrase(c, "the values of '!%s' here", call->given.label->text),
                       "the one expected");
    } else if (!argument_blamed(c, value)) {
        bool plain = clash_is_plain(c);
        report_clash(
            c, value->span, "",
            (struct sides){plain ? phrase_subject(c, value) : phrase_whole(c, value),
                           .other = plain ? "but the answer must be" : "but the answer needs"},
            "");
    }
}

void explain_argument(struct checker *c, const struct typed_call *call, uint32_t position,
                      const struct tyco_node *argument) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (argument && tyco_is_shortcut(call->node)) {
        explain_shortcut(c, argument->span, m->expected);
        return;
    }
    if (argument && !call->written) {
        explain_given_answer(c, call, argument);
        return;
    }
    if (!argument && (m->pair || m->kind != MISMATCH_KIND)) {
        explain_tail_call(c, call);
        return;
    }
    if (argument_blamed(c, argument))
        return;
    struct span span = argument ? argument->span : call->span;
    const char *callee = phrase_callee(c, call->written);
    if (argument && spreads_tuple(c)) {
        diagnostic_error(c->diagnostics, span,
                         "%s has a parameter for each value of a tuple, but %s passes the tuple "
                         "whole; take it with a pattern, as in 'fun(#[a, b]) => ...'",
                         phrase_subject(c, argument), callee);
        return;
    }
    if (argument && !clash_is_plain(c)) {
        report_clash(
            c, span, "",
            (struct sides){phrase_whole(c, argument), .other = phrase(c, "but %s needs", callee)},
            group_hint(c, call));
    } else {
        struct type *found = type_find(&c->graph, c->unifier.pairs.items[0].found);
        struct type *wanted = type_find(&c->graph, c->unifier.pairs.items[0].expected);
        const char *given =
            argument
                ? phrase(c, "%s is %s", phrase_subject(c, argument), phrase_type(c, found))
                : phrase(c, "%s puts its reply channel there", phrase_form(call->given.origin));
        diagnostic_error(c->diagnostics, span, "argument %u of %s must be %s, but %s%s%s%s",
                         position + 1, callee, phrase_type(c, wanted), given, default_hint(c),
                         put_hint(c, call), group_hint(c, call));
        note_elsewhere(c, found, span);
        note_type(c, wanted);
    }
    if (call->definition)
        note_monomorphism(c, call->definition, position);
}

/* Errors about labels and numbers of arguments: where a message, a call or a reply does
 * not fit what receives it, or two objects at one channel differ. */

/* `all_sent` has that message, and any others that the object is known to be sent. */
static void explain_lack(struct checker *c, const struct tyco_use *channel,
                         const struct type_field *sent, struct type *interface,
                         const struct type *all_sent) {
    if (message_blamed(c, sent))
        return;
    if (shape_of(&c->graph, interface) != SHAPE_OTHER && interface->kind == TYPE_CLOSED) {
        diagnostic_error(c->diagnostics, sent->origin.span, "'%s' is %s, and has no method '%s'",
                         channel->name->text, phrase_type(c, interface), sent->label->text);
        note_type(c, interface);
        return;
    }
    const char *hint = phrase_suggestion(c, sent->origin.span, sent->label, interface);
    stub_labels(c, interface, all_sent);
    if (!*hint && strcmp(sent->label->text, "val") == 0)
        hint = ", which is what a message without a label asks for";
    diagnostic_error(c->diagnostics, sent->origin.span, "'%s' has no method '%s'%s",
                     channel->name->text, sent->label->text, hint);
    note_labels(c, interface, channel->span);
}

void explain_no_method(struct checker *c, const struct tyco_use *channel,
                       const struct type_field *sent, struct type *interface) {
    struct type *message = type_new(&c->graph, TYPE_OPEN, c->level, sent->origin);
    type_add_field(&c->graph, message, sent);
    explain_lack(c, channel, sent, interface, message);
}

/* `call` is how the call is written, as in "c!put[...]". */
static const char *reply_hint(struct checker *c, const struct type_field *given, const char *call,
                              struct type **wanted, uint32_t count) {
    bool adds_reply = given->origin.cause == CAUSE_CALL;
    if (count + 1 == given->count && adds_reply) {
        const struct type *last = count ? type_find(&c->graph, wanted[count - 1]) : NULL;
        if (last && last->origin.cause == CAUSE_PREDEFINED && !type_may_be_channel(last))
            return "; it takes no reply channel, so call it on its own and go on after a ';' or "
                   "'|'";
        if (!ends_in_channel(c, wanted, count))
            return phrase(c, "; it sends no answer, so %s", no_answer_hint(c, given->origin, call));
        return given->origin.wait ? "; leave out your own reply channel, or call it on its own if "
                                    "it sends no reply"
                                  : "";
    }
    if (count != given->count + 1 || adds_reply ||
        !type_may_be_channel(type_find(&c->graph, wanted[count - 1])))
        return "";
    const struct type_field *reply = type_field(type_find(&c->graph, wanted[count - 1]), c->val);
    if (reply && !reply->count)
        return phrase(c,
                      "; if the last is a reply channel, pass one, or put a ';' after the call, as "
                      "in '%s;', or '(%s; | ...)' to go on at once",
                      call, call);
    return "; if the last is a reply channel, pass one, or use the call as a value";
}

/* Whether the call and what it calls both have a reply channel that is not written, so that
 * counting it would only confuse. That is not so if the caller seems to pass one of its own as
 * well. */
static bool reply_is_unwritten(struct checker *c, const struct type_field *given, uint32_t count,
                               bool answers) {
    return answers && given->origin.cause == CAUSE_CALL &&
           !(given->count == count + 1 &&
             type_find(&c->graph, given->arguments[count - 1])->kind == TYPE_OPEN);
}

static void explain_plain_arity(struct checker *c, struct span span, const char *callee,
                                uint32_t count, const struct type_field *given) {
    diagnostic_error(c->diagnostics, span, "%s takes %s, but is given %s", callee,
                     phrase_count(c, count - 1, "argument"),
                     phrase_count(c, given->count - 1, "argument"));
}

void explain_method_arity(struct checker *c, const struct tyco_use *channel,
                          const struct type_field *here, const struct type_field *other) {
    if (message_blamed(c, field_is_sent(other) ? other : here))
        return;
    const char *method = here->label == c->val ? phrase(c, "'%s'", channel->name->text)
                                               : phrase(c, "method '%s' of '%s'", here->label->text,
                                                        channel->name->text);
    if (reply_is_unwritten(c, here, other->count, other->origin.cause == CAUSE_ANSWERING)) {
        explain_plain_arity(c, here->origin.span, method, other->count, here);
        note_origin(c, other->origin.span, "it is defined here");
        return;
    }
    if (field_is_sent(here) && !field_is_sent(other))
        diagnostic_error(c->diagnostics, here->origin.span, "%s %s, but %s%s", method,
                         phrase_arity(c, other), phrase_arity(c, here),
                         reply_hint(c, here,
                                    phrase(c, "%s!%s[...]", channel->name->text,
                                           here->label == c->val ? "" : here->label->text),
                                    other->arguments, other->count));
    else
        diagnostic_error(c->diagnostics, here->origin.span, "%s %s, but elsewhere it %s", method,
                         phrase_arity(c, here), phrase_arity(c, other));
    note_arity(c, other);
}

/* For a call that is given a reply channel and nothing else too many, if the library has a form of
 * it that takes one. NULL for any other call. */
static const char *ending_hint(struct checker *c, const struct typed_call *call) {
    const struct definition *definition = call->definition;
    struct buffer other = {0};
    if (call->given.origin.cause == CAUSE_CALL &&
        call->given.count == definition->signature.count + 1)
        edition_answering_form(definition->file, definition->signature.name, &other);
    const char *hint =
        other.length ? phrase(c, "; where an answer is awaited, call '%s' instead", other.bytes)
                     : NULL;
    buffer_free(&other);
    return hint;
}

void explain_definition_arity(struct checker *c, const struct typed_call *call) {
    const struct signature *s = &call->definition->signature;
    const char *hint = ending_hint(c, call);
    const struct tyco_binding *binding = call->definition->binding;
    bool plain = !hint && reply_is_unwritten(c, &call->given, s->count, binding->code.arrow);
    if (plain)
        explain_plain_arity(c, call->span, phrase(c, "'%s'", s->name->text), s->count,
                            &call->given);
    else
        diagnostic_error(c->diagnostics, call->span, "'%s' takes %s, but %s%s", s->name->text,
                         phrase_count(c, s->count, "argument"), phrase_arity(c, &call->given),
                         hint ? hint
                              : reply_hint(c, &call->given, phrase(c, "%s[...]", s->name->text),
                                           s->types, s->count));
    diagnostic_note(c->diagnostics, binding->name->span, "'%s' is defined here%s", s->name->text,
                    binding->code.arrow && !plain
                        ? ", where '=>' adds a reply channel as its last parameter"
                        : "");
}

static int by_place(const void *left, const void *right) {
    uint32_t a = (*(const struct type_field *const *)left)->origin.span.start;
    uint32_t b = (*(const struct type_field *const *)right)->origin.span.start;
    return (a > b) - (a < b);
}

/* The messages came before the object, and each that it can't take is a mistake of its own. */
static void explain_messages(struct checker *c, const struct tyco_use *channel) {
    const struct mismatch *m = &c->unifier.mismatch;
    VECTOR(const struct type_field *) wrong = {0};
    for (const struct type_field *sent = m->expected->fields; sent; sent = sent->next) {
        const struct type_field *method = type_field(m->found, sent->label);
        if (!method || method->count != sent->count)
            VECTOR_PUSH(&wrong, sent);
    }
    if (wrong.count > 1)
        qsort(wrong.items, wrong.count, sizeof *wrong.items, by_place);
    for (size_t i = 0; i < wrong.count && !blamed_enough(c); i++) {
        const struct type_field *method = type_field(m->found, wrong.items[i]->label);
        if (method)
            explain_method_arity(c, channel, wrong.items[i], method);
        else
            explain_lack(c, channel, wrong.items[i], m->found, m->expected);
    }
    VECTOR_FREE(&wrong);
}

/* Two objects, or an object and a closed type, have different labels. `rule` says why they had to
 * agree. */
static void explain_rows(struct checker *c, const char *rule, struct span span) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (!m->found_field)
        stub_labels(c, m->found, m->expected);
    else if (!nearest_label(m->found_field->label, m->expected))
        stub_labels(c, m->expected, m->found);
    if (m->found_field)
        diagnostic_error(
            c->diagnostics, m->found_field->origin.span,
            "%s must have the same methods, but only this one has '%s'%s", rule,
            m->found_field->label->text,
            phrase_suggestion(c, m->found_field->origin.span, m->found_field->label, m->expected));
    else
        diagnostic_error(c->diagnostics, span,
                         "%s must have the same methods, but this one lacks '%s'", rule,
                         m->expected_field->label->text);
    note_labels(c, m->expected, span);
}

/* The methods of an object do not fit its channel. Their parameters have no types yet, so only
 * the labels or the numbers of arguments can differ. */
void explain_object(struct checker *c, const struct tyco_use *channel) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->kind == MISMATCH_KIND)
        explain_not_channel(c, channel, m->expected, "hold an object");
    else if (m->expected->kind == TYPE_OPEN)
        explain_messages(c, channel);
    else if (m->kind == MISMATCH_ARITY)
        explain_method_arity(c, channel, m->found_field, m->expected_field);
    else
        explain_rows(c, phrase(c, "all objects at '%s'", channel->name->text), channel->span);
}

static void explain_reply_arity(struct checker *c, enum tyco_kind wait, const char *callee) {
    const struct type_field *row = c->unifier.mismatch.found_field;
    const struct type_field *reply = c->unifier.mismatch.expected_field;
    const char *receiver = wait == TYCO_BRANCH ? phrase(c, "the case '%s'", row->label->text)
                                               : phrase_form(row->origin);
    const char *count = phrase_count(c, reply->count, "value");
    const struct type_field *tuple =
        reply->count == 1 ? contents_of(c, reply->arguments[0], c->val) : NULL;
    const char *hint =
        wait == TYCO_SEQUENCE ? "; use 'let _ = ... in'"
        : tuple && tuple->count == row->count
            ? "; that is a tuple, so take it with a pattern, as in 'let #[a, b] = ... in'"
            : "";
    diagnostic_error(c->diagnostics, row->origin.span, "%s %s %s, but %s answers with %s%s",
                     receiver, wait ? "binds" : "needs", phrase_count(c, row->count, "value"),
                     callee, count, hint);
    if (reply->origin.cause != CAUSE_PREDEFINED)
        note_origin(c, reply->origin.span, "the answer with %s is %s here", count,
                    field_is_sent(reply)                          ? "given"
                    : reply->origin.cause == CAUSE_WRITTEN_ANSWER ? "written"
                                                                  : "awaited");
}

/* What to write, where the form that has made the row does not await the answer. */
static const char *await_hint(struct checker *c, const struct type_field *answer,
                              struct type *row) {
    const struct symbol *near = nearest_label(answer->label, row);
    const struct type *reply = c->unifier.mismatch.expected;
    const char *usual = NULL;
    for (const struct type_field *f = reply->fields; f; f = f->next)
        if (strcmp(f->label->text, "ok") == 0 || strcmp(f->label->text, "some") == 0)
            usual = f->label->text;
    if (answer->label == c->val)
        return row->origin.wait == TYCO_BRANCH
                   ? "; to choose by that value, write patterns, as in '#label[x] = ...'"
                   : "; take it with 'let x = ... in'";
    if (row->origin.wait == TYCO_BRANCH)
        return near ? phrase(c, "; is its case '%s' meant to be the same label?", near->text)
                    : "; add a case for it, or '_'";
    if (!type_field(row, c->val))
        return usual && !type_field(row, symbol_of(&c->scope.session->symbols, usual))
                   ? phrase(c, "; write 'let %s(...)'", usual)
                   : "; give it an 'else', or use 'branch ... into {...}'";
    const char *name = usual ? usual : answer->label->text;
    if (!row->origin.wait)
        return phrase(c,
                      "; take it with 'let %s(...) = ...', or in a 'branch' write the case as "
                      "'%s(...)', not '#%s[...]'",
                      name, name, name);
    return phrase(c, "; take it with 'let %s(...) = ...', or use 'branch ... into {...}'", name);
}

static const char *phrase_value_for_label(struct checker *c, const char *callee,
                                          const struct symbol *label) {
    const char *text = label->text;
    return phrase(c,
                  "%s answers with the value '#%s[...]', but '%s(...)' awaits a label; answer "
                  "with '!%s[...]', or match the value with '#%s[...]'",
                  callee, text, text, text, text);
}

void explain_missed_variant(struct checker *c, const struct tyco_node *source, struct type *cases,
                            struct type *reply) {
    const struct type_field *plain = shape_plain(&c->graph, type_find(&c->graph, reply));
    const struct symbol *label = plain ? label_of_variant(c, plain, cases) : NULL;
    if (label && !type_field(cases, c->val) && source->kind == TYCO_CALL)
        diagnostic_warning(c->diagnostics, type_field(cases, label)->origin.span, "%s",
                           phrase_value_for_label(c, phrase_callee(c, &source->call), label));
}

void explain_reply(struct checker *c, const struct tyco_node *source, struct type_origin wait) {
    const struct mismatch *m = &c->unifier.mismatch;
    const char *callee = source->kind == TYCO_CALL ? phrase_callee(c, &source->call) : "this";
    if (m->kind == MISMATCH_ARITY) {
        explain_reply_arity(c, wait.wait, callee);
        return;
    }
    const struct type_field *plain = type_field(m->expected, c->val), *answer = m->expected_field;
    const struct symbol *label = plain ? label_of_variant(c, plain, m->found) : NULL;
    if (label && !type_field(m->found, c->val)) {
        diagnostic_error(c->diagnostics, wait.span, "%s", phrase_value_for_label(c, callee, label));
        note_field(c, plain);
        return;
    }
    for (const struct type_field *f = m->expected->fields; f && !answer; f = f->next)
        if (m->found->kind == TYPE_CLOSED && !type_field(m->found, f->label))
            answer = f;
    if (!answer) {
        diagnostic_error(
            c->diagnostics, m->found_field->origin.span,
            "%s answers only with %s, so its '%s' can't be awaited%s", callee,
            phrase_result(c, m->expected), m->found_field->label->text,
            phrase_suggestion(c, m->found_field->origin.span, m->found_field->label, m->expected));
        note_labels(c, m->expected, wait.span);
        return;
    }
    if (answer->origin.cause == CAUSE_ANSWER && answer->origin.wait && !wait.wait &&
        lies_within(answer->origin.span, wait.span)) {
        diagnostic_error(c->diagnostics, answer->origin.span,
                         "this 'let' passes '%s' on, but it stands where only a value can; move it "
                         "outward, or give it an 'else'",
                         answer->label->text);
        return;
    }
    if (wait.wait == TYCO_BRANCH && answer->label != c->val) {
        const struct symbol *near = nearest_label(answer->label, m->found);
        if (near && !type_field(m->expected, near))
            fix_spelling(c->diagnostics, type_field(m->found, near)->origin.span, near->text,
                         answer->label->text);
        stub_labels(c, m->found, m->expected);
    }
    const char *form = wait.wait == TYCO_BRANCH ? "this 'branch'" : phrase_form(m->found->origin);
    if (answer->label == c->val)
        diagnostic_error(c->diagnostics, wait.span,
                         "%s gives an answer with no label, which %s does not handle%s", callee,
                         form, await_hint(c, answer, m->found));
    else if (!wait.wait)
        diagnostic_error(c->diagnostics, wait.span,
                         "%s can answer with the label '%s', but a value is needed here%s", callee,
                         answer->label->text, await_hint(c, answer, m->found));
    else
        diagnostic_error(c->diagnostics, wait.span,
                         "%s can answer '%s', which %s does not handle%s", callee,
                         answer->label->text, form, await_hint(c, answer, m->found));
    note_field(c, answer);
}

/* Errors about patterns and annotations. */

void explain_pattern(struct checker *c, struct span span) {
    report_clash(c, span, "",
                 (struct sides){"the value", "but this pattern needs", .swapped = true}, "");
}

void explain_annotation(struct checker *c, struct span span, const struct symbol *name) {
    report_clash(c, span, "",
                 (struct sides){name ? phrase(c, "'%s'", name->text) : "this",
                                .other = clash_is_plain(c) ? "but is written to be"
                                                           : "but its annotation has"},
                 "");
}

void explain_result(struct checker *c, struct span span) {
    report_clash(c, span, "",
                 (struct sides){"this method", "but its channel needs", .are_replies = true}, "");
}

void explain_extra_answer(struct checker *c, const struct tyco_binding *binding, struct type *reply,
                          const struct type_field *extra) {
    const struct tyco_type *result = binding->code.result;
    const char *name = binding->name->name->text;
    struct span span = extra->origin.span;
    bool inside = lies_within(span, span_of(binding));
    const struct symbol *label = label_of_variant(c, extra, reply);
    const char *hint =
        label ? phrase(c, "; write '!%s[...]' for '#%s[...]'", label->text, label->text) : "";
    diagnostic_error(
        c->diagnostics, inside ? span : result->span,
        "'%s' can answer %s, but its result does not say so%s", name,
        extra->label == c->val ? "with no label" : phrase(c, "'%s'", extra->label->text), hint);
    if (inside)
        diagnostic_note(c->diagnostics, result->span, "the result is written here");
    else
        note_field(c, extra);
}
