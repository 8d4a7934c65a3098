/* A message holds one value, which may be a tuple; a record is a tuple too, and packages and `rec`
 * leave no trace. Evaluating a value may have to wait, which moves `*arm` on into the object that
 * waits.
 *
 * A name bound by `def` is a routine: output to it is a direct call, with its tuple spread over
 * parameters. Only a use as a value makes a channel, with a server; no program can tell two such
 * channels apart. The routines of basics.pi are expanded where they are called, so that printing
 * keeps its written order, and errors and traces point at the user's own text. */
#include "compiler/pict/lower.h"

#include "bytecode/program.h"
#include "support/buffer.h"
#include "support/deep.h"
#include "support/memory.h"

#include <string.h>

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
    struct target *meanings;    /* by binder */
    const struct symbol *label; /* of every message */
    bool in_basics;
    struct span site; /* of the call being expanded, if there is one */
};

static struct ir_value *evaluate(struct lowering *l, const struct pict_node *node,
                                 struct ir_arm **arm);
static void process(struct lowering *l, const struct pict_node *node, struct ir_arm *arm);
static void declarations(struct lowering *l, const struct pict_node *list, struct ir_arm **arm);

static struct span place(const struct lowering *l, const struct pict_node *node) {
    return l->site.end ? l->site : node->span;
}

static struct ir_value *receive(struct lowering *l, struct ir_value *channel, struct span span,
                                const struct symbol *awaiting, struct ir_arm **arm) {
    *arm = ir_receive(l->ir, *arm, span, channel, l->label, 1, awaiting);
    return (*arm)->parameters[0];
}

/* Looks through the values and patterns that only matter to types. */
static const struct pict_node *bare(const struct pict_node *node) {
    while (node->kind == PICT_ANNOTATION || node->kind == PICT_PACKAGE || node->kind == PICT_FOLD ||
           node->kind == PICT_PACKAGE_PATTERN || node->kind == PICT_REC_PATTERN)
        node = node->second;
    return node;
}

static void match(struct lowering *l, const struct pict_node *pattern, struct ir_value *value,
                  struct ir_arm *arm) {
    pattern = bare(pattern);
    if (pattern->kind == PICT_VARIABLE) {
        l->meanings[pattern->id] = (struct target){value, NULL, pattern->name};
        if (pattern->second)
            match(l, pattern->second, value, arm);
    }
    uint32_t i = 0;
    for (const struct pict_node *item = pattern->items; item; item = item->next, i++) {
        bool is_field = item->kind == PICT_FIELD;
        match(l, is_field ? item->first : item,
              ir_select(l->ir, arm, place(l, item), value, is_field ? item->index : i), arm);
    }
}

static void match_parameters(struct lowering *l, const struct routine *r, struct ir_value **values,
                             uint32_t count, struct ir_arm *arm) {
    const struct pict_node *pattern =
        r->spread ? bare(r->abstraction->first)->items : r->abstraction->first;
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
    value = bare(value);
    if (value->kind != PICT_NAME)
        return NULL;
    struct target *meaning = &l->meanings[value->binder->id];
    if (value->binder->builtin && !meaning->routine)
        meaning->routine = builtin_routine(l, value->binder->builtin);
    return meaning->routine;
}

static struct target target_of(struct lowering *l, const struct pict_node *value,
                               struct ir_arm **arm) {
    const struct routine *routine = routine_of(l, value);
    bool named = bare(value)->kind == PICT_NAME || bare(value)->kind == PICT_PROJECTION;
    return (struct target){routine ? NULL : evaluate(l, value, arm), routine,
                           named ? bare(value)->name : NULL};
}

/* Whether applying it gives a value on the spot, with no result channel. */
static bool is_immediate(const struct routine *r) {
    return r && !r->definition && (r->builtin || r->abstraction->second->is_result);
}

