/* Copies each process in turn, and rewrites the copy. One that must answer hands its reply channel
 * on to whatever it ends with, so a tail call takes no space.
 *
 *     def F(n) =>                           def F(n, r) =
 *       if n = 0 then 1         becomes       if n = 0 then r![1]
 *       else G[F[n - 1]]                      else let t = F[n - 1] in G[t, r]
 *
 * The calls and objects in its expressions go before it, by the steps of tyco_plan:
 *
 *     a![x + 1, F[2]]           becomes     let t1 = x + 1 in let t2 = F[2] in a![t1, t2]
 *
 * `at` starts at the copy, and each prefix form that is put there moves it on to that form's body.
 * So no step recurses. */
#include "compiler/tyco/desugar.h"

#include "support/memory.h"

#include <stdio.h>
#include <string.h>

/* A list is made from its end, since a cell holds the next. So that a long one need not hold all
 * its items at once, it is made in stretches of this many. */
enum { STRETCH = 64 };

/* A list whose items are being computed. */
struct list {
    struct tyco_node *items; /* of this stretch, the latest first */
    uint32_t count;
    struct made_up *earlier;  /* as data: the items of the stretches before, the latest first */
    struct made_up *first;    /* as objects: its first cell, once there is one */
    struct made_up *promised; /* and the channel for the first cell of the next stretch */
};

/* A copy whose parts are still the written ones. */
struct pending {
    struct tyco_node *copy;
    const struct made_up *reply; /* where it answers, or NULL if it just runs */
};

struct rewriter {
    struct session *session;
    struct desugared result;
    enum desugared_data data;
    struct tyco_node *at;
    const struct symbol *val;
    uint32_t written_symbols; /* a symbol with a lower id may be one of the program's names */
    uint32_t names_tried;
    struct made_up **names; /* by id: the variable that is left in the place of an expression */
    VECTOR(struct pending) pending;
    VECTOR(struct tyco_node *) operands; /* pending too, but within one expression */
    VECTOR(struct list) lists;
    tyco_plan_steps steps;
};

/* The pieces that the result is made of. */

static struct tyco_node *copy(struct rewriter *w, const struct tyco_node *n) {
    struct tyco_node *fresh = ARENA_NEW(&w->result.arena, struct tyco_node);
    *fresh = *n;
    fresh->next = NULL;
    return fresh;
}

#define NODE(w, ...) copy(w, &(struct tyco_node){__VA_ARGS__})

/* Returns the node that will hold what `n` is rewritten to. */
static struct tyco_node *later(struct rewriter *w, const struct tyco_node *n,
                               const struct made_up *reply) {
    struct tyco_node *fresh = copy(w, n);
    VECTOR_PUSH(&w->pending, {fresh, reply});
    return fresh;
}

/* A binder whose name is that letter and a number. */
static struct made_up *make_up(struct rewriter *w, char letter, struct span span) {
    const struct symbol *name;
    do {
        char text[sizeof "r4294967295"];
        (void)snprintf(text, sizeof text, "%c%u", letter, ++w->names_tried);
        name = symbol_of(&w->session->symbols, text);
    } while (name->id < w->written_symbols);
    struct made_up *made = ARENA_NEW(&w->result.arena, struct made_up);
    uint32_t id = w->result.facts->program->id_count + (uint32_t)w->result.made_up.count;
    made->binder = (struct tyco_binder){.name = name, .span = span, .id = id};
    VECTOR_PUSH(&w->result.made_up, made);
    return made;
}

static struct tyco_use use_of(const struct made_up *made, struct span span) {
    return (struct tyco_use){made->binder.name, span, made->binder.id};
}

static struct tyco_node *variable(struct rewriter *w, const struct made_up *made,
                                  struct span span) {
    return NODE(w, .kind = TYCO_VARIABLE, .span = span, .variable = use_of(made, span));
}

/* `reply!label[values]`. */
static struct tyco_node message(const struct rewriter *w, struct span span,
                                const struct made_up *reply, const struct symbol *label,
                                const struct tyco_node *values) {
    return (struct tyco_node){.kind = TYCO_CALL,
                              .span = span,
                              .call = {use_of(reply, span),
                                       {label, span, .written = label != w->val},
                                       values,
                                       .is_message = true}};
}

