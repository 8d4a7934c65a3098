/* The typing rules, which are numbered as in the report that tyco(7) cites. One pass over the tree,
 * in the order of evaluation, resolves names and infers types. Work that is still to do waits on a
 * stack of tasks, so a deep program needs no deep C stack.
 *
 * A form that abbreviates has the rule of what it stands for. After `=>` a node is checked against
 * the type of the reply channel, and a call in an expression gets a reply channel of its own. Such
 * calls, and objects, are checked first, by the steps of tyco_plan; what remains of the expression
 * then needs no tasks.
 *
 * The level is the number of `def` bindings around the current point, and each type records the
 * lowest level that uses it. When a group of bindings ends, a type that still has the inner level
 * is used by nothing outside, and so can be generalised. */
#include "types/check.h"

#include "support/limits.h"
#include "support/memory.h"
#include "types/tyco/explain.h"
#include "types/tyco/predefined.h"
#include "types/tyco/record.h"
#include "types/tyco/wire.h"

static const struct tyco_binder *resolve(struct checker *c, enum name_space space,
                                         const struct tyco_use *use) {
    return c->facts->by_id[use->id].binder = scope_resolve(&c->scope, space, use);
}

/* Variables and expressions: rules 1 to 8. Operands come first, and their types wait on a stack.
 * NULL there stands for an operation that was reported as wrong. */

struct visit {
    const struct tyco_node *expression;
    unsigned parts_done;
};

/* An operator with a range takes any one type of that range, and `operand` is the usual one. A
 * result of BASE_INT stands for the type of the operands. */
static const struct {
    enum base_type operand, result;
    enum type_range range;
} operator_types[] = {
    [TYCO_OR] = {BASE_BOOL, BASE_BOOL, RANGE_ANY},
    [TYCO_AND] = {BASE_BOOL, BASE_BOOL, RANGE_ANY},
    [TYCO_NOT] = {BASE_BOOL, BASE_BOOL, RANGE_ANY},
    [TYCO_EQUAL] = {BASE_INT, BASE_BOOL, RANGE_EQUALITY},
    [TYCO_UNEQUAL] = {BASE_INT, BASE_BOOL, RANGE_EQUALITY},
    [TYCO_LESS] = {BASE_INT, BASE_BOOL, RANGE_ORDER},
    [TYCO_LESS_EQUAL] = {BASE_INT, BASE_BOOL, RANGE_ORDER},
    [TYCO_GREATER] = {BASE_INT, BASE_BOOL, RANGE_ORDER},
    [TYCO_GREATER_EQUAL] = {BASE_INT, BASE_BOOL, RANGE_ORDER},
    [TYCO_ADD] = {BASE_INT, BASE_INT, RANGE_NUMBER},
    [TYCO_SUBTRACT] = {BASE_INT, BASE_INT, RANGE_NUMBER},
    [TYCO_MULTIPLY] = {BASE_INT, BASE_INT, RANGE_NUMBER},
    [TYCO_DIVIDE] = {BASE_INT, BASE_INT, RANGE_NUMBER},
    [TYCO_REMAINDER] = {BASE_INT, BASE_INT, RANGE_NUMBER},
    [TYCO_NEGATE] = {BASE_INT, BASE_INT, RANGE_NUMBER},
    [TYCO_CONCATENATE] = {BASE_STRING, BASE_STRING, RANGE_ANY},
    [TYCO_TEXT] = {BASE_STRING, BASE_STRING, RANGE_TEXT},
};

static struct type *base(struct checker *c, enum base_type which, enum type_cause cause,
                         struct span span) {
    return type_restate(&c->graph, c->bases[which], (struct type_origin){cause, .span = span});
}

/* After an error, this and infer_expression return a fresh variable, which fits anywhere and so
 * causes no other. */
static struct type *infer_variable(struct checker *c, const struct tyco_use *use) {
    const struct tyco_binder *binder = resolve(c, SPACE_VARIABLE, use);
    record_use(c, SPACE_VARIABLE, use);
    return binder ? c->meanings[binder->id].type : type_variable(&c->graph, c->level);
}

static bool is_known_wrong(struct checker *c, struct type *type, const struct type *wanted) {
    type = type_find(&c->graph, type);
    return type->kind != TYPE_VARIABLE && type->fields != wanted->fields;
}

static void note_comparison(struct checker *c, const struct tyco_node *e) {
    const struct tyco_node *first = c->facts->wider_comparison;
    enum tyco_operands on = c->facts->by_id[e->id].on;
    if (e->operation.op != TYCO_TEXT && (on == TYCO_ON_STRINGS || on == TYCO_ON_BOOLEANS) &&
        (!first || e->operation.span.start < first->operation.span.start))
        c->facts->wider_comparison = e;
}

