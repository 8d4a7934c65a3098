/* Tells the language server's recorder about names. Variables and definitions are reported as the
 * checker meets them. Labels, types and completions wait for its end, when they are final. */
#include "types/tyco/record.h"

#include "types/tyco/hints.h"
#include "types/tyco/notation.h"
#include "types/tyco/predefined.h"
#include "types/tyco/ties.h"

#include <string.h>

struct noted_label {
    struct span span;
    struct type_field field;
    bool in_record;
};

/* A name as it could be written at the place. A module or a predefined type has no binder. */
struct noted_name {
    enum name_kind kind;
    const char *text;
    const struct tyco_binder *binder;
};

struct notes {
    struct recorder *recorder;
    struct ties ties;
    VECTOR(struct noted_label) labels;
    struct table shorthands; /* the starts of the fields that are written as a variable alone */
    /* What is at the place: a name that has a binder, or else a label. */
    struct noted_name name_here;
    struct noted_label label_here;
    struct type *target_here;           /* of the message whose label is there */
    VECTOR(struct noted_name) in_scope; /* when a name is being completed */
    /* When a call is asked about: its label if it is a message, and each method by its origin. */
    const struct symbol *sent_here;
    struct type_field field_called; /* the `f` of `r.f![x]` */
    struct table methods;
};

static const enum name_kind kinds[SPACE_COUNT] = {NAME_VARIABLE, NAME_DEFINITION, NAME_TYPE};

/* Where the binder's name is written; NO_BINDER for `_` and for one that is predefined. */
static struct span notes_binder_span(const struct tyco_binder *binder) {
    return binder && binder->name && !binder->predefined ? binder->span : NO_BINDER;
}

static void take_modules(struct checker *c) {
    struct table seen = {0};
    for (const struct tyco_import *import = c->scope.file->imports; import; import = import->next)
        if (!table_at(&seen, import->qualifier->id)->number++)
            VECTOR_PUSH(&c->notes->in_scope, {NAME_MODULE, import->qualifier->text, NULL});
    table_free(&seen);
}

/* Notes the types in scope, or else the other names: those of a module if `prefix` is like "list.",
 * and else the rest. The innermost come first, so a name that has been seen is hidden. */
static void notes_take_scope(struct checker *c, bool types, const char *prefix, size_t length) {
    struct table seen = {0};
    c->notes->in_scope.count = 0;
    for (size_t i = c->scope.entries.count; i--;) {
        const struct scope_entry *entry = &c->scope.entries.items[i];
        const char *text = entry->name->text;
        if ((entry->space == SPACE_TYPE) == types && strncmp(text, prefix, length) == 0 &&
            !strchr(text + length, '.') &&
            !table_at(&seen, table_pair(entry->space, entry->name->id))->number++)
            VECTOR_PUSH(&c->notes->in_scope, {kinds[entry->space], text + length, entry->binder});
    }
    table_free(&seen);
    for (size_t i = 0; types && !length && predefined_type_name(i); i++)
        VECTOR_PUSH(&c->notes->in_scope, {NAME_TYPE, predefined_type_name(i), NULL});
    if (!length)
        take_modules(c);
}

static void add_written(const struct checker *c, struct span span, struct buffer *text) {
    const struct source *source = sources_locate(&c->scope.session->sources, span.start).source;
    buffer_add(text, source->text + (span.start - source->base), span.end - span.start);
}

/* False if inference stopped before it reached the name. */
static bool is_inferred(const struct checker *c, struct noted_name name) {
    if (name.kind == NAME_DEFINITION)
        return c->meanings[name.binder->id].definition->signature.name;
    return name.kind != NAME_VARIABLE || c->meanings[name.binder->id].type;
}