/* `val(parameter) = body`. The parameter may be NULL. */
static struct tyco_method *plain_method(struct rewriter *w, const struct made_up *parameter,
                                        const struct tyco_node *body) {
    struct tyco_method *method = ARENA_NEW(&w->result.arena, struct tyco_method);
    method->label.name = w->val;
    method->code.parameters = parameter ? &parameter->binder : NULL;
    method->code.body = body;
    return method;
}

static void put(struct rewriter *w, struct tyco_node n) {
    n.next = w->at->next;
    if (n.span.end < w->at->span.end)
        n.span.end = w->at->span.end;
    *w->at = n;
}

/* A node for what is put next. It stands for the same source as the one at `at`. */
static struct tyco_node *blank(struct rewriter *w) {
    return NODE(w, .span = w->at->span);
}

static void put_prefix(struct rewriter *w, struct tyco_node prefix, struct tyco_node *body) {
    prefix.span = w->at->span;
    put(w, prefix);
    w->at = body;
}

static void put_new(struct rewriter *w, const struct made_up *channel) {
    struct tyco_node *body = blank(w);
    put_prefix(w, (struct tyco_node){.kind = TYCO_NEW, .restriction = {&channel->binder, body}},
               body);
}

static void put_beside(struct rewriter *w, struct tyco_node *process) {
    struct tyco_node *rest = blank(w);
    process->next = rest;
    put_prefix(w, (struct tyco_node){.kind = TYCO_PARALLEL, .parts = process}, rest);
}

/* Puts `new r (source | r?{M})`, where the source answers on r, and M are the cases of the wait.
 * `span` is the place of the source. Returns r. */
static struct made_up *put_join(struct rewriter *w, const struct tyco_node *wait,
                                struct span span) {
    struct made_up *reply = make_up(w, 'r', span);
    reply->wait = wait;
    put_new(w, reply);
    put_beside(w, later(w, wait->wait.source, reply));
    put(w, (struct tyco_node){.kind = TYCO_OBJECT,
                              .span = wait->span,
                              .object = {wait->wait.cases, .channel = use_of(reply, span)}});
    return reply;
}

/* Takes the body for later. It answers on the parameter that a `=>` adds, or else on `reply`. */
static void rewrite_code(struct rewriter *w, struct tyco_abstraction *code,
                         const struct made_up *reply) {
    if (code->arrow) {
        const struct tyco_binder **end = &code->parameters;
        while (*end) {
            struct tyco_binder *fresh = ARENA_NEW(&w->result.arena, struct tyco_binder);
            *fresh = **end;
            *end = fresh;
            end = &fresh->next;
        }
        struct made_up *added = make_up(w, 'r', code->body->span);
        added->answers = code->result;
        *end = &added->binder;
        code->arrow = 0;
        reply = added;
    }
    code->body = later(w, code->body, reply);
}

static const struct tyco_node *rewrite_guard(struct rewriter *w, const struct tyco_node *guard) {
    if (!guard || !guard->expands)
        return guard;
    const struct made_up *reply = make_up(w, 'r', guard->span);
    return NODE(w, .kind = TYCO_NEW, .span = guard->span, .outer = guard->outer,
                .restriction = {&reply->binder, later(w, guard, reply)});
}

/* Returns the copies, side by side in an array as well as linked, or NULL if there are none. */
static struct tyco_method *rewrite_methods(struct rewriter *w, const struct tyco_method *methods,
                                           const struct made_up *reply) {
    size_t count = 0;
    for (const struct tyco_method *m = methods; m; m = m->next)
        count++;
    if (!count)
        return NULL;
    struct tyco_method *copies = ARENA_ARRAY(&w->result.arena, struct tyco_method, count);
    for (size_t i = 0; i < count; i++, methods = methods->next) {
        copies[i] = *methods;
        copies[i].next = methods->next ? &copies[i + 1] : NULL;
        copies[i].guard = rewrite_guard(w, methods->guard);
        rewrite_code(w, &copies[i].code, reply);
    }
    return copies;
}

