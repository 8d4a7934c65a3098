/* Turns a desugared program into the intermediate form. Each process appends its statements to an
 * arm. What remains to be lowered waits on a stack, leftmost on top, so statements keep their
 * written order and depth costs no C stack. */
#include "compiler/tyco/lower.h"

#include "compiler/tyco/lowering.h"
#include "support/memory.h"

/* For a variable. Binders are told apart by their ids, since desugaring copies some. */
static uint32_t binder_id(const struct lowering *l, const struct tyco_node *e) {
    return desugared_binder(l->program, &e->variable)->id;
}

static const struct ir_service_method io_methods[] = {
    {"getb", PRIMITIVE_get_boolean}, {"geti", PRIMITIVE_get_integer},
    {"gets", PRIMITIVE_get_string},  {"putb", PRIMITIVE_put_boolean},
    {"puti", PRIMITIVE_put_integer}, {"puts", PRIMITIVE_put_string},
};
static const struct ir_service io_service = {"io", COUNT_OF(io_methods), io_methods, NULL};

static void push_process(struct lowering *l, const struct tyco_node *process, struct ir_arm *arm) {
    VECTOR_PUSH(&l->processes, {.process = process, .arm = arm});
}

static void bind_parameters(struct lowering *l, const struct tyco_binder *binder,
                            const struct ir_arm *arm) {
    for (uint32_t i = 0; binder; binder = binder->next)
        l->meanings[binder->id].value = arm->parameters[i++];
}

/* Leaves the body of a definition or a method for later, behind any patterns of its parameters. */
static void push_body(struct lowering *l, const struct tyco_abstraction *code, struct ir_arm *arm) {
    const struct match *match = l->program->facts->by_id[code->id].match;
    bind_parameters(l, code->parameters, arm);
    if (match)
        lower_match(l, match, &(struct tyco_method){.code = *code}, arm->parameters,
                    ir_quote(l->ir, match->span, ""), arm);
    else
        push_process(l, code->body, arm);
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
                                           : lower_expression(l, e, arm);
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
static void finish_call(struct lowering *l, struct meaning target, const struct symbol *wire_type,
                        struct ir_statement *s, struct ir_arm *arm) {
    if (target.request)
        s->operands[s->count - 1] = lower_request(l, target.request, s, wire_type, arm);
    if (target.primitive && s->count == primitive_arity(target.primitive->primitive))
        ir_primitive(l->ir, arm, s->span, target.primitive->primitive, s->operands);
    else if (target.primitive)
        ir_call_primitive(l->ir, arm, s->span, target.primitive->primitive, s->operands);
    else
        ir_append(arm, s);
}

/*     def Server(self) = self?(x, ...) = Server[self] | Definition[x, ...]     */
struct ir_value *lower_function(struct lowering *l, const struct tyco_binder *name,
                                struct span span, struct ir_arm *arm) {
    struct meaning target = l->meanings[name->id];
    struct ir_definition *server = ir_define(l->ir, NULL, span, 1);
    struct ir_value **self = server->body.parameters;
    struct ir_arm *method = ir_receive(l->ir, &server->body, span, *self,
                                       ir_plain_label(l->ir, NULL), target.arity, NULL);
    ir_instantiate(l->ir, method, span, server, self);
    struct ir_statement *s =
        ir_statement(l->ir, IR_INSTANTIATE, span, target.arity + (target.request != NULL));
    s->definition = target.definition;
    for (uint32_t i = 0; i < target.arity; i++)
        s->operands[i] = method->parameters[i];
    finish_call(l, target, NULL, s, method);
    struct ir_value *function = ir_new(l->ir, arm, span, name->name);
    ir_instantiate(l->ir, arm, span, server, &function);
    return function;
}

/* What a trace calls the channel that a message goes to. */
static const struct symbol *target_name(const struct lowering *l, const struct tyco_use *target) {
    const struct made_up *made = made_up_of(l->program, target->id);
    return !made            ? target->name
           : made->receives ? ir_quote(l->ir, target->span, "")
                            : symbol_of(&l->ir->session->symbols, "(reply)");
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
    finish_call(l, target, fact_of(l, n).wire_type, s, &wrapper->body);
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
        s->name = target_name(l, &call->target);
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
        finish_call(l, target, fact_of(l, n).wire_type, s, arm);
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
        ir_bind(l->ir, body, tyco_binder_count(method->code.parameters));
        push_body(l, &method->code, body);
    }
    return s;
}

