/* Decision trees, and the forms that wait. A tag is tested by one switch on its index. A clause
 * that several branches reach becomes a definition.
 *
 * An object that has a `wait-for` keeps the messages that it has passed over in a list, oldest
 * first, and looks there before its queue. A list is false, or a tuple of the rest and one message.
 */
#include "compiler/abcl/lowering.h"

struct arrival {
    struct arrival *next;
    struct ir_arm *arm;
    flat values; /* of the clause's variables */
};

struct matching {
    struct lowering *l;
    const struct abcl_place *root;
    struct arrival **arrivals, *failures; /* the first by clause */
    bool narrows;                         /* its catch-all has a smaller type than the value */
    const struct abcl_variant *variant;   /* that the whole value is known to be, if it narrows */
};

static void set_place(struct lowering *l, const struct abcl_place *place, flat values) {
    table_at(&l->places, place->id)->pointer = values;
}

static flat values_at(const struct lowering *l, const struct abcl_place *place) {
    uint32_t offset = 0;
    for (; place->whole; place = place->whole)
        offset += place->offset;
    return (flat)table_get(&l->places, place->id).pointer + offset;
}

static void arrive(struct matching *m, const struct abcl_node *clause) {
    struct lowering *l = m->l;
    struct arrival **list = clause ? &m->arrivals[clause->facts->age] : &m->failures;
    flat values = abcl_values(l, clause ? abcl_width(clause->facts->variables) : 0), next = values;
    effort_make(&l->types->effort, 2);
    for (size_t i = 0; clause && i < clause->facts->variables.count; i++) {
        const struct abcl_facts *variable = clause->facts->variables.items[i]->facts;
        flat value = values_at(l, variable->place);
        if (m->variant && variable->type != variable->place->type)
            value = abcl_inject(l, value[1], m->variant->keyword, variable->type);
        abcl_copy(next, value, variable->type->width);
        next += variable->type->width;
    }
    *list = arena_copy(l->arena, &(struct arrival){*list, l->arm, values}, sizeof **list);
}

static void decide(struct matching *m, const struct abcl_decision *d);

static void decide_constants(struct matching *m, const struct abcl_decision *d) {
    struct lowering *l = m->l;
    struct abcl_type *type = d->place->type;
    for (uint32_t i = 0; i < d->count; i++) {
        const struct abcl_node *pattern = d->cases[i].pattern;
        if (i + 1 == d->count && !d->otherwise) {
            decide(m, d->cases[i].then);
            return;
        }
        flat constant =
            abcl_coerce(l, abcl_single(l, abcl_constant(l, pattern)), pattern->facts->type, type);
        struct ir_arm *arms = abcl_if(l, abcl_equal(l, type, values_at(l, d->place), constant));
        l->arm = &arms[0];
        decide(m, d->cases[i].then);
        l->arm = &arms[1];
    }
    decide(m, d->otherwise);
}

/* Variants that no case names share an arm, unless each has its own way into a narrower type. */
static void decide_tags(struct matching *m, const struct abcl_decision *d) {
    struct lowering *l = m->l;
    struct abcl_type *type = d->place->type;
    const struct abcl_layout *layout = abcl_layout(l->types, type);
    const struct abcl_case **cases =
        ARENA_ARRAY(l->arena, const struct abcl_case *, layout->tag_count);
    uint32_t *numbers = ARENA_ARRAY(l->arena, uint32_t, layout->variant_count), count = 0,
             shared = UINT32_MAX;
    bool apart = m->narrows && d->place == m->root;
    effort_make(&l->types->effort, layout->variant_count);
    for (uint32_t i = 0; i < d->count; i++)
        cases[abcl_find_tag(l->types, type, d->cases[i].pattern->name)->number] = &d->cases[i];
    for (uint32_t i = 0; i < layout->variant_count; i++) {
        bool own = apart || cases[layout->variants[i]->tag->number];
        if (!own && shared == UINT32_MAX)
            shared = count++;
        numbers[i] = own ? count++ : shared;
    }
    flat value = values_at(l, d->place);
    struct ir_arm *arms = abcl_switch(l, type, value[0], numbers, count);
    for (uint32_t i = 0, next = 0; i < layout->variant_count; i++) {
        const struct abcl_variant *variant = layout->variants[i];
        const struct abcl_case *found = cases[variant->tag->number];
        if (numbers[i] != next)
            continue;
        l->arm = &arms[next++];
        m->variant = apart ? variant : m->variant;
        if (found)
            set_place(l, found->pattern->first->facts->place, abcl_contents(l, variant, value[1]));
        decide(m, found ? found->then : d->otherwise);
    }
}