/* Puts `def L(parameter) = body in`, where the parameter may be NULL. Returns `L[]`. */
static struct tyco_node *put_def(struct rewriter *w, struct span span,
                                 const struct made_up *parameter, const struct tyco_node *body) {
    const struct made_up *name = make_up(w, 'L', span);
    struct tyco_binding *binding = ARENA_NEW(&w->result.arena, struct tyco_binding);
    binding->name = &name->binder;
    binding->code.parameters = parameter ? &parameter->binder : NULL;
    binding->code.body = body;
    struct tyco_node *rest = blank(w);
    put_prefix(w, (struct tyco_node){.kind = TYCO_DEF, .def = {binding, .body = rest}}, rest);
    return NODE(w, .kind = TYCO_CALL, .span = span, .outer = span,
                .call = {use_of(name, span), .label = {w->val, .span = span}});
}

/* Puts `def L() = channel?{M} in`, with `L[] | P` for each body P. Returns `L[]`. */
static struct tyco_node *put_replicated(struct rewriter *w, struct span span,
                                        struct tyco_use channel, struct tyco_method *methods) {
    struct tyco_node *again = put_def(
        w, span, NULL,
        NODE(w, .kind = TYCO_OBJECT, .span = span, .object = {methods, .channel = channel}));
    for (struct tyco_method *m = methods; m; m = m->next ? m + 1 : NULL) {
        struct tyco_node *first = copy(w, again);
        first->next = m->code.body;
        m->code.body = NODE(w, .kind = TYCO_PARALLEL, .span = m->code.body->span, .parts = first);
    }
    return again;
}

/* What remains of expressions, once their steps have been taken. */

/* Copies one node. If something has been taken out of its operands, they are left for later. */
static struct tyco_node *start_remainder(struct rewriter *w, const struct tyco_node *e) {
    if (w->names[e->id])
        return variable(w, w->names[e->id], e->span);
    struct tyco_node *fresh = copy(w, e);
    if (fresh->expands)
        VECTOR_PUSH(&w->operands, fresh);
    fresh->expands = false;
    return fresh;
}

static struct tyco_node *remainder_of(struct rewriter *w, const struct tyco_node *whole) {
    struct tyco_node *result = start_remainder(w, whole);
    while (w->operands.count) {
        struct tyco_node *e = VECTOR_POP(&w->operands);
        if (e->kind == TYCO_IF) {
            e->conditional.test = start_remainder(w, e->conditional.test);
        } else if (e->kind == TYCO_LET) {
            e->wait.source = start_remainder(w, e->wait.source);
        } else {
            e->operation.left = start_remainder(w, e->operation.left);
            if (e->operation.right)
                e->operation.right = start_remainder(w, e->operation.right);
        }
    }
    return result;
}

/* The same for a list of expressions. `last`, which may be NULL, is linked after them. */
static const struct tyco_node *remainders_of(struct rewriter *w, const struct tyco_node *list,
                                             const struct tyco_node *last) {
    bool changes = last != NULL;
    for (const struct tyco_node *e = list; e && !changes; e = e->next)
        changes = e->expands || w->names[e->id];
    if (!changes)
        return list;
    const struct tyco_node *first, **end = &first;
    for (; list; list = list->next) {
        struct tyco_node *e = remainder_of(w, list);
        *end = e;
        end = &e->next;
    }
    *end = last;
    return first;
}

/* Puts `let t = value in`. Returns t. */
static struct made_up *put_value(struct rewriter *w, const struct tyco_node *value) {
    struct made_up *name = make_up(w, 't', value->span);
    struct tyco_node *body = blank(w);
    put_prefix(
        w,
        (struct tyco_node){.kind = TYCO_LET, .wait = {value, .cases = plain_method(w, name, body)}},
        body);
    return name;
}

