/* The wording of a type that does not fit: what it is, who wants what, and then the innermost
 * reason. */
#include "types/pict/checker.h"

#include <string.h>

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