static void decide(struct matching *m, const struct abcl_decision *d) {
    if (!d->place)
        arrive(m, d->clause);
    else if (abcl_is_tagged(d->place->type))
        decide_tags(m, d);
    else
        decide_constants(m, d);
}

static struct matching match_value(struct lowering *l, const struct abcl_node *node, flat value) {
    struct abcl_decision *d = node->facts->decision;
    struct matching m = {.l = l, .root = node->facts->place};
    m.arrivals = ARENA_ARRAY(l->arena, struct arrival *, abcl_count(node->items));
    for (const struct abcl_node *clause = node->items; clause; clause = clause->next)
        m.narrows |=
            clause->first->kind == ABCL_VARIABLE && clause->first->facts->type != m.root->type;
    set_place(l, m.root, value);
    decide(&m,
           m.narrows && !d->place ? &(struct abcl_decision){.place = m.root, .otherwise = d} : d);
    return m;
}

/* Goes to where the clause's body belongs. Returns the arm that it is still within, or NULL. */
static struct ir_arm *enter_clause(struct lowering *l, const struct abcl_node *clause,
                                   const struct arrival *arrival) {
    if (!arrival->next) {
        abcl_scatter(l, clause->facts->variables, arrival->values);
        return l->arm = arrival->arm;
    }
    struct ir_definition *body =
        ir_define(l->ir, NULL, clause->span, abcl_width(clause->facts->variables));
    for (; arrival; arrival = arrival->next)
        ir_instantiate(l->ir, arrival->arm, clause->span, body, arrival->values);
    flat values = abcl_values(l, body->body.count);
    abcl_copy(values, body->body.parameters, body->body.count);
    abcl_scatter(l, clause->facts->variables, values);
    l->arm = &body->body;
    return NULL;
}

static struct ir_value *empty(struct lowering *l) {
    return ir_boolean(l->ir, false);
}

static struct ir_arm *if_empty(struct lowering *l, struct ir_value *list) {
    return abcl_if(l, ir_operate(l->ir, l->arm, l->span, OP_EQ, list, empty(l)));
}

/* The cell of a list is read as, and made from, the rest and then the message. */
static flat read_cell(struct lowering *l, struct ir_value *list, uint32_t width) {
    flat cell = abcl_values(l, 1 + width);
    effort_make(&l->types->effort, width);
    for (uint32_t i = 0; i <= width; i++)
        cell[i] = ir_select(l->ir, l->arm, l->span, list, i);
    return cell;
}

static struct ir_value *prepend(struct lowering *l, flat message, uint32_t width,
                                struct ir_value *rest) {
    flat cell = abcl_values(l, 1 + width);
    cell[0] = rest;
    abcl_copy(cell + 1, message, width);
    return ir_tuple(l->ir, l->arm, l->span, cell, 1 + width);
}

/* Takes the list's first message, or if it has none the queue's. Returns it as a cell. */
static flat next_message(struct lowering *l, struct ir_value *list) {
    struct abcl_type *type = l->class->facts->type->parts[0];
    struct ir_value *self = l->variables[l->class->third->id][0];
    flat cell = abcl_values(l, 1 + type->width);
    struct ir_arm *arms = list ? if_empty(l, list) : l->arm;
    l->arm = &arms[0];
    cell[0] = empty(l);
    abcl_copy(cell + 1, abcl_receive(l, self, type, NULL), type->width);
    if (list) {
        struct ir_definition *look = abcl_enter(l, cell, 1 + type->width);
        l->arm = &arms[1];
        ir_instantiate(l->ir, l->arm, l->span, look, read_cell(l, list, type->width));
        l->arm = &look->body;
    }
    return cell;
}

