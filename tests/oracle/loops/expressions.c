/* Invents expressions from the variables in scope. Most are of the kinds that a compiler can prove
 * safe, or nearly so, since a check that is wrongly left out shows only there. */
#include "tests/oracle/loops/maker.h"

#include <float.h>
#include <math.h>

struct node *node_new(struct maker *m, struct node node) {
    return arena_copy(&m->sample->arena, &node, sizeof node);
}

struct node *node_copy(struct maker *m, const struct node *node) {
    struct node *copy = node_new(m, *node);
    for (int i = 0; copy->operands[i]; i++)
        copy->operands[i] = node_copy(m, copy->operands[i]);
    return copy;
}

struct node *node_integer(struct maker *m, int64_t n) {
    return node_new(m, (struct node){DO_CONSTANT, G_INTEGER, .constant.integer = n});
}

struct node *node_variable(struct maker *m, int variable) {
    return node_new(m, (struct node){DO_VARIABLE, m->scope[variable], .variable = variable});
}

struct node *node_let(struct maker *m, struct node *value) {
    m->scope[m->scope_count] = value->genus;
    return node_new(m, (struct node){DO_LET, .operands = {value}, .variable = m->scope_count++});
}

enum genus genus_of_item(enum genus array) {
    return array == G_GRID ? G_INTEGERS : array == G_FLOATS ? G_FLOAT : G_INTEGER;
}

static bool wild(struct maker *m) {
    return dice_chance(&m->dice, m->wildness);
}

int64_t invent_edge(struct maker *m) {
    static const int powers[] = {0, 6, 30, 31, 31, 32, 32, 53, 60, 61, 61, 62, 62, 62, 62};
    int64_t n = (int64_t)1 << DICE_PICK(&m->dice, powers);
    n = dice_chance(&m->dice, 40) ? -n : n;
    n += dice_chance(&m->dice, 70) ? dice_roll(&m->dice, 3) - 1 : dice_roll(&m->dice, 41) - 20;
    return n > LARGEST ? 2 * LARGEST - n + 1 : n < SMALLEST ? SMALLEST - (n - SMALLEST) - 1 : n;
}

struct node *invent_constant(struct maker *m, enum genus genus) {
    static const int64_t integers[] = {0, 1, 1, 2, 2, 3, 4, 7, 8, 10, 31, 255, 48271, -1, -2, -7};
    static const double plain[] = {0.0, 1.0, 0.5, 0.1, 2.0, -1.5, 3.0, 1e-3};
    static const double odd[] = {NAN,      INFINITY, -INFINITY, -0.0,    -0.0,   DBL_MAX,
                                 DBL_MIN,  5e-324,   1e300,     -1e-300, 0x1p62, -0x1p62,
                                 0x1p-255, 0x1p256,  0x1p-127,  0x1p128, 0x1p53, 1e77};
    if (genus == G_INTEGER)
        return node_integer(m, wild(m) ? invent_edge(m) : DICE_PICK(&m->dice, integers));
    double real = dice_chance(&m->dice, 30) ? DICE_PICK(&m->dice, odd) : DICE_PICK(&m->dice, plain);
    return node_new(m, (struct node){DO_CONSTANT, G_FLOAT, .constant.real = real});
}

static struct node *variable_among(struct maker *m, enum genus first, enum genus last) {
    int found[MOST_VARIABLES], count = 0;
    for (int i = 0; i < m->scope_count; i++)
        if (m->scope[i] >= first && m->scope[i] <= last)
            found[count++] = i;
    return count ? node_variable(m, found[dice_roll(&m->dice, count)]) : NULL;
}

struct node *invent_variable(struct maker *m, enum genus genus) {
    return variable_among(m, genus, genus);
}

struct node *invent_length(struct maker *m) {
    return NODE(m, DO_LENGTH, G_INTEGER, variable_among(m, G_INTEGERS, G_GRID));
}

