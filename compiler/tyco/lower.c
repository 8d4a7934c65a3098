/* Each process appends its statements to an arm. What remains to be lowered waits on a stack,
 * leftmost on top, so statements keep their written order and depth costs no C stack. */
#include "compiler/tyco/lowering.h"

#include "compiler/tyco/expression.h"
#include "support/memory.h"

#include <string.h>

struct pending_process {
    const struct tyco_process *process;
    struct ir_arm *arm;
};

static const struct ir_service_method io_methods[] = {
    {"getb", PRIMITIVE_get_boolean}, {"geti", PRIMITIVE_get_integer},
    {"gets", PRIMITIVE_get_string},  {"putb", PRIMITIVE_put_boolean},
    {"puti", PRIMITIVE_put_integer}, {"puts", PRIMITIVE_put_string},
};
static const struct ir_service io_service = {"io", COUNT_OF(io_methods), io_methods, NULL};

static void push_process(struct lowering *l, const struct tyco_process *process,
                         struct ir_arm *arm) {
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
static struct ir_value *argument_for(const struct tyco_binder *wanted,
                                     const struct tyco_binding *binding,
                                     struct ir_value *const *arguments) {
    for (const struct tyco_binder *b = binding->parameters; b != wanted; b = b->next)
        arguments++;
    return *arguments;
}

/* Makes the request that a definition starts with, and returns the channel of its answer. */
static struct ir_value *lower_request(struct lowering *l, const struct tyco_binding *binding,
                                      const struct ir_statement *call,
                                      const struct symbol *wire_type, struct ir_arm *arm) {
    const struct tyco_call *request = &binding->body->branch.call;
    enum primitive primitive = l->meanings[request->target.binder->id].primitive->primitive;
    struct ir_value **operands = ir_values(l->ir, primitive_arity(primitive)), **next = operands;
    for (const struct tyco_expression *e = request->arguments; e; e = e->next)
        *next++ = e->kind == TYCO_VARIABLE
                      ? argument_for(e->variable.binder, binding, call->operands)
                      : lower_leaf(l, e);
    if (wire_type) {
        next[-2] = ir_string(l->ir, l->wire_types);
        next[-1] = ir_string(l->ir, wire_type);
    }
    *next = ir_new(l->ir, arm, call->span, NULL);
    ir_primitive(l->ir, arm, call->span, primitive, operands);
    return *next;
}

/* What a trace calls a channel or a definition. It passes over a definition with no name. */
static const struct symbol *shown_name(const struct tyco_binder *binder) {
    return binder->made_up ? binder->title : binder->name;
}

/* Appends what a call comes to, given its statement with all that the source passes. */
static void finish_call(struct lowering *l, const struct tyco_call *call, struct ir_statement *s,
                        struct ir_arm *arm) {
    struct meaning target = l->meanings[call->target.binder->id];
    if (target.request)
        s->operands[s->count - 1] = lower_request(l, target.request, s, call->wire_type, arm);
    if (target.primitive && s->count == primitive_arity(target.primitive->primitive))
        ir_primitive(l->ir, arm, s->span, target.primitive->primitive, s->operands);
    else if (target.primitive)
        ir_call_primitive(l->ir, arm, s->span, target.primitive->primitive, s->operands);
    else
        ir_append(arm, s);
}

/* A primitive, or a request that a caller would make, belongs in the other site too. So such a call
 * gets a definition of its own to be launched. */
static void finish_spawn(struct lowering *l, const struct tyco_call *call, struct ir_statement *s,
                         struct ir_arm *arm) {
    struct meaning target = l->meanings[call->target.binder->id];
    struct ir_value *site = call->site
                                ? lower_expression(l, call->site, arm)
                                : ir_primitive(l->ir, arm, call->span, PRIMITIVE_site_child, NULL);
    if (!target.primitive && !target.request) {
        ir_launch(l->ir, arm, call->span, site, target.definition, s->operands);
        return;
    }
    struct ir_definition *wrapper =
        ir_define(l->ir, call->target.name, call->span, s->count - (target.request != NULL));
    ir_launch(l->ir, arm, call->span, site, wrapper, s->operands);
    for (uint32_t i = 0; i < wrapper->body.count; i++)
        s->operands[i] = wrapper->body.parameters[i];
    finish_call(l, call, s, &wrapper->body);
}

/* If `awaited`, makes a reply channel, passes it last and returns it. */
static struct ir_value *lower_call(struct lowering *l, const struct tyco_call *call, bool awaited,
                                   struct ir_arm *arm) {
    uint32_t count = (uint32_t)call->is_message + awaited, next = 0;
    for (const struct tyco_expression *e = call->arguments; e; e = e->next)
        count++;
    struct meaning target = l->meanings[call->target.binder->id];
    struct ir_statement *s = ir_statement(l->ir, call->is_message ? IR_SEND : IR_INSTANTIATE,
                                          call->span, count + (target.request != NULL));
    if (call->is_message) {
        s->operands[next++] = target.value;
        s->label = ir_label(l->ir, call->label.name, NULL);
        s->name = call->target.binder->made_up ? symbol_of(&l->ir->session->symbols, "(reply)")
                                               : call->target.name;
    } else {
        s->definition = target.definition;
    }
    for (const struct tyco_expression *e = call->arguments; e; e = e->next)
        s->operands[next++] = lower_expression(l, e, arm);
    struct ir_value *reply = NULL;
    if (awaited)
        reply = s->operands[next] = ir_new(l->ir, arm, call->span, NULL);
    if (call->spawns)
        finish_spawn(l, call, s, arm);
    else
        finish_call(l, call, s, arm);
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
        ir_bind(l->ir, body, count_binders(method->parameters));
        bind_parameters(l, method->parameters, body);
        push_process(l, method->body, body);
    }
    return s;
}

