/* Turns written types into nodes of the graph, and holds a program to them.
 *
 * A declared name only stands for its structure, so it is expanded afresh at each use. While it is
 * being expanded, a further use of it is a link back to that expansion, which makes the cycle of a
 * recursive type.
 *
 * A type variable is an ordinary one, since two definitions of a group may each have a name for the
 * same type. That it has stayed a variable of its own is checked when its definition ends. */
#include "types/tyco/annotation.h"

#include "support/limits.h"
#include "support/suggest.h"
#include "types/tyco/explain.h"
#include "types/tyco/phrase.h"
#include "types/tyco/record.h"

#include <string.h>

/* A declaration with types for its parameters. Indices of these count from 1, with 0 for none. */
struct expansion {
    const struct tyco_type_declaration *declaration;
    struct type **arguments, *type;
    uint32_t count;
    uint32_t previous;   /* of the same declaration */
    uint32_t reaches;    /* the earliest unfinished one that it refers to, or else itself */
    uint32_t open_count; /* of the conversion, when this began */
    bool finished;
};

struct step {
    enum { STEP_VISIT, STEP_BUILD, STEP_FINISH } kind;
    const struct tyco_type *written;
    uint32_t within; /* the expansion whose declaration has it */
    uint32_t parts;  /* where the types of its parts start on the stack */
};

/* What is to be checked when a definition ends. */
struct promises {
    const struct tyco_binding *binding; /* NULL for the rest of a file */
    struct written_variable *variables;
    struct type *reply;
    uint32_t answer_count; /* how many labels the result has, or 0 if it may have more */
};

struct annotations {
    VECTOR(struct promises *) around; /* by level */
    struct table promises;            /* by binding */
    struct table variables;           /* by promises and name */
    struct table reported;            /* by place, since a declaration is read many times */

    /* The conversion in progress. */
    VECTOR(struct step) steps;
    VECTOR(struct type *) stack;
    VECTOR(struct expansion) expansions;
    struct table latest; /* the last expansion of each declaration */
    uint32_t open_count; /* how many open types it has made */
};

static const struct {
    const char *name;
    uint32_t arity;
} constructors[] = {{"array", 1}, {"list", 1}, {"dict", 2}, {"set", 1}};

static struct annotations *state(struct checker *c) {
    if (!c->annotations)
        c->annotations = ARENA_NEW(&c->graph.arena, struct annotations);
    return c->annotations;
}

static struct type_origin origin_at(struct span span) {
    return (struct type_origin){CAUSE_ANNOTATION, .span = span};
}

static bool is_first_report(struct checker *c, struct span span) {
    return !table_at(&c->annotations->reported, span.start)->number++;
}

/* Names. */

static struct type *base_named(const struct checker *c, const struct symbol *name) {
    for (int i = 0; i < BASE_COUNT; i++)
        if (c->bases[i]->fields->label == name)
            return c->bases[i];
    return NULL;
}

/* 0 if it is no constructor's name. */
static uint32_t constructor_arity(const struct symbol *name) {
    for (size_t i = 0; i < COUNT_OF(constructors); i++)
        if (strcmp(constructors[i].name, name->text) == 0)
            return constructors[i].arity;
    return 0;
}

/* "; did you mean 'int'?" for a name such as `integer` or `lsit`, or else nothing. */
static const char *predefined_hint(struct checker *c, const struct symbol *name, struct span span) {
    struct symbols *symbols = &c->scope.session->symbols;
    struct suggestion suggestion = {.wrong = name};
    for (size_t i = 0; i < BASE_COUNT + COUNT_OF(constructors) && name->length > 2; i++) {
        const struct symbol *known = i < BASE_COUNT
                                         ? c->bases[i]->fields->label
                                         : symbol_of(symbols, constructors[i - BASE_COUNT].name);
        if (strncmp(known->text, name->text, 3) == 0)
            return phrase_meant(c, span, name, known);
        suggestion_offer(&suggestion, known);
    }
    return phrase_meant(c, span, name, suggestion.best);
}

