/* Writes a well-typed program about data. Each function gives a piece of it, with its source, which
 * has brackets enough to stand as an operand anywhere. */
#ifndef TESTS_ORACLE_VALUES_AUTHOR_H
#define TESTS_ORACLE_VALUES_AUTHOR_H

#include "support/vector.h"
#include "tests/oracle/dice.h"
#include "tests/oracle/values/model.h"

struct variable {
    const struct variable *next;
    const char *name;
    struct shape *shape;
};

/* A definition that has a `countdown` may call itself or its partner, with a smaller first
 * argument. */
struct definition {
    const char *name;
    struct match code; /* one case, on the arguments */
    struct shape *result;
    bool generic, countdown;
};

typedef VECTOR(const char *) text_list;

struct author {
    struct sample *sample;
    /* Constants have dice of their own, so that the others can be wound back to write a second
     * value that is much like the first. */
    struct dice dice, constants;
    struct shape *basic[K_UNKNOWN + 1], *nothing;
    VECTOR(struct shape *) shapes, answers;
    VECTOR(struct definition *) definitions; /* those that may be called */
    const struct definition *recursion;      /* the one that may be called with `counter` less 1 */
    const char *counter;
    text_list imports, types, lines; /* `lines` are the definitions */
    int names;
    bool objects, spawns; /* whether this program may have any */
    bool spoilt;          /* a match is too large to judge */
};

/* Where a phrase stands, and about how many parts it may have. */
struct spot {
    const struct variable *scope;
    int size;
};

static inline int roll(struct author *a, int sides) {
    return dice_roll(&a->dice, sides);
}

static inline bool chance(struct author *a, int percent) {
    return dice_chance(&a->dice, percent);
}

static inline void note(struct author *a, enum trait trait) {
    a->sample->traits[trait] = true;
}

static inline struct spot share(struct spot spot, int ways) {
    return (struct spot){spot.scope, (spot.size - 1) / ways};
}

#define MAKE(a, type, ...) \
    ((type *)arena_copy(&(a)->sample->arena, &(type){__VA_ARGS__}, sizeof(type)))
#define PHRASE(a, ...) MAKE(a, struct phrase, __VA_ARGS__)
#define ONE_OF(a, vector) ((vector).items[roll(a, (int)(vector).count)])

/* shapes.c: text, types and constants. */
const char *spelt(struct author *a, const char *format, ...) __attribute__((format(printf, 2, 3)));
const char *with_commas(struct author *a, const char *const *texts, int count);
void add_once(text_list *list, const char *text);
void shuffled(struct author *a, int *order, int count);
void invent_shapes(struct author *a);
struct shape *shape_of_row(struct author *a, enum kind kind, struct row row);
struct shape *shape_of_list(struct author *a, struct shape *item);
struct shape *shape_of_option(struct author *a, struct shape *value);
struct shape *any_shape(struct author *a, const struct variable *scope);
const struct phrase *any_constant(struct author *a, struct dice *dice, struct shape *shape);

/* patterns.c */
struct pattern_rules {
    const struct variable *scope, *outer; /* names are added to the first */
    bool sure;                            /* the pattern must not fail */
    bool scalars;                         /* it names nothing that could be asked again */
};
const struct pattern *write_name(struct author *a, struct pattern_rules *rules,
                                 struct shape *shape);
const struct pattern *write_parts(struct author *a, struct pattern_rules *rules,
                                  struct shape *shape, int row, int depth);
const struct pattern *write_pattern(struct author *a, struct pattern_rules *rules,
                                    struct shape *shape, int depth);
const struct pattern *write_pattern_for(struct author *a, struct pattern_rules *rules,
                                        struct shape *shape, const struct datum *value);

/* matches.c. A match that need not be `complete` may miss values. */
struct match *write_cases(struct author *a, struct spot spot, struct shape *source,
                          struct shape *result, bool scalars, bool complete);
const struct phrase *spell_branch(struct author *a, const struct phrase *source,
                                  const struct match *match, struct shape *result);
const struct phrase *write_branch(struct author *a, struct spot spot, struct shape *result);
const struct phrase *write_let_else(struct author *a, struct spot spot, struct shape *result);
const struct phrase *write_binding(struct author *a, struct spot spot, struct shape *result);
const struct phrase *write_passing(struct author *a, struct spot spot, struct shape *result);

/* phrases.c */
const struct phrase *write_typed(struct author *a, struct spot spot, struct shape *shape);
const struct phrase *write_row(struct author *a, struct spot spot, struct shape *shape, int row);
const struct phrase *write_asked(struct author *a, struct spot spot, struct shape *shape);
const struct phrase *spell_row(struct author *a, struct shape *shape, int row,
                               const struct phrase *const *parts);
const struct phrase *spell_variable(struct author *a, const char *name, struct shape *shape);
const struct phrase *spell_print(struct author *a, const struct phrase *value);

/* calls.c. These two choose the type of their result. An answer is a call that has a label. */
const struct phrase *write_any(struct author *a, struct spot spot);
const struct phrase *write_answer(struct author *a, struct spot spot);
/* NULL if no definition has that result. */
const struct phrase *write_call_for(struct author *a, struct spot spot, struct shape *result);
const struct phrase *write_call_of(struct author *a, struct spot spot, const struct definition *d);
const struct phrase *write_collection(struct author *a, struct spot spot, struct shape *shape);

#endif
