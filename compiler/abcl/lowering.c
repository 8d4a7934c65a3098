#include "compiler/abcl/lowering.h"

#include "bytecode/program.h"

#include <inttypes.h>

static struct ir_value *address_of(struct lowering *l, const struct abcl_type *target,
                                   struct ir_value *channel);

/* ---- Values ----
 *
 * Makes, coerces and sends values, in the representation that types/abcl/type.h describes. A box is
 * the one machine value that holds all that a tag carries. */

flat abcl_values(struct lowering *l, size_t count) {
    effort_make(&l->types->effort, count / 2);
    flat values = ir_values(l->ir, count + 1);
    for (size_t i = 0; i < count; i++)
        values[i] = i ? values[0] : ir_nothing(l->ir);
    return values;
}

flat abcl_single(struct lowering *l, struct ir_value *value) {
    return arena_copy(l->arena, &value, sizeof value);
}

void abcl_copy(flat to, flat from, size_t count) {
    for (size_t i = 0; i < count; i++)
        to[i] = from[i];
}

struct ir_value *abcl_constant(struct lowering *l, const struct abcl_node *node) {
    return node->kind == ABCL_INTEGER   ? ir_integer(l->ir, node->number)
           : node->kind == ABCL_BOOLEAN ? ir_boolean(l->ir, node->number)
           : node->kind == ABCL_REAL    ? ir_real(l->ir, node->real)
                                        : ir_string(l->ir, node->name);
}

uint32_t abcl_item_offset(const struct abcl_type *tuple, uint32_t index) {
    uint32_t offset = 0;
    while (index > 0)
        offset += tuple->parts[--index]->width;
    return offset;
}

static void add_item_forms(struct lowering *l, const struct abcl_type *type, bool spaced) {
    for (uint32_t i = 0; i < type->count; i++) {
        buffer_add_text(&l->text, spaced || i ? " " : "");
        abcl_add_form(l, type->parts[i]);
    }
}

void abcl_add_form(struct lowering *l, const struct abcl_type *type) {
    effort_make(&l->types->effort, type->form == SHAPE_TUPLE ? type->count : type->slots);
    if (type->form == SHAPE_TUPLE) {
        buffer_add_byte(&l->text, '[');
        add_item_forms(l, type, false);
        buffer_add_byte(&l->text, ']');
    } else if (abcl_is_tagged(type)) {
        buffer_add_text(&l->text, FORM_SKIP FORM_SHOW);
    } else {
        for (uint32_t i = 0; i < type->width; i++)
            buffer_add_text(&l->text, i ? FORM_SKIP : FORM_SHOW);
    }
}

static struct ir_value *box_form(struct lowering *l, const struct abcl_type *keyword) {
    int length;
    bool square = abcl_is_bracketed(keyword, &length);
    buffer_truncate(&l->text, 0);
    buffer_format(&l->text, "%c%.*s", square ? '[' : '(', length, keyword->tag->text);
    add_item_forms(l, square ? keyword->parts[0] : keyword, true);
    buffer_add_byte(&l->text, square ? ']' : ')');
    return ir_form(l->ir, symbol_of(&l->ir->session->symbols, l->text.bytes));
}

/* A box is a tuple, but a single value needs none. If the run may be traced, every box is a tuple
 * that starts with a string that says how to show it. */
struct ir_value *abcl_box(struct lowering *l, const struct abcl_type *keyword, flat carried) {
    uint32_t width = keyword->parts[0]->width;
    if (!l->watched)
        return width == 1 ? carried[0] : ir_tuple(l->ir, l->arm, l->span, carried, width);
    flat items = abcl_values(l, width + 1);
    items[0] = box_form(l, keyword);
    abcl_copy(items + 1, carried, width);
    return ir_tuple(l->ir, l->arm, l->span, items, width + 1);
}

flat abcl_unbox(struct lowering *l, const struct abcl_type *keyword, struct ir_value *box) {
    uint32_t width = keyword->parts[0]->width;
    flat carried = abcl_values(l, width);
    effort_make(&l->types->effort, 2 * (size_t)width);
    for (uint32_t i = 0; i < width; i++)
        carried[i] = width == 1 && !l->watched
                         ? box
                         : ir_select(l->ir, l->arm, l->span, box, i + l->watched);
    return carried;
}

