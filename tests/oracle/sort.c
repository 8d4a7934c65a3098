/* Invents a program's shapes, and builds sorts from them. */
#include "tests/oracle/sort.h"

const struct sort *sort_basic(struct sorts *sorts, struct dice *dice) {
    static const enum sort_kind kinds[] = {SORT_INTEGER, SORT_INTEGER, SORT_INTEGER, SORT_BOOLEAN,
                                           SORT_STRING};
    return &sorts->basic[DICE_PICK(dice, kinds)];
}

const struct sort *sort_channel(struct sorts *sorts, struct shape *shape,
                                const struct sort *argument) {
    for (const struct sort *sort = shape->instances; sort; sort = sort->next)
        if (sort->argument == argument)
            return sort;
    struct sort sort = {SORT_CHANNEL, shape, argument, shape->instances};
    shape->instances = arena_copy(sorts->arena, &sort, sizeof sort);
    return shape->instances;
}

int sort_arity(struct dice *dice, int most) {
    return dice_roll(dice, dice_chance(dice, 15) ? most + 1 : 3);
}

static const struct sort *substitute(struct sorts *sorts, const struct sort *in,
                                     const struct sort *variable, const struct sort *sort) {
    if (in->kind == SORT_CHANNEL)
        return sort_channel(sorts, in->shape, substitute(sorts, in->argument, variable, sort));
    return in == variable ? sort : in;
}

struct signature sort_substitute(struct sorts *sorts, struct signature signature,
                                 const struct sort *variable, const struct sort *sort) {
    for (int i = 0; i < signature.count; i++)
        signature.sorts[i] = substitute(sorts, signature.sorts[i], variable, sort);
    return signature;
}

struct signature sort_method(struct sorts *sorts, const struct sort *channel, int index) {
    return sort_substitute(sorts, channel->shape->methods[index], &sorts->parameter,
                           channel->argument);
}

const struct sort *sort_reply(const struct signature *signature) {
    const struct sort *last = signature->count ? signature->sorts[signature->count - 1] : NULL;
    return last && last->kind == SORT_CHANNEL ? last : NULL;
}

static const struct sort *box(struct sorts *sorts, const struct sort *content) {
    return sort_channel(sorts, &sorts->shapes[SHAPE_BOX], content);
}

static const struct sort *invent_parameter(struct sorts *sorts, struct dice *dice, int index) {
    int roll = dice_roll(dice, 100);
    if (roll < 55)
        return sort_basic(sorts, dice);
    if (roll < 80)
        return &sorts->parameter;
    if (roll < 85)
        return sorts->io;
    int other = roll < 95 ? index : SHAPE_GETTER + dice_roll(dice, index - SHAPE_GETTER);
    sorts->shapes[index].recursive |= other == index;
    return sort_channel(sorts, &sorts->shapes[other], &sorts->parameter);
}

static void invent_shape(struct sorts *sorts, struct dice *dice, int index) {
    static const char *const labels[] = {"val", "put", "x", "puti"};
    struct shape *shape = &sorts->shapes[index];
    if (index == SHAPE_COUNT - 1)
        shape->methods[shape->count++] = sorts->shapes[SHAPE_GETTER].methods[0];
    int first = dice_chance(dice, 50) ? 0 : dice_roll(dice, COUNT_OF(labels));
    for (int left = dice_chance(dice, 50) ? 0 : dice_roll(dice, 3); left >= 0; left--) {
        struct signature *method = &shape->methods[shape->count++];
        method->name = labels[(first + left) % COUNT_OF(labels)];
        method->count = sort_arity(dice, MOST_ARGUMENTS);
        for (int i = 0; i < method->count; i++)
            method->sorts[i] = invent_parameter(sorts, dice, index);
        if (method->count < MOST_ARGUMENTS && dice_chance(dice, 40))
            method->sorts[method->count++] = box(sorts, invent_parameter(sorts, dice, index));
    }
}

void sort_invent_shapes(struct sorts *sorts, struct arena *arena, struct dice *dice) {
    static const char *const puts[] = {"puti", "putb", "puts"}, *const gets[] = {"geti", "getb",
                                                                                 "gets"};
    *sorts = (struct sorts){arena, .parameter.kind = SORT_VARIABLE};
    sorts->shapes[SHAPE_BOX] = (struct shape){1, .methods = {{"val", 1, {&sorts->parameter}}}};
    struct shape *io = &sorts->shapes[SHAPE_IO];
    for (int kind = 0; kind < SORT_VARIABLE; kind++) {
        sorts->basic[kind].kind = kind;
        io->methods[io->count++] = (struct signature){puts[kind], 1, {&sorts->basic[kind]}};
        io->methods[io->count++] =
            (struct signature){gets[kind], 1, {box(sorts, &sorts->basic[kind])}};
    }
    const struct sort *integer = &sorts->basic[SORT_INTEGER];
    sorts->io = sort_channel(sorts, io, integer);
    sorts->shapes[SHAPE_GETTER] = (struct shape){1, .methods = {{"get", 1, {box(sorts, integer)}}}};
    for (int index = SHAPE_RANDOM; index < SHAPE_COUNT; index++)
        invent_shape(sorts, dice, index);
}
