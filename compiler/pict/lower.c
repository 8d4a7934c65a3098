/* From checked Pict to the intermediate form.
 *
 * A message holds one value, which may be a tuple; a record is a tuple too, and packages and `rec`
 * leave no trace. Evaluating a value may have to wait, which moves `*arm` on into the object that
 * waits. */
#include "compiler/pict/lower.h"

#include "bytecode/program.h"
#include "support/buffer.h"
#include "support/deep.h"
#include "support/memory.h"

#include <string.h>

/* A function that is known at compile time: a name bound by `def`, or a built-in. */
struct routine {
    const struct pict_builtin *builtin;
    const struct pict_node *abstraction;
    struct ir_definition *definition; /* if it is neither built in nor expanded */
    uint32_t arity;
    bool spread; /* its parameters are the items of the tuple that it takes */
    bool once;   /* applied, it answers no more than once */
};

/* What a name stands for, or where a value is sent. */
struct target {
    struct ir_value *value;
    const struct routine *routine;
    const struct symbol *name;
};

struct lowering {
    struct ir_program *ir;
    const struct pict_program *program;
    struct target *meanings;      /* by the id of a name's binder */
    const struct ir_label *label; /* of every message */
    bool in_basics, in_prelude;
    bool watched;            /* sends quote their source */
    struct span expanded_at; /* the call being expanded, if there is one */
};

static struct span place_of(const struct lowering *l, const struct pict_node *node) {
    return l->expanded_at.end ? l->expanded_at : node->span;
}

/* Looks through the values and patterns that only matter to types. */
static const struct pict_node *without_types(const struct pict_node *node) {
    while (node->kind == PICT_ANNOTATION || node->kind == PICT_PACKAGE || node->kind == PICT_FOLD ||
           node->kind == PICT_PACKAGE_PATTERN || node->kind == PICT_REC_PATTERN)
        node = node->inner;
    return node;
}

/* Whether the name is one of the prelude's internal ones, which end with ' and are left out of
 * traces and charts. */
static bool is_machinery(const struct lowering *l, const struct symbol *name) {
    return l->in_prelude && name && name->text[name->length - 1] == '\'';
}

static void match(struct lowering *l, const struct pict_node *pattern, struct ir_value *value,
                  struct ir_arm *arm);
static struct ir_value *evaluate(struct lowering *l, const struct pict_node *node,
                                 struct ir_arm **arm);
static void lower_process(struct lowering *l, const struct pict_node *node, struct ir_arm *arm);

/* ---- Routines ----
 *
 * A name bound by `def` is a routine: output to it is a direct call, with its tuple spread over
 * parameters. Only a use as a value makes a channel, with a server; no program can tell two such
 * channels apart. The routines of basics.pi are expanded where they are called, so that printing
 * keeps its written order, and errors and traces point at the user's own text. */

static void match_parameters(struct lowering *l, const struct routine *r, struct ir_value **values,
                             uint32_t count, struct ir_arm *arm) {
    const struct pict_node *pattern =
        r->spread ? without_types(r->abstraction->pattern)->items : r->abstraction->pattern;
    for (uint32_t i = 0; i < count; i++, pattern = pattern->next)
        match(l, pattern, values[i], arm);
}

static const struct routine *builtin_routine(struct lowering *l,
                                             const struct pict_builtin *builtin) {
    struct routine r = {.builtin = builtin,
                        .arity = (uint32_t)strcspn(builtin->signature, ">@") + 1,
                        .spread = true,
                        .once = true};
    return arena_copy(&l->ir->session->arena, &r, sizeof r);
}

static const struct routine *routine_of(struct lowering *l, const struct pict_node *value) {
    value = without_types(value);
    if (value->kind != PICT_NAME)
        return NULL;
    struct target *meaning = &l->meanings[value->binder->id];
    if (value->binder->builtin && !meaning->routine)
        meaning->routine = builtin_routine(l, value->binder->builtin);
    return meaning->routine;
}

