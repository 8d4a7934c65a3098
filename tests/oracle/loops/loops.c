/* Invents definitions that call themselves, and calls of them. Nothing makes them end: an input on
 * which one runs for too long is not used. */
#include "tests/oracle/loops/maker.h"

struct routine *routine_begin(struct maker *m, enum genus result) {
    struct routine *routine = &m->routines[m->routine_count];
    *routine = (struct routine){.number = m->routine_count++, .result = result};
    m->scope_count = 0;
    return routine;
}

int routine_add_parameter(struct maker *m, struct routine *routine, enum genus genus) {
    routine->parameters[routine->count++] = m->scope[m->scope_count] = genus;
    return m->scope_count++;
}

static struct node *one_less(struct maker *m, struct node *n) {
    return NODE(m, DO_SUBTRACT, G_INTEGER, n, node_integer(m, 1));
}

struct node *invent_call(struct maker *m, const struct routine *loop) {
    struct node *call = node_new(m, (struct node){DO_CALL, loop->result, .routine = loop});
    for (int i = 0; i < loop->count; i++)
        call->operands[i] = invent_value(m, loop->parameters[i], dice_roll(&m->dice, 2) - (i > 0));
    struct node *low =
        dice_chance(&m->dice, 70) ? node_variable(m, m->counter) : node_integer(m, 0);
    struct node *high =
        dice_chance(&m->dice, 70) ? node_variable(m, m->counter + 1) : invent_length(m);
    call->operands[loop->counter] = loop->descends ? one_less(m, high) : low;
    call->operands[loop->counter + 1] = loop->descends ? low : high;
    call->operands[loop->counter + 2] = dice_chance(&m->dice, 75) ? node_variable(m, m->counter + 2)
                                                                  : invent_constant(m, G_INTEGER);
    return call;
}

/* Whether to go round again. */
static struct node *invent_test(struct maker *m, const struct routine *loop) {
    static const enum operation up[] = {DO_LESS, DO_LESS, DO_LESS, DO_AT_MOST, DO_UNEQUAL};
    static const enum operation down[] = {DO_AT_LEAST, DO_AT_LEAST, DO_GREATER, DO_UNEQUAL};
    struct node *i = node_variable(m, m->counter), *bound = node_variable(m, m->counter + 1);
    int roll = dice_roll(&m->dice, 100);
    if (roll < 25)
        bound = loop->descends ? node_integer(m, 0) : invent_length(m);
    else if (roll < 35)
        bound = one_less(m, roll < 30 || loop->descends ? bound : invent_length(m));
    else if (roll < 40)
        i = NODE(m, DO_ADD, G_INTEGER, i, node_variable(m, m->counter + 2));
    else if (roll < 43 && !loop->descends)
        i = NODE(m, DO_MULTIPLY, G_INTEGER, i, node_variable(m, m->counter));
    enum operation test = loop->descends ? DICE_PICK(&m->dice, down) : DICE_PICK(&m->dice, up);
    if (test == DO_UNEQUAL || dice_chance(&m->dice, 85))
        return NODE(m, test, G_TRUTH, i, bound);
    static const enum operation mirrored[] = {DO_GREATER, DO_AT_MOST, DO_LESS, DO_AT_LEAST};
    return NODE(m, mirrored[test - DO_LESS], G_TRUTH, bound, i);
}

static struct node *invent_step(struct maker *m, const struct routine *loop) {
    struct node *i = node_variable(m, m->counter);
    int roll = m->in_step ? 100 : dice_roll(&m->dice, 100);
    if (roll < 5)
        return NODE(m, loop->descends ? DO_DIVIDE : DO_MULTIPLY, G_INTEGER, i, node_integer(m, 2));
    struct node *stride = roll < 17   ? node_variable(m, m->counter + 2)
                          : roll < 20 ? invent_constant(m, G_INTEGER)
                                      : node_integer(m, roll < 32 ? 2 + roll % 3 : 1);
    return NODE(m, loop->descends ? DO_SUBTRACT : DO_ADD, G_INTEGER, i, stride);
}

