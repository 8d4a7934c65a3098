#include "types/pict/report.h"

#include "support/recorder.h"

#include <string.h>

/* ---- Errors ----
 *
 * The wording of a type that does not fit: what it is, who wants what, and then the innermost
 * reason. */

enum { MESSAGE_PARTS = 30 };

static const char *keep_text(struct pict_checker *c) {
    const char *text = arena_copy(&c->session->arena, buffer_text(&c->text), c->text.length);
    buffer_truncate(&c->text, 0);
    return text;
}

const char *pict_show(struct pict_checker *c, struct pict_type *type) {
    buffer_truncate(&c->text, 0);
    pict_print(&c->types, type, MESSAGE_PARTS, &c->text);
    return keep_text(c);
}

const char *pict_show_kind(struct pict_checker *c, const struct type_kind *kind) {
    buffer_truncate(&c->text, 0);
    pict_print_kind(kind, MESSAGE_PARTS, &c->text);
    return keep_text(c);
}

const char *pict_subject(struct pict_checker *c, const struct pict_node *value) {
    if (value->kind != PICT_NAME && value->kind != PICT_PROJECTION)
        return "this value";
    buffer_truncate(&c->text, 0);
    buffer_format(&c->text, "'%s'", value->name->text);
    return keep_text(c);
}

static bool is_users(const struct pict_checker *c, struct span span) {
    const struct source *source = sources_locate(&c->session->sources, span.start).source;
    return span.end && source->base != c->program->basics->span.start &&
           source->base != c->program->prelude->span.start;
}

void pict_note_origin(struct pict_checker *c, const struct pict_node *value) {
    if (value->kind == PICT_NAME && value->binder && is_users(c, value->binder->span))
        diagnostic_note(c->diagnostics, value->binder->span, "'%s' is bound here",
                        value->name->text);
}

static const char *demander(struct pict_checker *c, const struct pict_node *by) {
    switch (by->kind) {
    case PICT_NAME:
    case PICT_PROJECTION:
        return pict_subject(c, by);
    case PICT_IF:
        return "'if'";
    case PICT_OUTPUT:
        return "the function's result";
    case PICT_VARIABLE:
        return by->is_result ? "the function's result channel" : "the annotation";
    case PICT_ANNOTATION:
    case PICT_FOLD:
        return "the annotation";
    default:
        return by->kind < PICT_NAME ? "the pattern" : "the channel";
    }
}

/* Whether it is the type of a function of no arguments. */
static bool gives_result(struct pict_checker *c, struct pict_type *type) {
    if (type->form != FORM_CHANNEL || type->number != '!')
        return false;
    type = pict_reduce(&c->types, type->parts[0]);
    while (type->form == FORM_PACKAGE)
        type = pict_peel(type->parts[1]);
    return type->form == FORM_TUPLE && type->count == 1 &&
           pict_peel(type->parts[0])->form == FORM_CHANNEL;
}

static const char *hint(struct pict_checker *c, const struct pict_clash *clash) {
    struct pict_type *lower = pict_reduce(&c->types, clash->lower),
                     *upper = pict_reduce(&c->types, clash->upper);
    if (clash->reason == CLASH_CYCLE)
        return "; a type that holds itself must be written, with 'rec'";
    if (clash->reason == CLASH_ESCAPE)
        return "; an unknown type from outside can't come to depend on it";
    if (upper->form != FORM_CHANNEL && gives_result(c, lower))
        return "; to call a function, put it in round brackets, even with no arguments";
    if (lower->form == FORM_RECORD && upper->form == FORM_RECORD)
        return "; a record may have further fields only at its end";
    if ((lower->form == FORM_REC) != (upper->form == FORM_REC) && lower->form != FORM_VARIABLE &&
        upper->form != FORM_VARIABLE)
        return "; a recursive type is folded and unfolded only by 'rec'";
    if (lower->form == FORM_VARIABLE && upper->form == FORM_VARIABLE && lower->name == upper->name)
        return "; these are two types of the same name";
    if (lower == c->integer && upper == c->string)
        return "; 'intString' converts an integer, and 'printi' prints one";
    return "";
}

