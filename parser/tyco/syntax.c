/* Reads the syntax tree: what its forms mean, the walk over it, and the order of evaluation. Each
 * new form needs a case in push_children, and one in tyco_plan_inside if it has operands. */
#include "parser/tyco/syntax.h"

#include <string.h>

const char *tyco_operator_text(enum tyco_operator op) {
    static const char *const texts[] = {
        [TYCO_OR] = "or",         [TYCO_AND] = "and",      [TYCO_NOT] = "not",
        [TYCO_EQUAL] = "=",       [TYCO_UNEQUAL] = "<>",   [TYCO_LESS] = "<",
        [TYCO_LESS_EQUAL] = "<=", [TYCO_GREATER] = ">",    [TYCO_GREATER_EQUAL] = ">=",
        [TYCO_ADD] = "+",         [TYCO_SUBTRACT] = "-",   [TYCO_CONCATENATE] = "^",
        [TYCO_MULTIPLY] = "*",    [TYCO_DIVIDE] = "/",     [TYCO_REMAINDER] = "%",
        [TYCO_NEGATE] = "-",      [TYCO_TEXT] = "\\(...)", [TYCO_FIELD] = ".",
    };
    return texts[op];
}

const char *tyco_text(const struct tyco_file *file, uint32_t offset) {
    return file->source->text + (offset - file->source->base);
}

bool tyco_is_compound(const struct tyco_node *e) {
    if (e->kind == TYCO_IF && e->is_expression)
        return e->conditional.otherwise->kind == TYCO_OMITTED || e->conditional.then->expands ||
               e->conditional.otherwise->expands;
    if (e->kind == TYCO_LET && e->is_expression)
        return tyco_is_match(e) || e->wait.cases->code.parameters->next ||
               e->wait.cases->code.body->expands;
    return e->kind >= TYCO_CALL;
}

bool tyco_is_shortcut(const struct tyco_node *e) {
    return e->kind == TYCO_OPERATION &&
           (e->operation.op == TYCO_AND || e->operation.op == TYCO_OR) &&
           e->operation.right->expands;
}

bool tyco_is_on_label(const struct tyco_node *wait) {
    for (const struct tyco_method *m = wait->wait.cases; m; m = m->next)
        if (m->label.written)
            return true;
    return !wait->wait.cases || wait->wait.takes_any_reply;
}

bool tyco_is_match(const struct tyco_node *wait) {
    return wait->wait.is_match;
}

const char *tyco_passes_failure(const struct tyco_node *wait) {
    const struct tyco_method *only = wait->wait.cases;
    if (wait->kind != TYCO_LET || only->next || !only->label.written)
        return NULL;
    const char *label = only->label.name->text;
    return strcmp(label, "ok") == 0 ? "error" : strcmp(label, "some") == 0 ? "none" : NULL;
}

void tyco_binders(tyco_binder_list *all, const struct tyco_binder *parameters) {
    tyco_binder_list later = {0};
    for (const struct tyco_binder *b = parameters; b;) {
        VECTOR_PUSH(all, b);
        if (b->pattern && b->pattern->parts) {
            if (b->next)
                VECTOR_PUSH(&later, b->next);
            b = b->pattern->parts;
        } else {
            b = b->next || !later.count ? b->next : VECTOR_POP(&later);
        }
    }
    VECTOR_FREE(&later);
}

enum tyco_source tyco_source_of(const struct tyco_node *wait) {
    const struct tyco_node *source = wait->wait.source;
    if (!tyco_is_on_label(wait) && (wait->kind == TYCO_BRANCH || wait->wait.cases->next))
        return TYCO_NAMES;
    if (source->kind == TYCO_CALL)
        return TYCO_CALLS;
    return !source->is_expression || (source->waits && tyco_is_compound(source)) ? TYCO_JOINS
                                                                                 : TYCO_NAMES;
}

