/* The generator's types, called sorts to keep them apart from the compiler's. Each program has a
 * few shapes: rows of methods with one sort parameter, which may mention themselves. A channel's
 * sort is a shape applied to a sort. Equal sorts are one pointer, so nothing is ever unified. */
#ifndef TESTS_ORACLE_SORT_H
#define TESTS_ORACLE_SORT_H

#include "support/arena.h"
#include "tests/oracle/dice.h"
#include "tests/oracle/term.h"

enum sort_kind { SORT_INTEGER, SORT_BOOLEAN, SORT_STRING, SORT_VARIABLE, SORT_CHANNEL };

struct sort {
    enum sort_kind kind;
    /* On a variable, it means: any channel that has at least this shape's method. */
    struct shape *shape;
    const struct sort *argument;
    const struct sort *next; /* with the same shape */
};

struct signature {
    const char *name;
    int count;
    const struct sort *sorts[MOST_ARGUMENTS];
};

struct shape {
    int count;
    struct signature methods[MOST_CLAUSES];
    bool recursive;
    const struct sort *instances;
};

/* The first three shapes are {val: a}, that of io, and {get: {val: int}}. The rest are random, but
 * the last always has that `get` too. */
enum { SHAPE_BOX, SHAPE_IO, SHAPE_GETTER, SHAPE_RANDOM, SHAPE_COUNT = SHAPE_RANDOM + 3 };

struct sorts {
    struct arena *arena;
    struct sort basic[SORT_VARIABLE], parameter;
    struct shape shapes[SHAPE_COUNT];
    const struct sort *io;
};

void sort_invent_shapes(struct sorts *sorts, struct arena *arena, struct dice *dice);

const struct sort *sort_basic(struct sorts *sorts, struct dice *dice);
const struct sort *sort_channel(struct sorts *sorts, struct shape *shape,
                                const struct sort *argument);

/* A length for a list of parameters: mostly short, and never above `most`. */
int sort_arity(struct dice *dice, int most);

struct signature sort_substitute(struct sorts *sorts, struct signature signature,
                                 const struct sort *variable, const struct sort *sort);

struct signature sort_method(struct sorts *sorts, const struct sort *channel, int index);

/* The last parameter's sort if that is a channel, or else NULL. */
const struct sort *sort_reply(const struct signature *signature);

#endif