/* Records that the operation's operands have the type of `known`, and returns that type. */
static enum base_type decide(struct checker *c, const struct tyco_node *e,
                             const struct type *known) {
    static const enum base_type types[] = {[TYCO_ON_INTEGERS] = BASE_INT,
                                           [TYCO_ON_REALS] = BASE_FLOAT,
                                           [TYCO_ON_STRINGS] = BASE_STRING,
                                           [TYCO_ON_BOOLEANS] = BASE_BOOL};
    for (size_t on = 0; on < COUNT_OF(types); on++)
        if (known->fields == c->bases[types[on]]->fields)
            c->facts->by_id[e->id].on = (enum tyco_operands)on;
    note_comparison(c, e);
    return types[c->facts->by_id[e->id].on];
}

/* The type that the operands must have. Where the operator takes several, which it is may become
 * known only later in the program. */
static struct type *operand_type(struct checker *c, const struct tyco_node *e, struct type *left,
                                 struct type *right) {
    enum base_type which = operator_types[e->operation.op].operand;
    enum type_range range = operator_types[e->operation.op].range;
    left = type_find(&c->graph, left);
    right = type_find(&c->graph, right);
    if (range && left->kind == TYPE_VARIABLE && right->kind == TYPE_VARIABLE) {
        struct type *some =
            type_new(&c->graph, TYPE_VARIABLE, c->level,
                     (struct type_origin){CAUSE_OPERAND, .span = e->operation.span});
        some->range = (uint8_t)range;
        VECTOR_PUSH(&c->undecided, {e, some});
        return some;
    }
    const struct type *known = left->kind == TYPE_VARIABLE ? right : left;
    if (range && type_in_range(&c->graph, range, known))
        which = decide(c, e, known);
    /* What rests on defaults alone keeps their origin, so that a later clash is traced to them. */
    if (range && type_is_default(known) && known->fields == c->bases[which]->fields &&
        (right->fields != known->fields || type_is_default(right)))
        return type_restate(&c->graph, known, known->origin);
    return base(c, which, CAUSE_OPERAND, e->operation.span);
}

/* At the end of the program, what is still unknown gets its usual type. */
static void infer_undecided(struct checker *c) {
    VECTOR_EACH (undecided, &c->undecided) {
        type_default(&c->graph, undecided->type);
        decide(c, undecided->operation, type_find(&c->graph, undecided->type));
    }
}

static struct type *infer_operation(struct checker *c, const struct tyco_node *e) {
    const struct tyco_node *operands[] = {e->operation.left, e->operation.right};
    size_t count = e->operation.right ? 2 : 1;
    c->operands.count -= count;
    struct type **types = c->operands.items + c->operands.count;
    if (!types[0] || !types[count - 1])
        return NULL;
    struct span span = e->operation.span;
    struct type *wanted = operand_type(c, e, types[0], types[count - 1]);
    /* Perhaps the operator is the mistake, so infer nothing from it about the other operand. */
    size_t first =
        count == 2 && !is_known_wrong(c, types[0], wanted) && is_known_wrong(c, types[1], wanted);
    for (size_t i = first; i < count; i++) {
        if (!type_unify(&c->unifier, types[i], wanted, span)) {
            explain_operand(c, e, operands[i], types, operator_types[e->operation.op].range);
            return NULL;
        }
    }
    enum base_type result = operator_types[e->operation.op].result;
    if (result == BASE_INT && (wanted->range || type_is_default(wanted)))
        return wanted;
    return base(
        c, result == BASE_INT && c->facts->by_id[e->id].on == TYCO_ON_REALS ? BASE_FLOAT : result,
        CAUSE_RESULT, span);
}

static struct type *infer_simple(struct checker *c, const struct tyco_node *e) {
    switch (e->kind) {
    case TYCO_INTEGER:
        return base(c, BASE_INT, CAUSE_CONSTANT, e->span);
    case TYCO_REAL:
        return base(c, BASE_FLOAT, CAUSE_CONSTANT, e->span);
    case TYCO_BOOLEAN:
        return base(c, BASE_BOOL, CAUSE_CONSTANT, e->span);
    case TYCO_STRING:
        return base(c, BASE_STRING, CAUSE_CONSTANT, e->span);
    case TYCO_VARIABLE:
        return infer_variable(c, &e->variable);
    default:
        return infer_operation(c, e);
    }
}

/* `whole` is the `if`, `and` or `or` that has the test. */
static void require_bool(struct checker *c, const struct tyco_node *whole,
                         const struct tyco_node *test, struct type *type) {
    enum type_cause cause = whole->kind == TYCO_IF ? CAUSE_CONDITION : CAUSE_OPERAND;
    if (type && !type_unify(&c->unifier, type, base(c, BASE_BOOL, cause, test->span), test->span))
        explain_condition(c, whole, test);
}