/* `arguments` has room for a result channel. */
static struct ir_value *apply_builtin(struct lowering *l, const struct routine *r,
                                      struct ir_value **arguments, struct span span,
                                      struct ir_arm **arm) {
    const struct pict_builtin *b = r->builtin;
    uint32_t results = (uint32_t)strlen(b->signature) - r->arity;
    if (!b->is_primitive)
        return ir_operate(l->ir, *arm, span, b->opcode, arguments[0], arguments[1]);
    if (!primitive_replies(b->primitive)) {
        struct ir_value *result = ir_primitive(l->ir, *arm, span, b->primitive, arguments);
        return results ? result : ir_nothing(l->ir);
    }
    struct ir_value *reply = arguments[r->arity - 1] = ir_new(l->ir, *arm, span, NULL);
    ir_primitive(l->ir, *arm, span, b->primitive, arguments);
    *arm = ir_receive(l->ir, *arm, span, reply, symbol_of(&l->ir->session->symbols, "val"), results,
                      ir_quote(l->ir, span, ""));
    return results == 1 ? (*arm)->parameters[0]
                        : ir_tuple(l->ir, *arm, span, (*arm)->parameters, results);
}

static struct ir_value *apply_immediate(struct lowering *l, const struct routine *r,
                                        struct ir_value **arguments, struct span span,
                                        struct ir_arm **arm) {
    if (r->builtin)
        return apply_builtin(l, r, arguments, span, arm);
    struct span site = l->site;
    l->site = span;
    match_parameters(l, r, arguments, r->arity - 1, *arm);
    struct ir_value *result = evaluate(l, r->abstraction->second->second, arm);
    l->site = site;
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
        struct span site = l->site;
        l->site = span;
        match_parameters(l, r, arguments, r->arity, arm);
        process(l, r->abstraction->second, arm);
        l->site = site;
    }
}