/* The call, placed at `span`. `reply`, unless NULL, becomes its last argument. */
static struct tyco_node remainder_of_call(struct rewriter *w, const struct tyco_node *n,
                                          struct span span, const struct made_up *reply) {
    struct tyco_node call = *n;
    call.span = call.outer = span;
    if (n->call.receiver) {
        struct made_up *name = put_value(w, remainder_of(w, n->call.receiver));
        name->receives = true;
        call.call.target = use_of(name, n->call.receiver->outer);
        call.call.receiver = NULL;
    }
    call.call.arguments =
        remainders_of(w, n->call.arguments, reply ? variable(w, reply, span) : NULL);
    if (n->call.site)
        call.call.site = remainder_of(w, n->call.site);
    return call;
}

/* The `if` that answers as an `and` or an `or` does. */
static struct tyco_node conditional_for(struct rewriter *w, const struct tyco_node *e) {
    bool is_or = e->operation.op == TYCO_OR;
    const struct tyco_node *right = e->operation.right;
    const struct tyco_node *skipped =
        NODE(w, .kind = TYCO_BOOLEAN, .span = e->operation.span, .boolean = is_or);
    return (struct tyco_node){.kind = TYCO_IF,
                              .span = e->span,
                              .conditional = {remainder_of(w, e->operation.left),
                                              is_or ? skipped : right, is_or ? right : skipped}};
}

/* The steps, which take calls and objects out of expressions. */

static struct made_up *put_naming(struct rewriter *w, const struct tyco_node *e) {
    return put_value(w, remainder_of(w, e));
}

/* Puts `let t = e in`, for an operand that answers. Returns t. */
static struct made_up *put_awaited(struct rewriter *w, const struct tyco_node *e) {
    struct made_up *value = make_up(w, 't', e->span);
    value->binder.annotation = e->annotations;
    struct tyco_node *rest = blank(w);
    struct tyco_node source = e->kind == TYCO_CALL        ? remainder_of_call(w, e, e->span, NULL)
                              : e->kind == TYCO_OPERATION ? conditional_for(w, e)
                                                          : *e;
    source.outer = e->span;
    struct tyco_node wait = {.kind = TYCO_LET,
                             .span = e->span,
                             .wait = {copy(w, &source), .cases = plain_method(w, value, rest)}};
    if (e->kind == TYCO_CALL)
        put(w, wait);
    else
        put_join(w, copy(w, &wait), e->span)->immediate = !e->waits;
    w->at = rest;
    return value;
}

/* `named` is the `let` that the object may be the whole source of. It then gives the title. */
static const struct symbol *title_of(struct rewriter *w, const struct tyco_node *e,
                                     const struct tyco_node *named) {
    if (named->kind == TYCO_LET && named->wait.source == e &&
        named->wait.cases->code.parameters->name)
        return named->wait.cases->code.parameters->name;
    if (e->kind != TYCO_VARIANT || !e->data.label.written)
        return symbol_of(&w->session->symbols, e->kind == TYCO_ANONYMOUS ? "(object)"
                                               : e->kind == TYCO_FUN     ? "(fun)"
                                               : e->kind == TYCO_LIST    ? "(list)"
                                                                         : "(tuple)");
    struct buffer text = {0};
    buffer_format(&text, "(#%s)", e->data.label.name->text);
    const struct symbol *title = symbol_of(&w->session->symbols, buffer_text(&text));
    buffer_free(&text);
    return title;
}

static struct made_up *put_channel(struct rewriter *w, const struct tyco_node *e,
                                   const struct symbol *title) {
    struct made_up *channel = make_up(w, 't', e->span);
    channel->title = title;
    channel->inner_cell = e->kind == TYCO_LIST;
    channel->binder.annotation = channel->inner_cell ? NULL : e->annotations;
    put_new(w, channel);
    return channel;
}

static void serve(struct rewriter *w, const struct made_up *channel, struct tyco_method *methods) {
    struct span span = channel->binder.span;
    put_beside(w, put_replicated(w, span, use_of(channel, span), methods));
}

/* Puts `channel?*{val(r) = r!label[values]}`. */
static void serve_values(struct rewriter *w, const struct made_up *channel,
                         const struct symbol *label, const struct tyco_node *values) {
    const struct made_up *reply = make_up(w, 'r', channel->binder.span);
    struct tyco_node body = message(w, channel->binder.span, reply, label, values);
    serve(w, channel, plain_method(w, reply, copy(w, &body)));
}