/* Plans to visit `part`, and then the whole again. */
static void descend(struct checker *c, struct visit whole, const struct tyco_node *part) {
    VECTOR_PUSH(&c->visits, {whole.expression, whole.parts_done + 1});
    VECTOR_PUSH(&c->visits, {part, 0});
}

static void visit_choice(struct checker *c, struct visit visit) {
    const struct tyco_node *e = visit.expression;
    const struct tyco_node *parts[] = {e->conditional.test, e->conditional.then,
                                       e->conditional.otherwise};
    if (visit.parts_done == 1)
        require_bool(c, e, e->conditional.test, VECTOR_POP(&c->operands));
    if (visit.parts_done < COUNT_OF(parts)) {
        descend(c, visit, parts[visit.parts_done]);
        return;
    }
    struct type *otherwise = VECTOR_POP(&c->operands), *then = VECTOR_LAST(&c->operands);
    if (then && otherwise &&
        !type_unify(&c->unifier, otherwise, then, e->conditional.otherwise->span)) {
        explain_unlike(c, e->conditional.otherwise, "the two parts of an 'if'", "the 'then' part");
        VECTOR_LAST(&c->operands) = NULL;
    }
}

static void visit_local(struct checker *c, struct visit visit) {
    const struct tyco_node *e = visit.expression;
    const struct tyco_abstraction *code = &e->wait.cases->code;
    if (visit.parts_done == 0) {
        descend(c, visit, e->wait.source);
    } else if (visit.parts_done == 1) {
        struct type *type = VECTOR_POP(&c->operands);
        c->meanings[code->parameters->id].type = type ? type : type_variable(&c->graph, c->level);
        scope_bind(&c->scope, SPACE_VARIABLE, code->parameters);
        record_variable(c, code->parameters);
        descend(c, visit, code->body);
    } else if (code->parameters->name) {
        scope_leave(&c->scope, c->scope.entries.count - 1);
    }
}

/* The calls and objects in the expression must have their types already. */
static struct type *infer_expression(struct checker *c, const struct tyco_node *expression) {
    VECTOR_PUSH(&c->visits, {expression, 0});
    while (c->visits.count) {
        struct visit visit = VECTOR_POP(&c->visits);
        const struct tyco_node *e = visit.expression;
        if (c->meanings[e->id].type) {
            VECTOR_PUSH(&c->operands, c->meanings[e->id].type);
        } else if (e->kind == TYCO_IF) {
            visit_choice(c, visit);
        } else if (e->kind == TYCO_LET) {
            visit_local(c, visit);
        } else if (e->kind != TYCO_OPERATION || visit.parts_done) {
            VECTOR_PUSH(&c->operands, infer_simple(c, e));
        } else {
            VECTOR_PUSH(&c->visits, {e, 1});
            if (e->operation.right)
                VECTOR_PUSH(&c->visits, {e->operation.right, 0});
            VECTOR_PUSH(&c->visits, {e->operation.left, 0});
        }
    }
    struct type *type = VECTOR_POP(&c->operands);
    return type ? type : type_variable(&c->graph, c->level);
}

static void infer_site(struct checker *c, const struct tyco_node *site) {
    struct type *type = infer_expression(c, site);
    if (!type_unify(&c->unifier, type, base(c, BASE_SITE, CAUSE_AT, site->span), site->span))
        explain_site(c, site);
}

/* Messages and instantiations: rules 12 and 16. */

/* Infers the arguments. `reply` is a channel that is added after them, or NULL. */
static void infer_arguments(struct checker *c, struct typed_call *call, struct type *reply) {
    struct type_field *given = &call->given;
    given->count = reply != NULL;
    for (const struct tyco_node *e = call->arguments; e; e = e->next)
        given->count++;
    struct type **next = given->arguments = type_list(&c->graph, given->count);
    for (const struct tyco_node *e = call->arguments; e; e = e->next)
        *next++ = infer_expression(c, e);
    if (reply)
        *next = reply;
}

/* Arguments are unified one at a time, so each wrong one gets its own error at its own place. */
static void pass_arguments(struct checker *c, const struct typed_call *call, struct type **wanted) {
    const struct tyco_node *e = call->arguments;
    for (uint32_t i = 0; i < call->given.count && !blamed_enough(c); i++, e = e ? e->next : NULL)
        if (!type_unify(&c->unifier, call->given.arguments[i], wanted[i], e ? e->span : call->span))
            explain_argument(c, call, i, e);
}

/* Fits a message to a type that may be a channel's. Returns false, and reports nothing, if the
 * channel has no method with that label and that number of arguments, and can't gain one. */