struct span tyco_source_span(const struct tyco_node *wait) {
    const struct tyco_node *source = wait->wait.source;
    return wait->kind == TYCO_LET && wait->is_expression ? source->span : source->outer;
}

const struct tyco_method *tyco_methods_of(const struct tyco_node *n) {
    if (n->kind == TYCO_OBJECT || n->kind == TYCO_ANONYMOUS || n->kind == TYCO_FUN)
        return n->object.methods;
    return tyco_is_wait(n) ? n->wait.cases : NULL;
}

/* Pushes the node and those that are linked after it. It may be NULL. */
static void push(struct tyco_walk *w, const struct tyco_node *n, enum tyco_role role) {
    for (; n; n = n->next)
        VECTOR_PUSH(&w->ahead, {n, role});
}

static void push_body(struct tyco_walk *w, const struct tyco_abstraction *code,
                      enum tyco_role role) {
    push(w, code->body, code->arrow ? TYCO_ANSWERS : role);
}

static void push_children(struct tyco_walk *w, struct tyco_visit v) {
    static const enum tyco_role sources[] = {
        [TYCO_CALLS] = TYCO_AWAITED, [TYCO_NAMES] = TYCO_OPERAND, [TYCO_JOINS] = TYCO_ANSWERS};
    const struct tyco_node *n = v.node;
    /* The role of the parts that the node ends with. */
    enum tyco_role last = v.role == TYCO_OPERAND && tyco_is_compound(n) ? TYCO_ANSWERS : v.role;
    switch (n->kind) {
    case TYCO_OPERATION:
        push(w, n->operation.left, TYCO_OPERAND);
        push(w, n->operation.right, tyco_is_shortcut(n) ? TYCO_ANSWERS : TYCO_OPERAND);
        break;
    case TYCO_VARIANT:
    case TYCO_RECORD:
    case TYCO_LIST:
    case TYCO_ANSWER:
        push(w, n->data.values, TYCO_OPERAND);
        break;
    case TYCO_CALL:
        push(w, n->call.receiver, TYCO_OPERAND);
        push(w, n->call.arguments, TYCO_OPERAND);
        push(w, n->call.site, TYCO_OPERAND);
        break;
    case TYCO_IF:
        push(w, n->conditional.test, TYCO_OPERAND);
        push(w, n->conditional.then, last);
        push(w, n->conditional.otherwise, last);
        break;
    case TYCO_LET:
    case TYCO_BRANCH:
    case TYCO_SEQUENCE:
        push(w, n->wait.source, tyco_is_computed(v) ? TYCO_OPERAND : sources[tyco_source_of(n)]);
        break;
    case TYCO_PARALLEL:
        push(w, n->parts, TYCO_RUNS);
        if (n->is_expression)
            VECTOR_LAST(&w->ahead).role = last;
        break;
    case TYCO_NEW:
        push(w, n->restriction.body, TYCO_RUNS);
        break;
    case TYCO_DEF:
        for (const struct tyco_binding *b = n->def.bindings; b; b = b->next)
            push_body(w, &b->code, TYCO_RUNS);
        push(w, n->def.body, TYCO_RUNS);
        break;
    default:
        break;
    }
    for (const struct tyco_method *m = tyco_methods_of(n); m; m = m->next) {
        push(w, m->guard, TYCO_OPERAND);
        push_body(w, &m->code, tyco_is_wait(n) ? last : TYCO_RUNS);
    }
}

void tyco_walk_start(struct tyco_walk *w, const struct tyco_file *file) {
    *w = (struct tyco_walk){0};
    push(w, file->body, TYCO_RUNS);
}

bool tyco_walk_next(struct tyco_walk *w) {
    if (!w->ahead.count) {
        VECTOR_FREE(&w->ahead);
        return false;
    }
    w->at = VECTOR_POP(&w->ahead);
    size_t first = w->ahead.count;
    push_children(w, w->at);
    VECTOR_REVERSE(&w->ahead, first);
    return true;
}

