/* Building, copying and walking the intermediate form. All of it lives in the session's arena. */
#include "compiler/ir/ir.h"

#include "support/buffer.h"
#include "support/memory.h"
#include "support/real.h"

#include <string.h>

static struct ir_value *new_value(struct ir_program *ir, struct ir_value contents) {
    struct ir_value *value = ARENA_NEW(&ir->session->arena, struct ir_value);
    *value = contents;
    value->id = ir->value_count++;
    return value;
}

struct ir_value *ir_variable(struct ir_program *ir) {
    return new_value(ir, (struct ir_value){.kind = IR_VARIABLE});
}

struct ir_value *ir_integer(struct ir_program *ir, int64_t number) {
    return new_value(ir, (struct ir_value){.kind = IR_INTEGER, .number = number});
}

struct ir_value *ir_boolean(struct ir_program *ir, bool truth) {
    return new_value(ir, (struct ir_value){.kind = IR_BOOLEAN, .number = truth});
}

struct ir_value *ir_real(struct ir_program *ir, double real) {
    return new_value(ir, (struct ir_value){.kind = IR_REAL, .number = real_to_bits(real)});
}

struct ir_value *ir_nothing(struct ir_program *ir) {
    return new_value(ir, (struct ir_value){.kind = IR_NOTHING});
}

struct ir_value *ir_string(struct ir_program *ir, const struct symbol *string) {
    return new_value(ir, (struct ir_value){.kind = IR_STRING, .string = string});
}

struct ir_value *ir_form(struct ir_program *ir, const struct symbol *form) {
    return new_value(ir, (struct ir_value){.kind = IR_FORM, .string = form});
}

struct ir_value *ir_service(struct ir_program *ir, const struct ir_service *service) {
    return new_value(ir, (struct ir_value){.kind = IR_SERVICE, .service = service});
}

struct ir_value **ir_values(struct ir_program *ir, size_t count) {
    return ARENA_ARRAY(&ir->session->arena, struct ir_value *, count);
}

struct ir_awaited *ir_await(struct ir_program *ir, struct ir_value *reply, struct ir_awaited how) {
    return reply->awaited = arena_copy(&ir->session->arena, &how, sizeof how);
}

const struct ir_label *ir_label(struct ir_program *ir, const struct symbol *name,
                                const char *form) {
    struct ir_label label = {name, form ? symbol_of(&ir->session->symbols, form) : NULL};
    union table_value *known =
        table_at(&ir->labels, table_pair(name->id, form ? label.form->id + 1 : 0));
    if (!known->pointer)
        known->pointer = arena_copy(&ir->session->arena, &label, sizeof label);
    return known->pointer;
}

const struct ir_label *ir_plain_label(struct ir_program *ir, const char *form) {
    return ir_label(ir, symbol_of(&ir->session->symbols, "val"), form);
}

void ir_bind(struct ir_program *ir, struct ir_arm *arm, uint32_t count) {
    arm->count = count;
    arm->parameters = ir_values(ir, count);
    for (uint32_t i = 0; i < count; i++)
        arm->parameters[i] = ir_variable(ir);
}

struct ir_definition *ir_define(struct ir_program *ir, const struct symbol *name, struct span span,
                                uint32_t arity) {
    struct ir_definition *definition = ARENA_NEW(&ir->session->arena, struct ir_definition);
    definition->name = name;
    definition->written = arity;
    definition->index = (uint32_t)ir->definitions.count;
    definition->body.span = span;
    ir_bind(ir, &definition->body, arity);
    VECTOR_PUSH(&ir->definitions, definition);
    return definition;
}

struct ir_statement *ir_statement(struct ir_program *ir, enum ir_kind kind, struct span span,
                                  uint32_t count) {
    struct ir_statement *statement = ARENA_NEW(&ir->session->arena, struct ir_statement);
    statement->kind = kind;
    statement->span = span;
    statement->count = count;
    statement->operands = ir_values(ir, count);
    return statement;
}