/* The part of a `branch`, `let` or `;` that waits for the answer on `channel`. */
static void lower_answer(struct lowering *l, const struct tyco_process *p, struct ir_value *channel,
                         struct ir_arm *arm) {
    lower_object(l, channel, p->branch.methods, p->span, arm)->name =
        ir_quote(l->ir, (struct span){p->span.start, p->branch.call.span.end},
                 p->kind == TYCO_SEQUENCE ? ";" : "");
}

/* A library's definition that only hands its parameters to a primitive is another name for it. So
 * the primitive runs at the user's own call, which is where its errors then point. */
static const struct tyco_binding *primitive_behind(const struct lowering *l,
                                                   const struct tyco_binding *binding) {
    if (!binding->body)
        return binding;
    const struct tyco_process *body = binding->body;
    bool ignores_reply =
        body->kind == TYCO_SEQUENCE && body->branch.methods->body->kind == TYCO_INACTION;
    const struct tyco_call *call = ignores_reply ? &body->branch.call : &body->call;
    if (!l->in_library || (body->kind != TYCO_CALL && !ignores_reply) || call->is_message ||
        call->spawns)
        return NULL;
    const struct tyco_binder *parameter = binding->parameters;
    for (const struct tyco_expression *e = call->arguments; e;
         e = e->next, parameter = parameter->next)
        if (!parameter || e->kind != TYCO_VARIABLE || e->variable.binder != parameter)
            return NULL;
    const struct tyco_binding *behind = l->meanings[call->target.binder->id].primitive;
    return parameter || (behind && ignores_reply && primitive_replies(behind->primitive)) ? NULL
                                                                                          : behind;
}

static bool is_parameter(const struct tyco_binder *binder, const struct tyco_binding *binding) {
    const struct tyco_binder *parameter = binding->parameters;
    while (parameter && parameter != binder)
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
    if (!l->in_library || binding->body->kind != TYCO_LET)
        return false;
    const struct tyco_call *call = &binding->body->branch.call;
    const struct tyco_binding *behind = l->meanings[call->target.binder->id].primitive;
    if (!behind || call->spawns || !primitive_has(behind->primitive, TRAIT_IN_ORDER))
        return false;
    for (const struct tyco_expression *e = call->arguments; e; e = e->next)
        if (e->kind == TYCO_VARIABLE ? !is_parameter(e->variable.binder, binding)
                                     : e->kind != TYCO_STRING)
            return false;
    return true;
}

static void lower_def(struct lowering *l, const struct tyco_binding *binding) {
    for (; binding; binding = binding->next) {
        if ((l->meanings[binding->name->id].primitive = primitive_behind(l, binding)))
            continue;
        bool requests = starts_with_request(l, binding);
        uint32_t count = count_binders(binding->parameters);
        struct ir_definition *definition =
            ir_define(l->ir, shown_name(binding->name), binding->name->span, count + requests);
        l->meanings[binding->name->id].request = requests ? binding : NULL;
        l->meanings[binding->name->id].definition = definition;
        bind_parameters(l, binding->parameters, &definition->body);
        if (requests)
            lower_answer(l, binding->body, definition->body.parameters[count], &definition->body);
        else
            push_process(l, binding->body, &definition->body);
    }
}

