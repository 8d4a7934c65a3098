/* Turns a desugared program into the intermediate form. Each process appends its statements to an
 * arm. What remains to be lowered waits on a stack, leftmost on top, so statements keep their
 * written order and depth costs no C stack. */
#include "compiler/tyco/lower.h"

#include "support/memory.h"

#include <string.h>

struct pending_process {
    const struct tyco_node *process;
    struct ir_arm *arm;
};

struct pending_expression {
    const struct tyco_node *expression;
    struct ir_arm *arm;
    unsigned operands_done;
    struct ir_statement *shortcut; /* the conditional of an `and`, `or` or `if` */
    struct ir_value *result; /* of an `if`; one that ends a part of another shares that one's */
};

struct meaning {
    struct ir_value *value;
    struct ir_definition *definition;
    const struct tyco_binding *primitive; /* if the definition is one, or another name for one */
    const struct tyco_binding *request;   /* if it starts with one; see starts_with_request */
};

struct lowering {
    struct ir_program *ir;
    const struct desugared *program;
    bool in_library;
    struct meaning *meanings; /* by binder */
    VECTOR(struct pending_process) processes;
    VECTOR(struct pending_expression) expressions;
    VECTOR(struct ir_value *) values;
};

static struct meaning *meaning_of(const struct lowering *l, const struct tyco_use *use) {
    return &l->meanings[desugared_binder(l->program, use)->id];
}

/* For a variable. Binders are told apart by their ids, since desugaring copies some. */
static uint32_t binder_id(const struct lowering *l, const struct tyco_node *e) {
    return desugared_binder(l->program, &e->variable)->id;
}

static union tyco_fact fact_of(const struct lowering *l, const struct tyco_node *n) {
    return l->program->facts->by_id[n->id];
}

/* Expressions. Operations wait on one stack, and the values of their operands on another. */

static const enum opcode opcodes[] = {
    [TYCO_NOT] = OP_EQ,           [TYCO_EQUAL] = OP_EQ,      [TYCO_UNEQUAL] = OP_NE,
    [TYCO_LESS] = OP_LT,          [TYCO_LESS_EQUAL] = OP_LE, [TYCO_GREATER] = OP_GT,
    [TYCO_GREATER_EQUAL] = OP_GE, [TYCO_ADD] = OP_ADD,       [TYCO_SUBTRACT] = OP_SUB,
    [TYCO_MULTIPLY] = OP_MUL,     [TYCO_DIVIDE] = OP_DIV,    [TYCO_REMAINDER] = OP_REM,
    [TYCO_NEGATE] = OP_MUL,
};

/* A constant or a variable. */
static struct ir_value *lower_leaf(struct lowering *l, const struct tyco_node *leaf) {
    switch (leaf->kind) {
    case TYCO_INTEGER:
        return ir_integer(l->ir, leaf->integer.value);
    case TYCO_REAL:
        return ir_real(l->ir, leaf->real);
    case TYCO_BOOLEAN:
        return ir_boolean(l->ir, leaf->boolean);
    case TYCO_STRING:
        return ir_string(l->ir, leaf->string);
    default:
        return meaning_of(l, &leaf->variable)->value;
    }
}

static void push_expression(struct lowering *l, const struct tyco_node *expression,
                            struct ir_arm *arm) {
    VECTOR_PUSH(&l->expressions, {.expression = expression, .arm = arm});
}

static struct ir_value *lower_text(struct lowering *l, const struct tyco_node *e,
                                   struct ir_value *value, struct ir_arm *arm) {
    enum tyco_operands on = fact_of(l, e).on;
    struct span span = e->operation.span;
    if (on == TYCO_ON_STRINGS)
        return value;
    if (on != TYCO_ON_BOOLEANS)
        return ir_primitive(
            l->ir, arm, span,
            on == TYCO_ON_REALS ? PRIMITIVE_string_of_real : PRIMITIVE_string_of_integer, &value);
    struct ir_value *text = ir_variable(l->ir);
    struct ir_statement *test = ir_append(arm, ir_if(l->ir, span, value));
    for (int i = IR_THEN; i <= IR_ELSE; i++) {
        const char *word = i == IR_THEN ? "true" : "false";
        const struct symbol *symbol = symbol_intern(&l->ir->session->symbols, word, strlen(word));
        ir_append(&test->arms[i], ir_move(l->ir, span, text, ir_string(l->ir, symbol)));
    }
    return text;
}

