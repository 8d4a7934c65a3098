/* Lowers ABCL/ST's expressions and classes, with the building blocks of lowering.h. */
#include "compiler/abcl/lower.h"

#include "bytecode/program.h"
#include "compiler/abcl/backlog.h"
#include "compiler/abcl/derive.h"

static flat evaluate(struct lowering *l, const struct abcl_node *node);

/* ---- Matching ----
 *
 * Lowers the decision tree that the checker has made of a form's clauses. A tag is tested by one
 * switch on its index. A clause that several leaves reach becomes a definition, so it is not
 * copied. */

/* An arrival is a leaf of a decision tree: an arm where it is known which clause matches. */
struct arrival {
    struct arrival *next;
    struct ir_arm *arm;
    flat values; /* of the clause's variables */
};

struct matching {
    struct lowering *l;
    const struct abcl_place *root;
    struct arrival **arrivals, *failures; /* a list for each clause, and one for no match */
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
    struct arrival **list = clause ? &m->arrivals[clause->facts->number] : &m->failures;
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
        l->arm = &arms[IR_THEN];
        decide(m, d->cases[i].then);
        l->arm = &arms[IR_ELSE];
    }
    decide(m, d->otherwise);
}

/* Variants that no case names share one arm. But if the catch-all variable has a smaller type, each
 * variant needs its own arm, to give the value its index in that type. */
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
            set_place(l, found->pattern->carried->facts->place,
                      abcl_contents(l, variant, value[1]));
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
            clause->pattern->kind == ABCL_VARIABLE && clause->pattern->facts->type != m.root->type;
    set_place(l, m.root, value);
    decide(&m,
           m.narrows && !d->place ? &(struct abcl_decision){.place = m.root, .otherwise = d} : d);
    return m;
}

/* Moves `arm` to where the clause's body belongs, and binds its variables. Returns that arm if it
 * is a leaf of the tree, or NULL if several leaves lead there, so that it is a definition. */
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

static flat lower_match(struct lowering *l, const struct abcl_node *node) {
    flat value = evaluate(l, node->subject);
    struct join join = abcl_fork(l, node, node->facts->type->width);
    struct matching m = match_value(l, node, value);
    for (const struct arrival *failure = m.failures; failure; failure = failure->next) {
        struct ir_value *text =
            ir_string(l->ir, symbol_of(&l->ir->session->symbols, "no clause matches the value"));
        ir_primitive(l->ir, l->arm = failure->arm, node->span, PRIMITIVE_fail, &text);
        abcl_exit(l, &join, l->arm, NULL);
    }
    for (const struct abcl_node *clause = node->items; clause; clause = clause->next)
        if (m.arrivals[clause->facts->number]) {
            abcl_branch(l, &join, NULL);
            const struct ir_arm *began = enter_clause(l, clause, m.arrivals[clause->facts->number]);
            abcl_exit(l, &join, began, evaluate(l, clause->body));
        }
    return abcl_join(l, &join);
}

/* ---- Waiting ----
 *
 * `wait-for` and `script` take messages. Both look in the object's backlog, if its class has a
 * wait-for, before they receive from its channel.
 *
 * To the machine a message in the backlog has been taken, though to the user it is still queued. So
 * if the run may be traced, each gets a marker: a new channel, where a copy of the message waits
 * until a clause takes the original. --trace and --stuck report on that copy. */

static bool has_backlog(const struct lowering *l) {
    return l->class->facts->backlog != NULL;
}

static flat *backlog_of(const struct lowering *l) {
    return &l->variables[l->class->facts->backlog->id];
}

static flat marker_of(const struct lowering *l, flat cell) {
    return &cell[backlog_cell_width(l) - 1];
}

/* Waits for a message at the object's channel, and returns it as a cell. */
static flat receive(struct lowering *l) {
    struct abcl_type *type = backlog_message_type(l);
    struct ir_value *self = *l->variables[l->class->self->id];
    flat cell = backlog_blank_cell(l);
    abcl_copy(cell + CELL_MESSAGE, abcl_receive(l, self, type, NULL), type->width);
    return cell;
}

/* A list may start with a bundle instead of a message. The caller must end that arm. */
struct next_cell {
    flat message, bundle;
    struct ir_arm *if_bundle;
};