struct ir_statement *ir_move(struct ir_program *ir, struct span span, struct ir_value *result,
                             struct ir_value *operand) {
    struct ir_statement *move = ir_statement(ir, IR_MOVE, span, 1);
    move->result = result;
    move->operands[IR_MOVED] = operand;
    return move;
}

struct ir_statement *ir_if(struct ir_program *ir, struct span span, struct ir_value *test) {
    struct ir_statement *conditional = ir_statement(ir, IR_IF, span, 2);
    conditional->opcode = OP_NE;
    conditional->operands[IR_LEFT] = test;
    conditional->operands[IR_RIGHT] = ir_boolean(ir, false);
    ir_add_arms(ir, conditional, 2);
    return conditional;
}

void ir_add_arms(struct ir_program *ir, struct ir_statement *statement, uint32_t count) {
    statement->arm_count = count;
    statement->arms = ARENA_ARRAY(&ir->session->arena, struct ir_arm, count);
    for (uint32_t i = 0; i < count; i++)
        statement->arms[i].span = statement->span;
}

struct ir_statement *ir_append(struct ir_arm *arm, struct ir_statement *statement) {
    *(arm->last ? &arm->last->next : &arm->first) = statement;
    return arm->last = statement;
}

struct ir_arm *ir_substitute(struct ir_program *ir, struct ir_statement *statement,
                             struct ir_arm arm, struct ir_value **arguments) {
    struct ir_statement *next = statement->next;
    *statement = *ir_if(ir, statement->span, ir_boolean(ir, true));
    statement->next = next;
    struct ir_arm *taken = &statement->arms[IR_THEN];
    for (uint32_t i = 0; i < arm.count; i++)
        ir_append(taken, ir_move(ir, statement->span, arm.parameters[i], arguments[i]));
    ir_append(taken, arm.first);
    return taken;
}

void ir_arms(struct ir_arm *root, ir_arm_list *arms) {
    arms->count = 0;
    root->final = true;
    VECTOR_PUSH(arms, root);
    for (size_t next = 0; next < arms->count; next++) {
        struct ir_arm *arm = arms->items[next];
        IR_EACH (statement, arm)
            for (uint32_t i = 0; i < statement->arm_count; i++) {
                statement->arms[i].final = ir_ends_body(arm, statement);
                VECTOR_PUSH(arms, &statement->arms[i]);
            }
    }
}

bool ir_in_library(const struct ir_program *ir, struct span span) {
    return sources_locate(&ir->session->sources, span.start).source->library;
}

bool ir_is_library_code(const struct ir_program *ir, struct ir_definition *definition) {
    if (!ir_in_library(ir, definition->body.span))
        return false;
    ir_arm_list arms = {0};
    bool all = true;
    ir_arms(&definition->body, &arms);
    VECTOR_EACH (arm, &arms)
        IR_EACH (statement, *arm)
            all = all && ir_in_library(ir, statement->span);
    VECTOR_FREE(&arms);
    return all;
}

bool ir_passes_parameters(const struct ir_statement *statement, const struct ir_arm *body) {
    for (uint32_t i = 0; i < statement->count; i++)
        if (i == body->count || statement->operands[i] != body->parameters[i])
            return false;
    return statement->count == body->count;
}

void ir_statements(const struct ir_arm *arm, ir_statement_list *statements) {
    statements->count = 0;
    IR_EACH (statement, arm)
        VECTOR_PUSH(statements, statement);
}

/* Marks and returns what the program's body reaches, and zeroes the counts there. */
static bool *find_reached(struct ir_program *ir, ir_arm_list *all) {
    bool *reached = memory_allocate(ir->definitions.count, sizeof *reached);
    for (size_t i = 0; i < ir->definitions.count; i++) {
        reached[i] = i == 0 || ir->definitions.items[i]->required;
        if (reached[i])
            VECTOR_PUSH(all, &ir->definitions.items[i]->body);
    }
    for (size_t next = 0; next < all->count; next++) {
        struct ir_arm *arm = all->items[next];
        for (uint32_t i = 0; i < arm->count; i++)
            *arm->parameters[i] = (struct ir_value){.id = arm->parameters[i]->id};
        IR_EACH (statement, arm) {
            if (statement->result)
                statement->result->uses = statement->result->assignments = 0;
            for (uint32_t i = 0; i < statement->arm_count; i++)
                VECTOR_PUSH(all, &statement->arms[i]);
            if (ir_names_definition(statement) && !reached[statement->definition->index]) {
                reached[statement->definition->index] = true;
                VECTOR_PUSH(all, &statement->definition->body);
            }
        }
    }
    return reached;
}