static const char *reason(struct pict_checker *c, const struct pict_clash *clash, const char *found,
                          const char *expected) {
    const char *lower = pict_show(c, clash->lower), *upper = pict_show(c, clash->upper);
    if (clash->reason == CLASH_ESCAPE)
        buffer_format(&c->text, ": %s would leave its scope", upper);
    else if (clash->reason == CLASH_CYCLE)
        buffer_format(&c->text, ": %s would be %s", lower, upper);
    else if (strcmp(lower, found) != 0 || strcmp(upper, expected) != 0)
        buffer_format(&c->text, ": %s is not %s %s", lower,
                      clash->reason == CLASH_EQUAL ? "the same as" : "a subtype of", upper);
    return keep_text(c);
}

void pict_require(struct pict_checker *c, const struct pict_node *node, struct pict_type *type,
                  struct pict_demand demand) {
    struct pict_clash clash;
    c->types.effort.here = node->span;
    if (pict_subtype(&c->types, type, demand.type, &clash))
        return;
    const char *found = pict_show(c, type), *expected = pict_show(c, demand.type);
    const char *why = reason(c, &clash, found, expected), *advice = hint(c, &clash);
    if (demand.by->kind == PICT_TYPE_BINDER)
        diagnostic_error(c->diagnostics, node->span, "the %s %s is not within the bound %s%s",
                         node == demand.by ? "package's bound" : "type argument", found, expected,
                         why);
    else if (demand.by->kind == PICT_SEQUENCE)
        diagnostic_error(c->diagnostics, node->span,
                         "%s has type %s, but ';' needs []; write 'val _ = ...' to drop a result",
                         pict_subject(c, node), found);
    else
        diagnostic_error(c->diagnostics, node->span, "%s has type %s, but %s needs %s%s%s",
                         node->kind < PICT_NAME ? "the value given" : pict_subject(c, node), found,
                         demander(c, demand.by), expected, why, advice);
    if (clash.reason == CLASH_ESCAPE && is_users(c, clash.upper->span))
        diagnostic_note(c->diagnostics, clash.upper->span, "%s is bound here",
                        pict_show(c, clash.upper));
    else if (is_users(c, clash.origin) && clash.origin.start != node->span.start)
        diagnostic_note(c->diagnostics, clash.origin, "the type that is needed comes from here");
    else
        pict_note_origin(c, node->kind == PICT_NAME ? node : demand.by);
}

struct pict_type *pict_keep_in_scope(struct pict_checker *c, struct span span,
                                     struct pict_type *type, uint32_t level) {
    struct pict_type *variable = pict_confine(&c->types, type, level);
    if (!variable)
        return type;
    diagnostic_error(c->diagnostics, span, "the type here is %s, so %s would leave its scope",
                     pict_show(c, type), pict_show(c, variable));
    if (variable->span.end)
        diagnostic_note(c->diagnostics, variable->span, "%s is bound here", pict_show(c, variable));
    return c->types.error;
}

/* ---- Names, for an editor ----
 *
 * Tells the session's recorder about names. A later phrase may settle an unknown, so the types at
 * the inspected place are kept as they are, and printed only when the checker has finished.
 *
 * A label has no binder: records that share one need have nothing else in common. */

enum { SHOWN_PARTS = 200 };

static enum name_kind kind_of(const struct pict_binding *binding) {
    return !binding->node || binding->node->kind != PICT_VARIABLE ? NAME_TYPE
           : binding->is_definition || binding->node->builtin     ? NAME_DEFINITION
                                                                  : NAME_VARIABLE;
}

static struct span binder_of(const struct pict_binding *binding) {
    return binding && binding->node && !binding->node->builtin ? binding->node->span : NO_BINDER;
}

static bool is_made_up(const struct pict_binding *binding) {
    return binding && binding->node && binding->node->is_result;
}

/* Reports a name, and returns whether it is the one at the place. Of two that touch there, as in
 * `+x`, that is the second. */