static struct ir_value *finish_operation(struct lowering *l, const struct pending_expression *p) {
    enum tyco_operator op = p->expression->operation.op;
    struct span span = p->expression->operation.span;
    if (op == TYCO_TEXT)
        return lower_text(l, p->expression, VECTOR_POP(&l->values), p->arm);
    struct ir_value *right = op == TYCO_NOT      ? ir_boolean(l->ir, false)
                             : op == TYCO_NEGATE ? ir_integer(l->ir, -1)
                                                 : VECTOR_POP(&l->values);
    struct ir_value *left = VECTOR_POP(&l->values);
    if (p->shortcut) {
        struct ir_value *result = ir_variable(l->ir);
        bool is_or = op == TYCO_OR;
        ir_append(&p->shortcut->arms[is_or], ir_move(l->ir, span, result, right));
        ir_append(&p->shortcut->arms[!is_or],
                  ir_move(l->ir, span, result, ir_boolean(l->ir, is_or)));
        return result;
    }
    if (op == TYCO_CONCATENATE)
        return ir_primitive(l->ir, p->arm, span, PRIMITIVE_string_join,
                            (struct ir_value *[]){left, right});
    if (fact_of(l, p->expression).on == TYCO_ON_STRINGS) {
        left = ir_primitive(l->ir, p->arm, span, PRIMITIVE_string_compare,
                            (struct ir_value *[]){left, right});
        right = ir_integer(l->ir, 0);
    }
    if (fact_of(l, p->expression).on != TYCO_ON_REALS)
        return ir_operate(l->ir, p->arm, span, opcodes[op], left, right);
    return op == TYCO_NEGATE ? ir_primitive(l->ir, p->arm, span, PRIMITIVE_real_negate, &left)
                             : ir_operate_on_reals(l->ir, p->arm, span, opcodes[op], left, right);
}

/* Starts the next operand of the operation on top of the stack, or finishes it. */
static void step_operation(struct lowering *l, struct pending_expression *top) {
    const struct tyco_node *e = top->expression;
    enum tyco_operator op = e->operation.op;
    unsigned done = top->operands_done++;
    if (done == 0) {
        push_expression(l, e->operation.left, top->arm);
    } else if (done == 1 && (op == TYCO_AND || op == TYCO_OR)) {
        top->shortcut =
            ir_append(top->arm, ir_if(l->ir, e->operation.span, VECTOR_LAST(&l->values)));
        push_expression(l, e->operation.right, &top->shortcut->arms[op == TYCO_OR]);
    } else if (done == 1 && e->operation.right) {
        push_expression(l, e->operation.right, top->arm);
    } else {
        VECTOR_PUSH(&l->values, finish_operation(l, top));
        l->expressions.count--;
    }
}

static void push_part(struct lowering *l, struct pending_expression choice,
                      const struct tyco_node *part, int arm) {
    VECTOR_PUSH(&l->expressions,
                {.expression = part, .arm = &choice.shortcut->arms[arm], .result = choice.result});
}

/* Starts the next part of the `if` on top of the stack, or moves both results to one variable. */
static void step_choice(struct lowering *l, struct pending_expression *top) {
    const struct tyco_node *e = top->expression;
    unsigned done = top->operands_done++;
    if (done == 0) {
        push_expression(l, e->conditional.test, top->arm);
    } else if (done == 1) {
        top->shortcut = ir_append(top->arm, ir_if(l->ir, e->span, VECTOR_POP(&l->values)));
        if (!top->result)
            top->result = ir_variable(l->ir);
        push_part(l, *top, e->conditional.then, IR_THEN);
    } else if (done == 2) {
        push_part(l, *top, e->conditional.otherwise, IR_ELSE);
    } else {
        for (int i = IR_ELSE; i >= IR_THEN; i--) {
            struct ir_value *value = VECTOR_POP(&l->values);
            if (value != top->result)
                ir_append(&top->shortcut->arms[i], ir_move(l->ir, e->span, top->result, value));
        }
        VECTOR_PUSH(&l->values, top->result);
        l->expressions.count--;
    }
}