flat abcl_contents(struct lowering *l, const struct abcl_variant *variant, struct ir_value *box) {
    return abcl_coerce(l, abcl_unbox(l, variant->keyword, box), variant->keyword->parts[0],
                       variant->tag->greatest->keyword->parts[0]);
}

static struct ir_value *add(struct lowering *l, struct ir_value *value, struct ir_value *amount) {
    if (amount->kind == IR_INTEGER && amount->number == 0)
        return value;
    effort_make(&l->types->effort, 2);
    return ir_operate(l->ir, l->arm, l->span, OP_ADD, value, amount);
}

/* Adds to each slot of the value, in place. Returns the amounts that are left. */
static flat adjust(struct lowering *l, const struct abcl_type *type, flat value, flat amounts) {
    if (type->form == SHAPE_TUPLE) {
        for (uint32_t i = 0; i < type->count; value += type->parts[i++]->width)
            amounts = adjust(l, type->parts[i], value, amounts);
        return amounts;
    }
    value += !abcl_is_tagged(type);
    for (uint32_t i = 0; i < type->slots; i++)
        value[i] = add(l, value[i], amounts[i]);
    return amounts + type->slots;
}

static void start_remark(struct lowering *l) {
    struct position at = sources_locate(&l->ir->session->sources, l->span.start);
    sink_format(l->remarks, "; %s:%u:%u: ", at.source->name, at.line, at.column);
}

static void remark_adjustments(struct lowering *l, const struct abcl_type *from,
                               const struct abcl_type *to, const int64_t *amounts) {
    start_remark(l);
    sink_format(l->remarks, "%s to %s adds", abcl_show(l->types, from), abcl_show(l->types, to));
    for (uint32_t i = 0; i < to->slots; i++)
        sink_format(l->remarks, "%s %" PRId64, i ? "," : "", amounts[i]);
    sink_text(l->remarks, "\n");
}

/* Moves a union or a reference to a supertype, by adding to its slots. A value of a class type is
 * a bare channel, so the amounts become its first adjustments. */
static flat move_up(struct lowering *l, flat value, struct abcl_type *from, struct abcl_type *to) {
    int64_t *numbers = ARENA_ARRAY(l->arena, int64_t, to->slots + 1);
    flat moved = abcl_values(l, to->width), amounts = abcl_values(l, to->slots);
    if (abcl_is_target(from))
        abcl_adjusts(l->types, to->parts[0], from->parts[0], numbers);
    else
        abcl_adjusts(l->types, from, to, numbers);
    bool any = false;
    for (uint32_t i = 0; i < to->slots; i++) {
        amounts[i] = ir_integer(l->ir, numbers[i]);
        any |= numbers[i] != 0;
    }
    if (any && l->remarks)
        remark_adjustments(l, from, to, numbers);
    abcl_copy(moved, value, from->width);
    if (from->form == SHAPE_CLASS)
        abcl_copy(moved + 1, amounts, to->slots);
    else
        adjust(l, to, moved, amounts);
    if (from->form != SHAPE_REPLY)
        *moved = address_of(l, to, *moved);
    return moved;
}

/* Makes a value of `whole` from the box of a keyword type. Its index there is a constant. */
flat abcl_inject(struct lowering *l, struct ir_value *box, struct abcl_type *keyword,
                 struct abcl_type *whole) {
    const struct abcl_variant *variant = abcl_variant_for(l->types, keyword, whole);
    flat value = abcl_values(l, 2);
    value[0] = ir_integer(l->ir, variant->index);
    value[1] = variant->keyword == keyword
                   ? box
                   : abcl_box(l, variant->keyword,
                              abcl_coerce(l, abcl_unbox(l, keyword, box), keyword->parts[0],
                                          variant->keyword->parts[0]));
    return value;
}

