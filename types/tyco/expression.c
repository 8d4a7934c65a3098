/* Infers the type of an expression, operands first, with a stack of operand types. NULL on that
 * stack stands for an operation that was reported as wrong. */
#include "types/tyco/expression.h"

#include "types/tyco/explain.h"
#include "types/tyco/record.h"

struct visit {
    struct tyco_expression *expression;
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
    return type_restate(&c->graph, c->bases[which], (struct type_origin){cause, span});
}

struct type *infer_variable(struct checker *c, struct tyco_use *use) {
    bool known = scope_resolve(&c->scope, SPACE_VARIABLE, use);
    record_use(c, SPACE_VARIABLE, use);
    if (!known)
        return type_variable(&c->graph, c->level);
    return c->meanings[use->binder->id].type;
}

static bool is_known_wrong(struct checker *c, struct type *type, const struct type *wanted) {
    type = type_find(&c->graph, type);
    return type->kind != TYPE_VARIABLE && type->fields != wanted->fields;
}

static void note_comparison(struct checker *c, const struct tyco_expression *e) {
    struct tyco_form_use *first = c->wider_comparison;
    enum tyco_operands on = e->operation.on;
    if (e->operation.op == TYCO_TEXT || (on != TYCO_ON_STRINGS && on != TYCO_ON_BOOLEANS) ||
        (first->name && first->span.start < e->operation.span.start))
        return;
    first->name = on == TYCO_ON_STRINGS ? "a comparison of strings" : "a comparison of booleans";
    first->span = e->operation.span;
}

/* Records in the operation that its operands have the type of `known`, and returns that type. */
static enum base_type decide(struct checker *c, struct tyco_expression *e,
                             const struct type *known) {
    static const enum base_type types[] = {[TYCO_ON_INTEGERS] = BASE_INT,
                                           [TYCO_ON_REALS] = BASE_FLOAT,
                                           [TYCO_ON_STRINGS] = BASE_STRING,
                                           [TYCO_ON_BOOLEANS] = BASE_BOOL};
    for (size_t on = 0; on < COUNT_OF(types); on++)
        if (known->fields == c->bases[types[on]]->fields)
            e->operation.on = (enum tyco_operands)on;
    note_comparison(c, e);
    return types[e->operation.on];
}

/* The type that the operands must have. Where the operator takes several, which it is may become
 * known only later in the program. */
static struct type *operand_type(struct checker *c, struct tyco_expression *e, struct type *left,
                                 struct type *right) {
    enum base_type which = operator_types[e->operation.op].operand;
    enum type_range range = operator_types[e->operation.op].range;
    left = type_find(&c->graph, left);
    right = type_find(&c->graph, right);
    if (range && left->kind == TYPE_VARIABLE && right->kind == TYPE_VARIABLE) {
        struct type *some = type_new(&c->graph, TYPE_VARIABLE, c->level,
                                     (struct type_origin){CAUSE_OPERAND, e->operation.span});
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

void infer_undecided(struct checker *c) {
    VECTOR_EACH (undecided, &c->undecided) {
        type_default(&c->graph, undecided->type);
        decide(c, undecided->operation, type_find(&c->graph, undecided->type));
    }
}

static struct type *infer_operation(struct checker *c, struct tyco_expression *e) {
    const struct tyco_expression *operands[] = {e->operation.left, e->operation.right};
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
    return base(c, result == BASE_INT && e->operation.on == TYCO_ON_REALS ? BASE_FLOAT : result,
                CAUSE_RESULT, span);
}

static struct type *infer_node(struct checker *c, struct tyco_expression *e) {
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

static void require_bool(struct checker *c, const struct tyco_expression *test, struct type *type) {
    enum type_cause cause = test->in_shortcut ? CAUSE_OPERAND : CAUSE_CONDITION;
    if (type && !type_unify(&c->unifier, type, base(c, BASE_BOOL, cause, test->span), test->span))
        explain_condition(c, test);
}

/* Plans to visit `part`, and then the whole again. */
static void descend(struct checker *c, struct visit whole, struct tyco_expression *part) {
    VECTOR_PUSH(&c->visits, {whole.expression, whole.parts_done + 1});
    VECTOR_PUSH(&c->visits, {part, 0});
}

static void visit_choice(struct checker *c, struct visit visit) {
    const struct tyco_expression *e = visit.expression;
    struct tyco_expression *parts[] = {e->choice.test, e->choice.then, e->choice.otherwise};
    if (visit.parts_done == 1)
        require_bool(c, e->choice.test, VECTOR_POP(&c->operands));
    if (visit.parts_done < COUNT_OF(parts)) {
        descend(c, visit, parts[visit.parts_done]);
        return;
    }
    struct type *otherwise = VECTOR_POP(&c->operands), *then = VECTOR_LAST(&c->operands);
    if (then && otherwise && !type_unify(&c->unifier, otherwise, then, e->choice.otherwise->span)) {
        explain_unlike(c, e->choice.otherwise, "the two parts of an 'if'", "the 'then' part");
        VECTOR_LAST(&c->operands) = NULL;
    }
}

static void visit_local(struct checker *c, struct visit visit) {
    const struct tyco_expression *e = visit.expression;
    if (visit.parts_done == 0) {
        descend(c, visit, e->local.value);
    } else if (visit.parts_done == 1) {
        struct type *type = VECTOR_POP(&c->operands);
        c->meanings[e->local.name->id].type = type ? type : type_variable(&c->graph, c->level);
        scope_bind(&c->scope, SPACE_VARIABLE, e->local.name);
        record_variable(c, e->local.name);
        descend(c, visit, e->local.body);
    } else if (e->local.name->name) {
        scope_leave(&c->scope, c->scope.entries.count - 1);
    }
}

struct type *infer_expression(struct checker *c, struct tyco_expression *expression) {
    VECTOR_PUSH(&c->visits, {expression, 0});
    while (c->visits.count) {
        struct visit visit = VECTOR_POP(&c->visits);
        struct tyco_expression *e = visit.expression;
        if (e->kind == TYCO_CHOICE) {
            visit_choice(c, visit);
        } else if (e->kind == TYCO_LOCAL) {
            visit_local(c, visit);
        } else if (e->kind != TYCO_OPERATION || visit.parts_done) {
            VECTOR_PUSH(&c->operands, infer_node(c, e));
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

void infer_condition(struct checker *c, struct tyco_expression *test) {
    require_bool(c, test, infer_expression(c, test));
}

void infer_site(struct checker *c, struct tyco_expression *site) {
    struct type *type = infer_expression(c, site);
    if (!type_unify(&c->unifier, type, base(c, BASE_SITE, CAUSE_AT, site->span), site->span))
        explain_site(c, site);
}