static bool deliver(struct checker *c, const struct typed_call *call, struct type *target) {
    if (target->kind == TYPE_VARIABLE) {
        target->kind = TYPE_OPEN;
        target->origin = (struct type_origin){
            call->written ? CAUSE_MESSAGE : call->given.origin.cause, .span = call->span};
    }
    const struct type_field *known = type_field(target, call->given.label);
    if (known ? known->count != call->given.count : target->kind == TYPE_CLOSED)
        return false;
    if (known) {
        pass_arguments(c, call, known->arguments);
        return true;
    }
    for (uint32_t i = 0; i < call->given.count; i++)
        type_lower(&c->graph, call->given.arguments[i], target->level);
    type_add_field(&c->graph, target, &call->given);
    return true;
}

static void infer_message(struct checker *c, struct typed_call *call, struct type *reply) {
    const struct tyco_use *channel = &call->written->target;
    struct type *target = infer_variable(c, channel);
    infer_arguments(c, call, reply);
    target = type_find(&c->graph, target);
    if (record_message(c, &call->written->label, &call->given, target))
        return;
    if (!type_may_be_channel(target)) {
        explain_not_channel(c, channel, target, "be sent a message");
    } else if (!deliver(c, call, target)) {
        const struct type_field *known = type_field(target, call->given.label);
        if (known)
            explain_method_arity(c, channel, &call->given, known);
        else
            explain_no_method(c, channel, &call->given, target);
    }
}

static void infer_instantiation(struct checker *c, struct typed_call *call, struct type *reply) {
    const struct tyco_use *target = &call->written->target;
    const struct tyco_binder *binder = resolve(c, SPACE_DEFINITION, target);
    record_use(c, SPACE_DEFINITION, target);
    infer_arguments(c, call, reply);
    if (call->written->site)
        infer_site(c, call->written->site);
    if (!binder)
        return;
    call->definition = c->meanings[binder->id].definition;
    const struct signature *signature = &call->definition->signature;
    if (signature->count != call->given.count) {
        explain_definition_arity(c, call);
        return;
    }
    struct type **wanted =
        scheme_instantiate(&c->graph, signature->types, signature->count, c->level);
    if (wanted) {
        pass_arguments(c, call, wanted);
        wire_note(c, call->node, call->definition, wanted);
        return;
    }
    diagnostic_error(c->diagnostics, target->span,
                     "types grow too large at this use of '%s': the limit is %d type nodes copied "
                     "for polymorphic definitions",
                     target->name->text, LIMIT_TYPE_NODES);
    c->stopped = true;
}

/* `origin` has the place of the call, and says what adds `reply`, unless that is NULL. */
static void infer_call(struct checker *c, const struct tyco_node *n, struct type_origin origin,
                       struct type *reply, bool is_tail) {
    struct typed_call call = {n, &n->call, origin.span, n->call.arguments, .is_tail = is_tail};
    origin.cause = reply ? CAUSE_CALL : CAUSE_MESSAGE;
    if (n->call.label.written)
        origin.span = n->call.label.span;
    call.given = (struct type_field){.label = n->call.label.name, .origin = origin};
    if (n->call.is_message)
        infer_message(c, &call, reply);
    else
        infer_instantiation(c, &call, reply);
}

static bool is_output(struct checker *c, const struct tyco_node *n) {
    return n->call.is_message && resolve(c, SPACE_VARIABLE, &n->call.target) &&
           tyco_is_output(c->facts, &n->call);
}

/* The node answers on `reply` with the value, or with nothing if that is NULL. */
static void infer_answer(struct checker *c, const struct tyco_node *n,
                         const struct tyco_node *value, struct type *reply) {
    struct typed_call call = {n, .span = (value ? value : n)->span, .arguments = value};
    call.given = (struct type_field){.label = c->val, .origin = {CAUSE_ANSWER, .span = call.span}};
    infer_arguments(c, &call, NULL);
    struct type *target = type_find(&c->graph, reply);
    record_message(c, &(struct tyco_label){.name = c->val}, &call.given, target);
    if (!type_may_be_channel(target))
        explain_not_reply(c, call.span, reply);
    else if (!deliver(c, &call, target))
        explain_answer(c, &call, target);
}

/* Variants, tuples and lists, each of which is an object that answers with its contents. */

static struct type **add_field(struct checker *c, struct type *record, const struct symbol *label,
                               uint32_t count, enum type_cause cause) {
    struct type_field field = {.label = label,
                               .arguments = type_list(&c->graph, count),
                               .count = count,
                               .origin = {cause, .span = record->origin.span}};
    type_add_field(&c->graph, record, &field);
    return field.arguments;
}

static struct type *infer_variant(struct checker *c, const struct tyco_node *e) {
    struct type *object = type_new(&c->graph, TYPE_CLOSED, c->level,
                                   (struct type_origin){CAUSE_OBJECT, .span = e->span});
    struct type *reply = type_variable(&c->graph, c->level);
    add_field(c, object, c->val, 1, CAUSE_OBJECT)[0] = reply;
    struct tyco_label label = e->data.label;
    label.written = label.name != c->val; /* `#val[...]` is a tuple */
    struct typed_call call = {e, .span = e->span, .arguments = e->data.values};
    call.given =
        (struct type_field){.label = label.name, .origin = {CAUSE_VARIANT, .span = e->span}};
    infer_arguments(c, &call, NULL);
    if (!record_message(c, &label, &call.given, reply))
        deliver(c, &call, reply);
    return object;
}