static flat coerce_items(struct lowering *l, flat value, struct abcl_type *from,
                         struct abcl_type *to) {
    flat result = abcl_values(l, to->width), next = result;
    for (uint32_t i = 0; i < to->count; i++) {
        abcl_copy(next, abcl_coerce(l, value, from->parts[i], to->parts[i]), to->parts[i]->width);
        value += from->parts[i]->width;
        next += to->parts[i]->width;
    }
    return result;
}

flat abcl_coerce(struct lowering *l, flat value, struct abcl_type *from, struct abcl_type *to) {
    if (from == to || to->form == SHAPE_TOP)
        return value;
    effort_nest(&l->types->effort, l->span);
    effort_make(&l->types->effort, 1);
    if (from->form == SHAPE_BOTTOM)
        value = abcl_values(l, to->width);
    else if (to->form == SHAPE_REAL)
        value = abcl_single(
            l, value[0]->kind == IR_INTEGER
                   ? ir_real(l->ir, (double)value[0]->number)
                   : ir_primitive(l->ir, l->arm, l->span, PRIMITIVE_real_of_integer, value));
    else if (to->form == SHAPE_BOOL)
        value = abcl_single(
            l, ir_operate(l->ir, l->arm, l->span, OP_NE, value[0], ir_integer(l->ir, 0)));
    else if (from->form == SHAPE_TUPLE)
        value = coerce_items(l, value, from, to);
    else
        value = from->form == SHAPE_KEYWORD ? abcl_inject(l, value[1], from, to)
                                            : move_up(l, value, from, to);
    effort_unnest(&l->types->effort);
    return value;
}

/* A type and its declared supertypes have the same form, and so the same label. It is not the
 * plain one, so that a replay shows an object under its own name. */
static const struct ir_label *label_for(struct lowering *l, const struct abcl_type *type) {
    buffer_truncate(&l->text, 0);
    abcl_add_form(l, type);
    return ir_label(l->ir, symbol_of(&l->ir->session->symbols, "message"), buffer_text(&l->text));
}

/* Adds the reference's adjustments to the message. The reference has the type `target`, and the
 * message that of its messages. */
static flat with_adjustments(struct lowering *l, const struct abcl_type *target, flat reference,
                             flat message) {
    const struct abcl_type *type = target->parts[0];
    flat adjusted = abcl_values(l, type->width);
    abcl_copy(adjusted, message, type->width);
    if (target->form != SHAPE_CLASS)
        adjust(l, type, adjusted, reference + 1);
    return adjusted;
}

struct ir_statement *abcl_send(struct lowering *l, const struct abcl_type *target, flat reference,
                               flat message) {
    const struct abcl_type *type = target->parts[0];
    flat adjusted = with_adjustments(l, target, reference, message);
    return ir_send(l->ir, l->arm, l->span, reference[0], label_for(l, type), adjusted, type->width);
}

flat abcl_receive(struct lowering *l, struct ir_value *channel, const struct abcl_type *type,
                  const struct symbol *awaiting) {
    l->arm = ir_receive(l->ir, l->arm, l->span, channel, label_for(l, type), type->width, awaiting);
    return type->width ? l->arm->parameters : abcl_values(l, 0);
}

static void remark_table(struct lowering *l, struct abcl_type *type) {
    start_remark(l);
    sink_format(l->remarks, "%s has a table of %u\n", type->name, type->indices);
    for (uint32_t i = 0; i < type->indices; i++)
        sink_format(l->remarks, ";   %u  %s\n", i,
                    abcl_show(l->types, type->layout->table[i]->keyword));
}

struct ir_arm *abcl_switch(struct lowering *l, struct abcl_type *type, struct ir_value *index,
                           const uint32_t *arms, uint32_t count) {
    if (count <= 1)
        return l->arm;
    effort_make(&l->types->effort, type->indices);
    if (l->remarks && !table_at(&l->made, table_pair(FOR_LISTING, type->id))->number++)
        remark_table(l, type);
    struct ir_table *table =
        arena_allocate(l->arena, sizeof *table + type->indices * sizeof *table->arms);
    for (; table->count < type->indices; table->count++)
        table->arms[table->count] = arms[type->layout->table[table->count]->number];
    struct ir_statement *s = ir_append(l->arm, ir_statement(l->ir, IR_SWITCH, l->span, 1));
    s->operands[IR_SUBJECT] = index;
    s->table = table;
    ir_add_arms(l->ir, s, count);
    return s->arms;
}

