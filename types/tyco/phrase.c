/* Puts types, fields and their origins into words. */
#include "types/tyco/phrase.h"

#include "support/fix.h"
#include "support/limits.h"
#include "support/suggest.h"
#include "types/tyco/notation.h"
#include "types/tyco/shape.h"

#include <string.h>

enum { MOST_LABELS = 10, LONGEST_RECEIVER = 40 };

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

const char *phrase_count(struct checker *c, uint32_t count, const char *noun) {
    if (count == 0)
        return phrase(c, "no %ss", noun);
    return phrase(c, "%u %s%s", count, noun, count == 1 ? "" : "s");
}

static const char *noun_of(struct checker *c, struct type *type) {
    static const char *const nouns[] = {[SHAPE_OTHER] = "channel",
                                        [SHAPE_LIST] = "list",
                                        [SHAPE_VARIANT] = "variant",
                                        [SHAPE_TUPLE] = "tuple",
                                        [SHAPE_FUNCTION] = "function"};
    if (type->range)
        return type->range == RANGE_NUMBER  ? "int or float"
               : type->range == RANGE_ORDER ? "int, float or string"
                                            : "int, float, string or bool";
    if (type->kind == TYPE_CONSTRUCTOR && type->fields)
        return type->fields->label->text;
    return type_is_record(type) ? "record" : nouns[shape_of(&c->graph, type)];
}

static const char *with_article(struct checker *c, const char *noun) {
    return phrase(c, "%s %s", strchr("aeiouAEIO", noun[0]) ? "an" : "a", noun);
}

const char *phrase_kind(struct checker *c, struct type *type) {
    return with_article(c, noun_of(c, type));
}

const char *phrase_type(struct checker *c, struct type *type) {
    if (type->range || (!type->fields && type->kind != TYPE_CLOSED))
        return phrase_kind(c, type);
    struct buffer text = {0};
    notation_types(c, &text, &type, 1);
    const char *written = keep(c, &text);
    if (written[0] == '{')
        return phrase(c, "a channel with the interface %s", written);
    if (written[0] == '#' || strncmp(written, "fun(", 4) == 0 || strstr(written, " where "))
        return phrase(c, "%s of type %s", phrase_kind(c, type), written);
    if (type_is_base(type) && strcmp(written, noun_of(c, type)) != 0)
        return phrase(c, "%s (%s)", with_article(c, written), phrase_kind(c, type));
    return with_article(c, written);
}

const char *phrase_result(struct checker *c, struct type *reply) {
    const struct type_field *plain = shape_plain(&c->graph, reply);
    struct type *value =
        plain && plain->count == 1 ? type_find(&c->graph, plain->arguments[0]) : NULL;
    if (value && (value->kind != TYPE_VARIABLE || value->range))
        return phrase_type(c, value);
    if (plain)
        return plain->count == 1 ? "a plain value" : phrase_count(c, plain->count, "value");
    if (!reply->fields)
        return "nothing";
    struct buffer text = {0};
    notation_result(c, &text, reply);
    return keep(c, &text);
}

const char *phrase_subject(struct checker *c, const struct tyco_node *e) {
    if (e->kind == TYCO_OPERATION && e->operation.op == TYCO_FIELD &&
        e->operation.left->kind == TYCO_VARIABLE)
        return phrase(c, "'%s.%s'", e->operation.left->variable.name->text,
                      e->operation.field->text);
    return e->kind == TYCO_VARIABLE ? phrase(c, "'%s'", e->variable.name->text) : "this";
}

const char *phrase_channel(struct checker *c, const struct tyco_call *call) {
    if (!call->receiver)
        return call->target.name->text;
    struct span span = call->receiver->outer;
    const char *text = tyco_text(c->scope.file, span.start);
    uint32_t length = span.end - span.start;
    return length > LONGEST_RECEIVER || memchr(text, '\n', length)
               ? "(...)"
               : phrase(c, "%.*s", (int)length, text);
}

const char *phrase_callee(struct checker *c, const struct tyco_call *call) {
    if (!call->is_message)
        return phrase(c, "'%s'", call->target.name->text);
    return phrase(c, "'%s!%s'", phrase_channel(c, call),
                  call->label.written ? call->label.name->text : "[...]");
}