/* These return the text, which is in the buffer, or NULL. */
static const char *type_of_name(struct checker *c, struct noted_name name, struct buffer *text) {
    buffer_truncate(text, 0);
    if (!is_inferred(c, name))
        return NULL;
    if (name.kind == NAME_DEFINITION)
        notation_head(c, text, c->meanings[name.binder->id].definition);
    else if (name.kind == NAME_VARIABLE)
        notation_types(c, text, &c->meanings[name.binder->id].type, 1);
    else if (name.kind == NAME_TYPE && name.binder && c->meanings[name.binder->id].declaration)
        add_written(c, c->meanings[name.binder->id].declaration->type->span, text);
    return text->length ? text->bytes : NULL;
}

static const char *type_of_field(struct checker *c, const struct type_field *field, bool in_record,
                                 struct buffer *text) {
    buffer_truncate(text, 0);
    if (in_record)
        notation_types(c, text, field->arguments, 1);
    else
        notation_method(c, text, field);
    return text->bytes;
}

static int by_label(const void *a, const void *b) {
    return strcmp(((const struct type_field *)a)->label->text,
                  ((const struct type_field *)b)->label->text);
}

static void complete_label(struct checker *c, const struct type *target, struct buffer *text) {
    VECTOR(struct type_field) fields = {0};
    for (const struct type_field *field = target->fields; field; field = field->next)
        VECTOR_PUSH(&fields, *field);
    if (fields.count)
        qsort(fields.items, fields.count, sizeof *fields.items, by_label);
    VECTOR_EACH (field, &fields)
        recorder_completion(c->notes->recorder, NAME_LABEL, field->label->text,
                            type_of_field(c, field, type_is_record(target), text),
                            ties_method(&c->notes->ties, field));
    VECTOR_FREE(&fields);
}

/* Returns false if nothing is known of the message's method. */
static bool find_method(struct checker *c, struct head *head, struct callee *callee) {
    struct notes *n = c->notes;
    struct type *target = type_find(&c->graph, n->target_here);
    const struct type_field *field =
        type_is_interface(target) ? type_field(target, n->sent_here) : NULL;
    if (!field)
        return false;
    *head = notation_head_of_method(c, field);
    callee->binder = ties_method(&n->ties, field);
    const struct tyco_method *method =
        table_get(&n->methods, table_pair(callee->binder.start, field->label->id)).pointer;
    if (method &&
        tyco_binder_count(method->code.parameters) + (method->code.arrow != 0) == field->count)
        head->names = method->code.parameters;
    if (n->sent_here == c->val && n->name_here.binder) {
        callee->binder = notes_binder_span(n->name_here.binder);
        buffer_add_text(&callee->text, n->name_here.binder->name->text);
    } else if (n->sent_here == c->val && n->field_called.label) {
        callee->binder = ties_method(&n->ties, &n->field_called);
        buffer_add_text(&callee->text, n->field_called.label->text);
    } else {
        buffer_add_text(&callee->text, n->sent_here->text);
    }
    return true;
}

/* A reply channel is shown as a result, until an argument is being written in its place. */
static void notes_report_call(struct checker *c) {
    struct notes *n = c->notes;
    const struct open_call *call = n->recorder->call;
    struct callee *callee = &n->recorder->callee;
    const struct tyco_binder *name = n->name_here.binder;
    struct head head;
    if (n->sent_here) {
        if (!find_method(c, &head, callee))
            return;
    } else if (name && n->name_here.kind == NAME_DEFINITION && is_inferred(c, n->name_here)) {
        head = notation_head_of(c->meanings[name->id].definition);
        callee->binder = notes_binder_span(name);
        buffer_add_text(&callee->text, name->name->text);
    } else {
        return;
    }
    head.spells_reply = head.answers && call->has_arguments && call->argument + 1 >= head.count;
    notation_call(c, &callee->text, head, &callee->parameters);
    callee->ends_in_reply = head.spells_reply && callee->parameters.count == head.count;
}