static void step_local(struct lowering *l, struct pending_expression *top) {
    const struct tyco_node *e = top->expression;
    if (top->operands_done++ == 0) {
        push_expression(l, e->wait.source, top->arm);
        return;
    }
    l->meanings[e->wait.cases->code.parameters->id].value = VECTOR_POP(&l->values);
    top->expression = e->wait.cases->code.body;
    top->operands_done = 0;
}

/* Appends the statements that compute it to the arm. */
static struct ir_value *lower_expression(struct lowering *l, const struct tyco_node *e,
                                         struct ir_arm *arm) {
    push_expression(l, e, arm);
    while (l->expressions.count) {
        struct pending_expression *top = &VECTOR_LAST(&l->expressions);
        if (top->expression->kind == TYCO_OPERATION)
            step_operation(l, top);
        else if (top->expression->kind == TYCO_IF)
            step_choice(l, top);
        else if (top->expression->kind == TYCO_LET)
            step_local(l, top);
        else
            VECTOR_PUSH(&l->values, lower_leaf(l, VECTOR_POP(&l->expressions).expression));
    }
    return VECTOR_POP(&l->values);
}

/* Processes. */

static const struct ir_service_method io_methods[] = {
    {"getb", PRIMITIVE_get_boolean}, {"geti", PRIMITIVE_get_integer},
    {"gets", PRIMITIVE_get_string},  {"putb", PRIMITIVE_put_boolean},
    {"puti", PRIMITIVE_put_integer}, {"puts", PRIMITIVE_put_string},
};
static const struct ir_service io_service = {"io", COUNT_OF(io_methods), io_methods, NULL};

static void push_process(struct lowering *l, const struct tyco_node *process, struct ir_arm *arm) {
    VECTOR_PUSH(&l->processes, {process, arm});
}

static uint32_t count_binders(const struct tyco_binder *binder) {
    uint32_t count = 0;
    for (; binder; binder = binder->next)
        count++;
    return count;
}

static void bind_parameters(struct lowering *l, const struct tyco_binder *binder,
                            const struct ir_arm *arm) {
    for (uint32_t i = 0; binder; binder = binder->next)
        l->meanings[binder->id].value = arm->parameters[i++];
}

/* The argument that a call passes for one of a definition's parameters. */
static struct ir_value *argument_for(uint32_t wanted, const struct tyco_binding *binding,
                                     struct ir_value *const *arguments) {
    for (const struct tyco_binder *b = binding->code.parameters; b->id != wanted; b = b->next)
        arguments++;
    return *arguments;
}

/* Makes the request that a definition starts with, and returns the channel of its answer. */
static struct ir_value *lower_request(struct lowering *l, const struct tyco_binding *binding,
                                      const struct ir_statement *call,
                                      const struct symbol *wire_type, struct ir_arm *arm) {
    const struct tyco_call *request = &binding->code.body->wait.source->call;
    enum primitive primitive = meaning_of(l, &request->target)->primitive->primitive;
    struct ir_value **operands = ir_values(l->ir, primitive_arity(primitive)), **next = operands;
    for (const struct tyco_node *e = request->arguments; e; e = e->next)
        *next++ = e->kind == TYCO_VARIABLE ? argument_for(binder_id(l, e), binding, call->operands)
                                           : lower_leaf(l, e);
    if (wire_type) {
        next[-2] = ir_string(l->ir, l->program->facts->wire_types);
        next[-1] = ir_string(l->ir, wire_type);
    }
    *next = ir_new(l->ir, arm, call->span, NULL);
    ir_primitive(l->ir, arm, call->span, primitive, operands);
    return *next;
}

/* What a trace calls a channel or a definition. It passes over a definition with no name. */
static const struct symbol *shown_name(const struct lowering *l, const struct tyco_binder *binder) {
    const struct made_up *made = made_up_of(l->program, binder->id);
    return made ? made->title : binder->name;
}

/* Appends what a call comes to, given its statement with all that the source passes. */
static void finish_call(struct lowering *l, const struct tyco_node *n, struct ir_statement *s,
                        struct ir_arm *arm) {
    struct meaning target = *meaning_of(l, &n->call.target);
    if (target.request)
        s->operands[s->count - 1] =
            lower_request(l, target.request, s, fact_of(l, n).wire_type, arm);
    if (target.primitive && s->count == primitive_arity(target.primitive->primitive))
        ir_primitive(l->ir, arm, s->span, target.primitive->primitive, s->operands);
    else if (target.primitive)
        ir_call_primitive(l->ir, arm, s->span, target.primitive->primitive, s->operands);
    else
        ir_append(arm, s);
}