/* The next value of an integer that is a second counter, or only looks like one. */
static struct node *invent_drift(struct maker *m, int variable) {
    struct node *old = node_variable(m, variable);
    struct node *change = dice_chance(&m->dice, 70) ? node_integer(m, 1 + dice_chance(&m->dice, 30))
                                                    : invent_value(m, G_INTEGER, -1);
    enum operation operation = dice_chance(&m->dice, 55) ? DO_ADD : DO_SUBTRACT;
    return dice_chance(&m->dice, 65) ? NODE(m, operation, G_INTEGER, old, change)
                                     : NODE(m, operation, G_INTEGER, change, old);
}

/* The last parameter of a loop that answers with a number gathers that number. */
static struct node *invent_again(struct maker *m, const struct routine *loop) {
    static const enum operation gathering[] = {DO_ADD, DO_ADD,      DO_ADD,     DO_MIN,
                                               DO_MAX, DO_SUBTRACT, DO_MULTIPLY};
    struct node *call = node_new(m, (struct node){DO_CALL, loop->result, .routine = loop});
    for (int i = 0; i < loop->count; i++)
        call->operands[i] = !m->in_step && dice_chance(&m->dice, i < loop->counter ? 12 : 3)
                                ? invent_value(m, loop->parameters[i], 0)
                                : node_variable(m, i);
    call->operands[loop->counter] = invent_step(m, loop);
    if (dice_chance(&m->dice, 20))
        call->operands[loop->counter + 2] = invent_drift(m, loop->counter + 2);
    if (!m->in_step && !loop->descends && dice_chance(&m->dice, 6))
        call->operands[loop->counter + 1] = one_less(m, node_variable(m, loop->counter + 1));
    if (loop->result != G_INTEGER && loop->result != G_FLOAT)
        return call;
    struct node *term = invent_value(m, loop->result, dice_roll(&m->dice, 3));
    enum operation gather = DICE_PICK(&m->dice, gathering);
    int roll = dice_roll(&m->dice, 100);
    if (roll < 8)
        return NODE(m, gather, loop->result, term, call);
    struct node **last = &call->operands[loop->count - 1];
    *last = roll < 20 ? term : NODE(m, gather, loop->result, *last, term);
    return call;
}

static struct node *invent_answer(struct maker *m, const struct routine *loop) {
    if (loop->result >= G_INTEGERS || dice_chance(&m->dice, 20))
        return invent_value(m, loop->result, 0);
    return node_variable(m, loop->count - 1);
}

/* Goes on only if the test holds, which is as often written the other way round. */
static struct node *provided(struct maker *m, const struct routine *loop, struct node *test,
                             struct node *rest) {
    if (loop->result == G_NOTHING)
        return NODE(m, DO_WHEN, G_NOTHING, test, rest);
    struct node *answer = invent_answer(m, loop);
    if (dice_chance(&m->dice, 50))
        return NODE(m, DO_IF, loop->result, test, rest, answer);
    /* Each comparison is listed beside its opposite. */
    test->operation = DO_LESS + ((test->operation - DO_LESS) ^ 1);
    return NODE(m, DO_IF, loop->result, test, answer, rest);
}

/* A store that depends on the item which it would replace. */
static struct node *invent_update(struct maker *m) {
    struct node *store = invent_store(m, 1);
    enum genus genus = store->operands[2]->genus;
    if (genus >= G_INTEGERS)
        return store;
    struct node *old = NODE(m, DO_GET, genus, store->operands[0], store->operands[1]);
    enum operation test = DO_LESS + dice_roll(&m->dice, 6);
    struct node *rival =
        dice_chance(&m->dice, 70) ? node_copy(m, store->operands[2]) : invent_value(m, genus, 1);
    return NODE(m, DO_WHEN, G_NOTHING, NODE(m, test, G_TRUTH, rival, node_copy(m, old)), store);
}