/* Whether applying it gives a value on the spot, with no result channel. */
static bool is_immediate(const struct routine *r) {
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

static struct ir_value *apply_immediate(struct lowering *l, const struct routine *r,
                                        struct ir_value **arguments, struct span span,
                                        struct ir_arm **arm) {
    if (r->builtin)
        return apply_builtin(l, r, arguments, span, arm);
    struct span site = l->expanded_at;
    l->expanded_at = span;
    match_parameters(l, r, arguments, r->arity - 1, *arm);
    struct ir_value *result = evaluate(l, r->abstraction->body->value, arm);
    l->expanded_at = site;
    return result;
}

static void call(struct lowering *l, const struct routine *r, struct ir_value **arguments,
                 struct span span, struct ir_arm *arm) {
    if (r->definition) {
        ir_instantiate(l->ir, arm, span, r->definition, arguments);
    } else if (is_immediate(r)) {
        struct ir_value *reply = arguments[r->arity - 1],
                        *result = apply_immediate(l, r, arguments, span, &arm);
        ir_send(l->ir, arm, span, reply, l->label, &result, 1);
    } else {
        struct span site = l->expanded_at;
        l->expanded_at = span;
        match_parameters(l, r, arguments, r->arity, arm);
        lower_process(l, r->abstraction->body, arm);
        l->expanded_at = site;
    }
}

static void deliver(struct lowering *l, struct target to, struct ir_value *value, struct span span,
                    struct ir_arm *arm) {
    if (!to.routine) {
        struct ir_statement *send = ir_send(l->ir, arm, span, to.value, l->label, &value, 1);
        if (is_machinery(l, to.name))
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

static void deliver_tuple(struct lowering *l, struct target to, struct ir_value **items,
                          uint32_t count, struct span span, struct ir_arm *arm) {
    if (to.routine && to.routine->spread)
        call(l, to.routine, items, span, arm);
    else
        deliver(l, to, ir_tuple(l->ir, arm, span, items, count), span, arm);
}

/* Starts a replicated input, whose body is the abstraction or else a call of `to`. */
static struct ir_value *serve(struct lowering *l, struct ir_value *channel,
                              const struct pict_node *abstraction, struct target to,
                              struct span span, struct ir_arm *arm) {
    struct ir_definition *server = ir_define(l->ir, NULL, span, 1);
    struct ir_value **self = server->body.parameters;
    struct ir_arm *method = ir_receive(l->ir, &server->body, span, *self, l->label, 1, NULL);
    if (abstraction) {
        match(l, abstraction->pattern, method->parameters[0], method);
        lower_process(l, abstraction->body, method);
    } else {
        deliver(l, to, method->parameters[0], span, method);
    }
    ir_instantiate(l->ir, method, span, server, self);
    ir_instantiate(l->ir, arm, span, server, &channel);
    return channel;
}

static struct ir_value *value_of(struct lowering *l, struct target target, struct span span,
                                 struct ir_arm *arm) {
    return target.routine ? serve(l, ir_new(l->ir, arm, span, target.name), NULL, target, span, arm)
                          : target.value;
}

static bool answers_once(struct lowering *l, const struct pict_node *node) {
    node = without_types(node);
    if (node->kind == PICT_IF)
        return answers_once(l, node->then) && answers_once(l, node->otherwise);
    if (node->kind == PICT_BLOCK)
        return answers_once(l, node->rest);
    const struct routine *callee =
        node->kind == PICT_APPLICATION ? routine_of(l, node->callee) : NULL;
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
    if (!is_machinery(l, variable->name)) {
        definition->name = variable->name;
        definition->form = call_form(l, variable->name, r);
    }
    return definition;
}

/* Whether a function only hands names and strings to a primitive that replies about a file or a
 * socket. It is expanded where it is called, so that such requests keep their written order. */
static bool only_requests(const struct pict_node *body) {
    const struct pict_node *call = body->is_result ? without_types(body->value) : NULL;
    if (!call || call->kind != PICT_APPLICATION || without_types(call->callee)->kind != PICT_NAME)
        return false;
    for (const struct pict_node *item = call->items; item; item = item->next)
        if (without_types(item)->kind != PICT_NAME && without_types(item)->kind != PICT_STRING)
            return false;
    const struct pict_builtin *b = without_types(call->callee)->binder->builtin;
    return b && b->is_primitive && primitive_has(b->primitive, TRAIT_IN_ORDER);
}

static void define_routines(struct lowering *l, const struct pict_node *list) {
    for (const struct pict_node *d = list; d; d = d->next) {
        const struct pict_node *pattern = without_types(d->abstraction->pattern),
                               *body = d->abstraction->body;
        struct routine *r = ARENA_NEW(&l->ir->session->arena, struct routine);
        r->abstraction = d->abstraction;
        r->spread = pattern->kind == PICT_TUPLE_PATTERN;
        r->arity = r->spread ? pict_count(pattern->items) : 1;
        r->definition = l->in_basics || only_requests(body) ? NULL : declare(l, d->variable, r);
        l->meanings[d->variable->id] = (struct target){.routine = r};
        r->once = body->is_result; /* assumed of recursive calls while the body is examined */
        r->once = r->once && answers_once(l, body->value);
    }
    for (const struct pict_node *d = list; d; d = d->next) {
        const struct routine *r = l->meanings[d->variable->id].routine;
        if (!r->definition)
            continue;
        struct ir_arm *body = &r->definition->body;
        match_parameters(l, r, body->parameters, r->arity, body);
        lower_process(l, d->abstraction->body, body);
    }
}

/* ---- Patterns, values, processes and declarations ---- */

static void declarations(struct lowering *l, const struct pict_node *list, struct ir_arm **arm);

static struct ir_value *receive(struct lowering *l, struct ir_value *channel, struct span span,
                                const struct symbol *awaiting, struct ir_arm **arm) {
    *arm = ir_receive(l->ir, *arm, span, channel, l->label, 1, awaiting);
    return (*arm)->parameters[0];
}

static void match(struct lowering *l, const struct pict_node *pattern, struct ir_value *value,
                  struct ir_arm *arm) {
    pattern = without_types(pattern);
    if (pattern->kind == PICT_VARIABLE) {
        l->meanings[pattern->id] = (struct target){value, NULL, pattern->name};
        if (pattern->inner)
            match(l, pattern->inner, value, arm);
    }
    uint32_t i = 0;
    for (const struct pict_node *item = pattern->items; item; item = item->next, i++) {
        bool is_field = item->kind == PICT_FIELD;
        match(l, is_field ? item->content : item,
              ir_select(l->ir, arm, place_of(l, item), value, is_field ? item->index : i), arm);
    }
}

static struct target target_of(struct lowering *l, const struct pict_node *value,
                               struct ir_arm **arm) {
    const struct routine *routine = routine_of(l, value);
    bool named =
        without_types(value)->kind == PICT_NAME || without_types(value)->kind == PICT_PROJECTION;
    return (struct target){routine ? NULL : evaluate(l, value, arm), routine,
                           named ? without_types(value)->name : NULL};
}

static struct ir_value *channel(struct lowering *l, const struct symbol *name, struct span span,
                                struct ir_arm *arm) {
    return ir_new(l->ir, arm, span,
                  is_machinery(l, name) ? symbol_of(&l->ir->session->symbols, "(prelude)") : name);
}

static struct ir_value *abstract(struct lowering *l, const struct pict_node *node,
                                 const struct symbol *name, struct ir_arm *arm) {
    struct span span = place_of(l, node);
    return serve(l, channel(l, name, span, arm), node, (struct target){0}, span, arm);
}

/* Evaluates the items of a tuple, record or application. The list has room for a reply channel at
 * its end. A field that is an abstraction gives its name to the channel, for traces. */
static struct ir_value **evaluate_items(struct lowering *l, const struct pict_node *item,
                                        struct ir_arm **arm) {
    struct ir_value **values = ir_values(l->ir, pict_count(item) + 1), **next = values;
    for (; item; item = item->next)
        *next++ = item->kind != PICT_FIELD ? evaluate(l, item, arm)
                  : item->content->kind == PICT_ABSTRACTION
                      ? abstract(l, item->content, item->name, *arm)
                      : evaluate(l, item->content, arm);
    return values;
}

/* Calls a function. With no `reply`, waits for one result and returns it. If `reply` is a channel,
 * the callee answers there directly. If it is a routine, a new channel forwards every answer to it,
 * and the first answer is awaited, so that --stuck can tell if it never comes. */
static struct ir_value *apply(struct lowering *l, const struct pict_node *node,
                              const struct target *reply, struct ir_arm **arm) {
    struct span span = place_of(l, node);
    struct target callee = target_of(l, node->callee, arm);
    struct ir_value **arguments = evaluate_items(l, node->items, arm);
    if (is_immediate(callee.routine))
        return apply_immediate(l, callee.routine, arguments, span, arm);
    uint32_t count = pict_count(node->items);
    bool direct = reply && !reply->routine;
    struct ir_value *result = arguments[count] =
        direct ? reply->value : ir_new(l->ir, *arm, span, NULL);
    deliver_tuple(l, callee, arguments, count + 1, span, *arm);
    struct ir_value *first =
        direct ? NULL : receive(l, result, span, ir_quote(l->ir, span, ""), arm);
    if (reply && !direct) {
        deliver(l, *reply, first, span, *arm);
        serve(l, result, NULL, *reply, span, *arm);
    }
    return first;
}

/* An `if` that is a value. Both branches assign to one variable; but if either has to wait, both
 * send to a new channel, and what follows waits there. */
static struct ir_value *choose(struct lowering *l, const struct pict_node *node,
                               struct ir_arm **arm) {
    struct span span = place_of(l, node);
    struct ir_statement *s = ir_if(l->ir, span, evaluate(l, node->condition, arm));
    struct ir_arm *ends[] = {&s->arms[IR_THEN], &s->arms[IR_ELSE]};
    struct ir_value *values[2];
    values[0] = evaluate(l, node->then, &ends[0]);
    values[1] = evaluate(l, node->otherwise, &ends[1]);
    bool waited = ends[0] != &s->arms[IR_THEN] || ends[1] != &s->arms[IR_ELSE];
    struct ir_value *joint = waited ? ir_new(l->ir, *arm, span, NULL) : ir_variable(l->ir);
    ir_append(*arm, s);
    for (int i = 0; i < 2; i++)
        if (waited)
            ir_send(l->ir, ends[i], span, joint, l->label, &values[i], 1)->hidden = true;
        else
            ir_append(ends[i], ir_move(l->ir, span, joint, values[i]));
    return waited ? receive(l, joint, span, NULL, arm) : joint;
}

static struct ir_value *extend(struct lowering *l, const struct pict_node *node,
                               struct ir_arm **arm) {
    struct ir_value *record = evaluate(l, node->record, arm),
                    *added = evaluate(l, node->field->content, arm);
    uint32_t count = node->width + (node->index == node->width);
    struct ir_value **fields = ir_values(l->ir, count);
    for (uint32_t i = 0; i < count; i++)
        fields[i] = i == node->index ? added : ir_select(l->ir, *arm, place_of(l, node), record, i);
    return ir_tuple(l->ir, *arm, place_of(l, node), fields, count);
}

static struct ir_value *evaluate(struct lowering *l, const struct pict_node *node,
                                 struct ir_arm **arm) {
    node = without_types(node);
    struct span span = place_of(l, node);
    switch (node->kind) {
    case PICT_NAME:
        return value_of(
            l,
            (struct target){l->meanings[node->binder->id].value, routine_of(l, node), node->name},
            span, *arm);
    case PICT_INTEGER:
    case PICT_CHARACTER:
        return ir_integer(l->ir, node->number);
    case PICT_BOOLEAN:
        return ir_boolean(l->ir, node->number);
    case PICT_STRING:
        return ir_string(l->ir, node->name);
    case PICT_TUPLE:
    case PICT_RECORD: {
        struct ir_value **items = evaluate_items(l, node->items, arm);
        return ir_tuple(l->ir, *arm, span, items, pict_count(node->items));
    }
    case PICT_WITH:
        return extend(l, node, arm);
    case PICT_PROJECTION: {
        struct ir_value *record = evaluate(l, node->record, arm);
        return ir_select(l->ir, *arm, span, record, node->index);
    }
    case PICT_APPLICATION:
        return apply(l, node, NULL, arm);
    case PICT_ABSTRACTION:
        return abstract(l, node, symbol_of(&l->ir->session->symbols, "(abstraction)"), *arm);
    case PICT_IF:
        return choose(l, node, arm);
    default:
        declarations(l, node->items, arm);
        return evaluate(l, node->rest, arm);
    }
}

/* Lowers `to!node`. If the value ends in an application, `to` becomes its reply channel: a callee
 * may answer many times, and every answer must arrive. So a tail call also takes no space. */
static void evaluate_to(struct lowering *l, const struct pict_node *node, struct target to,
                        struct span span, struct ir_arm *arm) {
    node = without_types(node);
    if (node->kind == PICT_IF) {
        struct ir_value *test = evaluate(l, node->condition, &arm);
        struct ir_statement *s = ir_append(arm, ir_if(l->ir, place_of(l, node), test));
        evaluate_to(l, node->then, to, span, &s->arms[IR_THEN]);
        evaluate_to(l, node->otherwise, to, span, &s->arms[IR_ELSE]);
    } else if (node->kind == PICT_BLOCK) {
        declarations(l, node->items, &arm);
        evaluate_to(l, node->rest, to, span, arm);
    } else if (node->kind == PICT_TUPLE) {
        struct ir_value **items = evaluate_items(l, node->items, &arm);
        deliver_tuple(l, to, items, pict_count(node->items), span, arm);
    } else if (node->kind == PICT_APPLICATION && !node->own_reply &&
               !is_immediate(routine_of(l, node->callee)) &&
               !(to.routine && answers_once(l, node))) {
        apply(l, node, &to, &arm);
    } else {
        struct ir_value *value = evaluate(l, node, &arm);
        deliver(l, to, value, span, arm);
    }
}

static void input(struct lowering *l, const struct pict_node *node, struct ir_arm *arm) {
    struct target from = target_of(l, node->channel, &arm);
    if (node->number) {
        serve(l, from.value, node->abstraction, from, place_of(l, node), arm);
        return;
    }
    struct ir_value *value = receive(l, from.value, place_of(l, node), NULL, &arm);
    match(l, node->abstraction->pattern, value, arm);
    lower_process(l, node->abstraction->body, arm);
}

static void lower_process(struct lowering *l, const struct pict_node *node, struct ir_arm *arm) {
    if (node->kind == PICT_OUTPUT) {
        struct target to = target_of(l, node->channel, &arm);
        evaluate_to(l, node->value, to, place_of(l, node), arm);
    } else if (node->kind == PICT_INPUT) {
        input(l, node, arm);
    } else if (node->kind == PICT_IF) {
        struct ir_value *test = evaluate(l, node->condition, &arm);
        struct ir_statement *s = ir_append(arm, ir_if(l->ir, place_of(l, node), test));
        lower_process(l, node->then, &s->arms[IR_THEN]);
        lower_process(l, node->otherwise, &s->arms[IR_ELSE]);
    } else if (node->kind == PICT_BLOCK) {
        declarations(l, node->items, &arm);
        lower_process(l, node->rest, arm);
    } else {
        for (const struct pict_node *part = node->items; part; part = part->next)
            lower_process(l, part, arm);
    }
}

static void val(struct lowering *l, const struct pict_node *node, struct ir_arm **arm) {
    const struct pict_node *pattern = without_types(node->pattern);
    const struct routine *routine = routine_of(l, node->value);
    if (routine && pattern->kind == PICT_VARIABLE && !pattern->inner) {
        l->meanings[pattern->id] = (struct target){.routine = routine};
    } else {
        struct ir_value *value = evaluate(l, node->value, arm);
        match(l, pattern, value, *arm);
    }
}

static void declarations(struct lowering *l, const struct pict_node *list, struct ir_arm **arm) {
    for (const struct pict_node *d = list; d; d = d->next)
        switch (d->kind) {
        case PICT_NEW:
            match(l, d->variable, channel(l, d->variable->name, place_of(l, d->variable), *arm),
                  *arm);
            break;
        case PICT_VAL:
            val(l, d, arm);
            break;
        case PICT_SEQUENCE:
            evaluate(l, d->value, arm);
            break;
        case PICT_RUN:
            lower_process(l, d->process, *arm);
            break;
        case PICT_DEF:
            define_routines(l, d->items);
            break;
        case PICT_LOCAL:
            declarations(l, d->hidden, arm);
            declarations(l, d->items, arm);
            break;
        case PICT_IMPORT:
            declarations(l, d->number ? d->file->items : NULL, arm);
            break;
        default:
            break;
        }
}

static void lower_program(void *lowering) {
    struct lowering *l = lowering;
    struct ir_arm *arm = &ir_define(l->ir, NULL, l->program->main->span, 0)->body;
    l->in_basics = true;
    declarations(l, l->program->basics->items, &arm);
    l->in_basics = false;
    l->in_prelude = true;
    declarations(l, l->program->prelude->items, &arm);
    l->in_prelude = false;
    declarations(l, l->program->main->items, &arm);
}

void lower_pict(struct ir_program *ir, const struct pict_program *program, bool watched) {
    struct lowering l = {
        .ir = ir, .program = program, .watched = watched, .label = ir_plain_label(ir, FORM_SHOW)};
    l.meanings = memory_allocate(program->node_count, sizeof *l.meanings);
    deep_call(lower_program, &l, &ir->session->sources);
    memory_free(l.meanings);
    ir->short_turns = true;
}
