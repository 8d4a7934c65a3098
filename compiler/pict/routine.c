/* A name bound by `def` is a routine: output to it is a direct call, with its tuple spread over
 * parameters. Only a use as a value makes a channel, with a server; no program can tell two such
 * channels apart. The routines of basics.pi are expanded where they are called, so that printing
 * keeps its written order, and errors and traces point at the user's own text. */
#include "compiler/pict/lowering.h"

#include "bytecode/program.h"
#include "support/buffer.h"

#include <string.h>

static void match_parameters(struct lowering *l, const struct routine *r, struct ir_value **values,
                             uint32_t count, struct ir_arm *arm) {
    const struct pict_node *pattern =
        r->spread ? pict_bare(r->abstraction->pattern)->items : r->abstraction->pattern;
    for (uint32_t i = 0; i < count; i++, pattern = pattern->next)
        pict_match(l, pattern, values[i], arm);
}

static const struct routine *builtin_routine(struct lowering *l,
                                             const struct pict_builtin *builtin) {
    struct routine r = {.builtin = builtin,
                        .arity = (uint32_t)strcspn(builtin->signature, ">@") + 1,
                        .spread = true,
                        .once = true};
    return arena_copy(&l->ir->session->arena, &r, sizeof r);
}

const struct routine *pict_routine_of(struct lowering *l, const struct pict_node *value) {
    value = pict_bare(value);
    if (value->kind != PICT_NAME)
        return NULL;
    struct target *meaning = &l->meanings[value->binder->id];
    if (value->binder->builtin && !meaning->routine)
        meaning->routine = builtin_routine(l, value->binder->builtin);
    return meaning->routine;
}

bool pict_is_immediate(const struct routine *r) {
    return r && !r->definition && (r->builtin || r->abstraction->body->is_result);
}

static void send_to_host(struct lowering *l, const struct pict_builtin *method,
                         struct ir_value **arguments, uint32_t count, struct span span,
                         struct ir_arm *arm) {
    ir_send(l->ir, arm, span, ir_offer(l->ir, method->offer),
            ir_label(l->ir, symbol_of(&l->ir->session->symbols, method->name), NULL), arguments,
            count);
}

/* `arguments` has room for a result channel. */
static struct ir_value *apply_builtin(struct lowering *l, const struct routine *r,
                                      struct ir_value **arguments, struct span span,
                                      struct ir_arm **arm) {
    const struct pict_builtin *b = r->builtin;
    uint32_t results = (uint32_t)strlen(b->signature) - r->arity;
    if (!b->is_primitive && !b->offer)
        return ir_operate(l->ir, *arm, span, b->opcode, arguments[0], arguments[1]);
    if (b->offer && !strchr(b->signature, '@')) {
        send_to_host(l, b, arguments, r->arity - 1, span, *arm);
        return ir_nothing(l->ir);
    }
    if (!b->offer && !primitive_replies(b->primitive)) {
        struct ir_value *result = ir_primitive(l->ir, *arm, span, b->primitive, arguments);
        return results ? result : ir_nothing(l->ir);
    }
    struct ir_value *reply = arguments[r->arity - 1] = ir_new(l->ir, *arm, span, NULL);
    if (b->offer)
        send_to_host(l, b, arguments, r->arity, span, *arm);
    else
        ir_primitive(l->ir, *arm, span, b->primitive, arguments);
    *arm = ir_receive(l->ir, *arm, span, reply, ir_plain_label(l->ir, NULL), results,
                      ir_quote(l->ir, span, ""));
    return results == 1 ? (*arm)->parameters[0]
                        : ir_tuple(l->ir, *arm, span, (*arm)->parameters, results);
}

struct ir_value *pict_apply_immediate(struct lowering *l, const struct routine *r,
                                      struct ir_value **arguments, struct span span,
                                      struct ir_arm **arm) {
    if (r->builtin)
        return apply_builtin(l, r, arguments, span, arm);
    struct span site = l->site;
    l->site = span;
    match_parameters(l, r, arguments, r->arity - 1, *arm);
    struct ir_value *result = pict_evaluate(l, r->abstraction->body->value, arm);
    l->site = site;
    return result;
}

static void call(struct lowering *l, const struct routine *r, struct ir_value **arguments,
                 struct span span, struct ir_arm *arm) {
    if (r->definition) {
        ir_instantiate(l->ir, arm, span, r->definition, arguments);
    } else if (pict_is_immediate(r)) {
        struct ir_value *reply = arguments[r->arity - 1],
                        *result = pict_apply_immediate(l, r, arguments, span, &arm);
        ir_send(l->ir, arm, span, reply, l->label, &result, 1);
    } else {
        struct span site = l->site;
        l->site = span;
        match_parameters(l, r, arguments, r->arity, arm);
        pict_process(l, r->abstraction->body, arm);
        l->site = site;
    }
}

void pict_deliver(struct lowering *l, struct target to, struct ir_value *value, struct span span,
                  struct ir_arm *arm) {
    if (!to.routine) {
        struct ir_statement *send = ir_send(l->ir, arm, span, to.value, l->label, &value, 1);
        if (pict_is_machinery(l, to.name))
            send->hidden = true;
        else if (l->watched)
            send->quoted = ir_quote(l->ir, span, "");
        else
            send->name = to.name;
        return;
    }
    struct ir_value **arguments = ir_values(l->ir, to.routine->arity);
    for (uint32_t i = 0; i < to.routine->arity; i++)
        arguments[i] = to.routine->spread ? ir_select(l->ir, arm, span, value, i) : value;
    call(l, to.routine, arguments, span, arm);
}

