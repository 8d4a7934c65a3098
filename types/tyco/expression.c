/* Variables and expressions: rules 1 to 8 of the report that tyco(7) cites. Operands come first,
 * and their types wait on a stack. NULL there stands for an operation that was reported as wrong.
 */
#include "parser/tyco/forms.h"
#include "support/limits.h"
#include "types/tyco/annotation.h"
#include "types/tyco/explain.h"
#include "types/tyco/explain_data.h"
#include "types/tyco/infer.h"
#include "types/tyco/phrase.h"
#include "types/tyco/record.h"
#include "types/tyco/usage.h"

struct visit {
    const struct tyco_node *expression;
    unsigned parts_done;
};

enum { ALL_DONE = 4 }; /* more parts than any expression has; only its annotations remain */

/* An operator with a range takes any one type of that range, and `operand` is the usual one. Except
 * under --core, a comparison or a text takes every other type too. A result of BASE_INT stands for
 * the type of the operands. */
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

struct type *infer_variable(struct checker *c, const struct tyco_use *use) {
    const struct tyco_binder *binder = binder_of(c, use);
    return binder ? c->meanings[binder->id].type : type_variable(&c->graph, c->level);
}

struct type **infer_instance(struct checker *c, const struct definition *definition,
                             struct span use) {
    const struct signature *signature = &definition->signature;
    struct type **types =
        scheme_instantiate(&c->graph, signature->types, signature->count, c->level);
    if (!types && !c->stopped)
        diagnostic_error(c->diagnostics, use,
                         "types grow too large at this use of '%s': the limit is %d type nodes "
                         "copied for polymorphic definitions",
                         signature->name->text, LIMIT_TYPE_NODES);
    c->stopped |= !types;
    return types;
}

/* A definition as a value is an object whose one method, `val`, has all its parameters. */
static struct type *infer_function(struct checker *c, const struct tyco_node *e) {
    const struct definition *definition = c->meanings[c->facts->by_id[e->id].binder->id].definition;
    const char *name = definition->signature.name->text;
    if (definition->request && primitive_has(definition->request->primitive, TRAIT_TAKES_TYPE)) {
        diagnostic_error(c->diagnostics, e->span,
                         "'%s' can't be a value, since each call of it is given its channel's "
                         "type; write a 'fun' that calls it",
                         name);
        return NULL;
    }
    struct type_origin origin = {CAUSE_OBJECT, .span = e->span};
    struct type_field method = {.label = c->val,
                                .arguments = infer_instance(c, definition, e->span),
                                .count = definition->signature.count,
                                .origin = origin};
    if (!method.arguments)
        return NULL;
    if (definition->binding->code.arrow)
        method.origin.cause = CAUSE_ANSWERING;
    usage_note_call(c, definition, NULL, method.arguments);
    struct type *function = type_new(&c->graph, TYPE_CLOSED, c->level, origin);
    type_add_field(&c->graph, function, &method);
    return function;
}

static bool is_function(const struct checker *c, const struct tyco_node *e) {
    return (e->kind == TYCO_VARIABLE ||
            (e->kind == TYCO_OPERATION && e->operation.op == TYCO_FIELD)) &&
           c->facts->by_id[e->id].binder;
}

struct type *infer_field(struct checker *c, const struct tyco_node *record, struct type *type,
                         const struct tyco_label *label) {
    struct type_origin origin = {CAUSE_FIELD, .span = label ? label->span : record->span};
    type = type_find(&c->graph, type);
    if (type->kind == TYPE_VARIABLE && !type->range) {
        type->kind = TYPE_OPEN_RECORD;
        type->origin = origin;
    }
    if (!type_is_record(type)) {
        explain_not_record(c, record, type, label);
        return NULL;
    }
    if (!label)
        return NULL;
    struct type *fresh = type_variable(&c->graph, type->level);
    struct type_field read = {.label = label->name, .count = 1, .origin = origin};
    read.arguments = arena_copy(&c->graph.arena, &fresh, sizeof(struct type *));
    if (record_message(c, label, &read, type))
        return NULL;
    const struct type_field *known = type_field(type, label->name);
    if (known)
        return known->arguments[0];
    if (type->kind == TYPE_CLOSED_RECORD) {
        explain_no_field(c, record, type, label);
        return NULL;
    }
    type_add_field(&c->graph, type, &read);
    return fresh;
}