static bool has_arity(struct checker *c, const struct tyco_type *written, uint32_t given,
                      uint32_t wanted) {
    if (given != wanted && is_first_report(c, written->span))
        diagnostic_error(c->diagnostics, written->span, "the type '%s' takes %s, but is given %s",
                         written->name.name->text, phrase_count(c, wanted, "argument"),
                         given ? phrase(c, "%u", given) : "none");
    return given == wanted;
}

static uint64_t variable_key(const struct promises *owner, const struct symbol *name) {
    return table_pair(owner->binding ? owner->binding->name->id : 0, name->id);
}

static struct promises *promises_of(struct checker *c, const struct tyco_binding *binding) {
    union table_value *slot = table_at(&state(c)->promises, binding ? binding->name->id : 0);
    if (!slot->pointer) {
        struct promises *made = slot->pointer = ARENA_NEW(&c->graph.arena, struct promises);
        made->binding = binding;
    }
    return slot->pointer;
}

static struct promises *promises_at(struct checker *c, uint32_t level) {
    return level ? state(c)->around.items[level] : promises_of(c, NULL);
}

/* A name means the same throughout a definition. One in the head reaches those inside it too. */
static struct type *variable_named(struct checker *c, const struct tyco_use *use) {
    struct annotations *a = c->annotations;
    for (uint32_t level = c->level + 1; level--; c->graph.steps++) {
        const struct written_variable *known =
            table_get(&a->variables, variable_key(promises_at(c, level), use->name)).pointer;
        if (known && (level == c->level || known->in_head)) {
            record_type_variable(c, use, known->binder.span);
            return known->type;
        }
    }
    record_type_variable(c, use, use->span);
    struct promises *owner = promises_at(c, c->level);
    struct written_variable *made = ARENA_NEW(&c->graph.arena, struct written_variable);
    *made = (struct written_variable){
        .next = owner->variables,
        .binder = {.name = use->name, .span = use->span},
        .type = type_new(&c->graph, TYPE_VARIABLE, c->level, origin_at(use->span)),
        .in_head = owner->binding && use->span.start < owner->binding->code.body->span.start};
    made->type->name = &made->binder;
    table_at(&a->variables, variable_key(owner, use->name))->pointer = owner->variables = made;
    return made->type;
}

/* Expansions. */

static struct expansion *expansion_at(struct checker *c, uint32_t index) {
    return &c->annotations->expansions.items[index - 1];
}

static void forget_expansions(struct checker *c, uint32_t kept) {
    struct annotations *a = c->annotations;
    while (a->expansions.count > kept) {
        struct expansion last = VECTOR_POP(&a->expansions);
        table_at(&a->latest, last.declaration->name->id)->number = last.previous;
    }
}

static bool has_arguments(const struct expansion *e, struct type *const *arguments) {
    for (uint32_t i = 0; i < e->count; i++) {
        const struct type *own = e->arguments[i], *other = arguments[i];
        if (own != other && !(type_is_base(own) && own->fields == other->fields))
            return false;
    }
    return true;
}

static void note_reach(struct checker *c, uint32_t from, uint32_t to) {
    while (expansion_at(c, to)->finished && expansion_at(c, to)->reaches < to)
        to = expansion_at(c, to)->reaches;
    if (from && !expansion_at(c, to)->finished && to < expansion_at(c, from)->reaches)
        expansion_at(c, from)->reaches = to;
}