/* An operand is `named` if a call or an object comes after it. */
static void plan_operand(tyco_plan_steps *steps, const struct tyco_node *e, bool named) {
    if (e->expands)
        VECTOR_PUSH(steps, {TYCO_PLAN_ENTER, e, NULL});
    if (named && e->kind > TYCO_VARIABLE)
        VECTOR_PUSH(steps, {TYCO_PLAN_NAME, e, NULL});
}

void tyco_plan_operand(tyco_plan_steps *steps, const struct tyco_node *e) {
    plan_operand(steps, e, false);
}

static const struct tyco_node *last_to_expand(const struct tyco_node *values) {
    const struct tyco_node *last = NULL;
    for (const struct tyco_node *e = values; e; e = e->next)
        if (e->expands)
            last = e;
    return last;
}

/* `last` is the last operand to expand, or NULL. It may come after these values. */
static void plan_values_to(tyco_plan_steps *steps, const struct tyco_node *values,
                           const struct tyco_node *last) {
    if (!last)
        return;
    for (const struct tyco_node *e = values; e && e != last; e = e->next)
        plan_operand(steps, e, true);
    plan_operand(steps, last, false);
}

static void plan_values(tyco_plan_steps *steps, const struct tyco_node *values) {
    plan_values_to(steps, values, last_to_expand(values));
}

/* A receiver is computed before the arguments, and the site of a `spawn` after them. */
static void plan_call(tyco_plan_steps *steps, const struct tyco_call *call) {
    const struct tyco_node *last =
        call->site && call->site->expands ? call->site : last_to_expand(call->arguments);
    if (call->receiver)
        plan_operand(steps, call->receiver, last != NULL);
    plan_values_to(steps, call->arguments, last);
}

void tyco_plan(tyco_plan_steps *steps, const struct tyco_node *n) {
    size_t first = steps->count;
    if (n->kind == TYCO_CALL)
        plan_call(steps, &n->call);
    else if (n->kind == TYCO_IF)
        plan_operand(steps, n->conditional.test, false);
    else if (tyco_is_wait(n) && tyco_source_of(n) == TYCO_CALLS)
        plan_call(steps, &n->wait.source->call);
    else if (tyco_is_wait(n) && tyco_source_of(n) == TYCO_NAMES)
        plan_values(steps, n->wait.source);
    else if (n->kind == TYCO_ANSWER)
        plan_values(steps, n->data.values);
    else if (n->kind < TYCO_CALL)
        plan_operand(steps, tyco_is_shortcut(n) ? n->operation.left : n, false);
    VECTOR_REVERSE(steps, first);
}

void tyco_plan_inside(tyco_plan_steps *steps, const struct tyco_node *e) {
    size_t first = steps->count;
    if (tyco_is_shortcut(e)) {
        plan_operand(steps, e->operation.left, false);
    } else if (e->kind == TYCO_OPERATION) {
        const struct tyco_node *right = e->operation.right;
        plan_operand(steps, e->operation.left, right && right->expands);
        if (right)
            plan_operand(steps, right, false);
    } else if (e->kind >= TYCO_VARIANT && e->kind <= TYCO_LIST) {
        for (const struct tyco_node *value = e->data.values; value; value = value->next) {
            plan_operand(steps, value, e->kind != TYCO_LIST);
            if (e->kind == TYCO_LIST)
                VECTOR_PUSH(steps, {TYCO_PLAN_ITEM, value, e});
        }
    } else if (e->kind == TYCO_CALL) {
        plan_call(steps, &e->call);
    } else if (e->kind > TYCO_CALL && !tyco_is_compound(e)) {
        plan_operand(steps, e->kind == TYCO_IF ? e->conditional.test : e->wait.source, false);
    }
    if (tyco_is_shortcut(e) || tyco_is_object_value(e) || tyco_is_compound(e))
        VECTOR_PUSH(steps, {TYCO_PLAN_FINISH, e, NULL});
    VECTOR_REVERSE(steps, first);
}