/* Every cell of a list has the one type L = {val: ({nil: (), cons: (T, L), ..})}, even if the list
 * is empty. Nested variants alone would give each cell and each item a type of its own. */
static struct type *list_type(struct checker *c, const struct tyco_node *list) {
    if (c->meanings[list->id].type)
        return c->meanings[list->id].type;
    struct type_origin origin = {CAUSE_LIST, .span = list->span};
    struct type *cell = type_new(&c->graph, TYPE_CLOSED, c->level, origin);
    struct type *reply = type_new(&c->graph, TYPE_OPEN, c->level, origin);
    add_field(c, cell, c->val, 1, CAUSE_LIST)[0] = reply;
    add_field(c, reply, c->nil, 0, CAUSE_VARIANT);
    struct type **pair = add_field(c, reply, c->cons, 2, CAUSE_VARIANT);
    pair[0] = type_variable(&c->graph, c->level);
    pair[1] = cell;
    return c->meanings[list->id].type = cell;
}

/* Checks an item against those before it. */
static void infer_item(struct checker *c, const struct tyco_node *list,
                       const struct tyco_node *item) {
    bool is_first = item == list->data.values;
    struct type *reply = type_find(&c->graph, list_type(c, list))->fields->arguments[0];
    struct type *wanted = type_field(type_find(&c->graph, reply), c->cons)->arguments[0];
    struct type *found = infer_expression(c, item);
    uint64_t bound = c->unifier.variables_bound;
    if (!type_unify(&c->unifier, found, wanted, item->span))
        explain_unlike(c, item, "the items of a list", "an earlier one");
    c->facts->by_id[list->id].settles_types |= !is_first && c->unifier.variables_bound != bound;
}

/* Processes and declarations: rules 9 to 23. */

enum task_kind {
    TASK_NODE,    /* plans the steps of a node */
    TASK_STEPS,   /* takes those that remain, and then checks the node itself */
    TASK_PARTS,   /* a node and those linked after it */
    TASK_CASES,   /* of a wait, once its source is checked */
    TASK_VALUE,   /* of an operand, once what answers with it is checked */
    TASK_SKIPPED, /* the answer of an `and` or `or` that skips its right operand */
    TASK_METHODS,
    TASK_BINDINGS,
    TASK_GENERALISE
};

struct task {
    enum task_kind kind;
    uint32_t scope; /* how many scope entries it sees; the rest are dropped before it starts */
    union {
        const struct tyco_node *node;
        const struct tyco_method *method;
        const struct tyco_binding *binding;
    };
    struct type *reply; /* the channel on which the node or method answers, or NULL */
    union {
        size_t steps;         /* for TASK_STEPS, how many on the stack belong to nodes round it */
        struct type *awaited; /* for TASK_CASES and TASK_VALUE, the channel that is listened on */
    };
};

static void schedule(struct checker *c, struct task task) {
    task.scope = c->scope.entries.count;
    VECTOR_PUSH(&c->tasks, task);
}

static void schedule_node(struct checker *c, const struct tyco_node *n, struct type *reply) {
    schedule(c, (struct task){TASK_NODE, .node = n, .reply = reply});
}

/* Gives a fresh variable to each parameter, and to the one that `=>` adds. Returns the list. */
static struct type **declare_parameters(struct checker *c, const struct tyco_abstraction *code,
                                        uint32_t *count) {
    *count = code->arrow != 0;
    for (const struct tyco_binder *b = code->parameters; b; b = b->next)
        ++*count;
    struct type **types = type_list(&c->graph, *count), **next = types;
    for (const struct tyco_binder *b = code->parameters; b; b = b->next)
        *next++ = c->meanings[b->id].type = type_variable(&c->graph, c->level);
    if (code->arrow)
        *next = c->meanings[code->id].type = type_variable(&c->graph, c->level);
    return types;
}

static void bind_variables(struct checker *c, const struct tyco_binder *variables) {
    for (; variables; variables = variables->next) {
        scope_bind(&c->scope, SPACE_VARIABLE, variables);
        record_variable(c, variables);
    }
}

static void enter_body(struct checker *c, const struct tyco_abstraction *code, struct type *reply) {
    bind_variables(c, code->parameters);
    schedule_node(c, code->body, code->arrow ? c->meanings[code->id].type : reply);
}

/* Returns the closed interface of a list of methods. Their bodies are checked later, once the
 * channel's type has given the parameters theirs, so that an error points at the wrong use in a
 * body. */