/* Returns a stand-in, which is linked to the type once the steps that this plans are done. */
static struct type *expand(struct checker *c, const struct tyco_type_declaration *declaration,
                           struct type **arguments, uint32_t count, uint32_t within) {
    struct annotations *a = c->annotations;
    struct type **own = type_list(&c->graph, count);
    for (uint32_t i = 0; i < count; i++)
        own[i] = arguments[i];
    uint32_t index = a->expansions.count + 1;
    union table_value *latest = table_at(&a->latest, declaration->name->id);
    VECTOR_PUSH(&a->expansions, {declaration, own, type_variable(&c->graph, c->level), count,
                                 (uint32_t)latest->number, index, .open_count = a->open_count});
    latest->number = index;
    VECTOR_PUSH(&a->steps, {STEP_FINISH, .within = within, .parts = index});
    VECTOR_PUSH(&a->steps, {STEP_VISIT, declaration->type, .within = index});
    return expansion_at(c, index)->type;
}

/* Each use of a name has open types of its own, which may gain different labels. So an expansion
 * that has one is not shared, once the cycle that it is part of is complete. */
static void finish_expansion(struct checker *c, uint32_t index, uint32_t within) {
    struct annotations *a = c->annotations;
    struct expansion *e = expansion_at(c, index);
    struct type *type = type_find(&c->graph, VECTOR_POP(&a->stack));
    const struct tyco_binder *binder = e->declaration->name;
    e->finished = true;
    if (type != e->type)
        type_link(&c->graph, e->type, type);
    else if (is_first_report(c, binder->span))
        diagnostic_error(c->diagnostics, binder->span,
                         "the type '%s' stands for nothing but itself; it may come back only "
                         "inside a variant, a list, a record or an interface",
                         binder->name->text);
    bool is_argument = false;
    for (uint32_t i = 0; i < e->count; i++)
        is_argument |= type_find(&c->graph, e->arguments[i]) == type;
    if (type->kind != TYPE_VARIABLE && !is_argument)
        type->name = binder;
    if (e->reaches < index)
        note_reach(c, within, e->reaches);
    else if (a->open_count != e->open_count)
        forget_expansions(c, index - 1);
}

/* The functions that build a type return NULL after an error. */

static struct type *build_declared(struct checker *c, struct step step,
                                   const struct tyco_type_declaration *declaration,
                                   struct type **parts, uint32_t count) {
    uint32_t wanted = 0;
    for (const struct tyco_binder *p = declaration->parameters; p; p = p->next)
        wanted++;
    if (!has_arity(c, step.written, count, wanted))
        return NULL;
    uint32_t index = (uint32_t)table_get(&c->annotations->latest, declaration->name->id).number;
    const struct expansion *latest = index ? expansion_at(c, index) : NULL;
    if (latest && has_arguments(latest, parts)) {
        note_reach(c, step.within, index);
        return latest->type;
    }
    if (!latest || latest->finished)
        return expand(c, declaration, parts, count, step.within);
    if (is_first_report(c, step.written->span))
        diagnostic_error(c->diagnostics, step.written->span,
                         "within its own recursion, the type '%s' must be given just its own "
                         "parameters, in their order",
                         declaration->name->name->text);
    return NULL;
}

static struct type *argument_for(const struct expansion *e, const struct tyco_binder *parameter) {
    struct type **argument = e->arguments;
    for (const struct tyco_binder *p = e->declaration->parameters; p != parameter; p = p->next)
        argument++;
    return *argument;
}

