/* Lowers expressions, which after desugaring hold no call. Operations wait on one stack, and the
 * values of their operands on another, so depth costs no C stack. */
#include "compiler/tyco/lowering.h"

#include <string.h>

struct pending_expression {
    const struct tyco_node *expression;
    struct ir_arm *arm;
    unsigned operands_done;
    unsigned more_pieces; /* of a `^`: how many values beyond two its operands have left to it */
    struct ir_statement *shortcut; /* the conditional of an `and`, `or` or `if` */
    struct ir_value *result; /* of an `if`; one that ends a part of another shares that one's */
};

static const enum opcode opcodes[] = {
    [TYCO_NOT] = OP_EQ,           [TYCO_EQUAL] = OP_EQ,      [TYCO_UNEQUAL] = OP_NE,
    [TYCO_LESS] = OP_LT,          [TYCO_LESS_EQUAL] = OP_LE, [TYCO_GREATER] = OP_GT,
    [TYCO_GREATER_EQUAL] = OP_GE, [TYCO_ADD] = OP_ADD,       [TYCO_SUBTRACT] = OP_SUB,
    [TYCO_MULTIPLY] = OP_MUL,     [TYCO_DIVIDE] = OP_DIV,    [TYCO_REMAINDER] = OP_REM,
    [TYCO_NEGATE] = OP_MUL,
};

/* The name of the definition that the expression stands for, or NULL. */
static const struct tyco_binder *function_of(const struct lowering *l, const struct tyco_node *e) {
    bool may_be =
        e->kind == TYCO_VARIABLE || (e->kind == TYCO_OPERATION && e->operation.op == TYCO_FIELD);
    return may_be ? fact_of(l, e).binder : NULL;
}

