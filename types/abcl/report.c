#include "types/abcl/report.h"

#include "support/fix.h"
#include "support/limits.h"
#include "support/recorder.h"
#include "support/suggest.h"

#include <string.h>

/* ---- Errors ----
 *
 * The wording of a type that does not fit. */

static const char *subject(struct abcl_checker *c, const struct abcl_node *node) {
    if (node->kind != ABCL_NAME)
        return node->kind == ABCL_REPLY_TO || node->kind == ABCL_SYNC ? "this reply" : "this";
    struct buffer *text = &c->types->text;
    buffer_truncate(text, 0);
    buffer_format(text, "'%s'", node->name->text);
    return arena_copy(&c->session->arena, text->bytes, text->length);
}

const char *abcl_valueless_subject(const struct abcl_node *node) {
    return node->kind == ABCL_PROGN && node->name ? "an 'if' with one branch" : "this";
}

static void note_origin(struct abcl_checker *c, const struct abcl_node *node,
                        struct abcl_demand demand) {
    if (demand.origin.end && demand.origin.start != node->span.start)
        diagnostic_note(c->diagnostics, demand.origin, "the type that is needed comes from here");
}

static const char *union_hint(struct abcl_checker *c, struct abcl_type *found,
                              struct abcl_type *needed) {
    const struct abcl_layout *layout = abcl_layout(c->types, found);
    for (uint32_t i = layout->variant_count; i-- > 0;)
        if (!abcl_is_subtype(c->types, layout->variants[i]->keyword, needed)) {
            const char *lacking = abcl_show(c->types, layout->variants[i]->keyword);
            buffer_truncate(&c->types->text, 0);
            buffer_format(&c->types->text, "; that has no %s", lacking);
            return arena_copy(&c->session->arena, c->types->text.bytes, c->types->text.length);
        }
    return "; a union is below only those that are declared to include it";
}

static const char *hint(struct abcl_checker *c, struct abcl_type *found, struct abcl_type *needed) {
    if (found->form == SHAPE_REPLY && needed->form == SHAPE_OBJ)
        return "; a reply destination is not an object";
    if (abcl_is_target(found) && abcl_is_target(needed) && needed->form != SHAPE_CLASS)
        return abcl_is_subtype(c->types, needed->parts[0], found->parts[0])
                   ? "; a reference can't convert its messages, other than to a declared union"
                   : "; it is not declared to take all those messages";
    if (found->form == SHAPE_UNION && needed->form == SHAPE_UNION)
        return union_hint(c, found, needed);
    return "";
}

void abcl_require(struct abcl_checker *c, const struct abcl_node *node, struct abcl_type *type,
                  struct abcl_demand demand) {
    c->effort->here = node->span;
    if (abcl_is_subtype(c->types, type, demand.type))
        return;
    if (node->kind == ABCL_SYNC && type->form == SHAPE_TUPLE && demand.type->form == SHAPE_TUPLE &&
        demand.type->count == 2) {
        type = type->parts[0];
        demand.type = demand.type->parts[0];
    }
    const char *found = abcl_show(c->types, type), *needed = abcl_show(c->types, demand.type);
    if (type->form == SHAPE_TOP)
        diagnostic_error(c->diagnostics, node->span, "%s gives no value, but %s is needed here",
                         abcl_valueless_subject(node), needed);
    else
        diagnostic_error(c->diagnostics, node->span, "%s has type %s, but %s is needed here%s",
                         subject(c, node), found, needed, hint(c, type, demand.type));
    note_origin(c, node, demand);
}

static const struct symbol *keyword_of(struct abcl_checker *c, const struct symbol *tag) {
    int length;
    abcl_tag_arity(tag, &length);
    return symbol_intern(&c->session->symbols, tag->text, (size_t)length);
}

static bool lacks_reply(const struct abcl_type *carried, uint32_t given) {
    return carried->form == SHAPE_TUPLE && carried->count == given + 1 &&
           (carried->parts[0]->form == SHAPE_REPLY || carried->parts[given]->form == SHAPE_REPLY);
}