/* ---- Branches and loops ----
 *
 * Variables of the intermediate form never change. Simple branches meet again by moving their
 * values into fresh variables:
 *
 *     (if c [x := 1] [x := 2]) REST    becomes    if c then x' := 1 else x' := 2; REST
 *
 * If a branch waits or loops, its end is in another body. Then REST becomes a definition, which
 * each branch calls with its values of the variables. */

struct exit {
    struct exit *next;
    struct ir_arm *arm;
    flat values; /* the result, then the variables; NULL if it has stopped the program */
};

uint32_t abcl_width(struct abcl_nodes variables) {
    uint32_t width = 0;
    for (size_t i = 0; i < variables.count; i++)
        width += variables.items[i]->facts->type->width;
    return width;
}

/* The variables' values in a row, after `room` places that are left for the caller to fill. */
static flat gather(struct lowering *l, struct abcl_nodes variables, uint32_t room) {
    flat values = abcl_values(l, room + (size_t)abcl_width(variables)), next = values + room;
    effort_make(&l->types->effort, variables.count);
    for (size_t i = 0; i < variables.count; next += variables.items[i++]->facts->type->width)
        abcl_copy(next, l->variables[variables.items[i]->id],
                  variables.items[i]->facts->type->width);
    return values;
}

void abcl_scatter(struct lowering *l, struct abcl_nodes variables, flat values) {
    for (size_t i = 0; i < variables.count; values += variables.items[i++]->facts->type->width)
        l->variables[variables.items[i]->id] = values;
}

struct join abcl_fork(struct lowering *l, const struct abcl_node *node, uint32_t result_width) {
    struct abcl_nodes variables = node->facts->variables;
    return (struct join){.start = l->arm,
                         .variables = variables,
                         .before = gather(l, variables, 0),
                         .result = result_width,
                         .width = result_width + abcl_width(variables)};
}

void abcl_branch(struct lowering *l, struct join *join, struct ir_arm *arm) {
    abcl_scatter(l, join->variables, join->before);
    l->arm = arm;
}

void abcl_exit(struct lowering *l, struct join *join, const struct ir_arm *began, flat result) {
    struct exit exit = {join->exits, l->arm,
                        result ? gather(l, join->variables, join->result) : NULL};
    if (result)
        abcl_copy(exit.values, result, join->result);
    join->exits = arena_copy(l->arena, &exit, sizeof exit);
    join->moved |= l->arm != began;
}

/* The value at `index` after the join: a fresh variable that each branch sets, unless none has
 * changed it. */
static struct ir_value *merge(struct lowering *l, const struct join *join, uint32_t index) {
    struct ir_value *before = index >= join->result ? join->before[index - join->result] : NULL;
    const struct exit *exit = join->exits;
    while (exit && (!exit->values || exit->values[index] == before))
        exit = exit->next;
    if (!exit && before)
        return before;
    struct ir_value *common = ir_variable(l->ir);
    for (exit = join->exits; exit; exit = exit->next) {
        effort_make(&l->types->effort, 1);
        ir_append(exit->arm, ir_move(l->ir, l->span, common,
                                     exit->values ? exit->values[index] : ir_nothing(l->ir)));
    }
    return common;
}

flat abcl_join(struct lowering *l, struct join *join) {
    const struct exit *live = NULL;
    uint32_t count = 0;
    for (const struct exit *exit = join->exits; exit; exit = exit->next)
        if (exit->values) {
            live = exit;
            count++;
        }
    flat values = abcl_values(l, join->width);
    if (!join->moved && count > 0) {
        for (uint32_t i = 0; i < join->width; i++)
            values[i] = merge(l, join, i);
        l->arm = join->start;
    } else if (count == 1) {
        values = live->values;
        l->arm = live->arm;
    } else {
        struct ir_definition *rest = ir_define(l->ir, NULL, l->span, join->width);
        for (const struct exit *exit = join->exits; exit; exit = exit->next)
            if (exit->values)
                ir_instantiate(l->ir, exit->arm, l->span, rest, exit->values);
        abcl_copy(values, rest->body.parameters, join->width);
        l->arm = &rest->body;
    }
    abcl_scatter(l, join->variables, values + join->result);
    return values;
}