/* Takes the list's first message, or if it is empty one from the channel. */
static struct next_cell next_cell(struct lowering *l, struct ir_value *list, bool is_selective) {
    struct ir_arm *empty = backlog_if_none(l, list);
    l->arm = &empty[IR_THEN];
    flat message = receive(l);
    if (is_selective && l->watched)
        ir_primitive(l->ir, l->arm, l->span, PRIMITIVE_wait_selective, NULL);
    struct ir_definition *look = abcl_enter(l, message, backlog_cell_width(l));
    l->arm = &empty[IR_ELSE];
    flat cell = backlog_read_cell(l, list);
    struct ir_arm *single = backlog_if_none(l, cell[CELL_BUNDLE]);
    ir_instantiate(l->ir, &single[IR_THEN], l->span, look, cell);
    l->arm = &look->body;
    return (struct next_cell){message, cell, &single[IR_ELSE]};
}

/* The cell with a marker, if it needs one and has none yet. */
static flat marked(struct lowering *l, flat cell) {
    if (!l->watched)
        return cell;
    flat copy = abcl_values(l, backlog_cell_width(l));
    abcl_copy(copy, cell, backlog_cell_width(l));
    const struct symbol *name = symbol_of(&l->ir->session->symbols, "(passed over)");
    struct ir_value *old = *marker_of(l, cell), *marker = *marker_of(l, copy) = ir_variable(l->ir);
    struct ir_arm *start = l->arm, *lacks = backlog_if_none(l, old);
    l->arm = &lacks[IR_THEN];
    struct ir_value *fresh = ir_new(l->ir, l->arm, l->span, name);
    abcl_send(l, l->class->facts->type, &fresh, cell + CELL_MESSAGE)->name = name;
    ir_append(&lacks[IR_THEN], ir_move(l->ir, l->span, marker, fresh));
    ir_append(&lacks[IR_ELSE], ir_move(l->ir, l->span, marker, old));
    l->arm = start;
    return copy;
}

/* Takes the copy from the cell's marker, if it has one. */
static void unmark(struct lowering *l, flat cell, const struct abcl_node *taker) {
    if (!l->watched || !has_backlog(l))
        return;
    struct ir_value *marker = *marker_of(l, cell);
    struct ir_arm *lacks = backlog_if_none(l, marker);
    l->arm = &lacks[IR_THEN];
    struct ir_definition *rest = abcl_enter(l, cell, 0);
    l->arm = &lacks[IR_ELSE];
    abcl_receive(l, marker, backlog_message_type(l), ir_quote(l->ir, taker->span, ""));
    ir_instantiate(l->ir, l->arm, l->span, rest, cell);
    l->arm = &rest->body;
}

static flat lower_wait_for(struct lowering *l, const struct abcl_node *node) {
    struct join join = abcl_fork(l, node, node->facts->type->width);
    struct scan scan = backlog_start_scan(l, node, *backlog_of(l));
    struct next_cell next = next_cell(l, scan.at[SCAN_AHEAD], true);
    struct matching m = match_value(l, node, next.message + CELL_MESSAGE);
    l->arm = next.if_bundle;
    backlog_meet_bundle(l, &scan, next.bundle);
    for (const struct arrival *failure = m.failures; failure; failure = failure->next) {
        l->arm = failure->arm;
        backlog_pass_over(l, &scan, marked(l, next.message));
    }
    for (const struct abcl_node *clause = node->items; clause; clause = clause->next)
        if (m.arrivals[clause->facts->number]) {
            abcl_branch(l, &join, NULL);
            enter_clause(l, clause, m.arrivals[clause->facts->number]);
            unmark(l, next.message, clause->pattern);
            *backlog_of(l) = backlog_end_scan(l, &scan, next.message);
            abcl_exit(l, &join, NULL, evaluate(l, clause->body));
        }
    return abcl_join(l, &join);
}

static void set_backlog_list(struct lowering *l, struct ir_value *list) {
    flat backlog = abcl_values(l, BACKLOG_WIDTH);
    backlog[BACKLOG_LIST] = list;
    backlog[BACKLOG_STAMPS] = (*backlog_of(l))[BACKLOG_STAMPS];
    *backlog_of(l) = backlog;
}