static struct type *build_named(struct checker *c, struct step step, struct type **parts,
                                uint32_t count) {
    const struct tyco_type *written = step.written;
    const struct symbol *name = written->name.name;
    const struct tyco_binder *binder = binder_of(c, &written->name);
    struct type_origin origin = origin_at(written->span);
    if (binder && c->meanings[binder->id].declaration)
        return build_declared(c, step, c->meanings[binder->id].declaration, parts, count);
    if (binder)
        return has_arity(c, written, count, 0) ? argument_for(expansion_at(c, step.within), binder)
                                               : NULL;
    if (base_named(c, name))
        return has_arity(c, written, count, 0)
                   ? type_restate(&c->graph, base_named(c, name), origin)
                   : NULL;
    if (constructor_arity(name)) {
        if (!has_arity(c, written, count, constructor_arity(name)))
            return NULL;
        return strcmp(name->text, "list") == 0
                   ? type_list_of(&c->graph, parts[0], false, c->level, origin)
                   : type_construct(&c->graph, name, parts, count, c->level, origin);
    }
    if ((name->text[0] >= 'A' && name->text[0] <= 'Z') || strchr(name->text, '.'))
        return NULL; /* it was reported when names were resolved */
    if (!count && !step.within)
        return variable_named(c, &written->name);
    if (is_first_report(c, written->span)) {
        const char *hint = predefined_hint(c, name, written->name.span);
        if (!*hint && !count)
            hint = phrase(c, "; if it is to be any type, make it a parameter, as in 'type %s(%s)'",
                          expansion_at(c, step.within)->declaration->name->name->text, name->text);
        diagnostic_error(c->diagnostics, written->name.span, "unknown type '%s'%s", name->text,
                         hint);
    }
    return NULL;
}

/* The reply channel for a result, whose own type is given. */
static struct type *reply_for(struct checker *c, const struct tyco_type *result,
                              struct type *type) {
    if (result->kind == TYCO_TYPE_ANSWERS)
        return type;
    struct type_origin origin = {CAUSE_WRITTEN_ANSWER, .span = result->span};
    struct type *reply = type_new(&c->graph, TYPE_CLOSED, c->level, origin);
    type_add_label(&c->graph, reply, c->graph.val, 1, origin)[0] = type;
    return reply;
}

/* Adds a field with the next of the parts, and returns those that are left. */
static struct type **add_row(struct checker *c, struct type *type, const struct tyco_type_row *row,
                             struct type **parts) {
    uint32_t count = row->result != NULL;
    for (const struct tyco_type *t = row->types; t; t = t->next)
        count++;
    struct type_origin origin = type->origin;
    if (row->label.written)
        origin.span = row->label.span;
    if (type_field(type, row->label.name)) /* the parser has reported that */
        return parts + count;
    struct type **arguments = type_add_label(&c->graph, type, row->label.name, count, origin);
    for (uint32_t i = 0; i < count; i++)
        arguments[i] = parts[i];
    if (row->result)
        arguments[count - 1] = reply_for(c, row->result, parts[count - 1]);
    return parts + count;
}

static struct type *build(struct checker *c, struct step step, struct type **parts,
                          uint32_t count) {
    const struct tyco_type *written = step.written;
    if (written->kind == TYCO_TYPE_NAME)
        return build_named(c, step, parts, count);
    struct type_origin origin = origin_at(written->span);
    struct type *type =
        written->kind == TYCO_TYPE_RECORD
            ? type_record(&c->graph, written->open, c->level, origin)
            : type_new(&c->graph, written->open ? TYPE_OPEN : TYPE_CLOSED, c->level, origin);
    if (written->kind == TYCO_TYPE_VARIANTS || written->kind == TYCO_TYPE_ANSWERS)
        type->origin.cause =
            written->kind == TYCO_TYPE_VARIANTS ? CAUSE_WRITTEN_CASE : CAUSE_WRITTEN_ANSWER;
    c->annotations->open_count += written->open;
    if (written->kind == TYCO_TYPE_FUN)
        add_row(c, type,
                &(struct tyco_type_row){.label = {.name = c->graph.val},
                                        .types = written->arguments,
                                        .result = written->result},
                parts);
    for (const struct tyco_type_row *row = written->rows; row; row = row->next)
        parts = add_row(c, type, row, parts);
    return written->kind == TYCO_TYPE_VARIANTS ? type_variant(&c->graph, type, c->level, origin)
                                               : type;
}

static void plan_parts(struct annotations *a, const struct tyco_type *types,
                       const struct tyco_type *result, uint32_t within) {
    for (; types; types = types->next)
        VECTOR_PUSH(&a->steps, {STEP_VISIT, types, .within = within});
    if (result)
        VECTOR_PUSH(&a->steps, {STEP_VISIT, result, .within = within});
}