static bool note(struct pict_checker *c, enum name_kind kind, struct span span, struct span binder,
                 struct pict_type *type) {
    struct recorder *r = c->session->recorder;
    recorder_name(r, kind, span, binder);
    if (!recorder_is_here(r, span) || span.start < c->here.start)
        return false;
    c->here.start = span.start;
    c->here.is_type = kind == NAME_TYPE;
    c->here.type = type;
    c->here.record = NULL;
    c->here.scope.count = 0;
    return true;
}

void pict_note_binder(struct pict_checker *c, const struct pict_binding *binding) {
    if (c->session->recorder && !is_made_up(binding))
        note(c, kind_of(binding), binder_of(binding), binder_of(binding), binding->type);
}

void pict_note_body(struct pict_checker *c, const struct pict_node *binder, uint32_t end) {
    if (c->session->recorder)
        recorder_body(c->session->recorder, binder->span, end);
}

void pict_note_use(struct pict_checker *c, const struct names *names, const struct symbol *name,
                   struct span span) {
    if (!c->session->recorder)
        return;
    const struct pict_binding *binding = names_find(names, name);
    enum name_kind kind = binding               ? kind_of(binding)
                          : names == &c->values ? NAME_VARIABLE
                                                : NAME_TYPE;
    if (is_made_up(binding) ||
        !note(c, kind, span, binder_of(binding), binding ? binding->type : NULL))
        return;
    for (size_t i = names->entries.count; c->session->recorder->completing && i--;) {
        struct name_entry entry = names->entries.items[i];
        if (names_find(names, entry.name) == entry.meaning && !is_made_up(entry.meaning))
            VECTOR_PUSH(&c->here.scope, entry);
    }
}

static struct span label_span(const struct pict_node *node) {
    return node->kind == PICT_PROJECTION ? node->name_span : node->span;
}

void pict_note_label(struct pict_checker *c, const struct pict_node *node, struct pict_type *type,
                     struct pict_type *record, const struct pict_node *fields) {
    if (c->session->recorder && note(c, NAME_LABEL, label_span(node), NO_BINDER, type)) {
        c->here.record = record;
        c->here.fields = fields;
    }
}

bool pict_is_completing(const struct pict_checker *c, const struct pict_node *label) {
    const struct recorder *r = c->session->recorder;
    return recorder_is_here(r, label_span(label)) && r->completing;
}

/* A type's name is described by what it abbreviates, or else by its kind. NULL after an error. */
static const char *describe(struct pict_checker *c, struct pict_type *type, bool is_type) {
    if (!type || pict_peel(type)->form == FORM_ERROR)
        return NULL;
    buffer_truncate(&c->text, 0);
    if (is_type && type->form == FORM_VARIABLE)
        pict_print_kind(type->kind, SHOWN_PARTS, &c->text);
    else
        pict_print(&c->types, type, SHOWN_PARTS, &c->text);
    return buffer_text(&c->text);
}

/* Whether a field other than the one at the place has that label already. */
static bool is_taken(const struct pict_checker *c, const struct symbol *label) {
    for (const struct pict_node *field = c->here.fields; field; field = field->next)
        if (field->name == label && field->span.start != c->here.start)
            return true;
    return false;
}

static void offer_labels(void *checker) {
    struct pict_checker *c = checker;
    struct pict_type *shape = pict_expose(&c->types, c->here.record);
    for (uint32_t i = 0; shape->form == FORM_RECORD && i < shape->count; i++)
        if (!is_taken(c, shape->labels[i]))
            recorder_completion(c->session->recorder, NAME_LABEL, shape->labels[i]->text,
                                describe(c, shape->parts[i], false), NO_BINDER);
}

void pict_report_place(struct pict_checker *c) {
    struct recorder *r = c->session->recorder;
    if (!r)
        return;
    recorder_type(r, describe(c, c->here.type, c->here.is_type));
    VECTOR_EACH (entry, &c->here.scope) {
        const struct pict_binding *binding = entry->meaning;
        recorder_completion(r, kind_of(binding), entry->name->text,
                            describe(c, binding->type, c->here.is_type), binder_of(binding));
    }
    if (r->completing && c->here.record)
        effort_run(&c->types.effort, offer_labels, c);
}
