/* Words the type errors: what is wrong, in the program's own names; what to change, if that can be
 * guessed; and a note where the other side came from, which each type's origin tells. */
#include "types/tyco/explain.h"

#include "support/limits.h"
#include "support/suggest.h"
#include "types/tyco/edition.h"

#include <string.h>

/* Phrases, which put types, fields and their origins into words. Each is short however large the
 * type, and lasts as long as the checker. */

enum { MOST_LABELS = 10, MOST_STEPS = 4 };

static const char *keep(struct checker *c, struct buffer *text) {
    const char *kept = arena_copy(&c->phrases, buffer_text(text), text->length);
    buffer_free(text);
    return kept;
}

const char *phrase(struct checker *c, const char *format, ...) {
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    return keep(c, &text);
}

/* "no arguments", "1 argument", "2 arguments". */
const char *phrase_count(struct checker *c, uint32_t count, const char *noun) {
    if (count == 0)
        return phrase(c, "no %ss", noun);
    return phrase(c, "%u %s%s", count, noun, count == 1 ? "" : "s");
}

static const char *noun_of(const struct type *type) {
    if (type->range)
        return type->range == RANGE_NUMBER  ? "int or float"
               : type->range == RANGE_ORDER ? "int, float or string"
                                            : "int, float, string or bool";
    return type->kind == TYPE_CONSTRUCTOR ? type->fields->label->text : "channel";
}

/* "an int", "a channel". */
static const char *phrase_kind(struct checker *c, const struct type *type) {
    const char *noun = noun_of(type);
    return phrase(c, "%s %s", strchr("aeiou", noun[0]) ? "an" : "a", noun);
}

/* The same, but "a channel of type {...}" if anything is known of the channel. */
const char *phrase_type(struct checker *c, struct type *type) {
    if (type_is_base(type) || type->range || (type->kind == TYPE_OPEN && !type->fields))
        return phrase_kind(c, type);
    struct buffer text = {0};
    buffer_format(&text, "%s of type ", phrase_kind(c, type));
    print_types(&text, &c->graph, &type, 1);
    return keep(c, &text);
}

/* "'x'" for a variable, "this" for any other expression. */
const char *phrase_subject(struct checker *c, const struct tyco_node *e) {
    if (e->kind != TYCO_VARIABLE)
        return "this";
    return phrase(c, "'%s'", e->variable.name->text);
}

/* "'Name'", "'c!label'", "'c![...]'". */
static const char *phrase_callee(struct checker *c, const struct tyco_call *call) {
    if (!call->is_message)
        return phrase(c, "'%s'", call->target.name->text);
    return phrase(c, "'%s!%s'", call->target.name->text,
                  call->label.written ? call->label.name->text : "[...]");
}