void pict_deliver_tuple(struct lowering *l, struct target to, struct ir_value **items,
                        uint32_t count, struct span span, struct ir_arm *arm) {
    if (to.routine && to.routine->spread)
        call(l, to.routine, items, span, arm);
    else
        pict_deliver(l, to, ir_tuple(l->ir, arm, span, items, count), span, arm);
}

struct ir_value *pict_serve(struct lowering *l, struct ir_value *channel,
                            const struct pict_node *abstraction, struct target to, struct span span,
                            struct ir_arm *arm) {
    struct ir_definition *server = ir_define(l->ir, NULL, span, 1);
    struct ir_value **self = server->body.parameters;
    struct ir_arm *method = ir_receive(l->ir, &server->body, span, *self, l->label, 1, NULL);
    if (abstraction) {
        pict_match(l, abstraction->pattern, method->parameters[0], method);
        pict_process(l, abstraction->body, method);
    } else {
        pict_deliver(l, to, method->parameters[0], span, method);
    }
    ir_instantiate(l->ir, method, span, server, self);
    ir_instantiate(l->ir, arm, span, server, &channel);
    return channel;
}

struct ir_value *pict_value_of(struct lowering *l, struct target target, struct span span,
                               struct ir_arm *arm) {
    return target.routine
               ? pict_serve(l, ir_new(l->ir, arm, span, target.name), NULL, target, span, arm)
               : target.value;
}

bool pict_answers_once(struct lowering *l, const struct pict_node *node) {
    node = pict_bare(node);
    if (node->kind == PICT_IF)
        return pict_answers_once(l, node->then) && pict_answers_once(l, node->otherwise);
    if (node->kind == PICT_BLOCK)
        return pict_answers_once(l, node->rest);
    const struct routine *callee =
        node->kind == PICT_APPLICATION ? pict_routine_of(l, node->callee) : NULL;
    return node->kind != PICT_APPLICATION || node->own_reply || (callee && callee->once);
}

static const struct symbol *call_form(struct lowering *l, const struct symbol *name,
                                      const struct routine *r) {
    struct buffer form = {0};
    buffer_format(&form, "%s!%s", name->text, r->spread ? "[" : "");
    for (uint32_t i = 0; i < r->arity; i++)
        buffer_add_text(&form, i ? " " FORM_SHOW : FORM_SHOW);
    buffer_add_text(&form, r->spread ? "]" : "");
    const struct symbol *symbol = symbol_of(&l->ir->session->symbols, form.bytes);
    buffer_free(&form);
    return symbol;
}

/* Machinery gets no name, which keeps it out of traces. */
static struct ir_definition *declare(struct lowering *l, const struct pict_node *variable,
                                     const struct routine *r) {
    struct ir_definition *definition = ir_define(l->ir, NULL, variable->span, r->arity);
    if (!pict_is_machinery(l, variable->name)) {
        definition->name = variable->name;
        definition->form = call_form(l, variable->name, r);
    }
    return definition;
}

/* Whether a function only hands names and strings to a primitive that replies about a file or a
 * socket. It is expanded where it is called, so that such requests keep their written order. */
static bool only_requests(const struct pict_node *body) {
    const struct pict_node *call = body->is_result ? pict_bare(body->value) : NULL;
    if (!call || call->kind != PICT_APPLICATION || pict_bare(call->callee)->kind != PICT_NAME)
        return false;
    for (const struct pict_node *item = call->items; item; item = item->next)
        if (pict_bare(item)->kind != PICT_NAME && pict_bare(item)->kind != PICT_STRING)
            return false;
    const struct pict_builtin *b = pict_bare(call->callee)->binder->builtin;
    return b && b->is_primitive && primitive_has(b->primitive, TRAIT_IN_ORDER);
}

void pict_define(struct lowering *l, const struct pict_node *list) {
    for (const struct pict_node *d = list; d; d = d->next) {
        const struct pict_node *pattern = pict_bare(d->abstraction->pattern),
                               *body = d->abstraction->body;
        struct routine *r = ARENA_NEW(&l->ir->session->arena, struct routine);
        r->abstraction = d->abstraction;
        r->spread = pattern->kind == PICT_TUPLE_PATTERN;
        r->arity = r->spread ? pict_count(pattern->items) : 1;
        r->definition = l->in_basics || only_requests(body) ? NULL : declare(l, d->variable, r);
        l->meanings[d->variable->id] = (struct target){.routine = r};
        r->once = body->is_result; /* assumed of recursive calls while the body is examined */
        r->once = r->once && pict_answers_once(l, body->value);
    }
    for (const struct pict_node *d = list; d; d = d->next) {
        const struct routine *r = l->meanings[d->variable->id].routine;
        if (!r->definition)
            continue;
        struct ir_arm *body = &r->definition->body;
        match_parameters(l, r, body->parameters, r->arity, body);
        pict_process(l, d->abstraction->body, body);
    }
}