/* A primitive, or a request that a caller would make, belongs in the other site too. So such a call
 * gets a definition of its own to be launched. */
static void finish_spawn(struct lowering *l, const struct tyco_node *n, struct ir_statement *s,
                         struct ir_arm *arm) {
    const struct tyco_call *call = &n->call;
    struct meaning target = *meaning_of(l, &call->target);
    struct ir_value *site = call->site
                                ? lower_expression(l, call->site, arm)
                                : ir_primitive(l->ir, arm, n->span, PRIMITIVE_site_child, NULL);
    if (!target.primitive && !target.request) {
        ir_launch(l->ir, arm, n->span, site, target.definition, s->operands);
        return;
    }
    struct ir_definition *wrapper =
        ir_define(l->ir, call->target.name, n->span, s->count - (target.request != NULL));
    ir_launch(l->ir, arm, n->span, site, wrapper, s->operands);
    for (uint32_t i = 0; i < wrapper->body.count; i++)
        s->operands[i] = wrapper->body.parameters[i];
    finish_call(l, n, s, &wrapper->body);
}

/* If `awaited`, makes a reply channel, passes it last and returns it. */
static struct ir_value *lower_call(struct lowering *l, const struct tyco_node *n, bool awaited,
                                   struct ir_arm *arm) {
    const struct tyco_call *call = &n->call;
    uint32_t count = (uint32_t)call->is_message + awaited, next = 0;
    for (const struct tyco_node *e = call->arguments; e; e = e->next)
        count++;
    struct meaning target = *meaning_of(l, &call->target);
    struct ir_statement *s = ir_statement(l->ir, call->is_message ? IR_SEND : IR_INSTANTIATE,
                                          n->span, count + (target.request != NULL));
    if (call->is_message) {
        s->operands[next++] = target.value;
        s->label = ir_label(l->ir, call->label.name, NULL);
        s->name = made_up_of(l->program, call->target.id)
                      ? symbol_of(&l->ir->session->symbols, "(reply)")
                      : call->target.name;
    } else {
        s->definition = target.definition;
    }
    for (const struct tyco_node *e = call->arguments; e; e = e->next)
        s->operands[next++] = lower_expression(l, e, arm);
    struct ir_value *reply = NULL;
    if (awaited)
        reply = s->operands[next] = ir_new(l->ir, arm, n->span, NULL);
    if (call->spawns)
        finish_spawn(l, n, s, arm);
    else
        finish_call(l, n, s, arm);
    return reply;
}

static struct ir_statement *lower_object(struct lowering *l, struct ir_value *channel,
                                         const struct tyco_method *methods, struct span span,
                                         struct ir_arm *arm) {
    uint32_t count = 0;
    for (const struct tyco_method *method = methods; method; method = method->next)
        count++;
    struct ir_statement *s = ir_append(arm, ir_statement(l->ir, IR_OBJECT, span, 1));
    s->operands[IR_CHANNEL] = channel;
    ir_add_arms(l->ir, s, count);
    struct ir_arm *body = s->arms;
    for (const struct tyco_method *method = methods; method; method = method->next, body++) {
        body->label = ir_label(l->ir, method->label.name, NULL);
        if (method->label.written)
            body->span = method->label.span;
        ir_bind(l->ir, body, count_binders(method->code.parameters));
        bind_parameters(l, method->code.parameters, body);
        push_process(l, method->code.body, body);
    }
    return s;
}

/* The part of a `branch`, `let` or `;` that waits for the answer on `channel`. */
static void lower_answer(struct lowering *l, const struct tyco_node *p, struct ir_value *channel,
                         struct ir_arm *arm) {
    lower_object(l, channel, p->wait.cases, p->span, arm)->name =
        ir_quote(l->ir, (struct span){p->span.start, tyco_source_span(p).end},
                 p->kind == TYCO_SEQUENCE ? ";" : "");
}

/* A library's definition that only hands its parameters to a primitive is another name for it. So
 * the primitive runs at the user's own call, which is where its errors then point. */