static struct type *infer_row(struct checker *c, const struct tyco_method *methods,
                              struct type_origin origin, struct type *reply) {
    struct type *interface = type_new(&c->graph, TYPE_CLOSED, c->level, origin);
    for (const struct tyco_method *m = methods; m; m = m->next) {
        struct type_field field = {.label = m->label.name, .origin = origin};
        if (m->label.written)
            field.origin.span = m->label.span;
        if (m->code.arrow)
            field.origin.cause = CAUSE_ANSWERING;
        field.arguments = declare_parameters(c, &m->code, &field.count);
        record_method(c, m, &field);
        if (scope_hides_method(&c->scope, m))
            continue;
        if (!type_field(interface, field.label)) /* the parser reports a repeated label */
            type_add_field(&c->graph, interface, &field);
    }
    if (methods)
        schedule(c, (struct task){TASK_METHODS, .method = methods, .reply = reply});
    return interface;
}

static void infer_object(struct checker *c, const struct tyco_node *p) {
    const struct tyco_use *channel = &p->object.channel;
    struct type *known = infer_variable(c, channel);
    struct type_origin origin = {CAUSE_OBJECT, .span = channel->span};
    if (!type_unify(&c->unifier, infer_row(c, p->object.methods, origin, NULL), known,
                    channel->span))
        explain_object(c, channel);
}

static struct type_origin origin_of_wait(const struct tyco_node *wait) {
    return (struct type_origin){CAUSE_REPLY, wait->kind, tyco_source_span(wait)};
}

static struct type *new_reply(struct checker *c, struct span span) {
    return type_new(&c->graph, TYPE_OPEN, c->level,
                    (struct type_origin){CAUSE_REPLY, .span = span});
}

static void infer_cases(struct checker *c, const struct tyco_node *wait, struct type *awaited,
                        struct type *reply) {
    struct type_origin origin = origin_of_wait(wait);
    if (!type_unify(&c->unifier, infer_row(c, wait->wait.cases, origin, reply), awaited,
                    origin.span))
        explain_reply(c, wait->wait.source, origin);
}

static void infer_wait(struct checker *c, const struct tyco_node *wait, struct type *reply) {
    const struct tyco_node *source = wait->wait.source;
    struct type_origin origin = origin_of_wait(wait);
    if (tyco_source_of(wait) == TYCO_NAMES) {
        const struct tyco_abstraction *code = &wait->wait.cases->code;
        c->meanings[code->parameters->id].type = infer_expression(c, source);
        enter_body(c, code, reply);
    } else if (tyco_source_of(wait) == TYCO_JOINS) {
        struct type *awaited = new_reply(c, origin.span);
        schedule(c, (struct task){TASK_CASES, .node = wait, .reply = reply, .awaited = awaited});
        schedule_node(c, source, awaited);
    } else if (wait->kind == TYCO_SEQUENCE && is_output(c, source)) {
        infer_call(c, source, origin, NULL, false);
        enter_body(c, &wait->wait.cases->code, reply);
    } else {
        struct type *awaited = type_new(&c->graph, TYPE_OPEN, c->level, origin);
        infer_call(c, source, origin, awaited, false);
        infer_cases(c, wait, awaited, reply);
    }
}

/* An operand must answer with one value, whose type becomes its own. */
static void infer_value(struct checker *c, const struct tyco_node *e, struct type *awaited) {
    struct type_origin origin = {CAUSE_REPLY, .span = e->span};
    struct type *row = type_new(&c->graph, TYPE_CLOSED, c->level, origin);
    add_field(c, row, c->val, 1, CAUSE_REPLY)[0] = c->meanings[e->id].type =
        type_variable(&c->graph, c->level);
    if (!type_unify(&c->unifier, row, awaited, e->span))
        explain_reply(c, e, origin);
}

/* Gives its type to an object, or starts on an operand that answers. */
static void finish_operand(struct checker *c, const struct tyco_node *e) {
    if (e->kind == TYCO_LIST) {
        list_type(c, e);
    } else if (e->kind == TYCO_VARIANT) {
        c->meanings[e->id].type = infer_variant(c, e);
    } else if (tyco_is_object_value(e)) {
        struct type_origin origin = {CAUSE_OBJECT, .span = e->span};
        c->meanings[e->id].type = infer_row(c, e->object.methods, origin, NULL);
    } else {
        struct type *awaited = new_reply(c, e->span);
        schedule(c, (struct task){TASK_VALUE, .node = e, .awaited = awaited});
        if (e->kind == TYCO_CALL)
            infer_call(c, e, awaited->origin, awaited, false);
        else if (e->kind == TYCO_OPERATION) /* its left operand has had its steps */
            schedule(
                c, (struct task){TASK_STEPS, .node = e, .reply = awaited, .steps = c->steps.count});
        else
            schedule_node(c, e, awaited);
    }
}