struct node *invent_index(struct maker *m, const struct node *array) {
    struct node *i = node_variable(m, m->counter), *k = node_variable(m, m->counter + 2);
    struct node *length = NODE(m, DO_LENGTH, G_INTEGER, node_copy(m, array));
    struct node *small = node_integer(m, 1 + dice_roll(&m->dice, 2));
    if (array->genus == G_GRID && !wild(m))
        return NODE(m, DO_AND, G_INTEGER, i, small);
    /* The first six move with the counter, or stay. */
    int roll = dice_roll(&m->dice, m->in_step ? 12 : 20 + m->wildness / 2);
    switch (m->in_step && roll > 5 ? 19 : roll) {
    case 0:
        return NODE(m, DO_ADD, G_INTEGER, i, small);
    case 1:
        return NODE(m, DO_SUBTRACT, G_INTEGER, i, small);
    case 2:
        return NODE(m, DO_ADD, G_INTEGER, k, i);
    case 3:
        return NODE(m, DO_SUBTRACT, G_INTEGER, i, k);
    case 4:
        return small;
    case 5:
        return k;
    case 10:
        return NODE(m, DO_REMAINDER, G_INTEGER, i, length);
    case 11:
        return NODE(m, DO_REMAINDER, G_INTEGER, invent_value(m, G_INTEGER, 1), length);
    case 6:
        return NODE(m, DO_AND, G_INTEGER, invent_value(m, G_INTEGER, 1), node_integer(m, 7));
    case 7:
        return NODE(m, DO_DIVIDE, G_INTEGER, i, small);
    case 8:
        return NODE(m, DO_SUBTRACT, G_INTEGER, NODE(m, DO_SUBTRACT, G_INTEGER, length, small), i);
    case 9:
        return NODE(m, DO_ADD, G_INTEGER, NODE(m, DO_MULTIPLY, G_INTEGER, i, small), k);
    case 20:
        return NODE(m, DO_MULTIPLY, G_INTEGER, i, k);
    case 21:
        return node_variable(m, m->counter + 1);
    case 22:
        return invent_value(m, G_INTEGER, 1);
    default:
        return i;
    }
}

static struct node *pair(struct maker *m, enum operation operation, enum genus genus, int depth) {
    struct node *left = invent_value(m, genus, depth - 1);
    return NODE(m, operation, genus, left, invent_value(m, genus, depth - 1));
}

static struct node *invent_truth(struct maker *m, int depth) {
    if (depth > 1 && dice_chance(&m->dice, 20))
        return pair(m, dice_chance(&m->dice, 50) ? DO_BOTH : DO_EITHER, G_TRUTH, depth);
    enum genus genus = m->floats && dice_chance(&m->dice, 40) ? G_FLOAT : G_INTEGER;
    struct node *node = pair(m, DO_LESS + dice_roll(&m->dice, 6), genus, depth);
    node->genus = G_TRUTH;
    bool is_settled =
        node->operands[0]->operation == DO_CONSTANT && node->operands[1]->operation == DO_CONSTANT;
    return is_settled ? invent_truth(m, depth) : node;
}

static struct node *invent_function(struct maker *m) {
    struct node *function = invent_variable(m, G_FUNCTION);
    if (function && dice_chance(&m->dice, 80))
        return function;
    if (m->helper && dice_chance(&m->dice, 50))
        return node_new(m, (struct node){DO_NAMED, G_FUNCTION, .routine = m->helper});
    function = node_new(m, (struct node){DO_FUN, G_FUNCTION, .variable = m->scope_count});
    m->scope[m->scope_count++] = G_INTEGER;
    function->operands[0] = NODE(m, DO_ADD, G_INTEGER, node_variable(m, function->variable),
                                 invent_value(m, G_INTEGER, 1));
    m->scope_count--;
    return function;
}

static struct node *invent_array(struct maker *m, enum genus genus, int depth) {
    struct node *grid = genus == G_INTEGERS ? invent_variable(m, G_GRID) : NULL;
    struct node *array = invent_variable(m, genus);
    if (grid && (!array || dice_chance(&m->dice, 30)))
        return NODE(m, DO_GET, genus, grid, invent_index(m, grid));
    if (depth > 0 && dice_chance(&m->dice, 15))
        return NODE(m, DO_SLICE, genus, array, node_integer(m, dice_chance(&m->dice, 30)),
                    NODE(m, DO_LENGTH, G_INTEGER, node_copy(m, array)));
    return array;
}

static struct node *invent_leaf(struct maker *m, enum genus genus, int depth) {
    enum genus arrays = genus == G_FLOAT ? G_FLOATS : G_INTEGERS;
    int roll = dice_roll(&m->dice, 100);
    if (roll < (m->in_step ? 55 : 35) && depth >= 0 && invent_variable(m, arrays)) {
        struct node *array = invent_array(m, arrays, 0);
        return NODE(m, DO_GET, genus, array, invent_index(m, array));
    }
    struct node *variable = roll < 75 ? invent_variable(m, genus) : NULL;
    return variable ? variable : invent_constant(m, genus);
}