static struct node *invent_statement(struct maker *m) {
    int roll = dice_roll(&m->dice, 100);
    if (roll < 50)
        return invent_store(m, dice_roll(&m->dice, 3));
    if (roll >= 75 && roll < (m->in_step ? 95 : 82))
        return invent_update(m);
    if (roll < 75)
        return invent_value(m, m->floats && roll < 60 ? G_FLOAT : G_INTEGER, 2);
    struct node *test = invent_value(m, G_TRUTH, 1 + roll % 2);
    /* What two sites print comes in no promised order. */
    if (roll < 94 || m->in_step || m->sample->spawns)
        return NODE(m, DO_WHEN, G_NOTHING, test, invent_store(m, 1));
    return NODE(m, DO_WHEN, G_NOTHING, test,
                NODE(m, DO_PRINT, G_NOTHING, invent_variable(m, G_INTEGER)));
}

static struct node *invent_lap(struct maker *m, const struct routine *loop,
                               const struct routine *inner, int size) {
    int roll = m->in_step ? 8 + dice_roll(&m->dice, 92) : dice_roll(&m->dice, 100);
    if (size <= 0 && !inner && roll >= 12)
        return invent_again(m, loop);
    if (roll < 12) {
        struct node *test = invent_value(m, G_TRUTH, 1);
        struct node *rest = invent_lap(m, loop, inner, size - 1);
        return roll < 6 ? provided(m, loop, test, rest)
                        : NODE(m, DO_IF, loop->result, test, rest, invent_again(m, loop));
    }
    bool nests = inner && (size <= 0 || roll < 60);
    struct node *first = nests ? invent_call(m, inner) : invent_statement(m);
    int outside = m->scope_count;
    struct node *lap =
        first->genus == G_NOTHING ? NODE(m, DO_THEN, G_NOTHING, first) : node_let(m, first);
    lap->genus = loop->result;
    lap->operands[1] = invent_lap(m, loop, nests ? NULL : inner, size - 1);
    m->scope_count = outside;
    return lap;
}

const struct routine *invent_loop(struct maker *m, const struct routine *inner) {
    enum genus array = m->floats && dice_chance(&m->dice, 70) ? G_FLOATS : G_INTEGERS;
    int roll = dice_roll(&m->dice, m->in_step ? 45 : 100);
    struct routine *loop = routine_begin(m, roll < 35   ? G_NOTHING
                                            : roll < 45 ? array
                                            : roll < 60 ? G_INTEGER
                                                        : genus_of_item(array));
    routine_add_parameter(m, loop, array);
    if (dice_chance(&m->dice, 55))
        routine_add_parameter(m, loop, dice_chance(&m->dice, 80) ? array : G_INTEGERS);
    if (!m->floats && dice_chance(&m->dice, m->in_step ? 5 : 15))
        routine_add_parameter(m, loop, G_GRID);
    for (int i = 0; inner && i < inner->counter; i++)
        if (inner->parameters[i] >= G_INTEGERS && !invent_variable(m, inner->parameters[i]))
            routine_add_parameter(m, loop, inner->parameters[i]);
    if (!m->in_step && dice_chance(&m->dice, 35))
        routine_add_parameter(m, loop, G_FUNCTION);
    if (dice_chance(&m->dice, 40))
        routine_add_parameter(m, loop, genus_of_item(array));
    m->counter = loop->counter = loop->count;
    for (int i = 0; i < 3; i++)
        routine_add_parameter(m, loop, G_INTEGER);
    if (loop->result == G_INTEGER || loop->result == G_FLOAT)
        routine_add_parameter(m, loop, loop->result);
    loop->descends = !m->in_step && dice_chance(&m->dice, 30);
    struct node *test = invent_test(m, loop);
    int size = dice_roll(&m->dice, 3) + (loop->count == loop->counter + 3);
    loop->body = provided(m, loop, test, invent_lap(m, loop, inner, size));
    return loop;
}
