/* Lowers a decision tree. A place is asked as `v![]` asks it, which the machine does at once if it
 * holds data. A case that several leaves run becomes a definition of its variables:
 *
 *     branch a, b into {                 def Rest() = Q
 *       #some[x], 0 = P,     becomes     branch a![] into { some(x) = if b = 0 then P else Rest[],
 *       _, _ = Q }                                          _ = Rest[] }
 */
#include "compiler/tyco/lowering.h"

/* A node that has yet to be lowered into the arm. If it is `reached` by an edge, the arm's
 * parameters are the values of that test. */
struct pending_node {
    const struct decision *node;
    struct ir_arm *arm;
    const struct match_test *reached;
};

struct chosen_case {
    const struct tyco_method *code; /* desugared; NULL for a failure that nobody awaits */
    struct ir_definition *body, *guard;
};

struct chooser {
    struct lowering *l;
    const struct match *match;
    const struct symbol *awaiting;
    struct chosen_case *cases;
    struct ir_value **values; /* by place; right for those on the way to the current node */
    VECTOR(struct pending_node) pending;
    VECTOR(const struct place_in_match *) records;
};

void bind_case(struct lowering *l, const struct match_case *in_case,
               struct ir_value *const *values) {
    for (uint32_t i = 0; i < in_case->variable_count; i++)
        l->meanings[in_case->variables[i].binder].value = values[i];
}

/* Gives the places their values, and reads the fields within them. */
static void set_places(struct chooser *c, const struct place_in_match *places, uint32_t count,
                       struct ir_value *const *values, struct ir_arm *arm) {
    for (uint32_t i = 0; i < count; i++) {
        c->values[places[i].index] = values[i];
        VECTOR_PUSH(&c->records, &places[i]);
    }
    while (c->records.count) {
        const struct place_in_match *record = VECTOR_POP(&c->records);
        for (const struct place_in_match *field = record->fields; field; field = field->next) {
            c->values[field->index] =
                ir_field(c->l->ir, arm, c->match->span, c->values[record->index], field->field);
            VECTOR_PUSH(&c->records, field);
        }
    }
}

static struct ir_statement *wait_at(struct chooser *c, struct ir_value *channel, uint32_t methods,
                                    struct ir_arm *arm) {
    struct ir_statement *s = ir_append(arm, ir_statement(c->l->ir, IR_OBJECT, c->match->span, 1));
    s->operands[IR_CHANNEL] = channel;
    s->name = c->awaiting;
    ir_add_arms(c->l->ir, s, methods);
    return s;
}

static void ask(struct chooser *c, const struct decision *node, struct ir_arm *arm) {
    struct ir_program *ir = c->l->ir;
    struct ir_value *asked = c->values[node->place->index], *reply = asked;
    if (!node->place->is_reply) {
        reply = ir_new(ir, arm, c->match->span, NULL);
        ir_send(ir, arm, c->match->span, asked, ir_plain_label(ir, NULL), &reply, 1)->name =
            symbol_of(&ir->session->symbols, "(value)");
    }
    struct ir_arm *methods = wait_at(c, reply, node->count + (node->otherwise != NULL), arm)->arms;
    if (node->otherwise) {
        methods[node->count].label = ir_label(ir, symbol_of(&ir->session->symbols, "_"), NULL);
        VECTOR_PUSH(&c->pending, {node->otherwise, &methods[node->count], NULL});
    }
    for (uint32_t i = node->count; i-- > 0;) {
        const struct match_test *test = node->edges[i].test;
        methods[i].label = ir_label(ir, test->label.name, NULL);
        if (test->label.written)
            methods[i].span = test->label.span;
        ir_bind(ir, &methods[i], test->count);
        VECTOR_PUSH(&c->pending, {node->edges[i].next, &methods[i], test});
    }
}

static struct ir_value *equals(struct chooser *c, struct ir_value *value,
                               const struct tyco_node *literal, struct ir_arm *arm) {
    struct ir_program *ir = c->l->ir;
    struct ir_value *constant = lower_expression(c->l, literal, arm);
    if (literal->kind == TYCO_STRING) {
        value = ir_primitive(ir, arm, literal->span, PRIMITIVE_string_compare,
                             (struct ir_value *[]){value, constant});
        constant = ir_integer(ir, 0);
    }
    return ir_operate(ir, arm, literal->span, OP_EQ, value, constant);
}

static void compare(struct chooser *c, const struct decision *node, struct ir_arm *arm) {
    uint32_t tested = node->count - !node->otherwise;
    for (uint32_t i = 0; i < tested; i++) {
        const struct tyco_node *literal = node->edges[i].test->literal;
        struct ir_value *holds = equals(c, c->values[node->place->index], literal, arm);
        struct ir_arm *arms = ir_append(arm, ir_if(c->l->ir, literal->span, holds))->arms;
        VECTOR_PUSH(&c->pending, {node->edges[i].next, &arms[IR_THEN], NULL});
        arm = &arms[IR_ELSE];
    }
    VECTOR_PUSH(&c->pending,
                {node->otherwise ? node->otherwise : node->edges[tested].next, arm, NULL});
}