static const struct tyco_binding *primitive_behind(const struct lowering *l,
                                                   const struct tyco_binding *binding) {
    if (!binding->code.body)
        return binding;
    const struct tyco_node *body = binding->code.body;
    bool ignores_reply =
        body->kind == TYCO_SEQUENCE && body->wait.cases->code.body->kind == TYCO_INACTION;
    const struct tyco_call *call = ignores_reply ? &body->wait.source->call : &body->call;
    if (!l->in_library || (body->kind != TYCO_CALL && !ignores_reply) || call->is_message ||
        call->spawns)
        return NULL;
    const struct tyco_binder *parameter = binding->code.parameters;
    for (const struct tyco_node *e = call->arguments; e; e = e->next, parameter = parameter->next)
        if (!parameter || e->kind != TYCO_VARIABLE || binder_id(l, e) != parameter->id)
            return NULL;
    const struct tyco_binding *behind = meaning_of(l, &call->target)->primitive;
    return parameter || (behind && ignores_reply && primitive_replies(behind->primitive)) ? NULL
                                                                                          : behind;
}

static bool is_parameter(uint32_t id, const struct tyco_binding *binding) {
    const struct tyco_binder *parameter = binding->code.parameters;
    while (parameter && parameter->id != id)
        parameter = parameter->next;
    return parameter != NULL;
}

/* Instantiations start in any order, but requests on files and sockets must keep their written
 * order. So if a library's definition starts by making one from its parameters and strings, its
 * callers make the request, and it only takes the answer.
 *
 *     def D(x, r) = let y = p[x] in P    becomes    def D(x, r, a) = a?(y) = P
 *     D[v, s]                                       new a p[v, a] | D[v, s, a]
 */
static bool starts_with_request(const struct lowering *l, const struct tyco_binding *binding) {
    if (!l->in_library || binding->code.body->kind != TYCO_LET ||
        desugared_is_naming(binding->code.body))
        return false;
    const struct tyco_call *call = &binding->code.body->wait.source->call;
    const struct tyco_binding *behind = meaning_of(l, &call->target)->primitive;
    if (!behind || call->spawns || !primitive_has(behind->primitive, TRAIT_IN_ORDER))
        return false;
    for (const struct tyco_node *e = call->arguments; e; e = e->next)
        if (e->kind == TYCO_VARIABLE ? !is_parameter(binder_id(l, e), binding)
                                     : e->kind != TYCO_STRING)
            return false;
    return true;
}

static void lower_def(struct lowering *l, const struct tyco_binding *binding) {
    for (; binding; binding = binding->next) {
        if ((l->meanings[binding->name->id].primitive = primitive_behind(l, binding)))
            continue;
        bool requests = starts_with_request(l, binding);
        uint32_t count = count_binders(binding->code.parameters);
        struct ir_definition *definition =
            ir_define(l->ir, shown_name(l, binding->name), binding->name->span, count + requests);
        l->meanings[binding->name->id].request = requests ? binding : NULL;
        l->meanings[binding->name->id].definition = definition;
        bind_parameters(l, binding->code.parameters, &definition->body);
        if (requests)
            lower_answer(l, binding->code.body, definition->body.parameters[count],
                         &definition->body);
        else
            push_process(l, binding->code.body, &definition->body);
    }
}

static void lower_if(struct lowering *l, const struct tyco_node *p, struct ir_arm *arm) {
    struct ir_value *test = lower_expression(l, p->conditional.test, arm);
    struct ir_statement *s = ir_append(arm, ir_if(l->ir, p->span, test));
    push_process(l, p->conditional.otherwise, &s->arms[IR_ELSE]);
    push_process(l, p->conditional.then, &s->arms[IR_THEN]);
}

/* An `if` or `let` that makes objects but calls nothing has its answer at once. Its reply channel
 * becomes a variable, so the body does not end there.
 *
 *     new r ((if c then r![a] else r![b]) | r?(x) = P)    becomes    x := c ? a : b; P
 */
static void lower_immediate(struct lowering *l, const struct tyco_node *p, struct ir_arm *arm) {
    if (p->kind == TYCO_NEW) {
        l->meanings[p->restriction.names->id].value = ir_variable(l->ir);
        push_process(l, p->restriction.body, arm);
    } else if (p->kind == TYCO_CALL) {
        struct ir_value *answer = lower_expression(l, p->call.arguments, arm);
        ir_append(arm, ir_move(l->ir, p->span, meaning_of(l, &p->call.target)->value, answer));
    } else {
        l->meanings[p->object.methods->code.parameters->id] = *meaning_of(l, &p->object.channel);
        push_process(l, p->object.methods->code.body, arm);
    }
}

