/* Spreads uses over the finished graph of types. A value keeps one type wherever it goes, except
 * that a polymorphic definition knows it by a generic node of which its caller has a copy. So a use
 * passes from a generic node to its copies, and never back: what one caller does with its values
 * says nothing about another's. Each node takes each use once, so the time is linear. */
#include "types/tyco/usage.h"

/* A value that a call gives to a parameter. */
struct passing {
    const struct passing *next;
    const struct tyco_binder *variable; /* NULL for any other expression */
    struct type *type;
};

struct variable_usage {
    const struct passing *passings;
    bool is_new, is_parameter;
    bool gets_object;
};

struct noted_use {
    struct type *type;
    unsigned uses;
};

struct usage {
    struct variable_usage *variables;             /* by id */
    VECTOR(const struct tyco_binder *) receivers; /* parameters that get an object; to follow */
    VECTOR(struct noted_use) noted;               /* to spread */
};

void usage_start(struct checker *c) {
    c->usage = ARENA_NEW(&c->graph.arena, struct usage);
    c->usage->variables = memory_allocate(c->facts->program->id_count, sizeof *c->usage->variables);
}

void usage_note(struct checker *c, struct type *type, unsigned uses) {
    VECTOR_PUSH(&c->usage->noted, {type, uses});
}

void usage_note_new(struct checker *c, const struct tyco_binder *variable) {
    c->usage->variables[variable->id].is_new = true;
}

void usage_note_parameters(struct checker *c, const struct tyco_binding *binding) {
    for (const struct tyco_binder *b = binding->code.parameters; b; b = b->next)
        c->usage->variables[b->id].is_parameter = true;
}

void usage_note_object(struct checker *c, const struct tyco_binder *variable, struct type *type) {
    struct variable_usage *known = variable ? &c->usage->variables[variable->id] : NULL;
    if (!known || (!known->is_new && !known->is_parameter)) {
        usage_note(c, type, USE_IDENTITY);
    } else if (known->is_parameter && !known->gets_object) {
        known->gets_object = true;
        VECTOR_PUSH(&c->usage->receivers, variable);
    }
}

void usage_note_call(struct checker *c, const struct definition *definition,
                     const struct tyco_node *arguments, struct type *const *types) {
    const struct tyco_node *e = arguments;
    for (const struct tyco_binder *b = definition->binding->code.parameters; b;
         b = b->next, types++, e = e ? e->next : NULL) {
        if (!type_may_be_channel(type_find(&c->graph, *types)))
            continue;
        struct variable_usage *known = &c->usage->variables[b->id];
        struct passing *passing = ARENA_NEW(&c->graph.arena, struct passing);
        *passing = (struct passing){
            known->passings, e && e->kind == TYCO_VARIABLE ? binder_of(c, &e->variable) : NULL,
            *types};
        known->passings = passing;
    }
}

static void follow_objects(struct checker *c) {
    while (c->usage->receivers.count) {
        const struct tyco_binder *parameter = VECTOR_POP(&c->usage->receivers);
        for (const struct passing *p = c->usage->variables[parameter->id].passings; p; p = p->next)
            usage_note_object(c, p->variable, p->type);
    }
}

const struct type *usage_row_of(struct checker *c, struct type *type) {
    const struct type_field *opening = type_field(type, c->val);
    if (!type_is_interface(type) || type->field_count != 1 || !opening || opening->count != 1)
        return NULL;
    const struct type *row = type_find(&c->graph, opening->arguments[0]);
    return type_is_interface(row) ? row : NULL;
}

static void conclude(struct checker *c, struct type *type) {
    const struct type *row = type->uses & (USE_MADE | USE_CROSSES) ? usage_row_of(c, type) : NULL;
    if (!row)
        return;
    c->facts->reads_data |= (type->uses & USE_CONTENT) != 0;
    if (!(type->uses & USE_IDENTITY))
        return;
    for (const struct type_field *field = row->fields; field; field = field->next)
        table_at(&c->facts->staying, table_pair(field->label->id, field->count))->number = 1;
}

/* Reading goes on into records, dicts and sets. It ends at an array and at a channel that is not
 * data, which have only an identity; and if the channel may be data, the answer is known. */
static unsigned uses_of_parts(const struct type *type, unsigned uses) {
    bool has_content = type_is_record(type) || (type->kind == TYPE_CONSTRUCTOR &&
                                                strcmp(type->fields->label->text, "array") != 0);
    return uses & (has_content ? USE_CROSSES | USE_CONTENT : USE_CROSSES);
}

static void spread(struct checker *c, struct noted_use noted) {
    struct type *type = type_find(&c->graph, noted.type);
    unsigned fresh = noted.uses & ~(unsigned)type->uses;
    if (!fresh)
        return;
    type->uses |= fresh;
    conclude(c, type);
    for (struct type *copy = type->copies; copy; copy = copy->next_copy)
        usage_note(c, copy, fresh);
    unsigned within = uses_of_parts(type, fresh);
    for (const struct type_field *field = type->fields; field && within; field = field->next)
        for (uint32_t i = 0; i < field->count; i++)
            usage_note(c, field->arguments[i], within);
}

void usage_finish(struct checker *c) {
    follow_objects(c);
    VECTOR_EACH (wired, &c->wired)
        usage_note(c, wired->type, USE_CROSSES);
    while (c->usage->noted.count)
        spread(c, VECTOR_POP(&c->usage->noted));
}

void usage_free(struct checker *c) {
    memory_free(c->usage->variables);
    VECTOR_FREE(&c->usage->receivers);
    VECTOR_FREE(&c->usage->noted);
}