static bool is_known_wrong(struct checker *c, struct type *type, const struct type *wanted) {
    type = type_find(&c->graph, type);
    return type->kind != TYPE_VARIABLE && type->fields != wanted->fields;
}

/* Under --core a comparison is of integers, and one of strings or booleans is named as such. */
static void note_comparison(struct checker *c, const struct tyco_node *e) {
    const struct tyco_node *first = c->wider_comparison;
    enum tyco_operands on = c->facts->by_id[e->id].on;
    if (c->core_only && (on == TYCO_ON_STRINGS || on == TYCO_ON_BOOLEANS) &&
        (!first || e->operation.span.start < first->operation.span.start))
        c->wider_comparison = e;
}

/* The types that an operator has instructions for. It takes any other as a value, if at all. */
static enum type_range range_of(const struct tyco_node *e) {
    return operator_types[e->operation.op].range;
}

/* Records that the operation's operands have the type of `known`. Returns that, if it is a base. */
static enum base_type decide(struct checker *c, const struct tyco_node *e,
                             const struct type *known) {
    static const enum base_type types[] = {[TYCO_ON_INTEGERS] = BASE_INT,
                                           [TYCO_ON_REALS] = BASE_FLOAT,
                                           [TYCO_ON_STRINGS] = BASE_STRING,
                                           [TYCO_ON_BOOLEANS] = BASE_BOOL};
    size_t on = 0;
    while (on < COUNT_OF(types) && known->fields != c->bases[types[on]]->fields)
        on++;
    if (!type_in_range(&c->graph, range_of(e), known))
        on = TYCO_ON_VALUES;
    c->facts->by_id[e->id].on = (enum tyco_operands)on;
    note_comparison(c, e);
    return on < COUNT_OF(types) ? types[on] : BASE_INT;
}

/* The type that the operands must have. Where the operator takes several, which it is may become
 * known only later in the program. */