static int alphabetically(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* "no methods", "only the method 'a'", "the methods 'a', 'b' and 'c'". */
static const char *phrase_methods(struct checker *c, const struct type *record) {
    const char *labels[MOST_LABELS];
    uint32_t count = 0;
    for (const struct type_field *f = record->fields; f && count < MOST_LABELS; f = f->next)
        labels[count++] = f->label->text;
    if (count <= 1)
        return count ? phrase(c, "only the method '%s'", labels[0]) : "no methods";
    qsort(labels, count, sizeof *labels, alphabetically);
    struct buffer text = {0};
    buffer_format(&text, "the methods '%s'", labels[0]);
    for (uint32_t i = 1; i < count; i++)
        buffer_format(&text, "%s '%s'", i + 1 == record->field_count ? " and" : ",", labels[i]);
    if (count < record->field_count)
        buffer_format(&text, " and %u more", record->field_count - count);
    return keep(c, &text);
}

/* The label of the record that `wrong` most likely stands for, or NULL. */
static const struct symbol *nearest_label(const struct symbol *wrong, const struct type *record) {
    struct suggestion suggestion = {.wrong = wrong};
    unsigned left = LIMIT_SUGGESTIONS;
    for (const struct type_field *f = record->fields; f && left; f = f->next, left--)
        suggestion_offer(&suggestion, f->label);
    return suggestion.best;
}

/* "; did you mean 'label'?", or nothing if no label of the record is close. */
const char *phrase_suggestion(struct checker *c, const struct symbol *wrong,
                                     const struct type *record) {
    const struct symbol *meant = nearest_label(wrong, record);
    return meant ? phrase(c, "; did you mean '%s'?", meant->text) : "";
}

/* Whether the field is known from a message, rather than from a method. */
static bool field_is_sent(const struct type_field *field) {
    enum type_cause cause = field->origin.cause;
    return cause >= CAUSE_ANSWER && cause <= CAUSE_CALL;
}

/* "'let'", "'branch'", "';'" or "an expression", whichever has added a reply channel. */
static const char *phrase_form(struct type_origin origin) {
    return origin.wait == TYCO_LET        ? "'let'"
           : origin.wait == TYCO_BRANCH   ? "'branch'"
           : origin.wait == TYCO_SEQUENCE ? "';'"
                                          : "an expression";
}

/* "is given 2 arguments", "takes 1 argument", as suits where the field came from. */
static const char *phrase_arity(struct checker *c, const struct type_field *field) {
    const char *count = phrase_count(c, field->count, "argument");
    if (field->origin.cause == CAUSE_ANSWERING)
        return phrase(c, "takes %s, counting the reply channel that '=>' adds", count);
    if (field->origin.cause == CAUSE_CALL && !field->origin.wait)
        return phrase(c, "is given %s, counting the reply channel that is added for it", count);
    if (!field_is_sent(field))
        return phrase(c, "takes %s", count);
    if (field->origin.cause != CAUSE_CALL)
        return phrase(c, "is given %s", count);
    return phrase(c, "is given %s, counting the reply channel that %s adds", count,
                  phrase_form(field->origin));
}

/* The path to the unifier's mismatch: "argument 1 of 'val' in argument 2 of 'get'". */
static const char *phrase_path(struct checker *c) {
    const struct type_pair *pairs = c->unifier.pairs.items;
    struct buffer text = {0};
    uint32_t steps = 0;
    for (uint32_t i = c->unifier.mismatch.pair; i; i = pairs[i].parent) {
        if (++steps > MOST_STEPS && pairs[i].parent)
            continue;
        if (steps > MOST_STEPS + 1)
            buffer_format(&text, ", %s down,",
                          phrase_count(c, steps - MOST_STEPS - 1, "more level"));
        buffer_format(&text, "%sargument %u of '%s'", steps > 1 ? " in " : "",
                      pairs[i].position + 1, pairs[i].label->text);
    }
    return keep(c, &text);
}

/* Notes. What is predefined has no place: a note on its methods goes at `use`, others are dropped.
 */
void note_type(struct checker *c, const struct type *type) {
    static const char *const sources[] = {
        [CAUSE_IO] = "comes from the type of 'io', here",
        [CAUSE_CONSTANT] = "comes from this constant",
        [CAUSE_RESULT] = "is the result of this operator",
        [CAUSE_OPERAND] = "is required by this operator",
        [CAUSE_USUAL_TEXT] =
            ("is a default, as nothing in the definition says what is shown here; for an int write "
             "'\\(n + 0)', for a float '\\(x * 1.0)', for a bool '\\(b and true)'"),
        [CAUSE_USUAL_COMPARED] =
            ("is a default, as nothing in the definition says what is compared here; for strings "
             "write one side as 'a ^ \"\"', for floats as 'a * 1.0'"),
        [CAUSE_USUAL_NUMBER] =
            ("is a default, as nothing in the definition says which numbers this operator takes; "
             "for floats write an operand as '(a * 1.0)'"),
        [CAUSE_CONDITION] = "is required by this condition",
        [CAUSE_AT] = "is required by this 'at'",
        [CAUSE_NEW] = "is made by 'new' here",
        [CAUSE_ANNOTATION] = "is written here",
        [CAUSE_PATTERN] = "is required by this pattern",
        [CAUSE_RECORD] = "is made here",
        [CAUSE_FIELD] = "is required by this use of a field",
        [CAUSE_OBJECT] = "is required by this object",
        [CAUSE_LIST] = "is this list",
        [CAUSE_ANSWER] = "is the one on which this answer is sent",
        [CAUSE_VARIANT] = "is the one on which this variant answers",
        [CAUSE_MESSAGE] = "is required by this message",
        [CAUSE_REPLY] = "is the one that is added here for the reply",
    };
    if (type->origin.cause == CAUSE_IO && c->scope.program->offers.count)
        diagnostic_note(c->diagnostics, type->origin.span,
                        "the %s comes from the type of 'io' or of a host's object, here",
                        noun_of(type));
    else if (type->origin.cause == CAUSE_REPLY && type->origin.wait)
        diagnostic_note(c->diagnostics, type->origin.span,
                        "the %s is the one that %s adds to this call for the reply", noun_of(type),
                        phrase_form(type->origin));
    else if (sources[type->origin.cause])
        diagnostic_note(c->diagnostics, type->origin.span, "the %s %s", noun_of(type),
                        sources[type->origin.cause]);
}

static void note_field(struct checker *c, const struct type_field *field) {
    if (field->origin.cause == CAUSE_ANSWER)
        diagnostic_note(c->diagnostics, field->origin.span, "a plain answer is given here");
    else if (field->origin.cause == CAUSE_VARIANT)
        diagnostic_note(c->diagnostics, field->origin.span, "'%s' comes from here",
                        field->label->text);
    else if (field->origin.cause != CAUSE_PREDEFINED)
        diagnostic_note(c->diagnostics, field->origin.span, "'%s' is %s here", field->label->text,
                        field_is_sent(field) ? "sent" : "handled");
}

static void note_arity(struct checker *c, const struct type_field *field) {
    enum type_cause cause = field->origin.cause;
    if (cause == CAUSE_ANSWER || cause == CAUSE_VARIANT ||
        (cause == CAUSE_REPLY && !field->origin.wait))
        diagnostic_note(c->diagnostics, field->origin.span, "this %s %s",
                        cause == CAUSE_ANSWER    ? "answers with"
                        : cause == CAUSE_VARIANT ? "holds"
                                                 : "must answer with",
                        phrase_count(c, field->count, "value"));
    else if (field->origin.cause != CAUSE_PREDEFINED)
        diagnostic_note(c->diagnostics, field->origin.span, "here '%s' %s", field->label->text,
                        phrase_arity(c, field));
}

static void note_methods(struct checker *c, const struct type *record, struct span use) {
    enum type_cause cause = record->origin.cause;
    const char *owner =
        cause == CAUSE_REPLY
            ? phrase(c, "the %s that awaits this call",
                     record->origin.wait ? phrase_form(record->origin) : "expression")
            : "this object";
    if (cause == CAUSE_PREDEFINED && c->scope.program->offers.count)
        owner = "this predefined channel";
    else if (cause == CAUSE_PREDEFINED)
        owner = record->field_count == 1 ? "a reply channel for 'io'" : "'io'";
    diagnostic_note(c->diagnostics, cause == CAUSE_PREDEFINED ? use : record->origin.span,
                    "%s has %s", owner, phrase_methods(c, record));
}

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
    return type->kind == TYPE_CONSTRUCTOR ? type->fields->label->id + 1 : 0;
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
static const struct type *clashing_default(const struct checker *c) {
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
    if (clashing_default(c))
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

/* What a variant, a tuple or a list of that type answers with the label. NULL if it has none. */
static const struct type_field *contents_of(struct checker *c, struct type *type,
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

void explain_condition(struct checker *c, const struct tyco_node *whole,
                       const struct tyco_node *test) {
    struct type *found = c->unifier.mismatch.found;
    if (value_blamed(c, test))
        return;
    if (whole->kind == TYCO_OPERATION) {
        explain_shortcut(c, test->span, found);
        return;
    }
    diagnostic_error(c->diagnostics, test->span,
                     "the condition of 'if' must be a bool, but %s is %s%s",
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
    diagnostic_error(c->diagnostics, use->span, "'%s' is %s, not a channel, so it can't %s",
                     use->name->text, phrase_type(c, type), action);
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
        !type_is_base(m->expected) || !type_is_base(m->found) ||
        !type_field(c->meanings[c->io->id].type, call->given.label))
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
    if (!definition->binding->code.body)
        return;
    struct span whole = {name->span.start, definition->binding->code.body->span.end};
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

void explain_unlike(struct checker *c, const struct tyco_node *e, const char *all,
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

void explain_answer(struct checker *c, const struct typed_call *call, struct type *reply) {
    const struct type_field *other = type_field(reply, call->given.label);
    struct span span = call->span;
    if (!other) {
        diagnostic_error(c->diagnostics, span,
                         "this is a plain answer, but one with a label is awaited");
        note_methods(c, reply, span);
        return;
    }
    diagnostic_error(c->diagnostics, span, "this answers with %s, but must answer with %s%s",
                     phrase_count(c, call->given.count, "value"),
                     phrase_count(c, other->count, "value"),
                     call->given.count ? "" : "; is an 'else' or a last value missing?");
    note_arity(c, other);
}

/* What a tail call answers is not what its caller must. The caller's reply channel is the found
 * side. Returns false if the difference lies too deep for these words. */
static bool explain_tail_call(struct checker *c, const struct typed_call *call) {
    const struct mismatch *m = &c->unifier.mismatch;
    const char *callee = phrase_callee(c, call->written);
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

void explain_argument(struct checker *c, const struct typed_call *call, uint32_t position,
                      const struct tyco_node *argument) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (argument && tyco_is_shortcut(call->node)) {
        explain_shortcut(c, argument->span, m->expected);
        return;
    }
    if (argument && !call->written) {
        explain_unlike(c, argument, "the answers here", "the one expected");
        return;
    }
    if (call->is_tail && !argument && explain_tail_call(c, call))
        return;
    if (argument_blamed(c, argument))
        return;
    struct span span = argument ? argument->span : call->span;
    const char *place =
        phrase(c, "argument %u of %s", position + 1, phrase_callee(c, call->written));
    const char *subject = argument ? phrase_subject(c, argument) : "the reply channel";
    if (argument && spreads_tuple(c)) {
        diagnostic_error(c->diagnostics, span,
                         "%s has a parameter for each value of a tuple, but %s passes the tuple "
                         "whole; open it, as in 'fun(pair) => let a, b = pair![] in ...'",
                         subject, phrase_callee(c, call->written));
        return;
    }
    if (m->pair || m->kind != MISMATCH_KIND) {
        diagnostic_error(c->diagnostics, span, "%s does not fit %s: %s", subject, place,
                         where_and_how(c));
        note_both_sides(c, span);
    } else {
        const char *given = argument ? phrase(c, "%s is %s", subject, phrase_type(c, m->found))
                                     : phrase(c, "%s puts its reply channel there",
                                              phrase_form(call->given.origin));
        diagnostic_error(c->diagnostics, span, "%s must be %s, but %s%s%s", place,
                         phrase_type(c, m->expected), given, default_hint(c), put_hint(c, call));
        note_elsewhere(c, m->found, span);
        note_type(c, m->expected);
    }
    if (call->definition)
        note_monomorphism(c, call->definition, position);
}

/* Errors about labels and numbers of arguments: where a message, a call or a reply does
 * not fit what receives it, or two objects at one channel differ. */

void explain_no_method(struct checker *c, const struct tyco_use *channel,
                       const struct type_field *sent, const struct type *record) {
    if (message_blamed(c, sent))
        return;
    const char *hint = phrase_suggestion(c, sent->label, record);
    if (!*hint && strcmp(sent->label->text, "val") == 0)
        hint = ", which is what a message without a label asks for";
    diagnostic_error(c->diagnostics, sent->origin.span, "'%s' has no method '%s'%s",
                     channel->name->text, sent->label->text, hint);
    note_methods(c, record, channel->span);
}

static const char *reply_hint(struct checker *c, const struct type_field *given,
                              struct type **wanted, uint32_t count) {
    bool adds_reply = given->origin.cause == CAUSE_CALL;
    if (adds_reply && !given->origin.wait &&
        (count + 1 != given->count ||
         (count && type_may_be_channel(type_find(&c->graph, wanted[count - 1])))))
        return "";
    if (count + 1 == given->count && adds_reply) {
        const struct type *last = count ? type_find(&c->graph, wanted[count - 1]) : NULL;
        if (last && last->origin.cause == CAUSE_PREDEFINED && !type_may_be_channel(last))
            return "; it takes no reply channel, so call it on its own and go on after a ';' or "
                   "'|'";
        if (!last || !type_may_be_channel(last))
            return "; it takes no reply channel, so go on after a '|', or make it answer with '=>'";
        return "; leave out your own reply channel, or call it on its own if it sends no reply";
    }
    if (count != given->count + 1 || adds_reply ||
        !type_may_be_channel(type_find(&c->graph, wanted[count - 1])))
        return "";
    const struct type_field *reply = type_field(type_find(&c->graph, wanted[count - 1]), c->val);
    if (reply && !reply->count)
        return "; if the last is a reply channel, pass one, or put a ';' after the call";
    return "; if the last is a reply channel, pass one, or use the call as a value";
}

void explain_method_arity(struct checker *c, const struct tyco_use *channel,
                          const struct type_field *here, const struct type_field *other) {
    if (message_blamed(c, field_is_sent(other) ? other : here))
        return;
    const char *method = phrase(c, "method '%s' of '%s'", here->label->text, channel->name->text);
    if (field_is_sent(here) && !field_is_sent(other))
        diagnostic_error(c->diagnostics, here->origin.span, "%s %s, but %s%s", method,
                         phrase_arity(c, other), phrase_arity(c, here),
                         reply_hint(c, here, other->arguments, other->count));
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
    diagnostic_error(c->diagnostics, call->span, "'%s' takes %s, but %s%s", s->name->text,
                     phrase_count(c, s->count, "argument"), phrase_arity(c, &call->given),
                     hint ? hint : reply_hint(c, &call->given, s->types, s->count));
    diagnostic_note(c->diagnostics, call->definition->binding->name->span, "'%s' is defined here%s",
                    s->name->text,
                    call->definition->binding->code.arrow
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
            explain_no_method(c, channel, wrong.items[i], m->found);
    }
    VECTOR_FREE(&wrong);
}

/* Two objects, or an object and a closed type, have different labels. `rule` says why they had to
 * agree. */
static void explain_rows(struct checker *c, const char *rule, struct span span) {
    const struct mismatch *m = &c->unifier.mismatch;
    if (m->found_field)
        diagnostic_error(c->diagnostics, m->found_field->origin.span,
                         "%s must have the same methods, but only this one has '%s'%s", rule,
                         m->found_field->label->text,
                         phrase_suggestion(c, m->found_field->label, m->expected));
    else
        diagnostic_error(c->diagnostics, span,
                         "%s must have the same methods, but this one lacks '%s'", rule,
                         m->expected_field->label->text);
    note_methods(c, m->expected, span);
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
            ? "; name the tuple and open it, as in 'let t = ... in let a, b = t![] in'"
            : "";
    diagnostic_error(c->diagnostics, row->origin.span, "%s %s %s, but %s replies with %s%s",
                     receiver, wait ? "binds" : "needs", phrase_count(c, row->count, "value"),
                     callee, count, hint);
    if (reply->origin.cause != CAUSE_PREDEFINED)
        diagnostic_note(c->diagnostics, reply->origin.span, "the reply with %s is %s here", count,
                        field_is_sent(reply) ? "sent" : "awaited");
}

void explain_reply(struct checker *c, const struct tyco_node *source, struct type_origin wait) {
    const struct mismatch *m = &c->unifier.mismatch;
    const char *callee = source->kind == TYCO_CALL ? phrase_callee(c, &source->call) : "this";
    struct span span = wait.span;
    bool is_let = wait.wait != TYCO_BRANCH;
    if (m->kind == MISMATCH_ARITY) {
        explain_reply_arity(c, wait.wait, callee);
    } else if (m->expected->kind == TYPE_CLOSED) {
        explain_rows(c, phrase(c, "all reply channels of %s", callee), span);
    } else {
        const struct symbol *label = m->expected_field->label;
        const struct symbol *near = nearest_label(label, m->found);
        const char *hint = is_let ? "; use 'branch ... into {...}'" : "; add a case for it";
        if (near && !is_let)
            hint = phrase(c, "; is its case '%s' meant to be the same label?", near->text);
        diagnostic_error(c->diagnostics, span, "%s can reply '%s', which %s does not handle%s",
                         callee, label->text,
                         is_let ? phrase_form(m->found->origin) : "this 'branch'", hint);
        note_field(c, m->expected_field);
    }
}

void explain_annotation(struct checker *c, struct span span, const struct symbol *name) {
    diagnostic_error(c->diagnostics, span, "%s does not have the type that is written: %s",
                     name ? phrase(c, "'%s'", name->text) : "this", where_and_how(c));
    note_both_sides(c, span);
}

void explain_result(struct checker *c, struct span span) {
    diagnostic_error(c->diagnostics, span, "this is not the result that is awaited: %s",
                     where_and_how(c));
    note_both_sides(c, span);
}

void explain_extra_answer(struct checker *c, const struct tyco_binding *binding,
                          const struct type_field *extra) {
    diagnostic_error(c->diagnostics, extra->origin.span,
                     "the result that is written for '%s' has no '!%s'", binding->name->name->text,
                     extra->label->text);
}