/* Takes the oldest message of all, for the script whose loop this is. */
static flat take_oldest(struct lowering *l, const struct abcl_node *script,
                        struct ir_definition *loop) {
    if (!has_backlog(l))
        return receive(l);
    struct next_cell next = next_cell(l, (*backlog_of(l))[BACKLOG_LIST], false);
    struct ir_arm *if_message = l->arm;
    l->arm = next.if_bundle;
    set_backlog_list(l, backlog_open_bundle(l, next.bundle));
    abcl_repeat(l, script, loop);
    l->arm = if_message;
    set_backlog_list(l, next.message[CELL_REST]);
    return next.message;
}

static flat lower_script(struct lowering *l, const struct abcl_node *node) {
    struct ir_definition *loop = abcl_loop(l, node);
    flat cell = take_oldest(l, node, loop);
    struct join join = abcl_fork(l, node, 0);
    struct matching m = match_value(l, node, cell + CELL_MESSAGE);
    for (const struct arrival *failure = m.failures; failure; failure = failure->next) {
        l->arm = failure->arm;
        unmark(l, cell, node);
        abcl_repeat(l, node, loop);
    }
    for (const struct abcl_node *clause = node->items; clause; clause = clause->next)
        if (m.arrivals[clause->facts->number]) {
            abcl_branch(l, &join, NULL);
            enter_clause(l, clause, m.arrivals[clause->facts->number]);
            unmark(l, cell, clause->pattern);
            evaluate(l, clause->body);
            abcl_repeat(l, node, loop);
        }
    /* A script never ends, so the code after it goes to an arm that is part of no definition. */
    l->arm = ARENA_NEW(l->arena, struct ir_arm);
    return cell;
}

static flat synchronise(struct lowering *l, const struct abcl_node *node) {
    const struct abcl_type *type = node->facts->type, *awaited = type->parts[0];
    const struct symbol *name = node->variable->name;
    struct ir_value *channel = ir_new(l->ir, l->arm, l->span, name->text[0] == '(' ? NULL : name);
    l->variables[node->variable->id] = abcl_single(l, channel);
    flat result = abcl_values(l, type->width);
    abcl_copy(result + awaited->width, evaluate(l, node->body), type->parts[1]->width);
    abcl_copy(result, abcl_await_reply(l, node, channel), awaited->width);
    return result;
}

/* ---- Expressions and classes ----
 *
 * A class becomes a definition whose parameters are `self` and the class's own, and the top-level
 * expressions become the program's body. */

static struct abcl_type *basic(const struct lowering *l, enum abcl_form form) {
    return l->types->basic[form];
}

/* The items' values in a row, after `room` others. */
static flat evaluate_all(struct lowering *l, const struct abcl_node *items, uint32_t room) {
    size_t width = room;
    for (const struct abcl_node *item = items; item; item = item->next)
        width += item->facts->wanted->width;
    flat values = abcl_values(l, width), next = values + room;
    for (const struct abcl_node *item = items; item;
         next += item->facts->wanted->width, item = item->next)
        abcl_copy(next, evaluate(l, item), item->facts->wanted->width);
    return values;
}

static struct ir_value *equality(struct lowering *l, const struct abcl_node *node) {
    struct abcl_type *type = node->items->facts->wanted;
    flat sides = evaluate_all(l, node->items, 0);
    struct ir_value *truth = abcl_equal(l, type, sides, sides + type->width);
    return node->number == OP_EQ
               ? truth
               : ir_operate(l->ir, l->arm, l->span, OP_EQ, truth, ir_boolean(l->ir, false));
}