/* Makes the cells for the items so far of the innermost list. */
static void put_cells(struct rewriter *w, const struct tyco_node *e, const struct symbol *title,
                      bool is_last) {
    struct list *list = &VECTOR_LAST(&w->lists);
    const struct symbol *cons = symbol_of(&w->session->symbols, "cons");
    struct made_up *promised = list->promised, *cell = put_channel(w, e, title);
    list->promised = cell;
    if (is_last)
        serve_values(w, cell, symbol_of(&w->session->symbols, "nil"), NULL);
    for (; list->count; list->count--) {
        struct tyco_node *item = list->items;
        list->items = (struct tyco_node *)item->next;
        item->next = variable(w, cell, e->span);
        cell = list->count == 1 && promised ? promised : put_channel(w, e, title);
        serve_values(w, cell, cons, item);
    }
    if (!list->first)
        list->first = cell;
    list->first->inner_cell = false;
    list->first->binder.annotation = e->annotations;
}

/* Puts `let t = e in`, for data with these values. Returns t. */
static struct made_up *put_data(struct rewriter *w, const struct tyco_node *e,
                                const struct tyco_node *values, bool spreads) {
    struct tyco_node *data = copy(w, e);
    data->expands = false;
    data->data.values = values;
    data->data.spreads = spreads;
    return put_value(w, data);
}

/* Adds the stretch to the earlier ones of the innermost list. */
static void put_stretch(struct rewriter *w, const struct tyco_node *e) {
    struct list *list = &VECTOR_LAST(&w->lists);
    struct tyco_node *last = list->items;
    while (last->next)
        last = (struct tyco_node *)last->next;
    last->next = list->earlier ? variable(w, list->earlier, e->span) : NULL;
    *list = (struct list){.earlier = put_data(w, e, list->items, list->earlier != NULL)};
}

static struct made_up *put_list(struct rewriter *w, const struct tyco_node *e) {
    struct list list = VECTOR_POP(&w->lists);
    struct tyco_node *in_order = NULL;
    while (list.items) {
        struct tyco_node *item = list.items;
        list.items = (struct tyco_node *)item->next;
        item->next = in_order;
        in_order = item;
    }
    struct made_up *end = put_data(w, e, in_order, e->data.spreads);
    if (!list.earlier)
        return end;
    return put_value(w, NODE(w, .kind = TYCO_OPERATION, .span = e->span,
                             .operation = {TYCO_ONTO, e->span, variable(w, list.earlier, e->span),
                                           .right = variable(w, end, e->span)}));
}

/* Core-TyCO has no records, and a list that spreads is seldom worth spelling out. */
static bool stays_data(const struct rewriter *w, const struct tyco_node *e) {
    return e->kind == TYCO_RECORD || ((e->kind == TYCO_VARIANT || e->kind == TYCO_LIST) &&
                                      (w->data != DATA_AS_OBJECTS || e->data.spreads));
}

static struct made_up *put_object(struct rewriter *w, const struct tyco_node *e,
                                  const struct tyco_node *whole) {
    if (stays_data(w, e))
        return e->kind == TYCO_LIST
                   ? put_list(w, e)
                   : put_data(w, e, remainders_of(w, e->data.values, NULL), e->data.spreads);
    const struct symbol *title = title_of(w, e, whole);
    if (e->kind == TYCO_LIST) {
        put_cells(w, e, title, true);
        return VECTOR_POP(&w->lists).first;
    }
    struct made_up *channel = put_channel(w, e, title);
    if (e->kind == TYCO_VARIANT)
        serve_values(w, channel, e->data.label.name, remainders_of(w, e->data.values, NULL));
    else
        serve(w, channel, rewrite_methods(w, e->object.methods, NULL));
    return channel;
}