/* Puts the messages that were passed over, which are newest first, back before the rest. */
static struct ir_value *restore(struct lowering *l, struct ir_value *passed, struct ir_value *rest,
                                uint32_t width) {
    struct ir_value *lists[] = {passed, rest};
    struct ir_definition *loop = abcl_enter(l, lists, 2);
    struct ir_arm *arms = if_empty(l, lists[0]);
    l->arm = &arms[1];
    flat cell = read_cell(l, lists[0], width);
    ir_instantiate(l->ir, l->arm, l->span, loop,
                   (struct ir_value *[]){cell[0], prepend(l, cell + 1, width, lists[1])});
    l->arm = &arms[0];
    return lists[1];
}

static flat match(struct lowering *l, const struct abcl_node *node) {
    flat value = abcl_evaluate(l, node->first);
    struct join join = abcl_fork(l, node, node->facts->type->width);
    struct matching m = match_value(l, node, value);
    for (const struct arrival *failure = m.failures; failure; failure = failure->next) {
        struct ir_value *text =
            ir_string(l->ir, symbol_of(&l->ir->session->symbols, "no clause matches the value"));
        ir_primitive(l->ir, l->arm = failure->arm, node->span, PRIMITIVE_fail, &text);
        abcl_exit(l, &join, l->arm, NULL);
    }
    for (const struct abcl_node *clause = node->items; clause; clause = clause->next)
        if (m.arrivals[clause->facts->age]) {
            abcl_branch(l, &join, NULL);
            const struct ir_arm *began = enter_clause(l, clause, m.arrivals[clause->facts->age]);
            abcl_exit(l, &join, began, abcl_evaluate(l, clause->second));
        }
    return abcl_join(l, &join);
}

static flat wait_for(struct lowering *l, const struct abcl_node *node) {
    uint32_t width = node->facts->place->type->width;
    flat *unmatched = &l->variables[node->facts->binder->id];
    struct join join = abcl_fork(l, node, node->facts->type->width);
    struct ir_value *lists[] = {**unmatched, empty(l)};
    struct ir_definition *scan = abcl_enter(l, lists, 2);
    flat cell = next_message(l, lists[0]);
    struct matching m = match_value(l, node, cell + 1);
    for (const struct arrival *failure = m.failures; failure; failure = failure->next) {
        l->arm = failure->arm;
        ir_instantiate(l->ir, l->arm, l->span, scan,
                       (struct ir_value *[]){cell[0], prepend(l, cell + 1, width, lists[1])});
    }
    for (const struct abcl_node *clause = node->items; clause; clause = clause->next)
        if (m.arrivals[clause->facts->age]) {
            abcl_branch(l, &join, NULL);
            enter_clause(l, clause, m.arrivals[clause->facts->age]);
            *unmatched = abcl_single(l, restore(l, lists[1], cell[0], width));
            abcl_exit(l, &join, NULL, abcl_evaluate(l, clause->second));
        }
    return abcl_join(l, &join);
}

/* What follows a script can't be reached, and goes to an arm that belongs to nothing. */
static flat script(struct lowering *l, const struct abcl_node *node) {
    flat *unmatched = node->facts->binder ? &l->variables[node->facts->binder->id] : NULL;
    struct ir_definition *loop = abcl_loop(l, node);
    flat cell = next_message(l, unmatched ? **unmatched : NULL);
    if (unmatched)
        *unmatched = cell;
    struct join join = abcl_fork(l, node, 0);
    struct matching m = match_value(l, node, cell + 1);
    for (const struct arrival *failure = m.failures; failure; failure = failure->next) {
        l->arm = failure->arm;
        abcl_repeat(l, node, loop);
    }
    for (const struct abcl_node *clause = node->items; clause; clause = clause->next)
        if (m.arrivals[clause->facts->age]) {
            abcl_branch(l, &join, NULL);
            enter_clause(l, clause, m.arrivals[clause->facts->age]);
            abcl_evaluate(l, clause->second);
            abcl_repeat(l, node, loop);
        }
    l->arm = ARENA_NEW(l->arena, struct ir_arm);
    return cell;
}

flat abcl_match(struct lowering *l, const struct abcl_node *node) {
    return node->kind == ABCL_MATCH  ? match(l, node)
           : node->kind == ABCL_WAIT ? wait_for(l, node)
                                     : script(l, node);
}