/* Works from the left, in integers until an operand is a real, and from there on in reals. */
static struct ir_value *arithmetic(struct lowering *l, const struct abcl_node *node) {
    const struct abcl_node *item = node->items;
    struct abcl_type *type =
        basic(l, item->facts->wanted->form == SHAPE_REAL ? SHAPE_REAL : SHAPE_INT);
    flat sum = abcl_coerce(l, evaluate(l, item), item->facts->wanted, type);
    if (!item->next && node->number == OP_SUB)
        return type->form == SHAPE_REAL
                   ? ir_primitive(l->ir, l->arm, l->span, PRIMITIVE_real_negate, sum)
                   : ir_operate(l->ir, l->arm, l->span, OP_MUL, *sum, ir_integer(l->ir, -1));
    while ((item = item->next)) {
        struct abcl_type *both =
            item->facts->wanted->form == SHAPE_REAL ? item->facts->wanted : type;
        flat right = abcl_coerce(l, evaluate(l, item), item->facts->wanted, both);
        sum = abcl_coerce(l, sum, type, both);
        type = both;
        sum = abcl_single(l, (type->form == SHAPE_REAL ? ir_operate_on_reals : ir_operate)(
                                 l->ir, l->arm, l->span, (enum opcode)node->number, *sum, *right));
    }
    return *sum;
}

/* `and` and `or`, which stop at the first operand that settles the result. */
static flat shortcut(struct lowering *l, const struct abcl_node *node) {
    bool is_or = node->kind == ABCL_OR;
    flat truth = node->items ? evaluate(l, node->items) : abcl_single(l, ir_boolean(l->ir, !is_or));
    for (const struct abcl_node *item = node->items; item && (item = item->next);) {
        struct join join = abcl_fork(l, node, 1);
        struct ir_arm *arms = abcl_if(l, *truth);
        abcl_branch(l, &join, &arms[!is_or]);
        abcl_exit(l, &join, l->arm, abcl_single(l, ir_boolean(l->ir, is_or)));
        abcl_branch(l, &join, &arms[is_or]);
        abcl_exit(l, &join, &arms[is_or], evaluate(l, item));
        truth = abcl_join(l, &join);
    }
    return truth;
}

static flat conditional(struct lowering *l, const struct abcl_node *node) {
    flat test = evaluate(l, node->test);
    struct join join = abcl_fork(l, node, node->facts->type->width);
    struct ir_arm *arms = abcl_if(l, *test);
    for (int i = 0; i < 2; i++) {
        abcl_branch(l, &join, &arms[i]);
        abcl_exit(l, &join, &arms[i], evaluate(l, i ? node->otherwise : node->then));
    }
    return abcl_join(l, &join);
}

static void repetition(struct lowering *l, const struct abcl_node *node) {
    struct ir_definition *loop = abcl_loop(l, node);
    flat test = evaluate(l, node->test);
    struct join join = abcl_fork(l, node, 0);
    struct ir_arm *arms = abcl_if(l, *test);
    l->arm = &arms[IR_THEN];
    evaluate(l, node->body);
    abcl_repeat(l, node, loop);
    abcl_branch(l, &join, &arms[IR_ELSE]);
}

/* The value that a left side holds now. */
static flat held(struct lowering *l, const struct abcl_node *left) {
    if (left->kind == ABCL_NAME)
        return l->variables[left->facts->binder->id];
    if (left->kind == ABCL_PART)
        return held(l, left->subject) +
               abcl_item_offset(left->subject->facts->type, (uint32_t)left->number - 1);
    flat values = abcl_values(l, left->facts->type->width), next = values;
    for (const struct abcl_node *item = left->items; item;
         next += item->facts->type->width, item = item->next)
        abcl_copy(next, held(l, item), item->facts->type->width);
    return values;
}

static void assign(struct lowering *l, const struct abcl_node *left, flat value) {
    if (left->kind == ABCL_NAME) {
        l->variables[left->facts->binder->id] = value;
    } else if (left->kind == ABCL_PART) {
        const struct abcl_type *type = left->subject->facts->type;
        flat whole = abcl_values(l, type->width);
        abcl_copy(whole, held(l, left->subject), type->width);
        abcl_copy(whole + abcl_item_offset(type, (uint32_t)left->number - 1), value,
                  left->facts->type->width);
        assign(l, left->subject, whole);
    } else {
        for (const struct abcl_node *item = left->items; item;
             value += item->facts->type->width, item = item->next)
            assign(l, item, value);
    }
}

static void send(struct lowering *l, const struct abcl_node *node) {
    flat reference = evaluate(l, node->target), message = evaluate(l, node->message);
    abcl_send_to(l, node->target->facts->wanted, reference, message,
                 l->watched ? ir_quote(l->ir, node->span, "") : NULL);
}