static void count_statement(struct ir_statement *statement) {
    if (statement->result) {
        statement->result->assignments++;
        statement->result->source = statement;
    }
    for (uint32_t i = 0; i < statement->count; i++)
        statement->operands[i]->uses++;
    if (ir_names_definition(statement))
        statement->definition->calls++;
}

void ir_count(struct ir_program *ir) {
    ir_arm_list all = {0};
    bool *reached = find_reached(ir, &all);
    uint32_t kept = 0;
    VECTOR_EACH (definition, &ir->definitions)
        if (reached[(*definition)->index]) {
            (*definition)->calls = 0;
            (*definition)->index = kept;
            ir->definitions.items[kept++] = *definition;
        }
    ir->definitions.count = kept;
    VECTOR_EACH (arm, &all)
        IR_EACH (statement, *arm)
            count_statement(statement);
    memory_free(reached);
    VECTOR_FREE(&all);
}

void ir_free(struct ir_program *ir) {
    VECTOR_FREE(&ir->definitions);
    VECTOR_FREE(&ir->required_records);
    table_free(&ir->labels);
    table_free(&ir->variants);
    table_free(&ir->fields);
}

struct ir_value *ir_offer(struct ir_program *ir, const struct offer *offer) {
    struct arena *arena = &ir->session->arena;
    struct ir_service_method *methods =
        ARENA_ARRAY(arena, struct ir_service_method, offer->methods.count);
    for (size_t i = 0; i < offer->methods.count; i++)
        methods[i] = (struct ir_service_method){offer->methods.items[i].label, PRIMITIVE_host_call};
    struct ir_service *service = ARENA_NEW(arena, struct ir_service);
    *service = (struct ir_service){offer->name, (uint32_t)offer->methods.count, methods, offer};
    return ir_service(ir, service);
}

/* ---- Appending statements ----
 *
 * The usual ones, for the lowering of every language. */

enum { QUOTED_BYTES = 60 };

static struct ir_statement *append(struct ir_program *ir, struct ir_arm *arm, enum ir_kind kind,
                                   struct span span, struct ir_value *const *operands,
                                   uint32_t count) {
    struct ir_statement *s = ir_append(arm, ir_statement(ir, kind, span, count));
    for (uint32_t i = 0; i < count; i++)
        s->operands[i] = operands[i];
    return s;
}

struct ir_value *ir_operate(struct ir_program *ir, struct ir_arm *arm, struct span span,
                            enum opcode opcode, struct ir_value *left, struct ir_value *right) {
    struct ir_statement *s =
        append(ir, arm, IR_OPERATE, span, (struct ir_value *[]){left, right}, 2);
    s->opcode = opcode;
    return s->result = ir_variable(ir);
}

struct ir_value *ir_primitive(struct ir_program *ir, struct ir_arm *arm, struct span span,
                              enum primitive primitive, struct ir_value *const *arguments) {
    struct ir_statement *s =
        append(ir, arm, IR_PRIMITIVE, span, arguments, primitive_arity(primitive));
    s->primitive = primitive;
    return s->result = ir_variable(ir);
}