void abcl_report_tag(struct abcl_checker *c, const struct abcl_node *tagged,
                     struct abcl_demand demand) {
    const char *needed = abcl_show(c->types, demand.type);
    struct suggestion suggestion = {.wrong = keyword_of(c, tagged->name)};
    const struct abcl_layout *layout =
        abcl_is_tagged(demand.type) ? abcl_layout(c->types, demand.type) : NULL;
    struct abcl_type *namesake = NULL;
    for (uint32_t i = 0; layout && i < layout->variant_count && i < LIMIT_SUGGESTIONS; i++) {
        const struct symbol *keyword = keyword_of(c, layout->variants[i]->keyword->tag);
        namesake = keyword == suggestion.wrong ? layout->variants[i]->keyword : namesake;
        suggestion_offer(&suggestion, keyword);
    }
    int length;
    uint32_t arity = abcl_tag_arity(tagged->name, &length);
    if (!namesake && suggestion.best)
        fix_spelling(c->diagnostics, tagged->span, suggestion.wrong->text, suggestion.best->text);
    if (!layout)
        diagnostic_error(c->diagnostics, tagged->span, "this has the tag %s, but %s is needed here",
                         suggestion.wrong->text, needed);
    else if (namesake && tagged->carried->kind != ABCL_TUPLE)
        diagnostic_error(c->diagnostics, tagged->span,
                         "%s has %s, which is written in square brackets", needed,
                         abcl_show(c->types, namesake));
    else if (namesake)
        diagnostic_error(c->diagnostics, tagged->span, "%s has %s, but this has %u item%s%s",
                         needed, abcl_show(c->types, namesake), arity, arity == 1 ? "" : "s",
                         tagged->reply ? ", counting the reply destination"
                         : lacks_reply(namesake->parts[0], arity)
                             ? "; only '<==' and '==>' supply a reply destination"
                             : "");
    else if (suggestion.best)
        diagnostic_error(c->diagnostics, tagged->span, "%s has no tag %s; did you mean %s?", needed,
                         suggestion.wrong->text, suggestion.best->text);
    else
        diagnostic_error(c->diagnostics, tagged->span, "%s has no tag %s", needed,
                         suggestion.wrong->text);
    note_origin(c, tagged, demand);
}

struct abcl_type *abcl_misfit(struct abcl_checker *c, const struct abcl_node *node,
                              struct abcl_type *type, const char *need) {
    if (type->form != SHAPE_ERROR) {
        const char *found = abcl_show(c->types, type);
        diagnostic_error(c->diagnostics, node->span, "%s has type %s, but %s", subject(c, node),
                         found, need);
    }
    return abcl_basic(c, SHAPE_ERROR);
}

/* ---- Names, for an editor ----
 *
 * Tells the session's recorder about names. The type of a sync2's variable is known only after its
 * body, so what is at the inspected place is kept, and printed when the checker has finished.
 *
 * A tag is reported without its colon. It has no binder: types that share one need have nothing
 * else in common. */

enum { SHOWN_PARTS = 200 };

static const char *text_at(const struct abcl_checker *c, uint32_t offset) {
    const struct source *source = c->session->sources.files.items[0];
    return source->text + (offset - source->base);
}

/* A name that the parser or the checker makes up has the span of some other text. */
static bool is_written(const struct abcl_checker *c, const struct symbol *name, struct span span) {
    return span.end - span.start == name->length &&
           memcmp(text_at(c, span.start), name->text, name->length) == 0;
}

static enum name_kind kind_of(const struct abcl_node *binder) {
    return binder->kind == ABCL_CLASS     ? NAME_DEFINITION
           : binder->kind == ABCL_DEFTYPE ? NAME_TYPE
                                          : NAME_VARIABLE;
}

/* `self` is bound in no place. Nor is the reply destination, as '!' uses it without naming it. */
static struct span binder_of(const struct abcl_checker *c, const struct abcl_node *binder) {
    return !binder || (c->class && binder == c->class->self) ||
                   strcmp(binder->name->text, ABCL_REPLY_NAME) == 0
               ? NO_BINDER
               : binder->span;
}

/* Reports a name, and returns whether it is the one at the place. */
static bool note(struct abcl_checker *c, enum name_kind kind, struct span span,
                 const struct abcl_node *binder) {
    recorder_name(c->session->recorder, kind, span, binder_of(c, binder));
    if (!recorder_is_here(c->session->recorder, span))
        return false;
    c->here.binder = binder;
    return true;
}

void abcl_note_binder(struct abcl_checker *c, const struct names *names,
                      const struct abcl_node *node) {
    if (!c->session->recorder || !is_written(c, node->name, node->span))
        return;
    if (note(c, kind_of(node), node->span, node))
        c->here.is_reply = names == &c->replies;
    if (node->kind == ABCL_CLASS) {
        const struct abcl_node *body = node->body->kind == ABCL_LET ? node->body->body : node->body;
        recorder_body(c->session->recorder, node->span, body->span.end);
    }
}

/* Leaves out what the parser and the checker have made up, except for `self`. */
static void keep_scope(struct abcl_checker *c, const struct names *names, bool only_classes) {
    for (size_t i = names->entries.count; i--;) {
        const struct abcl_node *node = names->entries.items[i].meaning;
        bool is_built_in = !node->span.end || (c->class && node == c->class->self);
        if (names_find(names, node->name) == node && (!only_classes || node->kind == ABCL_CLASS) &&
            (is_built_in || is_written(c, node->name, node->span)))
            VECTOR_PUSH(&c->here.scope, {node, binder_of(c, node)});
    }
}