struct ir_definition *abcl_enter(struct lowering *l, flat values, uint32_t count) {
    struct ir_definition *definition = ir_define(l->ir, NULL, l->span, count);
    ir_instantiate(l->ir, l->arm, l->span, definition, values);
    abcl_copy(values, definition->body.parameters, count);
    l->arm = &definition->body;
    return definition;
}

struct ir_definition *abcl_loop(struct lowering *l, const struct abcl_node *node) {
    flat values = gather(l, node->facts->variables, 0);
    struct ir_definition *loop = abcl_enter(l, values, abcl_width(node->facts->variables));
    abcl_scatter(l, node->facts->variables, values);
    return loop;
}

void abcl_repeat(struct lowering *l, const struct abcl_node *node, struct ir_definition *loop) {
    ir_instantiate(l->ir, l->arm, node->span, loop, gather(l, node->facts->variables, 0));
}

struct ir_arm *abcl_if(struct lowering *l, struct ir_value *test) {
    return ir_append(l->arm, ir_if(l->ir, l->span, test))->arms;
}

struct ir_value *abcl_pick(struct lowering *l, struct ir_value *test, struct ir_value *yes,
                           struct ir_value *no) {
    struct ir_arm *arms = abcl_if(l, test);
    struct ir_value *result = ir_variable(l->ir);
    ir_append(&arms[IR_THEN], ir_move(l->ir, l->span, result, yes));
    ir_append(&arms[IR_ELSE], ir_move(l->ir, l->span, result, no));
    return result;
}

/* ---- Reply destinations ----
 *
 * As a rule a destination is the channel at which the sync2 waits, and a reply is sent to it like
 * any message. That fails if the replies to one sync2 differ by a coercion, as when one (@ x) takes
 * an int and another a real. All must still go to the one channel, so that the first to be sent is
 * the one taken, and the sync2 must learn which type that one has. So such a reply travels as
 *
 *     channel![the id of its type, a tuple of its values]
 *
 * A sender can't know which sync2 it answers. So in a program that has such a sync2, every reply
 * destination holds a pair in the place of its channel: the channel, and that id or else false. */

enum { PAIR_CHANNEL, PAIR_TYPE, PAIR_WIDTH };
enum { PACKED_TYPE, PACKED_VALUES, PACKED_WIDTH };

static bool holds_pair(const struct lowering *l, const struct abcl_type *target) {
    return target->form == SHAPE_REPLY && l->program->coerces_replies;
}

static struct ir_value *pair_of(struct lowering *l, struct ir_value *channel,
                                struct ir_value *type_id) {
    struct ir_value *items[] = {[PAIR_CHANNEL] = channel, [PAIR_TYPE] = type_id};
    return ir_tuple(l->ir, l->arm, l->span, items, PAIR_WIDTH);
}

/* From a channel to the first value of a reference of type `target`. */
static struct ir_value *address_of(struct lowering *l, const struct abcl_type *target,
                                   struct ir_value *channel) {
    return holds_pair(l, target) ? pair_of(l, channel, ir_boolean(l->ir, false)) : channel;
}

struct ir_value *abcl_channel(struct lowering *l, const struct abcl_type *target,
                              struct ir_value *address) {
    return holds_pair(l, target) ? ir_select(l->ir, l->arm, l->span, address, PAIR_CHANNEL)
                                 : address;
}

/* A trace shows the reply's values, and not the id of its type. */
static const struct ir_label *packed_label(struct lowering *l) {
    return ir_plain_label(l->ir, FORM_SKIP FORM_SHOW);
}