struct ir_value *ir_operate_on_reals(struct ir_program *ir, struct ir_arm *arm, struct span span,
                                     enum opcode opcode, struct ir_value *left,
                                     struct ir_value *right) {
    static const enum primitive primitives[] = {
        [OP_ADD] = PRIMITIVE_real_add,       [OP_SUB] = PRIMITIVE_real_subtract,
        [OP_MUL] = PRIMITIVE_real_multiply,  [OP_DIV] = PRIMITIVE_real_divide,
        [OP_REM] = PRIMITIVE_real_remainder, [OP_EQ] = PRIMITIVE_real_equal,
        [OP_NE] = PRIMITIVE_real_equal,      [OP_LT] = PRIMITIVE_real_less,
        [OP_GT] = PRIMITIVE_real_less,       [OP_LE] = PRIMITIVE_real_less_equal,
        [OP_GE] = PRIMITIVE_real_less_equal};
    bool mirrored = opcode == OP_GT || opcode == OP_GE;
    struct ir_value *operands[] = {mirrored ? right : left, mirrored ? left : right};
    struct ir_value *result = ir_primitive(ir, arm, span, primitives[opcode], operands);
    return opcode == OP_NE ? ir_operate(ir, arm, span, OP_EQ, result, ir_boolean(ir, false))
                           : result;
}

void ir_call_primitive(struct ir_program *ir, struct ir_arm *arm, struct span span,
                       enum primitive primitive, struct ir_value *const *arguments) {
    const char *result = strchr(primitive_info(primitive)->signature, '>');
    struct ir_value *value = ir_primitive(ir, arm, span, primitive, arguments);
    if (result)
        ir_send(ir, arm, span, arguments[primitive_arity(primitive)], ir_plain_label(ir, NULL),
                &value, result[1] != 0);
}

struct ir_value *ir_tuple(struct ir_program *ir, struct ir_arm *arm, struct span span,
                          struct ir_value *const *items, uint32_t count) {
    if (count == 0)
        return ir_nothing(ir);
    return append(ir, arm, IR_TUPLE, span, items, count)->result = ir_variable(ir);
}

struct ir_value *ir_select(struct ir_program *ir, struct ir_arm *arm, struct span span,
                           struct ir_value *tuple, uint32_t index) {
    struct ir_statement *s = append(ir, arm, IR_SELECT, span, &tuple, 1);
    s->index = index;
    return s->result = ir_variable(ir);
}

struct ir_value *ir_new(struct ir_program *ir, struct ir_arm *arm, struct span span,
                        const struct symbol *name) {
    struct ir_statement *s = append(ir, arm, IR_NEW, span, NULL, 0);
    s->name = name;
    return s->result = ir_variable(ir);
}

void ir_instantiate(struct ir_program *ir, struct ir_arm *arm, struct span span,
                    struct ir_definition *definition, struct ir_value *const *arguments) {
    append(ir, arm, IR_INSTANTIATE, span, arguments, definition->body.count)->definition =
        definition;
}

struct ir_statement *ir_send(struct ir_program *ir, struct ir_arm *arm, struct span span,
                             struct ir_value *channel, const struct ir_label *label,
                             struct ir_value *const *values, uint32_t count) {
    struct ir_statement *s = ir_append(arm, ir_statement(ir, IR_SEND, span, 1 + count));
    s->label = label;
    s->operands[IR_CHANNEL] = channel;
    for (uint32_t i = 0; i < count; i++)
        s->operands[IR_SENT_VALUES + i] = values[i];
    return s;
}

struct ir_arm *ir_receive(struct ir_program *ir, struct ir_arm *arm, struct span span,
                          struct ir_value *channel, const struct ir_label *label, uint32_t count,
                          const struct symbol *awaiting) {
    struct ir_statement *s = append(ir, arm, IR_OBJECT, span, &channel, 1);
    s->name = awaiting;
    ir_add_arms(ir, s, 1);
    s->arms->label = label;
    ir_bind(ir, s->arms, count);
    return s->arms;
}

const struct symbol *ir_quote(struct ir_program *ir, struct span span, const char *suffix) {
    const struct source *source = sources_locate(&ir->session->sources, span.start).source;
    const char *start = source->text + (span.start - source->base), *next = start;
    const char *end = source->text + (span.end - source->base);
    struct buffer form = {0};
    for (; next < end && ((form.length < QUOTED_BYTES && next - start < 8 * QUOTED_BYTES) ||
                          (*next & 0xC0) == 0x80);
         next++)
        if ((unsigned char)*next > ' ')
            buffer_add_byte(&form, *next);
        else if (form.length && form.bytes[form.length - 1] != ' ')
            buffer_add_byte(&form, ' ');
    buffer_add_text(&form, next < end ? "..." : suffix);
    const struct symbol *symbol = symbol_intern(&ir->session->symbols, form.bytes, form.length);
    buffer_free(&form);
    return symbol;
}