static struct ir_definition *class_definition(const struct lowering *l,
                                              const struct abcl_node *class) {
    return table_get(&l->made, table_pair(FOR_CLASS, class->id)).pointer;
}

static flat create(struct lowering *l, const struct abcl_node *node) {
    flat arguments = evaluate_all(l, node->items, 1);
    arguments[0] = ir_new(l->ir, l->arm, l->span, node->class_name->name);
    ir_instantiate(l->ir, l->arm, l->span, class_definition(l, node->facts->binder), arguments);
    return arguments;
}

static void print(struct lowering *l, const struct abcl_node *node) {
    flat values = evaluate_all(l, node->items, 0);
    struct ir_value *line = ir_string(l->ir, symbol_of(&l->ir->session->symbols, ""));
    for (const struct abcl_node *item = node->items; item;
         values += item->facts->wanted->width, item = item->next) {
        struct ir_value *text = abcl_text(l, item->facts->wanted, values);
        line = item == node->items ? text : abcl_concatenate(l, line, " ", text);
    }
    ir_primitive(l->ir, l->arm, l->span, PRIMITIVE_put_string, &line);
}

static void assertion(struct lowering *l, const struct abcl_node *node) {
    flat test = evaluate(l, node->test), text = evaluate(l, node->value);
    ir_primitive(l->ir, &abcl_if(l, *test)[IR_ELSE], l->span, PRIMITIVE_fail_assertion, text);
}

/* An open goal is an object whose method starts with goal_met, and which holds its text in a
 * register. Once met, it drops what it gets. */
static flat set_goal(struct lowering *l, const struct abcl_node *node) {
    const struct abcl_type *type = node->facts->type;
    struct ir_value *given = *evaluate(l, node->value), *text = ir_variable(l->ir);
    struct ir_arm *start = l->arm;
    struct ir_definition *met = ir_define(l->ir, NULL, l->span, 1);
    flat reference = abcl_values(l, type->width);
    reference[0] = ir_new(l->ir, start, l->span, symbol_of(&l->ir->session->symbols, "goal"));
    for (uint32_t slot = 1; slot < type->width; slot++)
        reference[slot] = ir_integer(l->ir, 0);
    ir_append(start, ir_move(l->ir, l->span, text, given));
    abcl_receive(l, reference[0], type->parts[0], NULL);
    ir_primitive(l->ir, l->arm, l->span, PRIMITIVE_goal_met, &text);
    ir_instantiate(l->ir, l->arm, l->span, met, reference);
    l->arm = &met->body;
    abcl_receive(l, met->body.parameters[0], type->parts[0], NULL);
    ir_instantiate(l->ir, l->arm, l->span, met, met->body.parameters);
    l->arm = start;
    return reference;
}

static flat evaluate_form(struct lowering *l, const struct abcl_node *node) {
    flat value = abcl_values(l, 0);
    switch (node->kind) {
    case ABCL_NAME:
        return l->variables[node->facts->binder->id];
    case ABCL_TUPLE:
        return evaluate_all(l, node->items, 0);
    case ABCL_TAGGED:
        value = abcl_values(l, 2);
        value[1] = abcl_box(l, node->facts->type, evaluate(l, node->carried));
        value[0] = ir_integer(l->ir, 0);
        return value;
    case ABCL_PART:
        return evaluate(l, node->subject) +
               abcl_item_offset(node->subject->facts->wanted, (uint32_t)node->number - 1);
    case ABCL_OUT:
        return abcl_unbox(l, node->subject->facts->wanted, evaluate(l, node->subject)[1]);
    case ABCL_OPERATION:
        return abcl_single(l, node->number == OP_EQ || node->number == OP_NE ? equality(l, node)
                                                                             : arithmetic(l, node));
    case ABCL_AND:
    case ABCL_OR:
        return shortcut(l, node);
    case ABCL_NOT:
        value = evaluate(l, node->items);
        return abcl_single(
            l, ir_operate(l->ir, l->arm, l->span, OP_EQ, *value, ir_boolean(l->ir, false)));
    case ABCL_PRINT:
        print(l, node);
        return value;
    case ABCL_ASSERT:
        assertion(l, node);
        return value;
    case ABCL_GOAL:
        return set_goal(l, node);
    case ABCL_NEW:
        return create(l, node);
    case ABCL_ASSIGN:
        value = evaluate(l, node->value);
        assign(l, node->target, value);
        return value;
    case ABCL_SEND:
        send(l, node);
        return value;
    case ABCL_WHILE:
        repetition(l, node);
        return value;
    case ABCL_SYNC:
        return synchronise(l, node);
    case ABCL_REPLY_TO:
        return abcl_reply_destination(l, node);
    case ABCL_SCRIPT:
        return lower_script(l, node);
    case ABCL_WAIT:
        return lower_wait_for(l, node);
    case ABCL_MATCH:
        return lower_match(l, node);
    case ABCL_IF:
        return conditional(l, node);
    case ABCL_THE:
        return evaluate(l, node->value);
    case ABCL_LET:
        for (const struct abcl_node *variable = node->items; variable; variable = variable->next)
            l->variables[variable->id] = evaluate(l, variable->value);
        return evaluate(l, node->body);
    case ABCL_PROGN:
        for (const struct abcl_node *item = node->items; item; item = item->next)
            value = evaluate(l, item);
        return value;
    default:
        return abcl_single(l, abcl_constant(l, node));
    }
}