static const struct symbol *quote_wait(struct lowering *l, const struct tyco_node *p) {
    return ir_quote(l->ir, (struct span){p->span.start, tyco_source_span(p).end},
                    p->kind == TYCO_SEQUENCE ? ";" : "");
}

/* The part of a `branch`, `let` or `;` that waits for the answer on `channel`. */
static void lower_answer(struct lowering *l, const struct tyco_node *p, struct ir_value *channel,
                         struct ir_arm *arm) {
    const struct match *match = fact_of(l, p).match;
    if (match)
        lower_match(l, match, p->wait.cases, &channel, quote_wait(l, p), arm);
    else
        lower_object(l, channel, p->wait.cases, p->span, arm)->name = quote_wait(l, p);
}

static void lower_values(struct lowering *l, const struct tyco_node *p, struct ir_arm *arm) {
    const struct match *match = fact_of(l, p).match;
    struct ir_value **roots = ir_values(l->ir, match->root_count), **next = roots;
    for (const struct tyco_node *e = p->wait.source; e; e = e->next)
        *next++ = lower_expression(l, e, arm);
    lower_match(l, match, p->wait.cases, roots, quote_wait(l, match->wait), arm);
}

/* A library's definition that only hands its parameters to a primitive is another name for it. So
 * the primitive runs at the user's own call, which is where its errors then point. */
static const struct tyco_binding *primitive_behind(const struct lowering *l,
                                                   const struct tyco_binding *binding) {
    if (!binding->code.body)
        return binding;
    if (l->program->facts->by_id[binding->code.id].match)
        return NULL;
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
        binding->code.body->wait.source->kind != TYCO_CALL ||
        l->program->facts->by_id[binding->code.id].match)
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

static void declare(struct lowering *l, const struct tyco_binding *binding) {
    struct meaning *meaning = &l->meanings[binding->name->id];
    meaning->arity = binding->code.body ? tyco_binder_count(binding->code.parameters)
                                        : primitive_arity(binding->primitive) +
                                              !primitive_replies(binding->primitive);
    if ((meaning->primitive = primitive_behind(l, binding)))
        return;
    meaning->request = starts_with_request(l, binding) ? binding : NULL;
    meaning->definition = ir_define(l->ir, shown_name(l, binding->name), binding->name->span,
                                    meaning->arity + (meaning->request != NULL));
}

static void lower_binding(struct lowering *l, const struct tyco_binding *binding) {
    struct meaning meaning = l->meanings[binding->name->id];
    if (meaning.primitive)
        return;
    struct ir_arm *body = &meaning.definition->body;
    if (meaning.request) {
        bind_parameters(l, binding->code.parameters, body);
        lower_answer(l, binding->code.body, body->parameters[meaning.arity], body);
    } else {
        push_body(l, &binding->code, body);
    }
}

/* A run is declared as a whole, since a name in it may come from a later definition. */
static void lower_run(struct lowering *l, const struct tyco_node *first, struct ir_arm *arm) {
    const struct tyco_node *rest = first;
    for (bool goes_on = true; goes_on && rest->kind == TYCO_DEF; rest = rest->def.body) {
        goes_on = rest->def.omits_in && fact_of(l, first).looks_ahead;
        for (const struct tyco_binding *b = rest->def.bindings; b; b = b->next)
            declare(l, b);
    }
    push_process(l, rest, arm);
    for (const struct tyco_node *def = first; def != rest; def = def->def.body)
        for (const struct tyco_binding *b = def->def.bindings; b; b = b->next)
            lower_binding(l, b);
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
    } else if (source->kind != TYCO_CALL) {
        lower_values(l, p, arm);
    } else if (p->kind == TYCO_SEQUENCE && desugared_is_output(l->program, &source->call)) {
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
        lower_run(l, p, arm);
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
        if (next.in_case)
            bind_case(l, next.in_case, next.values);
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
    for (const struct tyco_arrival *a = desugared->facts->arrivals; a; a = a->next)
        if (a->label)
            ir_require_variant(ir, body->span, a->label, a->count);
        else
            ir_require_record(ir, a->fields, a->count);
    memory_free(l.meanings);
    VECTOR_FREE(&l.processes);
    VECTOR_FREE(&l.expressions);
    VECTOR_FREE(&l.values);
}