static void put_item(struct rewriter *w, struct tyco_plan_step step,
                     const struct tyco_node *whole) {
    bool is_data = stays_data(w, step.list);
    struct tyco_node *item = remainder_of(w, step.node);
    if (!is_data || item->kind > TYCO_VARIABLE) {
        struct made_up *name = put_value(w, item);
        name->list = is_data ? 0 : step.list->id;
        item = variable(w, name, step.list->span);
    }
    struct list *list = &VECTOR_LAST(&w->lists);
    item->next = list->items;
    list->items = item;
    if (++list->count != STRETCH || !step.node->next)
        return;
    if (!is_data)
        put_cells(w, step.list, title_of(w, step.list, whole), false);
    else if (w->data == DATA_TO_COMPILE)
        put_stretch(w, step.list);
}

static void take_steps(struct rewriter *w, const struct tyco_node *whole) {
    tyco_plan(&w->steps, whole);
    while (w->steps.count) {
        struct tyco_plan_step step = VECTOR_POP(&w->steps);
        const struct tyco_node *e = step.node;
        switch (step.kind) {
        case TYCO_PLAN_ENTER:
            if (e->kind == TYCO_LIST)
                VECTOR_PUSH(&w->lists, {.count = 0});
            tyco_plan_inside(&w->steps, e);
            break;
        case TYCO_PLAN_FINISH:
            w->names[e->id] = tyco_is_object_value(e) ? put_object(w, e, whole) : put_awaited(w, e);
            break;
        case TYCO_PLAN_NAME:
            if (!w->names[e->id])
                w->names[e->id] = put_naming(w, e);
            break;
        case TYCO_PLAN_ITEM:
            put_item(w, step, whole);
            break;
        }
    }
}

/* Processes, and expressions that answer. Each is given as a copy of the node at `at`. */

/* A `put` on io sends no reply, so `=> io!puts[s]` becomes `io!puts[s]; r![]`. */
static void rewrite_call(struct rewriter *w, const struct tyco_node *n,
                         const struct made_up *reply) {
    if (!reply || !tyco_is_output(w->result.facts, &n->call)) {
        put(w, remainder_of_call(w, n, n->span, reply));
        return;
    }
    struct tyco_node call = remainder_of_call(w, n, n->span, NULL);
    struct tyco_node done = message(w, n->span, reply, w->val, NULL);
    put(w, (struct tyco_node){
               .kind = TYCO_SEQUENCE,
               .span = n->span,
               .wait = {copy(w, &call), .cases = plain_method(w, NULL, copy(w, &done))}});
}

/* The case `error(t) = reply!error[t]`, or `none() = reply!none[]`. */
static struct tyco_method *failing_case(struct rewriter *w, const char *name, struct span span,
                                        const struct made_up *reply) {
    const struct symbol *label = symbol_of(&w->session->symbols, name);
    const struct made_up *why = strcmp(name, "error") == 0 ? make_up(w, 't', span) : NULL;
    struct tyco_node body = message(w, span, reply, label, why ? variable(w, why, span) : NULL);
    struct tyco_method *method = plain_method(w, why, copy(w, &body));
    method->label = body.call.label;
    return method;
}

static void rewrite_wait(struct rewriter *w, struct tyco_node n, const struct made_up *reply) {
    enum tyco_source source = tyco_source_of(&n);
    struct span span = tyco_source_span(&n);
    const char *failure = tyco_passes_failure(&n);
    bool is_match = tyco_is_match(&n);
    struct tyco_method *cases = rewrite_methods(w, n.wait.cases, reply);
    n.wait.cases = cases;
    if (failure && reply)
        cases->next = failing_case(w, failure, span, reply);
    if (source == TYCO_JOINS && !is_match) {
        put_join(w, copy(w, &n), span);
        return;
    }
    if (source == TYCO_JOINS) { /* an object can't have such cases, so the source becomes a call */
        const struct made_up *joined = make_up(w, 'r', span);
        n.wait.source = put_def(w, span, joined, later(w, n.wait.source, joined));
    } else if (source == TYCO_CALLS) {
        struct tyco_node call = remainder_of_call(w, n.wait.source, span, NULL);
        n.wait.source = copy(w, &call);
    } else {
        n.wait.source = n.wait.source->next ? remainders_of(w, n.wait.source, NULL)
                                            : remainder_of(w, n.wait.source);
    }
    put(w, n);
}