/* A definition of the case's variables, and of `more` further parameters, that runs the process. */
static struct ir_definition *define(struct chooser *c, const struct match_case *in_case,
                                    const struct tyco_node *process, uint32_t more) {
    struct ir_definition *made =
        ir_define(c->l->ir, NULL, process->span, in_case->variable_count + more);
    VECTOR_PUSH(&c->l->processes, {process, &made->body, in_case, made->body.parameters});
    return made;
}

/* Returns the arm in which the guard's value is known, and puts that in `holds`. `values` has room
 * for one more than the case's variables. */
static struct ir_arm *lower_guard(struct chooser *c, uint32_t index, struct ir_value **values,
                                  struct ir_value **holds, struct ir_arm *arm) {
    struct lowering *l = c->l;
    const struct match_case *in_case = &c->match->cases[index];
    struct chosen_case *chosen = &c->cases[index];
    const struct tyco_node *guard = chosen->code->guard;
    if (guard->kind != TYCO_NEW) {
        bind_case(l, in_case, values);
        *holds = lower_expression(l, guard, arm);
        return arm;
    }
    if (!chosen->guard) {
        chosen->guard = define(c, in_case, guard->restriction.body, 1);
        l->meanings[guard->restriction.names->id].value =
            chosen->guard->body.parameters[in_case->variable_count];
    }
    struct ir_value *reply = values[in_case->variable_count] =
        ir_new(l->ir, arm, guard->span, NULL);
    ir_instantiate(l->ir, arm, guard->span, chosen->guard, values);
    arm = ir_receive(l->ir, arm, guard->span, reply, ir_plain_label(l->ir, NULL), 1,
                     ir_quote(l->ir, guard->span, ""));
    *holds = arm->parameters[0];
    return arm;
}

/* The last case of a `let` that passes a failure on. The arm has its `why`, if there is one. */
static void pass_failure(struct chooser *c, const struct tyco_method *code, struct ir_arm *arm) {
    struct lowering *l = c->l;
    struct span span = tyco_source_span(c->match->wait);
    if (code) {
        if (arm->count)
            l->meanings[code->code.parameters->id].value = arm->parameters[0];
        VECTOR_PUSH(&l->processes, {.process = code->code.body, .arm = arm});
        return;
    }
    struct ir_value *why =
        arm->count ? ir_primitive(l->ir, arm, span, PRIMITIVE_value_text, arm->parameters)
                   : ir_string(l->ir, ir_quote(l->ir, span, " has answered 'none'"));
    ir_primitive(l->ir, arm, span, PRIMITIVE_fail, &why);
}

static void run_case(struct chooser *c, const struct decision *leaf, struct ir_arm *arm) {
    struct ir_program *ir = c->l->ir;
    const struct match_case *in_case = &c->match->cases[leaf->case_index];
    struct chosen_case *chosen = &c->cases[leaf->case_index];
    if (c->match->wait && !in_case->written) {
        pass_failure(c, chosen->code, arm);
        return;
    }
    struct ir_value **values = ir_values(ir, in_case->variable_count + 1), *holds;
    for (uint32_t i = 0; i < in_case->variable_count; i++)
        values[i] = c->values[in_case->variables[i].place->index];
    if (chosen->code->guard) {
        arm = lower_guard(c, leaf->case_index, values, &holds, arm);
        struct ir_arm *arms = ir_append(arm, ir_if(ir, chosen->code->guard->span, holds))->arms;
        VECTOR_PUSH(&c->pending, {leaf->otherwise, &arms[IR_ELSE], NULL});
        arm = &arms[IR_THEN];
    }
    const struct tyco_node *body = chosen->code->code.body;
    if (in_case->leaves == 1) {
        VECTOR_PUSH(&c->l->processes, {body, arm, in_case, values});
        return;
    }
    if (!chosen->body)
        chosen->body = define(c, in_case, body, 0);
    ir_instantiate(ir, arm, body->span, chosen->body, values);
}

void lower_match(struct lowering *l, const struct match *match, const struct tyco_method *cases,
                 struct ir_value *const *roots, const struct symbol *awaiting, struct ir_arm *arm) {
    struct chooser c = {.l = l, .match = match, .awaiting = awaiting};
    c.cases = memory_allocate(match->case_count, sizeof *c.cases);
    c.values = ir_values(l->ir, match->place_count);
    for (struct chosen_case *next = c.cases; cases; cases = cases->next)
        next++->code = cases;
    set_places(&c, match->roots, match->root_count, roots, arm);
    VECTOR_PUSH(&c.pending, {match->tree, arm, NULL});
    while (c.pending.count) {
        struct pending_node next = VECTOR_POP(&c.pending);
        if (next.reached)
            set_places(&c, next.reached->values, next.reached->count, next.arm->parameters,
                       next.arm);
        if (!next.node->place)
            run_case(&c, next.node, next.arm);
        else if (next.node->count && next.node->edges->test->literal)
            compare(&c, next.node, next.arm);
        else
            ask(&c, next.node, next.arm);
    }
    memory_free(c.cases);
    VECTOR_FREE(&c.pending);
    VECTOR_FREE(&c.records);
}