void abcl_note_use(struct abcl_checker *c, const struct names *names, const struct symbol *name,
                   struct span span, bool only_classes) {
    if (!c->session->recorder || !is_written(c, name, span))
        return;
    const struct abcl_node *binder = names_find(names, name);
    enum name_kind kind = binder                     ? kind_of(binder)
                          : only_classes             ? NAME_DEFINITION
                          : names == &c->definitions ? NAME_TYPE
                                                     : NAME_VARIABLE;
    /* In obj-msg-NAME, the name is that of the interface. */
    if (binder && kind == NAME_TYPE && binder->span.end)
        span.start = span.end - (binder->span.end - binder->span.start);
    if (!note(c, kind, span, binder))
        return;
    c->here.is_reply = names == &c->replies;
    if (c->session->recorder->completing)
        keep_scope(c, names, only_classes);
}

void abcl_note_own_messages(struct abcl_checker *c, struct span span) {
    if (c->session->recorder && note(c, NAME_TYPE, span, NULL))
        c->here.type = c->class->facts->type->parts[0];
}

void abcl_note_tag(struct abcl_checker *c, const struct abcl_node *tagged,
                   struct abcl_type *keyword, struct abcl_type *demanded) {
    struct span span = {tagged->name_span.start + 1, tagged->name_span.end};
    if (!c->session->recorder || !note(c, NAME_LABEL, span, NULL))
        return;
    c->here.type = keyword;
    c->here.tagged = tagged;
    c->here.demanded = demanded;
}

/* A class is described by its parameters and its interface, as --types prints it. */
static const char *describe_class(struct abcl_checker *c, const struct abcl_node *class) {
    struct buffer *text = &c->here.text;
    buffer_truncate(text, 0);
    buffer_add_byte(text, '(');
    for (const struct abcl_node *p = class->items; p; p = p->next) {
        if (!p->facts || !p->facts->type)
            return NULL;
        buffer_format(text, "%s%s", abcl_show(c->types, p->facts->type), p->next ? " " : "");
    }
    if (!class->type->facts || !class->type->facts->type)
        return NULL;
    buffer_format(text, ") %s", abcl_show(c->types, class->type->facts->type));
    return buffer_text(text);
}

/* NULL if the type is not known. */
static const char *describe(struct abcl_checker *c, const struct abcl_node *binder) {
    struct abcl_type *type = binder->facts->type;
    if (!type || type->form == SHAPE_ERROR)
        return NULL;
    if (binder->kind == ABCL_CLASS)
        return describe_class(c, binder);
    if (binder->kind == ABCL_DEFTYPE)
        return abcl_show_meaning(c->types, type, SHOWN_PARTS);
    return abcl_show(c->types,
                     c->here.is_reply ? abcl_type(c->types, SHAPE_REPLY, NULL, &type, 1) : type);
}

/* Whether '<==' and '==>' can be used with a message that carries this tuple. */
static bool has_reply(const struct abcl_type *tuple) {
    return tuple->count && (tuple->parts[0]->form == SHAPE_REPLY ||
                            tuple->parts[tuple->count - 1]->form == SHAPE_REPLY);
}

/* In round brackets a tag is written in full, as in (:add-*-* pair). */
static void offer_tag(struct abcl_checker *c, const struct abcl_type *keyword) {
    int length = (int)keyword->tag->length;
    if (*text_at(c, c->here.tagged->span.start) == '[' && !abcl_is_bracketed(keyword, &length))
        return;
    if (c->here.tagged->reply && !has_reply(keyword->parts[0]))
        return;
    buffer_truncate(&c->here.text, 0);
    buffer_add(&c->here.text, keyword->tag->text + 1, (size_t)length - 1);
    recorder_completion(c->session->recorder, NAME_LABEL, buffer_text(&c->here.text),
                        abcl_show(c->types, keyword), NO_BINDER);
}

void abcl_report_place(struct abcl_checker *c) {
    struct recorder *r = c->session->recorder;
    if (!r)
        return;
    if (c->here.binder)
        recorder_type(r, describe(c, c->here.binder));
    else if (c->here.type && c->here.type->form != SHAPE_ERROR)
        recorder_type(r, abcl_show(c->types, c->here.type));
    VECTOR_EACH (visible, &c->here.scope)
        recorder_completion(r, kind_of(visible->node), visible->node->name->text,
                            describe(c, visible->node), visible->binder);
    if (!r->completing || !c->here.demanded || !abcl_is_tagged(c->here.demanded))
        return;
    const struct abcl_layout *layout = abcl_layout(c->types, c->here.demanded);
    for (uint32_t i = 0; i < layout->tag_count; i++)
        offer_tag(c, abcl_greatest(c->types, layout->tags[i])->keyword);
}