static struct node *invent_integer(struct maker *m, int depth) {
    static const enum operation unary[] = {DO_NEGATE, DO_ABS, DO_NOT, DO_COUNT_ONES};
    static const enum operation bounding[] = {DO_DIVIDE, DO_REMAINDER,   DO_REMAINDER,
                                              DO_AND,    DO_SHIFT_RIGHT, DO_SHIFT_LEFT};
    static const enum operation binary[] = {
        DO_ADD,      DO_ADD,         DO_ADD,      DO_ADD,          DO_SUBTRACT,
        DO_SUBTRACT, DO_MULTIPLY,    DO_MULTIPLY, DO_DIVIDE,       DO_REMAINDER,
        DO_MIN,      DO_MAX,         DO_AND,      DO_OR,           DO_SHIFT_LEFT,
        DO_XOR,      DO_SHIFT_RIGHT, DO_WRAP_ADD, DO_WRAP_MULTIPLY};
    static const enum operation simple[] = {DO_ADD, DO_ADD, DO_ADD, DO_SUBTRACT, DO_SUBTRACT,
                                            DO_MIN, DO_MAX, DO_AND, DO_OR,       DO_XOR};
    if (m->in_step)
        return pair(m, DICE_PICK(&m->dice, simple), G_INTEGER, depth);
    if (m->floats && dice_chance(&m->dice, 35))
        return NODE(m, DO_TRUNCATE, G_INTEGER, invent_value(m, G_FLOAT, depth - 1));
    int roll = dice_roll(&m->dice, 100);
    if (roll < 55)
        return pair(m, DICE_PICK(&m->dice, binary), G_INTEGER, depth);
    struct node *operand = invent_value(m, G_INTEGER, depth - 1);
    if (roll < 70)
        return NODE(m, DICE_PICK(&m->dice, unary), G_INTEGER, operand);
    struct node *constant =
        dice_chance(&m->dice, 35) ? node_integer(m, invent_edge(m)) : invent_constant(m, G_INTEGER);
    return NODE(m, DICE_PICK(&m->dice, bounding), G_INTEGER, operand, constant);
}

static struct node *invent_float(struct maker *m, int depth) {
    static const enum operation binary[] = {DO_ADD,       DO_ADD,      DO_SUBTRACT,
                                            DO_MULTIPLY,  DO_MULTIPLY, DO_DIVIDE,
                                            DO_REMAINDER, DO_MIN,      DO_MAX};
    int roll = dice_roll(&m->dice, 100);
    if (roll < 15)
        return NODE(m, DO_FLOAT, G_FLOAT, invent_value(m, G_INTEGER, depth - 1));
    if (roll < 27)
        return NODE(m, roll < 20 ? DO_SQRT : DO_NEGATE, G_FLOAT,
                    invent_value(m, G_FLOAT, depth - 1));
    return pair(m, DICE_PICK(&m->dice, binary), G_FLOAT, depth);
}

struct node *invent_value(struct maker *m, enum genus genus, int depth) {
    if (genus == G_TRUTH)
        return invent_truth(m, depth);
    if (genus == G_FUNCTION)
        return invent_function(m);
    if (genus >= G_INTEGERS)
        return invent_array(m, genus, depth);
    struct node *function = genus == G_INTEGER ? invent_variable(m, G_FUNCTION) : NULL;
    if (function && depth >= 0 && dice_chance(&m->dice, 35))
        return NODE(m, DO_APPLY, genus, function, invent_value(m, genus, depth - 1));
    if (depth <= 0 || dice_chance(&m->dice, 15))
        return invent_leaf(m, genus, depth);
    if (dice_chance(&m->dice, 90))
        return genus == G_FLOAT ? invent_float(m, depth) : invent_integer(m, depth);
    struct node *sides = pair(m, DO_IF, genus, depth);
    return NODE(m, DO_IF, genus, invent_truth(m, 1), sides->operands[0], sides->operands[1]);
}

struct node *invent_store(struct maker *m, int depth) {
    struct node *array = variable_among(m, G_INTEGERS, G_GRID);
    struct node *index = invent_index(m, array);
    if (m->in_step && dice_chance(&m->dice, 40) && array->genus != G_GRID)
        index = node_variable(m, m->counter);
    return NODE(m, DO_SET, G_NOTHING, array, index,
                invent_value(m, genus_of_item(array->genus), depth));
}