/* `a or b` answers as `if a then true else b` does, and `a and b` as `if a then b else false`. */
static void infer_shortcut(struct checker *c, const struct tyco_node *e, struct type *reply) {
    require_bool(c, e, e->operation.left, infer_expression(c, e->operation.left));
    struct task skipped = {TASK_SKIPPED, .node = e, .reply = reply};
    if (e->operation.op == TYCO_AND)
        schedule(c, skipped);
    schedule_node(c, e->operation.right, reply);
    if (e->operation.op == TYCO_OR)
        schedule(c, skipped);
}

static void infer_restriction(struct checker *c, const struct tyco_node *p) {
    for (const struct tyco_binder *b = p->restriction.names; b; b = b->next)
        c->meanings[b->id].type = type_new(&c->graph, TYPE_OPEN, c->level,
                                           (struct type_origin){CAUSE_NEW, .span = b->span});
    bind_variables(c, p->restriction.names);
    schedule_node(c, p->restriction.body, NULL);
}

static void infer_def(struct checker *c, const struct tyco_node *p) {
    c->level++;
    for (const struct tyco_binding *b = p->def.bindings; b; b = b->next) {
        struct definition *definition = ARENA_NEW(&c->graph.arena, struct definition);
        struct signature *signature = &definition->signature;
        definition->file = c->scope.file;
        definition->binding = b;
        *signature = (struct signature){.name = b->name->name, .level = c->level};
        signature->types =
            b->code.body ? declare_parameters(c, &b->code, &signature->count)
                         : primitive_types(c, &c->scope.session->symbols, b, &signature->count);
        c->meanings[b->name->id].definition = definition;
        scope_bind(&c->scope, SPACE_DEFINITION, b->name);
        record_binding(c, b);
    }
    schedule_node(c, p->def.body, NULL);
    schedule(c, (struct task){TASK_GENERALISE, .binding = p->def.bindings});
    if (p->def.bindings && p->def.bindings->code.body)
        schedule(c, (struct task){TASK_BINDINGS, .binding = p->def.bindings});
}

static void generalise_group(struct checker *c, const struct tyco_binding *bindings) {
    VECTOR(struct type *) types = {0};
    for (const struct tyco_binding *b = bindings; b; b = b->next) {
        struct definition *definition = c->meanings[b->name->id].definition;
        definition->generalised = true;
        definition->request = wire_request(c, b);
        for (uint32_t i = 0; i < definition->signature.count; i++)
            VECTOR_PUSH(&types, definition->signature.types[i]);
    }
    scheme_generalise(&c->graph, types.items, types.count, --c->level);
    VECTOR_FREE(&types);
}

/* Checks a node whose steps have been taken. It answers on `reply`, unless that is NULL. */
static void infer_node(struct checker *c, const struct tyco_node *n, struct type *reply) {
    switch (n->kind) {
    case TYCO_INACTION:
    case TYCO_OMITTED:
        if (reply)
            infer_answer(c, n, NULL, reply);
        break;
    case TYCO_PARALLEL:
        schedule(c, (struct task){TASK_PARTS, .node = n->parts});
        break;
    case TYCO_CALL: {
        bool is_tail = reply && !is_output(c, n);
        infer_call(c, n, (struct type_origin){.span = n->span}, is_tail ? reply : NULL, is_tail);
        if (reply && !is_tail)
            infer_answer(c, n, NULL, reply);
        break;
    }
    case TYCO_OBJECT:
        infer_object(c, n);
        break;
    case TYCO_NEW:
        infer_restriction(c, n);
        break;
    case TYCO_DEF:
        infer_def(c, n);
        break;
    case TYCO_IF:
        require_bool(c, n, n->conditional.test, infer_expression(c, n->conditional.test));
        schedule_node(c, n->conditional.otherwise, reply);
        schedule_node(c, n->conditional.then, reply);
        break;
    case TYCO_BRANCH:
    case TYCO_LET:
    case TYCO_SEQUENCE:
        infer_wait(c, n, reply);
        break;
    default:
        if (tyco_is_shortcut(n))
            infer_shortcut(c, n, reply);
        else
            infer_answer(c, n, n, reply);
        break;
    }
    if (c->graph.steps > LIMIT_TYPE_STEPS && !c->stopped) {
        diagnostic_error(c->diagnostics, n->span,
                         "types are too large for definitions nested this deep: the limit is %d "
                         "steps of generalisation",
                         LIMIT_TYPE_STEPS);
        c->stopped = true;
    }
}