static int alphabetically(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* "no methods", "only the method 'a'", "the methods 'a', 'b' and 'c'". */
static const char *phrase_labels(struct checker *c, const struct type *type, const char *noun) {
    const char *labels[MOST_LABELS];
    uint32_t count = 0;
    for (const struct type_field *f = type->fields; f && count < MOST_LABELS; f = f->next)
        labels[count++] = f->label->text;
    if (count <= 1)
        return count ? phrase(c, "only the %s '%s'", noun, labels[0]) : phrase(c, "no %ss", noun);
    qsort(labels, count, sizeof *labels, alphabetically);
    struct buffer text = {0};
    buffer_format(&text, "the %ss '%s'", noun, labels[0]);
    for (uint32_t i = 1; i < count; i++)
        buffer_format(&text, "%s '%s'", i + 1 == type->field_count ? " and" : ",", labels[i]);
    if (count < type->field_count)
        buffer_format(&text, " and %u more", type->field_count - count);
    return keep(c, &text);
}

const struct symbol *nearest_label(const struct symbol *wrong, const struct type *type) {
    struct suggestion suggestion = {.wrong = wrong};
    unsigned left = LIMIT_SUGGESTIONS;
    for (const struct type_field *f = type->fields; f && left; f = f->next, left--)
        suggestion_offer(&suggestion, f->label);
    return suggestion.best;
}

const char *phrase_meant(struct checker *c, struct span span, const struct symbol *wrong,
                         const struct symbol *meant) {
    if (!meant)
        return "";
    fix_spelling(c->diagnostics, span, wrong->text, meant->text);
    return phrase(c, "; did you mean '%s'?", meant->text);
}

const char *phrase_suggestion(struct checker *c, struct span span, const struct symbol *wrong,
                              const struct type *type) {
    return phrase_meant(c, span, wrong, nearest_label(wrong, type));
}

bool field_is_sent(const struct type_field *field) {
    enum type_cause cause = field->origin.cause;
    return cause >= CAUSE_ANSWER && cause <= CAUSE_CALL;
}

const char *phrase_form(struct type_origin origin) {
    return origin.wait == TYCO_LET        ? "'let'"
           : origin.wait == TYCO_BRANCH   ? "'branch'"
           : origin.wait == TYCO_SEQUENCE ? "';'"
                                          : "an expression";
}

const char *phrase_arity(struct checker *c, const struct type_field *field) {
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

bool is_in_library(const struct checker *c, struct span span) {
    const struct source *source = sources_locate(&c->scope.session->sources, span.start).source;
    return source && source->library && source != c->scope.file->source;
}

void note_origin(struct checker *c, struct span span, const char *format, ...) {
    if (is_in_library(c, span))
        return;
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vformat(&text, format, arguments);
    va_end(arguments);
    diagnostic_note(c->diagnostics, span, "%s", buffer_text(&text));
    buffer_free(&text);
}

void note_type(struct checker *c, struct type *type) {
    static const char *const sources[] = {
        [CAUSE_IO] = "comes from the type of 'io', here",
        [CAUSE_CONSTANT] = "comes from this constant",
        [CAUSE_RESULT] = "is the result of this operator",
        [CAUSE_OPERAND] = "is required by this operator",
        [CAUSE_USUAL_TEXT] = "is a default, as nothing says what is shown here",
        [CAUSE_USUAL_COMPARED] = "is a default, as nothing says what is compared here",
        [CAUSE_USUAL_NUMBER] =
            ("is a default, as nothing in the definition says which numbers this operator takes; "
             "for floats, write a parameter as 'x: float'"),
        [CAUSE_CONDITION] = "is required by this condition",
        [CAUSE_AT] = "is required by this 'at'",
        [CAUSE_NEW] = "is made by 'new' here",
        [CAUSE_ANNOTATION] = "is written here",
        [CAUSE_PATTERN] = "is required by this pattern",
        [CAUSE_RECORD] = "is made here",
        [CAUSE_FIELD] = "is required by this use of a field",
        [CAUSE_LIST] = "is made here",
        [CAUSE_ANSWER] = "is the one on which this answer is sent",
        [CAUSE_VARIANT] = "is the one on which this variant answers",
        [CAUSE_MESSAGE] = "is required by this message",
        [CAUSE_REPLY] = "is the one that is added here for the reply",
    };
    if (type->origin.cause == CAUSE_OBJECT && shape_of(&c->graph, type) != SHAPE_OTHER)
        note_origin(c, type->origin.span, "the %s is made here", noun_of(c, type));
    else if (type->origin.cause == CAUSE_OBJECT)
        note_origin(c, type->origin.span, "the channel has this object");
    else if (type->origin.cause == CAUSE_IO && c->scope.program->offers.count)
        note_origin(c, type->origin.span,
                    "the %s comes from the type of 'io' or of a host's object, here",
                    noun_of(c, type));
    else if (type->origin.cause == CAUSE_REPLY && type->origin.wait)
        note_origin(c, type->origin.span,
                    "the %s is the one that %s adds to this call for the reply", noun_of(c, type),
                    phrase_form(type->origin));
    else if (sources[type->origin.cause])
        note_origin(c, type->origin.span, "the %s %s", noun_of(c, type),
                    sources[type->origin.cause]);
}

static bool is_written(struct type_origin origin) {
    return origin.cause >= CAUSE_ANNOTATION && origin.cause <= CAUSE_WRITTEN_CASE;
}

void note_field(struct checker *c, const struct type_field *field) {
    enum type_cause cause = field->origin.cause;
    const char *how = is_written(field->origin) ? "is written"
                      : cause == CAUSE_VARIANT  ? "is made"
                      : cause == CAUSE_RECORD   ? "is given"
                      : cause == CAUSE_FIELD    ? "is used"
                      : cause == CAUSE_PATTERN  ? "is matched"
                      : cause == CAUSE_ANSWER   ? "is the answer"
                      : field_is_sent(field)    ? "is sent"
                                                : "is handled";
    if (cause == CAUSE_ANSWER && field->label == c->val)
        note_origin(c, field->origin.span, "a plain answer is given here");
    else if (cause != CAUSE_PREDEFINED)
        note_origin(c, field->origin.span, "'%s%s' %s here", cause == CAUSE_VARIANT ? "#" : "",
                    field->label->text, how);
}

void note_arity(struct checker *c, const struct type_field *field) {
    enum type_cause cause = field->origin.cause;
    if (cause == CAUSE_WRITTEN_ANSWER || cause == CAUSE_WRITTEN_CASE || cause == CAUSE_PATTERN)
        note_origin(c, field->origin.span, "it is %s with %s here",
                    cause == CAUSE_PATTERN ? "matched" : "written",
                    phrase_count(c, field->count, "value"));
    else if (cause == CAUSE_REPLY && field->origin.wait)
        note_origin(c, field->origin.span, "here %s awaits %s", phrase_form(field->origin),
                    phrase_count(c, field->count, "value"));
    else if (cause == CAUSE_ANSWER || cause == CAUSE_VARIANT || cause == CAUSE_REPLY)
        note_origin(c, field->origin.span, "this %s %s",
                    cause == CAUSE_ANSWER    ? "answers with"
                    : cause == CAUSE_VARIANT ? "holds"
                                             : "must answer with",
                    phrase_count(c, field->count, "value"));
    else if (field->origin.cause != CAUSE_PREDEFINED)
        note_origin(c, field->origin.span, "here %s %s",
                    field->label == c->val ? "it" : phrase(c, "'%s'", field->label->text),
                    phrase_arity(c, field));
}

void note_labels(struct checker *c, const struct type *type, struct span use) {
    struct type_origin origin = type->origin;
    const char *owner = "this object", *noun = "method";
    if (origin.cause == CAUSE_REPLY && shape_plain(&c->graph, type)) {
        note_origin(c, origin.span, "here %s awaits a plain answer", phrase_form(origin));
        return;
    }
    if (origin.cause == CAUSE_WRITTEN_ANSWER && shape_plain(&c->graph, type)) {
        note_origin(c, origin.span, "a result with no label is written here");
        return;
    }
    if (origin.cause == CAUSE_REPLY || origin.cause == CAUSE_PATTERN) {
        owner = origin.cause == CAUSE_PATTERN
                    ? "this match"
                    : phrase(c, "the %s of this call", phrase_form(origin));
        noun = "case";
    } else if (is_written(origin)) {
        owner = "the type that is written here";
        noun = origin.cause == CAUSE_ANNOTATION ? "method" : "label";
    } else if (origin.cause == CAUSE_PREDEFINED) {
        owner = c->scope.program->offers.count ? "this predefined channel"
                : type->field_count == 1       ? "a reply channel for 'io'"
                                               : "'io'";
        origin.span = use;
    }
    if (type_is_record(type)) {
        owner = is_written(origin) ? owner : "this record";
        noun = "field";
    }
    note_origin(c, origin.span, "%s has %s", owner, phrase_labels(c, type, noun));
}

bool lies_within(struct span inner, struct span outer) {
    return inner.start >= outer.start && inner.end <= outer.end;
}

void note_elsewhere(struct checker *c, struct type *type, struct span error) {
    if (!lies_within(type->origin.span, error))
        note_type(c, type);
}