static void rewrite_if(struct rewriter *w, struct tyco_node n, const struct made_up *reply) {
    n.conditional.test = remainder_of(w, n.conditional.test);
    n.conditional.otherwise = later(w, n.conditional.otherwise, reply);
    n.conditional.then = later(w, n.conditional.then, reply);
    put(w, n);
}

static void rewrite_object(struct rewriter *w, struct tyco_node n) {
    struct tyco_method *methods = rewrite_methods(w, n.object.methods, NULL);
    n.object.methods = methods;
    put(w, n.object.replicated ? *put_replicated(w, n.span, n.object.channel, methods) : n);
}

static void rewrite_def(struct rewriter *w, struct tyco_node *def) {
    def->def.body = later(w, def->def.body, NULL);
    for (const struct tyco_binding **end = &def->def.bindings; *end;) {
        struct tyco_binding *fresh = ARENA_NEW(&w->result.arena, struct tyco_binding);
        *fresh = **end;
        rewrite_code(w, &fresh->code, NULL);
        *end = fresh;
        end = &fresh->next;
    }
}

/* The last part answers on `reply`. */
static void rewrite_parts(struct rewriter *w, struct tyco_node *parallel,
                          const struct made_up *reply) {
    const struct tyco_node **end = &parallel->parts;
    for (const struct tyco_node *part = parallel->parts; part; part = part->next) {
        struct tyco_node *fresh = later(w, part, part->next ? NULL : reply);
        *end = fresh;
        end = &fresh->next;
    }
}

static void rewrite(struct rewriter *w, struct tyco_node n, const struct made_up *reply) {
    take_steps(w, &n);
    switch (n.kind) {
    case TYCO_INACTION:
    case TYCO_OMITTED:
        n.kind = TYCO_INACTION;
        put(w, reply ? message(w, n.span, reply, w->val, NULL) : n);
        break;
    case TYCO_PARALLEL:
        rewrite_parts(w, w->at, reply);
        break;
    case TYCO_ANSWER:
        put(w, message(w, n.span, reply, n.data.label.name, remainders_of(w, n.data.values, NULL)));
        break;
    case TYCO_CALL:
        rewrite_call(w, &n, reply);
        break;
    case TYCO_OBJECT:
        rewrite_object(w, n);
        break;
    case TYCO_NEW:
        w->at->restriction.body = later(w, n.restriction.body, NULL);
        break;
    case TYCO_DEF:
        rewrite_def(w, w->at);
        break;
    case TYCO_IF:
        rewrite_if(w, n, reply);
        break;
    case TYCO_BRANCH:
    case TYCO_LET:
    case TYCO_SEQUENCE:
        rewrite_wait(w, n, reply);
        break;
    default:
        if (tyco_is_shortcut(&n))
            rewrite_if(w, conditional_for(w, &n), reply);
        else
            put(w, message(w, n.span, reply, w->val, remainder_of(w, &n)));
        break;
    }
}

struct desugared tyco_desugar(struct session *session, const struct tyco_facts *facts,
                              enum desugared_data data) {
    struct rewriter w = {.session = session,
                         .data = data,
                         .result.facts = facts,
                         .val = symbol_of(&session->symbols, "val"),
                         .written_symbols = session->symbols.count};
    w.names = (struct made_up **)memory_allocate(facts->program->id_count, sizeof *w.names);
    const struct tyco_file **end = &w.result.files;
    for (const struct tyco_file *file = facts->program->files; file; file = file->next) {
        struct tyco_file *fresh = ARENA_NEW(&w.result.arena, struct tyco_file);
        *fresh = *file;
        fresh->body = later(&w, file->body, NULL);
        w.result.main = *end = fresh;
        end = &fresh->next;
        while (w.pending.count) {
            struct pending next = VECTOR_POP(&w.pending);
            w.at = next.copy;
            rewrite(&w, *w.at, next.reply);
        }
    }
    memory_free((void *)w.names);
    VECTOR_FREE(&w.pending);
    VECTOR_FREE(&w.operands);
    VECTOR_FREE(&w.lists);
    VECTOR_FREE(&w.steps);
    return w.result;
}

void desugared_free(struct desugared *d) {
    VECTOR_FREE(&d->made_up);
    arena_free(&d->arena);
}