static bool is_immediate(const struct desugared *d, const struct tyco_node *p) {
    return (p->kind == TYCO_NEW && desugared_is_immediate(d, p->restriction.names->id)) ||
           (p->kind == TYCO_CALL && desugared_is_immediate(d, p->call.target.id)) ||
           (p->kind == TYCO_OBJECT && desugared_is_immediate(d, p->object.channel.id));
}

static void lower_wait(struct lowering *l, const struct tyco_node *p, struct ir_arm *arm) {
    const struct tyco_node *source = p->wait.source;
    if (desugared_is_naming(p)) {
        l->meanings[p->wait.cases->code.parameters->id].value = lower_expression(l, source, arm);
        push_process(l, p->wait.cases->code.body, arm);
    } else if (p->kind == TYCO_SEQUENCE && tyco_is_output(l->program->facts, &source->call)) {
        lower_call(l, source, false, arm);
        push_process(l, p->wait.cases->code.body, arm);
    } else {
        lower_answer(l, p, lower_call(l, source, true, arm), arm);
    }
}

static void lower_receiver(struct lowering *l, const struct tyco_node *p, struct ir_arm *arm) {
    const struct made_up *made = made_up_of(l->program, p->object.channel.id);
    struct ir_value *channel = meaning_of(l, &p->object.channel)->value;
    if (made && made->wait)
        lower_answer(l, made->wait, channel, arm);
    else
        lower_object(l, channel, p->object.methods, p->span, arm);
}

static void lower_process(struct lowering *l, const struct tyco_node *p, struct ir_arm *arm) {
    switch (p->kind) {
    case TYCO_PARALLEL:
        push_process(l, p->parts, arm);
        break;
    case TYCO_CALL:
        lower_call(l, p, false, arm);
        break;
    case TYCO_OBJECT:
        lower_receiver(l, p, arm);
        break;
    case TYCO_NEW:
        for (const struct tyco_binder *name = p->restriction.names; name; name = name->next)
            l->meanings[name->id].value = ir_new(l->ir, arm, name->span, shown_name(l, name));
        push_process(l, p->restriction.body, arm);
        break;
    case TYCO_DEF:
        push_process(l, p->def.body, arm);
        lower_def(l, p->def.bindings);
        break;
    case TYCO_IF:
        lower_if(l, p, arm);
        break;
    case TYCO_BRANCH:
    case TYCO_LET:
    case TYCO_SEQUENCE:
        lower_wait(l, p, arm);
        break;
    default: /* inaction */
        break;
    }
}

static void lower_file(struct lowering *l, const struct tyco_file *file, struct ir_arm *arm) {
    push_process(l, file->body, arm);
    while (l->processes.count) {
        struct pending_process next = VECTOR_POP(&l->processes);
        if (next.process->next)
            push_process(l, next.process->next, next.arm);
        if (is_immediate(l->program, next.process))
            lower_immediate(l, next.process, next.arm);
        else
            lower_process(l, next.process, next.arm);
    }
}

void lower_tyco(struct ir_program *ir, const struct desugared *desugared) {
    const struct tyco_program *program = desugared->facts->program;
    struct lowering l = {.ir = ir, .program = desugared};
    l.meanings = memory_allocate(program->id_count + desugared->made_up.count, sizeof *l.meanings);
    l.meanings[program->io->id].value = ir_service(ir, &io_service);
    for (size_t i = 0; i < program->offers.count; i++)
        l.meanings[program->offered[i]->id].value = ir_offer(ir, &program->offers.items[i]);
    struct ir_arm *body = &ir_define(ir, NULL, program->io->span, 0)->body;
    if (program->primitives)
        lower_file(&l, program->primitives, body);
    for (const struct tyco_file *file = desugared->files; file; file = file->next) {
        l.in_library = file->next != NULL;
        body->span = file->body->span;
        lower_file(&l, file, body);
    }
    memory_free(l.meanings);
    VECTOR_FREE(&l.processes);
    VECTOR_FREE(&l.expressions);
    VECTOR_FREE(&l.values);
}