/* Stops at a step that may need tasks of its own, and leaves the rest to a later task. */
static void take_steps(struct checker *c, struct task task) {
    while (c->steps.count > task.steps && !blamed_enough(c)) {
        struct tyco_plan_step step = VECTOR_POP(&c->steps);
        switch (step.kind) {
        case TYCO_PLAN_ENTER:
            tyco_plan_inside(&c->steps, step.node);
            break;
        case TYCO_PLAN_NAME:
            c->meanings[step.node->id].type = infer_expression(c, step.node);
            break;
        case TYCO_PLAN_ITEM:
            infer_item(c, step.list, step.node);
            break;
        case TYCO_PLAN_FINISH:
            schedule(c, task);
            finish_operand(c, step.node);
            return;
        }
    }
    if (c->steps.count == task.steps)
        infer_node(c, task.node, task.reply);
}

static void start_node(struct checker *c, const struct tyco_node *n, struct type *reply) {
    struct task task = {TASK_STEPS, .node = n, .reply = reply, .steps = c->steps.count};
    tyco_plan(&c->steps, n);
    take_steps(c, task);
}

static void run_task(struct checker *c, struct task task) {
    scope_leave(&c->scope, task.scope);
    switch (task.kind) {
    case TASK_NODE:
        start_node(c, task.node, task.reply);
        break;
    case TASK_STEPS:
        take_steps(c, task);
        break;
    case TASK_PARTS:
        if (task.node->next)
            schedule(c, (struct task){TASK_PARTS, .node = task.node->next});
        start_node(c, task.node, NULL);
        break;
    case TASK_CASES:
        infer_cases(c, task.node, task.awaited, task.reply);
        break;
    case TASK_VALUE:
        infer_value(c, task.node, task.awaited);
        break;
    case TASK_SKIPPED:
        infer_answer(c, task.node,
                     &(struct tyco_node){.kind = TYCO_BOOLEAN, .span = task.node->operation.span},
                     task.reply);
        break;
    case TASK_METHODS:
        if (task.method->next)
            schedule(c,
                     (struct task){TASK_METHODS, .method = task.method->next, .reply = task.reply});
        enter_body(c, &task.method->code, task.reply);
        break;
    case TASK_BINDINGS:
        if (task.binding->next)
            schedule(c, (struct task){TASK_BINDINGS, .binding = task.binding->next});
        VECTOR_PUSH(&c->signatures, c->meanings[task.binding->name->id].definition->signature);
        enter_body(c, &task.binding->code, NULL);
        break;
    case TASK_GENERALISE:
        generalise_group(c, task.binding);
        break;
    }
}

static void checker_free(struct checker *c) {
    type_graph_free(&c->graph);
    unifier_free(&c->unifier);
    scope_free(&c->scope);
    memory_free(c->meanings);
    VECTOR_FREE(&c->tasks);
    VECTOR_FREE(&c->steps);
    VECTOR_FREE(&c->signatures);
    VECTOR_FREE(&c->visits);
    VECTOR_FREE(&c->operands);
    VECTOR_FREE(&c->undecided);
    VECTOR_FREE(&c->wired);
    arena_free(&c->phrases);
    table_free(&c->blamed_places);
    table_free(&c->blamed_names);
    table_free(&c->blamed_replies);
}

static void check_file(struct checker *c, const struct tyco_file *file) {
    c->signatures.count = 0; /* only the last file's are printed */
    scope_enter_file(&c->scope, file);
    record_imports(c, file);
    schedule_node(c, file->body, NULL);
    while (c->tasks.count && !c->stopped && !blamed_enough(c))
        run_task(c, VECTOR_POP(&c->tasks));
}

void tyco_check(const struct check_request *request, void *tree) {
    struct session *session = request->session;
    struct tyco_facts *facts = tree;
    const struct tyco_program *program = facts->program;
    struct checker c = {.diagnostics = &session->diagnostics, .facts = facts, .io = program->io};
    c.unifier.graph = &c.graph;
    facts->by_id = ARENA_ARRAY(&session->arena, union tyco_fact, program->id_count);
    c.meanings = memory_allocate(program->id_count, sizeof *c.meanings);
    c.meanings[program->io->id].type = predefined_types(&c, &session->symbols);
    for (size_t i = 0; i < program->offers.count; i++)
        c.meanings[program->offered[i]->id].type =
            offer_type(&c, &session->symbols, &program->offers.items[i]);
    c.val = symbol_of(&session->symbols, "val");
    c.nil = symbol_of(&session->symbols, "nil");
    c.cons = symbol_of(&session->symbols, "cons");
    scope_init(&c.scope, session, program);
    record_start(&c);
    if (program->primitives)
        check_file(&c, program->primitives);
    for (const struct tyco_file *file = program->files; file && !c.tasks.count; file = file->next)
        check_file(&c, file);
    infer_undecided(&c);
    if (!session->diagnostics.errors)
        facts->wire_types = wire_record(&c);
    record_finish(&c);
    if (request->print_types && !session->diagnostics.errors)
        print_signatures(request->output, &c.graph, c.signatures.items, c.signatures.count);
    checker_free(&c);
}