void abcl_send_to(struct lowering *l, const struct abcl_type *target, flat reference, flat message,
                  const struct symbol *quoted) {
    if (!holds_pair(l, target)) {
        abcl_send(l, target, reference, message)->quoted = quoted;
        return;
    }
    flat plain = abcl_values(l, target->width);
    abcl_copy(plain, reference, target->width);
    *plain = abcl_channel(l, target, *reference);
    struct ir_value *packed[PACKED_WIDTH];
    packed[PACKED_TYPE] = ir_select(l->ir, l->arm, l->span, *reference, PAIR_TYPE);
    struct ir_arm *start = l->arm;
    struct ir_arm *is_plain = abcl_if(l, ir_operate(l->ir, l->arm, l->span, OP_EQ,
                                                    packed[PACKED_TYPE], ir_boolean(l->ir, false)));
    l->arm = &is_plain[IR_THEN];
    abcl_send(l, target, plain, message)->quoted = quoted;
    l->arm = &is_plain[IR_ELSE];
    packed[PACKED_VALUES] =
        ir_tuple(l->ir, l->arm, l->span, with_adjustments(l, target, reference, message),
                 target->parts[0]->width);
    ir_send(l->ir, l->arm, l->span, *plain, packed_label(l), packed, PACKED_WIDTH)->quoted = quoted;
    l->arm = start;
}

static flat unpack(struct lowering *l, const struct abcl_type *type, struct ir_value *tuple) {
    flat values = abcl_values(l, type->width);
    effort_make(&l->types->effort, type->width);
    for (uint32_t i = 0; i < type->width; i++)
        values[i] = ir_select(l->ir, l->arm, l->span, tuple, i);
    return values;
}

/* Waits for a reply of the type of any of the variable's uses, and coerces it. */
static flat receive_packed(struct lowering *l, const struct abcl_node *sync,
                           struct ir_value *channel, const struct symbol *awaiting) {
    struct abcl_type *awaited = sync->variable->facts->type;
    l->arm = ir_receive(l->ir, l->arm, l->span, channel, packed_label(l), PACKED_WIDTH, awaiting);
    flat packed = l->arm->parameters;
    struct join join = abcl_fork(l, sync, awaited->width);
    for (const struct abcl_node *use = sync->variable->items; use; use = use->next) {
        struct abcl_type *type = use->facts->type;
        struct ir_arm *is_it = NULL;
        if (use->next) {
            is_it = abcl_if(l, ir_operate(l->ir, l->arm, l->span, OP_EQ, packed[PACKED_TYPE],
                                          ir_integer(l->ir, type->id)));
            l->arm = &is_it[IR_THEN];
        }
        flat reply = abcl_coerce(l, unpack(l, type, packed[PACKED_VALUES]), type, awaited);
        abcl_exit(l, &join, l->arm, reply);
        if (is_it)
            l->arm = &is_it[IR_ELSE];
    }
    return abcl_join(l, &join);
}

flat abcl_await_reply(struct lowering *l, const struct abcl_node *sync, struct ir_value *channel) {
    const struct symbol *awaiting = ir_quote(l->ir, sync->span, "");
    return sync->variable->facts->coerces_replies
               ? receive_packed(l, sync, channel, awaiting)
               : abcl_receive(l, channel, sync->facts->type->parts[0], awaiting);
}

flat abcl_reply_destination(struct lowering *l, const struct abcl_node *node) {
    struct abcl_type *type = node->facts->type;
    if (type->form == SHAPE_TOP)
        return abcl_values(l, 0);
    const struct abcl_node *variable = node->facts->binder;
    bool packed = variable->facts->coerces_replies;
    /* The bare channel is like an object of a class: it has no adjustments yet. */
    struct abcl_type bare = {.form = SHAPE_CLASS,
                             .width = 1,
                             .count = 1,
                             .parts = packed ? type->parts : &variable->facts->type,
                             .name = "the reply destination"};
    flat channel = l->variables[variable->id];
    flat destination = abcl_coerce(l, channel, &bare, type);
    if (packed)
        *destination = pair_of(l, *channel, ir_integer(l->ir, type->parts[0]->id));
    return destination;
}