/* Gives the value at the type that the expression's place needs. */
static flat evaluate(struct lowering *l, const struct abcl_node *node) {
    struct span outer = l->span;
    l->span = l->types->effort.here = node->span;
    flat value = abcl_coerce(l, evaluate_form(l, node), node->facts->type, node->facts->wanted);
    l->span = outer;
    return value;
}

static void declare_class(struct lowering *l, const struct abcl_node *class) {
    uint32_t arity = 1;
    buffer_truncate(&l->text, 0);
    buffer_format(&l->text, FORM_SHOW " = (new %s", class->name->text);
    for (const struct abcl_node *parameter = class->items; parameter; parameter = parameter->next) {
        buffer_add_byte(&l->text, ' ');
        abcl_add_form(l, parameter->facts->type);
        effort_make(&l->types->effort, parameter->facts->type->width);
        arity += parameter->facts->type->width;
    }
    buffer_add_byte(&l->text, ')');
    struct ir_definition *definition = ir_define(l->ir, class->name, class->span, arity);
    definition->form = symbol_of(&l->ir->session->symbols, l->text.bytes);
    table_at(&l->made, table_pair(FOR_CLASS, class->id))->pointer = definition;
}

static void define_class(struct lowering *l, const struct abcl_node *class) {
    l->class = class;
    l->span = class->span;
    l->arm = &class_definition(l, class)->body;
    flat next = l->arm->parameters;
    l->variables[class->self->id] = next++;
    for (const struct abcl_node *parameter = class->items; parameter;
         next += parameter->facts->type->width, parameter = parameter->next)
        l->variables[parameter->id] = next;
    if (class->facts->backlog)
        l->variables[class->facts->backlog->id] = backlog_empty(l);
    evaluate(l, class->body);
}

static void lower_program(void *lowering) {
    struct lowering *l = lowering;
    const struct abcl_program *program = l->program;
    l->variables = ARENA_ARRAY(l->arena, flat, program->node_count);
    l->arm = &ir_define(l->ir, NULL, program->start, 0)->body;
    l->ir->ordered = l->ir->overlays_types = true;
    for (const struct abcl_node *form = program->forms; form; form = form->next)
        if (form->kind == ABCL_CLASS)
            declare_class(l, form);
    for (const struct abcl_node *form = program->forms; form; form = form->next)
        if (form->kind < ABCL_DEFTYPE)
            evaluate(l, form);
    for (const struct abcl_node *form = program->forms; form; form = form->next)
        if (form->kind == ABCL_CLASS)
            define_class(l, form);
}

/* Lowering asks questions about types too, so it runs within the same limits as checking. */
void lower_abcl(struct ir_program *ir, const struct abcl_program *program, bool watched,
                const struct sink *remarks) {
    struct lowering l = {.ir = ir,
                         .program = program,
                         .types = program->types,
                         .arena = &ir->session->arena,
                         .watched = watched,
                         .remarks = remarks};
    effort_run(&l.types->effort, lower_program, &l);
    table_free(&l.places);
    table_free(&l.made);
    buffer_free(&l.text);
}