static void visit(struct annotations *a, struct step step) {
    VECTOR_PUSH(&a->steps, {STEP_BUILD, step.written, step.within, a->stack.count});
    size_t first = a->steps.count;
    plan_parts(a, step.written->arguments, step.written->result, step.within);
    for (const struct tyco_type_row *row = step.written->rows; row; row = row->next)
        plan_parts(a, row->types, row->result, step.within);
    VECTOR_REVERSE(&a->steps, first);
}

/* Takes the planned steps, and returns the one type that they leave. */
static struct type *take_steps(struct checker *c, struct span span) {
    struct annotations *a = c->annotations;
    VECTOR_RESERVE(&a->stack, 1);
    while (a->steps.count && c->graph.copied <= LIMIT_TYPE_NODES) {
        struct step step = VECTOR_POP(&a->steps);
        if (step.kind == STEP_VISIT) {
            visit(a, step);
        } else if (step.kind == STEP_FINISH) {
            finish_expansion(c, step.parts, step.within);
        } else {
            uint32_t count = a->stack.count - step.parts;
            struct type *type = build(c, step, a->stack.items + step.parts, count);
            a->stack.count = step.parts;
            VECTOR_PUSH(&a->stack, type ? type : type_variable(&c->graph, c->level));
            c->graph.copied += 4 + count;
        }
    }
    if (a->steps.count && !c->stopped)
        diagnostic_error(c->diagnostics, span,
                         "types grow too large when this one is written out: the limit is %d type "
                         "nodes",
                         LIMIT_TYPE_NODES);
    c->stopped |= a->steps.count > 0;
    struct type *type = a->steps.count ? type_variable(&c->graph, c->level) : a->stack.items[0];
    a->steps.count = a->stack.count = 0;
    forget_expansions(c, 0);
    return type_find(&c->graph, type);
}

static struct type *convert(struct checker *c, const struct tyco_type *written) {
    struct annotations *a = state(c);
    VECTOR_PUSH(&a->steps, {STEP_VISIT, .written = written});
    return take_steps(c, written->span);
}

static void refuse_predefined(struct checker *c, const struct tyco_binder *binder) {
    if (binder->name && (base_named(c, binder->name) || constructor_arity(binder->name)))
        diagnostic_error(c->diagnostics, binder->span,
                         "'%s' is a predefined type; choose another name", binder->name->text);
}

void annotation_verify(struct checker *c, const struct tyco_type_declaration *declaration) {
    struct annotations *a = state(c);
    struct alias *alias = ARENA_NEW(&c->graph.arena, struct alias);
    *alias =
        (struct alias){declaration->name->name->text, declaration->name, .file = c->scope.file};
    refuse_predefined(c, declaration->name);
    for (const struct tyco_binder *p = declaration->parameters; p; p = p->next, alias->count++)
        refuse_predefined(c, p);
    alias->parameters = type_list(&c->graph, alias->count);
    for (uint32_t i = 0; i < alias->count; i++)
        alias->parameters[i] = type_variable(&c->graph, c->level);
    VECTOR_PUSH(&a->stack, expand(c, declaration, alias->parameters, alias->count, 0));
    alias->type = take_steps(c, declaration->name->span);
    aliases_add(&c->aliases, &c->graph, alias);
}

/* Annotations. */

void annotation_enter(struct checker *c, const struct tyco_binding *binding) {
    struct annotations *a = state(c);
    while (a->around.count <= c->level)
        VECTOR_PUSH(&a->around, NULL);
    a->around.items[c->level] = promises_of(c, binding);
}

void annotation_apply(struct checker *c, const struct tyco_type *written, struct type *type,
                      struct span span, const struct symbol *name) {
    if (!type_unify(&c->unifier, type, convert(c, written), span))
        explain_annotation(c, span, name);
}