void ir_launch(struct ir_program *ir, struct ir_arm *arm, struct span span, struct ir_value *site,
               struct ir_definition *definition, struct ir_value *const *arguments) {
    uint32_t count = definition->body.count;
    struct ir_statement *s =
        ir_append(arm, ir_statement(ir, IR_LAUNCH, span, IR_LAUNCH_ARGUMENTS + count));
    s->definition = definition;
    s->operands[IR_SITE] = site;
    for (uint32_t i = 0; i < count; i++)
        s->operands[IR_LAUNCH_ARGUMENTS + i] = arguments[i];
}

/* ---- Copying a definition's body ----
 *
 * After lifting, a body uses no variable from outside, so the copy just gives every variable a
 * fresh one. */

struct copy {
    const struct ir_arm *from;
    struct ir_arm *to;
};

struct copier {
    struct ir_program *ir;
    const struct span *span; /* for all that is copied, or NULL */
    struct table renamed;
    VECTOR(struct copy) pending;
};

static struct ir_value *rename_value(struct copier *c, struct ir_value *value) {
    if (!value || value->kind != IR_VARIABLE)
        return value;
    struct ir_value *first = NULL, **link = &first;
    /* A reply brings along those that are owed outside it. */
    for (; value; value = ir_reply_now(value->awaited->outer)) {
        union table_value *renamed = table_at(&c->renamed, value->id);
        bool is_new = !renamed->pointer;
        *link = renamed->pointer = is_new ? ir_variable(c->ir) : renamed->pointer;
        if (!is_new || !value->awaited)
            break;
        link = &ir_await(c->ir, *link, *value->awaited)->outer;
        *link = NULL;
    }
    return first;
}

static struct ir_value **rename_values(struct copier *c, struct ir_value **values, uint32_t count) {
    struct ir_value **copy = ir_values(c->ir, count);
    for (uint32_t i = 0; i < count; i++)
        copy[i] = rename_value(c, values[i]);
    return copy;
}

static struct ir_statement *copy_statement(struct copier *c, const struct ir_statement *s) {
    struct ir_statement *copy = ir_statement(c->ir, s->kind, s->span, 0);
    *copy = *s;
    copy->next = NULL;
    copy->span = c->span ? *c->span : s->span;
    copy->result = rename_value(c, s->result);
    copy->reply = rename_value(c, ir_reply_now(s->reply));
    copy->operands = rename_values(c, s->operands, s->count);
    ir_add_arms(c->ir, copy, s->arm_count);
    for (uint32_t i = 0; i < s->arm_count; i++)
        VECTOR_PUSH(&c->pending, {&s->arms[i], &copy->arms[i]});
    if (ir_names_definition(s))
        s->definition->calls++;
    return copy;
}

struct ir_arm ir_copy(struct ir_program *ir, const struct ir_definition *definition,
                      const struct span *span) {
    struct copier c = {.ir = ir, .span = span};
    struct ir_arm root = {0};
    VECTOR_PUSH(&c.pending, {&definition->body, &root});
    while (c.pending.count) {
        struct copy next = VECTOR_POP(&c.pending);
        *next.to = *next.from;
        next.to->span = span ? *span : next.from->span;
        next.to->first = next.to->last = NULL;
        next.to->parameters = rename_values(&c, next.from->parameters, next.from->count);
        IR_EACH (s, next.from)
            ir_append(next.to, copy_statement(&c, s));
    }
    table_free(&c.renamed);
    VECTOR_FREE(&c.pending);
    return root;
}

struct ir_definition *ir_copy_definition(struct ir_program *ir,
                                         const struct ir_definition *definition,
                                         const struct span *span) {
    struct ir_definition *copy = ir_define(ir, NULL, definition->body.span, 0);
    uint32_t index = copy->index;
    *copy = *definition;
    copy->index = index;
    copy->body = ir_copy(ir, definition, span);
    return copy;
}