/* Gives the recorder the type of the name at the place, and the completions. */
static void notes_report_place(struct checker *c) {
    struct notes *n = c->notes;
    struct buffer text = {0};
    struct type *target = n->target_here ? type_find(&c->graph, n->target_here) : NULL;
    if (target && !type_may_be_channel(target) && !type_is_record(target))
        target = NULL;
    if (n->recorder->completing) {
        if (target)
            complete_label(c, target, &text);
        VECTOR_EACH (name, &n->in_scope)
            recorder_completion(n->recorder, name->kind, name->text, type_of_name(c, *name, &text),
                                notes_binder_span(name->binder));
    } else if (n->name_here.binder) {
        recorder_type(n->recorder, type_of_name(c, n->name_here, &text));
    } else if (n->label_here.field.label) {
        /* If the message is wrong, what the channel takes is of more use than what it is given. */
        const struct type_field *own = &n->label_here.field;
        const struct type_field *known = target ? type_field(target, own->label) : NULL;
        recorder_type(n->recorder,
                      type_of_field(c, known ? known : own, n->label_here.in_record, &text));
    }
    buffer_free(&text);
}

void record_start(struct checker *c) {
    struct session *session = c->scope.session;
    if (!session->recorder)
        return;
    c->notes = ARENA_NEW(&session->arena, struct notes);
    c->notes->recorder = session->recorder;
    c->unifier.ties = &c->notes->ties;
}

void record_imports(struct checker *c, const struct tyco_file *file) {
    for (const struct tyco_import *i = file->imports; i && c->notes; i = i->next) {
        struct span within_quotes = {i->span.start + 1, i->span.end - 1};
        recorder_module(c->notes->recorder, within_quotes, i->file->source);
        recorder_module(c->notes->recorder, i->alias_span, i->file->source);
    }
}

static void add_name(struct checker *c, enum name_kind kind, struct span span,
                     const struct tyco_binder *binder) {
    recorder_name(c->notes->recorder, kind, span, notes_binder_span(binder));
    /* What is called in `f![x]` is the name just before the mark. */
    const struct recorder *r = c->notes->recorder;
    if (recorder_is_here(r, span) || (r->call && span.end + 1 == r->place))
        c->notes->name_here = (struct noted_name){kind, .binder = binder};
}

void record_binder(struct checker *c, enum name_space space, const struct tyco_binder *binder) {
    if (c->notes && notes_binder_span(binder).end)
        add_name(c, kinds[space], binder->span, binder);
}

void record_declaration(struct checker *c, const struct tyco_type_declaration *declaration) {
    record_binder(c, SPACE_TYPE, declaration->name);
    if (c->notes)
        recorder_body(c->notes->recorder, declaration->name->span, declaration->type->span.end);
}

void record_binding(struct checker *c, const struct tyco_binding *binding) {
    if (!c->notes || !binding->code.body)
        return;
    add_name(c, NAME_DEFINITION, binding->name->span, binding->name);
    recorder_body(c->notes->recorder, binding->name->span, binding->code.body->outer.end);
}

/* Two imports may have one qualifier. Then the binder tells which is meant. */
static const struct source *module_of(const struct checker *c, const struct tyco_use *use,
                                      size_t length) {
    struct span binder = notes_binder_span(binder_of(c, use));
    if (binder.end)
        return sources_locate(&c->scope.session->sources, binder.start).source;
    for (const struct tyco_import *i = c->scope.file->imports; i; i = i->next)
        if (i->qualifier->length == length &&
            memcmp(i->qualifier->text, use->name->text, length) == 0)
            return i->file->source;
    return NULL;
}

void record_qualified(struct checker *c, enum name_space space, const struct tyco_use *use,
                      struct span qualifier, struct span last) {
    if (!c->notes)
        return;
    struct recorder *recorder = c->notes->recorder;
    uint32_t length = qualifier.end - qualifier.start;
    if (length)
        recorder_module(recorder, qualifier, module_of(c, use, length));
    add_name(c, kinds[space], last, binder_of(c, use));
    if (recorder->completing && recorder_is_here(recorder, use->span))
        notes_take_scope(c, space == SPACE_TYPE, use->name->text,
                         length && recorder_is_here(recorder, last) ? length + 1 : 0);
}