static struct type *operand_type(struct checker *c, const struct tyco_node *e, struct type *left,
                                 struct type *right) {
    enum base_type which = operator_types[e->operation.op].operand;
    enum type_range range = range_of(e);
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

/* A number that is still unknown is an int. What is only compared or shown may stay unknown. */
void infer_undecided(struct checker *c) {
    VECTOR_EACH (undecided, &c->undecided) {
        if (type_find(&c->graph, undecided->type)->range)
            type_default(&c->graph, undecided->type);
        decide(c, undecided->operation, type_find(&c->graph, undecided->type));
    }
    const struct tyco_node *wider = c->wider_comparison;
    if (wider && !c->diagnostics->errors)
        tyco_report_extension(c->scope.session,
                              c->facts->by_id[wider->id].on == TYCO_ON_STRINGS
                                  ? "a comparison of strings"
                                  : "a comparison of booleans",
                              wider->operation.span);
}

/* Whether it is a comparison or a text, with an operand that is not known to be in its range. */
static bool takes_values(struct checker *c, const struct tyco_node *e, struct type *left,
                         struct type *right) {
    if (c->core_only || range_of(e) == RANGE_ANY || range_of(e) == RANGE_NUMBER)
        return false;
    left = type_find(&c->graph, left);
    right = type_find(&c->graph, right);
    if (left->kind == TYPE_VARIABLE && right->kind == TYPE_VARIABLE)
        return true;
    return (left->kind != TYPE_VARIABLE && !type_in_range(&c->graph, range_of(e), left)) ||
           (right->kind != TYPE_VARIABLE && !type_in_range(&c->graph, range_of(e), right));
}

static struct type *infer_on_values(struct checker *c, const struct tyco_node *e, struct type *left,
                                    struct type *right) {
    const struct tyco_node *other = e->operation.right;
    if (other && !type_unify(&c->unifier, right, left, e->operation.span)) {
        explain_unlike(c, other,
                       phrase(c, "the two sides of '%s'", tyco_operator_text(e->operation.op)),
                       "the other");
        return NULL;
    }
    type_suggest(&c->graph, left, other ? USUAL_COMPARED : USUAL_TEXT, e->operation.span);
    usage_note(c, left, USE_CONTENT);
    VECTOR_PUSH(&c->undecided, {e, left});
    return base(c, operator_types[e->operation.op].result, CAUSE_RESULT, e->operation.span);
}

static struct type *infer_operation(struct checker *c, const struct tyco_node *e) {
    const struct tyco_node *operands[] = {e->operation.left, e->operation.right};
    size_t count = e->operation.right ? 2 : 1;
    c->operands.count -= count;
    struct type **types = c->operands.items + c->operands.count;
    if (!types[0] || !types[count - 1])
        return NULL;
    struct span span = e->operation.span;
    if (e->operation.op == TYCO_FIELD)
        return infer_field(c, operands[0], types[0],
                           &(struct tyco_label){e->operation.field, span, .written = true});
    if (takes_values(c, e, types[0], types[count - 1]))
        return infer_on_values(c, e, types[0], types[count - 1]);
    struct type *wanted = operand_type(c, e, types[0], types[count - 1]);
    /* Perhaps the operator is the mistake, so infer nothing from it about the other operand. */
    size_t first =
        count == 2 && !is_known_wrong(c, types[0], wanted) && is_known_wrong(c, types[1], wanted);
    for (size_t i = first; i < count; i++) {
        if (!type_unify(&c->unifier, types[i], wanted, span)) {
            explain_operand(c, e, operands[i], types, range_of(e));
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
    if (is_function(c, e))
        return infer_function(c, e);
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

static void require_bool(struct checker *c, const struct tyco_node *whole,
                         const struct tyco_node *test, struct type *type) {
    enum type_cause cause = whole->kind == TYCO_OPERATION ? CAUSE_OPERAND : CAUSE_CONDITION;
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
        const struct tyco_binder *name = code->parameters;
        struct type *type = VECTOR_POP(&c->operands);
        type = c->meanings[name->id].type = type ? type : type_variable(&c->graph, c->level);
        if (name->annotation)
            annotation_apply(c, name->annotation, type, name->span, name->name);
        descend(c, visit, code->body);
    }
}

void infer_annotated(struct checker *c, const struct tyco_node *e, struct type *type) {
    if (!type || table_at(&c->annotated, e->id)->number++)
        return;
    for (const struct tyco_type *written = e->annotations; written; written = written->next)
        annotation_apply(c, written, type, e->span,
                         e->kind == TYCO_VARIABLE ? e->variable.name : NULL);
}

struct type *infer_expression(struct checker *c, const struct tyco_node *expression) {
    VECTOR_PUSH(&c->visits, {expression, 0});
    while (c->visits.count) {
        struct visit visit = VECTOR_POP(&c->visits);
        const struct tyco_node *e = visit.expression;
        if (e->annotations && !visit.parts_done)
            VECTOR_PUSH(&c->visits, {e, ALL_DONE});
        if (visit.parts_done == ALL_DONE) {
            infer_annotated(c, e, VECTOR_LAST(&c->operands));
        } else if (c->meanings[e->id].type) {
            VECTOR_PUSH(&c->operands, c->meanings[e->id].type);
        } else if (e->kind == TYCO_IF) {
            visit_choice(c, visit);
        } else if (e->kind == TYCO_LET) {
            visit_local(c, visit);
        } else if (e->kind != TYCO_OPERATION || visit.parts_done || is_function(c, e)) {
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

void infer_test(struct checker *c, const struct tyco_node *whole, const struct tyco_node *test) {
    require_bool(c, whole, test, infer_expression(c, test));
}

void infer_site(struct checker *c, const struct tyco_node *site) {
    struct type *type = infer_expression(c, site);
    if (!type_unify(&c->unifier, type, base(c, BASE_SITE, CAUSE_AT, site->span), site->span))
        explain_site(c, site);
}
