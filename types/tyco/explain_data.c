/* Words the errors about records and labelled answers, with the phrases of phrase.h. */
#include "types/tyco/explain_data.h"

#include "types/tyco/explain.h"
#include "types/tyco/phrase.h"

void explain_not_record(struct checker *c, const struct tyco_node *e, struct type *type,
                        const struct tyco_label *field) {
    const char *name = field ? field->name->text : "";
    diagnostic_error(c->diagnostics, e->span, "%s is %s, not a record, so it %s%s",
                     phrase_subject(c, e), phrase_type(c, type),
                     field ? phrase(c, "has no field '%s'", name) : "can't follow '..' here",
                     field && type_is_interface(type) && type_field(type, field->name)
                         ? phrase(c, "; to call its method, write '!%s[...]'", name)
                         : "");
    note_elsewhere(c, type, e->span);
}

void explain_no_field(struct checker *c, const struct tyco_node *e, struct type *record,
                      const struct tyco_label *field) {
    diagnostic_error(c->diagnostics, field->span, "%s has no field '%s'%s", phrase_subject(c, e),
                     field->name->text, phrase_suggestion(c, field->span, field->name, record));
    note_labels(c, record, e->span);
}

void explain_unawaited(struct checker *c, const struct tyco_label *label,
                       const struct type *reply) {
    diagnostic_error(c->diagnostics, label->span,
                     "this answers '%s', but no such answer is awaited%s", label->name->text,
                     phrase_suggestion(c, label->span, label->name, reply));
    note_labels(c, reply, label->span);
}

void explain_failure(struct checker *c, const struct tyco_node *wait, const struct symbol *label) {
    const struct mismatch *m = &c->unifier.mismatch;
    struct span span = tyco_source_span(wait);
    if (m->pair || m->kind == MISMATCH_ARITY) {
        explain_answers(c, span, "this 'let'");
        return;
    }
    diagnostic_error(c->diagnostics, span,
                     "this 'let' passes '%s' on, but no such answer is awaited; give it an 'else'",
                     label->text);
    note_labels(c, m->expected, span);
}

void explain_no_value(struct checker *c, const struct tyco_node *e, const struct type *reply) {
    const struct type_field *answer = reply ? reply->fields : NULL;
    while (answer && answer->label == c->val && answer->next)
        answer = answer->next;
    diagnostic_error(c->diagnostics, e->span, "only one value can be given a type, but this %s",
                     !answer ? "does not answer"
                     : answer->label == c->val
                         ? phrase(c, "answers with %s", phrase_count(c, answer->count, "value"))
                         : phrase(c, "can answer '%s'", answer->label->text));
}