static void deliver(struct lowering *l, struct target to, struct ir_value *value, struct span span,
                    struct ir_arm *arm) {
    if (!to.routine) {
        ir_send(l->ir, arm, span, to.value, l->label, &value, 1)->name = to.name;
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
        match(l, abstraction->first, method->parameters[0], method);
        process(l, abstraction->second, method);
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

static struct ir_value *abstract(struct lowering *l, const struct pict_node *node,
                                 const struct symbol *name, struct ir_arm *arm) {
    struct span span = place(l, node);
    return serve(l, ir_new(l->ir, arm, span, name), node, (struct target){0}, span, arm);
}

/* Leaves room for one more. A method's channel is named after its field. */
static struct ir_value **evaluate_items(struct lowering *l, const struct pict_node *item,
                                        struct ir_arm **arm) {
    struct ir_value **values = ir_values(l->ir, pict_count(item) + 1), **next = values;
    for (; item; item = item->next)
        *next++ = item->kind != PICT_FIELD ? evaluate(l, item, arm)
                  : item->first->kind == PICT_ABSTRACTION
                      ? abstract(l, item->first, item->name, *arm)
                      : evaluate(l, item->first, arm);
    return values;
}

/* Sends the result to `reply`, or with none, waits for it and returns it. */
static struct ir_value *apply(struct lowering *l, const struct pict_node *node,
                              const struct target *reply, struct ir_arm **arm) {
    struct span span = place(l, node);
    struct target callee = target_of(l, node->first, arm);
    struct ir_value **arguments = evaluate_items(l, node->items, arm);
    if (is_immediate(callee.routine))
        return apply_immediate(l, callee.routine, arguments, span, arm);
    uint32_t count = pict_count(node->items);
    struct ir_value *channel = arguments[count] =
        reply ? value_of(l, *reply, span, *arm) : ir_new(l->ir, *arm, span, NULL);
    deliver_tuple(l, callee, arguments, count + 1, span, *arm);
    return reply ? NULL : receive(l, channel, span, ir_quote(l->ir, span, ""), arm);
}

/* The branches join through a channel only if one of them has had to wait. */
static struct ir_value *choose(struct lowering *l, const struct pict_node *node,
                               struct ir_arm **arm) {
    struct span span = place(l, node);
    struct ir_statement *s = ir_if(l->ir, span, evaluate(l, node->first, arm));
    struct ir_arm *ends[] = {&s->arms[0], &s->arms[1]};
    struct ir_value *values[2];
    values[0] = evaluate(l, node->second, &ends[0]);
    values[1] = evaluate(l, node->third, &ends[1]);
    bool waited = ends[0] != &s->arms[0] || ends[1] != &s->arms[1];
    struct ir_value *joint = waited ? ir_new(l->ir, *arm, span, NULL) : ir_variable(l->ir);
    ir_append(*arm, s);
    for (int i = 0; i < 2; i++)
        if (waited)
            ir_send(l->ir, ends[i], span, joint, l->label, &values[i], 1);
        else
            ir_append(ends[i], ir_move(l->ir, span, joint, values[i]));
    return waited ? receive(l, joint, span, NULL, arm) : joint;
}

static struct ir_value *extend(struct lowering *l, const struct pict_node *node,
                               struct ir_arm **arm) {
    struct ir_value *record = evaluate(l, node->first, arm),
                    *added = evaluate(l, node->second->first, arm);
    uint32_t count = node->width + (node->index == node->width);
    struct ir_value **fields = ir_values(l->ir, count);
    for (uint32_t i = 0; i < count; i++)
        fields[i] = i == node->index ? added : ir_select(l->ir, *arm, place(l, node), record, i);
    return ir_tuple(l->ir, *arm, place(l, node), fields, count);
}

static struct ir_value *evaluate(struct lowering *l, const struct pict_node *node,
                                 struct ir_arm **arm) {
    node = bare(node);
    struct span span = place(l, node);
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
        struct ir_value *record = evaluate(l, node->first, arm);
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
        return evaluate(l, node->first, arm);
    }
}

static bool answers_once(struct lowering *l, const struct pict_node *node) {
    node = bare(node);
    if (node->kind == PICT_IF)
        return answers_once(l, node->second) && answers_once(l, node->third);
    if (node->kind == PICT_BLOCK)
        return answers_once(l, node->first);
    const struct routine *callee =
        node->kind == PICT_APPLICATION ? routine_of(l, node->first) : NULL;
    return node->kind != PICT_APPLICATION || node->own_reply || (callee && callee->once);
}

/* An application is handed the target itself as its result channel, since it may answer many times.
 * That also makes a call in tail position take no space. */
static void evaluate_to(struct lowering *l, const struct pict_node *node, struct target to,
                        struct span span, struct ir_arm *arm) {
    node = bare(node);
    if (node->kind == PICT_IF) {
        struct ir_value *test = evaluate(l, node->first, &arm);
        struct ir_statement *s = ir_append(arm, ir_if(l->ir, place(l, node), test));
        evaluate_to(l, node->second, to, span, &s->arms[0]);
        evaluate_to(l, node->third, to, span, &s->arms[1]);
    } else if (node->kind == PICT_BLOCK) {
        declarations(l, node->items, &arm);
        evaluate_to(l, node->first, to, span, arm);
    } else if (node->kind == PICT_TUPLE) {
        struct ir_value **items = evaluate_items(l, node->items, &arm);
        deliver_tuple(l, to, items, pict_count(node->items), span, arm);
    } else if (node->kind == PICT_APPLICATION && !node->own_reply &&
               !is_immediate(routine_of(l, node->first)) &&
               !(to.routine && answers_once(l, node))) {
        apply(l, node, &to, &arm);
    } else {
        struct ir_value *value = evaluate(l, node, &arm);
        deliver(l, to, value, span, arm);
    }
}

static void input(struct lowering *l, const struct pict_node *node, struct ir_arm *arm) {
    struct target from = target_of(l, node->first, &arm);
    if (node->number) {
        serve(l, from.value, node->second, from, place(l, node), arm);
        return;
    }
    struct ir_value *value = receive(l, from.value, place(l, node), NULL, &arm);
    match(l, node->second->first, value, arm);
    process(l, node->second->second, arm);
}

static void process(struct lowering *l, const struct pict_node *node, struct ir_arm *arm) {
    if (node->kind == PICT_OUTPUT) {
        struct target to = target_of(l, node->first, &arm);
        evaluate_to(l, node->second, to, place(l, node), arm);
    } else if (node->kind == PICT_INPUT) {
        input(l, node, arm);
    } else if (node->kind == PICT_IF) {
        struct ir_value *test = evaluate(l, node->first, &arm);
        struct ir_statement *s = ir_append(arm, ir_if(l->ir, place(l, node), test));
        process(l, node->second, &s->arms[0]);
        process(l, node->third, &s->arms[1]);
    } else if (node->kind == PICT_BLOCK) {
        declarations(l, node->items, &arm);
        process(l, node->first, arm);
    } else {
        for (const struct pict_node *part = node->items; part; part = part->next)
            process(l, part, arm);
    }
}

static const struct symbol *traced_name(struct lowering *l, const struct symbol *name,
                                        const struct routine *r) {
    struct buffer form = {0};
    buffer_format(&form, "%s!%s", name->text, r->spread ? "[" : "");
    for (uint32_t i = 0; i < r->arity; i++)
        buffer_add_text(&form, i ? " " FORM_SHOW : FORM_SHOW);
    buffer_add_text(&form, r->spread ? "]" : "");
    name = ir_with_form(l->ir, name->text, form.bytes);
    buffer_free(&form);
    return name;
}

static void define(struct lowering *l, const struct pict_node *list) {
    for (const struct pict_node *d = list; d; d = d->next) {
        const struct pict_node *pattern = bare(d->second->first), *body = d->second->second;
        struct routine *r = ARENA_NEW(&l->ir->session->arena, struct routine);
        r->abstraction = d->second;
        r->spread = pattern->kind == PICT_TUPLE_PATTERN;
        r->arity = r->spread ? pict_count(pattern->items) : 1;
        r->definition = l->in_basics ? NULL
                                     : ir_define(l->ir, traced_name(l, d->first->name, r),
                                                 d->first->span, r->arity);
        l->meanings[d->first->id] = (struct target){.routine = r};
        r->once = body->is_result; /* as its own calls may assume */
        r->once = r->once && answers_once(l, body->second);
    }
    for (const struct pict_node *d = list; d && !l->in_basics; d = d->next) {
        const struct routine *r = l->meanings[d->first->id].routine;
        struct ir_arm *body = &r->definition->body;
        match_parameters(l, r, body->parameters, r->arity, body);
        process(l, d->second->second, body);
    }
}

static void val(struct lowering *l, const struct pict_node *node, struct ir_arm **arm) {
    const struct pict_node *pattern = bare(node->first);
    const struct routine *routine = routine_of(l, node->second);
    if (routine && pattern->kind == PICT_VARIABLE && !pattern->second) {
        l->meanings[pattern->id] = (struct target){.routine = routine};
    } else {
        struct ir_value *value = evaluate(l, node->second, arm);
        match(l, pattern, value, *arm);
    }
}

static void declarations(struct lowering *l, const struct pict_node *list, struct ir_arm **arm) {
    for (const struct pict_node *d = list; d; d = d->next)
        switch (d->kind) {
        case PICT_NEW:
            match(l, d->first, ir_new(l->ir, *arm, place(l, d->first), d->first->name), *arm);
            break;
        case PICT_VAL:
            val(l, d, arm);
            break;
        case PICT_SEQUENCE:
            evaluate(l, d->second, arm);
            break;
        case PICT_RUN:
            process(l, d->first, *arm);
            break;
        case PICT_DEF:
            define(l, d->items);
            break;
        case PICT_LOCAL:
            declarations(l, d->first, arm);
            declarations(l, d->items, arm);
            break;
        case PICT_IMPORT:
            declarations(l, d->number ? d->first->items : NULL, arm);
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
    declarations(l, l->program->prelude->items, &arm);
    declarations(l, l->program->main->items, &arm);
}

void lower_pict(struct ir_program *ir, const struct pict_program *program) {
    struct lowering l = {.ir = ir, .program = program, .label = ir_with_form(ir, "val", FORM_SHOW)};
    l.meanings = memory_allocate(program->node_count, sizeof *l.meanings);
    deep_call(lower_program, &l, &ir->session->sources);
    free(l.meanings);
}