void record_use(struct checker *c, enum name_space space, const struct tyco_use *use) {
    const char *text = use->name->text, *dot = strchr(text, '.');
    uint32_t start = use->span.start;
    record_qualified(
        c, space, use, (struct span){start, start + (dot ? (uint32_t)(dot - text) : 0)},
        (struct span){dot ? use->span.end - (uint32_t)strlen(dot + 1) : start, use->span.end});
}

/* Returns whether it is at the place. */
static bool add_label(struct checker *c, struct span span, const struct type_field *field,
                      bool in_record) {
    struct noted_label label = {span, *field, in_record};
    VECTOR_PUSH(&c->notes->labels, label);
    if (!sources_locate(&c->scope.session->sources, span.start).source->library)
        ties_add_own(&c->notes->ties, field);
    if (c->notes->recorder->call && span.end + 1 == c->notes->recorder->place)
        c->notes->field_called = *field;
    if (!recorder_is_here(c->notes->recorder, span))
        return false;
    c->notes->label_here = label;
    return true;
}

void record_method(struct checker *c, const struct tyco_method *method,
                   const struct type_field *field) {
    if (!c->notes)
        return;
    if (c->notes->recorder->call)
        table_at(&c->notes->methods, table_pair(field->origin.span.start, field->label->id))
            ->pointer = (void *)method;
    if (method->label.written || c->notes->recorder->call)
        ties_add_method(&c->notes->ties, field);
    if (method->label.written)
        add_label(c, method->label.span, field, false);
}

void record_shorthands(struct checker *c, const struct tyco_field *fields) {
    for (; fields && c->notes; fields = fields->next)
        if (fields->alone)
            table_at(&c->notes->shorthands, fields->label.span.start)->number = 1;
}

void record_type_variable(struct checker *c, const struct tyco_use *use, struct span binder) {
    if (c->notes)
        recorder_name(c->notes->recorder, NAME_TYPE, use->span, binder);
}

void record_row(struct checker *c, const struct tyco_label *label) {
    if (!c->notes || !label->written)
        return;
    struct type_field field = {.label = label->name, .origin.span = label->span};
    ties_add_method(&c->notes->ties, &field);
    if (add_label(c, label->span, &field, false))
        c->notes->label_here.field.label = NULL; /* its type is written beside it */
}

void record_label(struct checker *c, const struct tyco_label *label, struct type *owner) {
    if (!c->notes || !label->written)
        return;
    const struct type_field *added = type_field(owner, label->name);
    struct type_field field = *added;
    field.origin.span = label->span;
    ties_add_method(&c->notes->ties, &field);
    ties_join(&c->notes->ties, added, &field);
    add_label(c, label->span, &field, type_is_record(owner));
}

bool record_message(struct checker *c, const struct tyco_label *label,
                    const struct type_field *given, struct type *target) {
    if (!c->notes)
        return false;
    if (c->notes->recorder->call && label->span.end == c->notes->recorder->place) {
        c->notes->sent_here = label->name;
        c->notes->target_here = target;
        return true;
    }
    const struct type_field *known = type_field(target, label->name);
    if (known)
        ties_join(&c->notes->ties, given, known);
    if (!label->written || !add_label(c, label->span, given, type_is_record(target)))
        return false;
    c->notes->target_here = target;
    return c->notes->recorder->completing;
}

void record_finish(struct checker *c) {
    struct notes *n = c->notes;
    if (!n)
        return;
    ties_finish(&n->ties);
    VECTOR_EACH (label, &n->labels) {
        if (table_get(&n->shorthands, label->span.start).number)
            recorder_shorthand(n->recorder, label->span);
        else
            recorder_label(n->recorder, label->span, ties_method(&n->ties, &label->field),
                           ties_is_fixed(&n->ties, &label->field));
    }
    table_free(&n->shorthands);
    if (n->recorder->call)
        notes_report_call(c);
    else if (n->recorder->topic == TOPIC_TYPES)
        hints_record(c, n->recorder);
    else
        notes_report_place(c);
    table_free(&n->methods);
    ties_free(&n->ties);
    VECTOR_FREE(&n->labels);
    VECTOR_FREE(&n->in_scope);
}