static void lower_if(struct lowering *l, const struct tyco_process *p, struct ir_arm *arm) {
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
static void lower_immediate(struct lowering *l, const struct tyco_process *p, struct ir_arm *arm) {
    if (p->kind == TYCO_NEW) {
        l->meanings[p->restriction.names->id].value = ir_variable(l->ir);
        push_process(l, p->restriction.body, arm);
    } else if (p->kind == TYCO_CALL) {
        struct ir_value *answer = lower_expression(l, p->call.arguments, arm);
        ir_append(arm,
                  ir_move(l->ir, p->span, l->meanings[p->call.target.binder->id].value, answer));
    } else {
        l->meanings[p->object.methods->parameters->id] = l->meanings[p->object.channel.binder->id];
        push_process(l, p->object.methods->body, arm);
    }
}

static bool is_immediate(const struct tyco_process *p) {
    return (p->kind == TYCO_NEW && p->restriction.names->immediate) ||
           (p->kind == TYCO_CALL && p->call.target.binder->immediate) ||
           (p->kind == TYCO_OBJECT && p->object.channel.binder->immediate);
}

static void lower_process(struct lowering *l, const struct tyco_process *p, struct ir_arm *arm) {
    switch (p->kind) {
    case TYCO_INACTION:
    case TYCO_JOIN:
    case TYCO_ANSWER:
        break;
    case TYCO_PARALLEL:
        push_process(l, p->parts, arm);
        break;
    case TYCO_CALL:
        lower_call(l, &p->call, false, arm);
        break;
    case TYCO_OBJECT:
        if (p->object.wait)
            lower_answer(l, p->object.wait, l->meanings[p->object.channel.binder->id].value, arm);
        else
            lower_object(l, l->meanings[p->object.channel.binder->id].value, p->object.methods,
                         p->span, arm);
        break;
    case TYCO_NAMING:
        l->meanings[p->naming.name->id].value = lower_expression(l, p->naming.value, arm);
        push_process(l, p->naming.body, arm);
        break;
    case TYCO_NEW:
        for (const struct tyco_binder *name = p->restriction.names; name; name = name->next)
            l->meanings[name->id].value = ir_new(l->ir, arm, name->span, shown_name(name));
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
        if (p->branch.unawaited) {
            lower_call(l, &p->branch.call, false, arm);
            push_process(l, p->branch.methods->body, arm);
            break;
        }
        lower_answer(l, p, lower_call(l, &p->branch.call, true, arm), arm);
        break;
    }
}

static void lower_file(struct lowering *l, const struct tyco_file *file, struct ir_arm *arm) {
    push_process(l, file->body, arm);
    while (l->processes.count) {
        struct pending_process next = VECTOR_POP(&l->processes);
        if (next.process->next)
            push_process(l, next.process->next, next.arm);
        if (is_immediate(next.process))
            lower_immediate(l, next.process, next.arm);
        else
            lower_process(l, next.process, next.arm);
    }
}

void lower_tyco(struct ir_program *ir, const struct tyco_program *program) {
    struct lowering l = {.ir = ir, .wire_types = program->wire_types};
    l.meanings = memory_allocate(program->binder_count, sizeof *l.meanings);
    l.meanings[program->io->id].value = ir_service(ir, &io_service);
    for (size_t i = 0; i < program->offers.count; i++)
        l.meanings[program->offered[i]->id].value = ir_offer(ir, &program->offers.items[i]);
    struct ir_arm *body = &ir_define(ir, NULL, program->io->span, 0)->body;
    if (program->primitives)
        lower_file(&l, program->primitives, body);
    for (const struct tyco_file *file = program->files; file; file = file->next) {
        l.in_library = file->next != NULL;
        body->span = file->body->span;
        lower_file(&l, file, body);
    }
    memory_free(l.meanings);
    VECTOR_FREE(&l.processes);
    VECTOR_FREE(&l.expressions);
    VECTOR_FREE(&l.values);
}