/* A constant, a variable or a definition's name. */
static struct ir_value *lower_leaf(struct lowering *l, const struct tyco_node *leaf,
                                   struct ir_arm *arm) {
    if (function_of(l, leaf))
        return lower_function(l, function_of(l, leaf), leaf->span, arm);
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

static struct ir_value *lower_variant(struct lowering *l, const struct symbol *label,
                                      struct ir_value *const *values, uint32_t count,
                                      struct span span, struct ir_arm *arm) {
    return ir_data(l->ir, arm, span, label, values, count,
                   tyco_stays(l->program->facts, label, count));
}

static struct ir_value *lower_list(struct lowering *l, const struct tyco_node *e,
                                   struct ir_value *const *items, uint32_t count,
                                   struct ir_arm *arm) {
    struct symbols *symbols = &l->ir->session->symbols;
    struct ir_value *list =
        e->data.spreads ? items[--count]
                        : lower_variant(l, symbol_of(symbols, "nil"), NULL, 0, e->span, arm);
    while (count--)
        list = lower_variant(l, symbol_of(symbols, "cons"),
                             (struct ir_value *[]){items[count], list}, 2, e->span, arm);
    return list;
}

static struct ir_value *lower_record(struct lowering *l, const struct tyco_node *e,
                                     struct ir_value *const *values, uint32_t count,
                                     struct ir_arm *arm) {
    const struct symbol **names = ARENA_ARRAY(&l->ir->session->arena, const struct symbol *, count);
    const struct symbol **next = names;
    for (const struct tyco_field *field = e->data.fields; field; field = field->next)
        *next++ = field->label.name;
    return e->data.spreads ? ir_with(l->ir, arm, e->span, values[0], names, values + 1, count - 1)
                           : ir_record(l->ir, arm, e->span, names, values, count);
}

static struct ir_value *lower_data(struct lowering *l, const struct tyco_node *e,
                                   struct ir_arm *arm) {
    uint32_t count = 0;
    for (const struct tyco_node *value = e->data.values; value; value = value->next)
        count++;
    struct ir_value **values = ir_values(l->ir, count), **next = values;
    for (const struct tyco_node *value = e->data.values; value; value = value->next)
        *next++ = lower_leaf(l, value, arm);
    return e->kind == TYCO_LIST ? lower_list(l, e, values, count, arm)
           : e->kind == TYCO_RECORD
               ? lower_record(l, e, values, count, arm)
               : lower_variant(l, e->data.label.name, values, count, e->span, arm);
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
    if (on == TYCO_ON_VALUES)
        return ir_primitive(l->ir, arm, span, PRIMITIVE_value_text, &value);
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

/* A comparison of values whose type is not known here, or has no instruction. */
static struct ir_value *lower_comparison(struct lowering *l, enum tyco_operator op,
                                         struct ir_value *left, struct ir_value *right,
                                         struct span span, struct ir_arm *arm) {
    bool swaps = op == TYCO_GREATER || op == TYCO_GREATER_EQUAL;
    enum primitive primitive = op == TYCO_EQUAL || op == TYCO_UNEQUAL  ? PRIMITIVE_value_equal
                               : op == TYCO_LESS || op == TYCO_GREATER ? PRIMITIVE_value_less
                                                                       : PRIMITIVE_value_less_equal;
    struct ir_value *holds =
        ir_primitive(l->ir, arm, span, primitive,
                     (struct ir_value *[]){swaps ? right : left, swaps ? left : right});
    return op == TYCO_UNEQUAL ? ir_operate(l->ir, arm, span, OP_EQ, holds, ir_boolean(l->ir, false))
                              : holds;
}

static struct ir_value *finish_operation(struct lowering *l, const struct pending_expression *p) {
    enum tyco_operator op = p->expression->operation.op;
    struct span span = p->expression->operation.span;
    if (op == TYCO_TEXT)
        return lower_text(l, p->expression, VECTOR_POP(&l->values), p->arm);
    if (op == TYCO_FIELD)
        return ir_field(l->ir, p->arm, span, VECTOR_POP(&l->values),
                        p->expression->operation.field);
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
    if (op == TYCO_ONTO)
        return ir_primitive(l->ir, p->arm, span, PRIMITIVE_list_onto,
                            (struct ir_value *[]){left, right});
    enum tyco_operands on = fact_of(l, p->expression).on;
    if (on == TYCO_ON_VALUES || (on == TYCO_ON_BOOLEANS && op != TYCO_EQUAL && op != TYCO_UNEQUAL))
        return lower_comparison(l, op, left, right, span, p->arm);
    if (on == TYCO_ON_STRINGS) {
        left = ir_primitive(l->ir, p->arm, span, PRIMITIVE_string_compare,
                            (struct ir_value *[]){left, right});
        right = ir_integer(l->ir, 0);
    }
    if (on != TYCO_ON_REALS)
        return ir_operate(l->ir, p->arm, span, opcodes[op], left, right);
    return op == TYCO_NEGATE ? ir_primitive(l->ir, p->arm, span, PRIMITIVE_real_negate, &left)
                             : ir_operate_on_reals(l->ir, p->arm, span, opcodes[op], left, right);
}

/* A `^` within another leaves its pieces to that one, so `a ^ b ^ c` makes no string of `a ^ b`.
 * A piece that is "" is left out. */
static void finish_join(struct lowering *l) {
    static const enum primitive joins[] = {PRIMITIVE_string_join, PRIMITIVE_string_join_3,
                                           PRIMITIVE_string_join_4, PRIMITIVE_string_join_5};
    struct pending_expression p = VECTOR_POP(&l->expressions);
    struct pending_expression *outer = l->expressions.count ? &VECTOR_LAST(&l->expressions) : NULL;
    if (outer && outer->expression->kind == TYCO_OPERATION &&
        outer->expression->operation.op == TYCO_CONCATENATE &&
        outer->more_pieces + p.more_pieces + 1 < sizeof joins / sizeof *joins) {
        outer->more_pieces += p.more_pieces + 1;
        return;
    }
    l->values.count -= 2 + p.more_pieces;
    struct ir_value **pieces = l->values.items + l->values.count;
    unsigned count = 0;
    for (unsigned i = 0; i < 2 + p.more_pieces; i++)
        if (pieces[i]->kind != IR_STRING || pieces[i]->string->length)
            pieces[count++] = pieces[i];
    struct ir_value *joined = count < 2 ? pieces[0]
                                        : ir_primitive(l->ir, p.arm, p.expression->operation.span,
                                                       joins[count - 2], pieces);
    VECTOR_PUSH(&l->values, joined);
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
    } else if (op == TYCO_CONCATENATE) {
        finish_join(l);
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

static void finish_simple(struct lowering *l, struct pending_expression p) {
    VECTOR_PUSH(&l->values, tyco_is_object_value(p.expression)
                                ? lower_data(l, p.expression, p.arm)
                                : lower_leaf(l, p.expression, p.arm));
}

struct ir_value *lower_expression(struct lowering *l, const struct tyco_node *e,
                                  struct ir_arm *arm) {
    push_expression(l, e, arm);
    while (l->expressions.count) {
        struct pending_expression *top = &VECTOR_LAST(&l->expressions);
        if (top->expression->kind == TYCO_OPERATION && !function_of(l, top->expression))
            step_operation(l, top);
        else if (top->expression->kind == TYCO_IF)
            step_choice(l, top);
        else if (top->expression->kind == TYCO_LET)
            step_local(l, top);
        else
            finish_simple(l, VECTOR_POP(&l->expressions));
    }
    return VECTOR_POP(&l->values);
}