/* A definition may be called by one that awaits more labels than it answers with, so its reply
 * channel is left open. That the body has added none is checked at its end. */
void annotation_result(struct checker *c, const struct tyco_abstraction *code, struct type *reply) {
    struct type *written = reply_for(c, code->result, convert(c, code->result));
    struct promises *owner = promises_at(c, c->level);
    if (owner->binding && &owner->binding->code == code && written->kind == TYPE_CLOSED) {
        written->kind = TYPE_OPEN;
        owner->reply = written;
        owner->answer_count = written->field_count;
    }
    if (!type_unify(&c->unifier, written, reply, code->result->span))
        explain_result(c, code->result->span);
}

static bool lists_label(const struct checker *c, const struct tyco_type *result,
                        const struct symbol *label) {
    if (result->kind != TYCO_TYPE_ANSWERS)
        return label == c->graph.val;
    const struct tyco_type_row *row = result->rows;
    while (row && row->label.name != label)
        row = row->next;
    return row != NULL;
}

static void check_answers(struct checker *c, const struct promises *p) {
    struct type *reply = type_find(&c->graph, p->reply);
    const struct type_field *extra = reply->field_count > p->answer_count ? reply->fields : NULL;
    while (extra && lists_label(c, p->binding->code.result, extra->label))
        extra = extra->next;
    if (extra)
        explain_extra_answer(c, p->binding, reply, extra);
}

/* `seen` has the variables before it, by their types. */
static void check_variable(struct checker *c, const struct written_variable *v,
                           struct table *seen) {
    struct type *type = type_find(&c->graph, v->type);
    union table_value *slot = table_at(seen, (uintptr_t)type);
    const struct written_variable *twin = slot->pointer;
    const char *fault = NULL;
    if (type->kind != TYPE_VARIABLE || type->range) {
        fault = phrase(c, "it has to be %s%s", phrase_kind(c, type),
                       predefined_hint(c, v->binder.name, v->binder.span));
    } else if (twin) {
        fault = phrase(c, "it has to be the same as '%s'", twin->binder.name->text);
    } else if (type->level < c->level) {
        fault = "it is tied to the type of something from outside the definition";
    }
    slot->pointer = (void *)v;
    if (!fault)
        return;
    /* A variable's origin is moved to the place that links it, or that lowers its level. */
    struct span place = twin && !v->type->link ? twin->type->origin.span : v->type->origin.span;
    diagnostic_error(c->diagnostics, place, "the type '%s' is written to be any type, but here %s",
                     v->binder.name->text, fault);
    diagnostic_note(c->diagnostics, v->binder.span, "'%s' is written here%s", v->binder.name->text,
                    v->binder.name->length > 1 ? "; no 'type' declares it, so it is a type variable"
                                               : "");
}

void annotation_leave(struct checker *c, const struct tyco_binding *binding) {
    struct promises *p = promises_of(c, binding);
    if (p->answer_count)
        check_answers(c, p);
    struct table seen = {0};
    for (const struct written_variable *v = p->variables; v && !blamed_enough(c); v = v->next) {
        check_variable(c, v, &seen);
        table_remove(&c->annotations->variables, variable_key(p, v->binder.name));
    }
    table_free(&seen);
    if (!binding)
        p->variables = NULL;
}

const struct written_variable *annotation_variables(struct checker *c,
                                                    const struct tyco_binding *binding) {
    return promises_of(c, binding)->variables;
}

void annotations_free(struct checker *c) {
    struct annotations *a = c->annotations;
    aliases_free(&c->aliases);
    if (!a)
        return;
    VECTOR_FREE(&a->around);
    VECTOR_FREE(&a->steps);
    VECTOR_FREE(&a->stack);
    VECTOR_FREE(&a->expansions);
    table_free(&a->promises);
    table_free(&a->variables);
    table_free(&a->reported);
    table_free(&a->latest);
}
