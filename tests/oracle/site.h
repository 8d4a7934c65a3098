/* What generate.c, invoke.c and define.c share. They call each other, as the grammar's rules do. */
#ifndef TESTS_ORACLE_SITE_H
#define TESTS_ORACLE_SITE_H

#include "tests/oracle/pick.h"

/* Where a process goes, and what it should do before it ends. */
struct site {
    const struct scope *scope;
    const struct scope *reply; /* a channel to answer, or NULL */
    const struct scope *again; /* a definition to instantiate, or NULL */
    const struct scope *self;  /* a channel to hand on to it, or NULL */
    int size;
};

struct term *generate_process(struct generator *g, struct site site);

/* Binds the parameters, and makes the last the site's reply channel if it can be one. A value of an
 * unknown sort can't be made up, so its name is never shadowed. */
struct site generate_entry(struct generator *g, struct site site, const struct signature *signature,
                           int fuel, struct clause *clause);

struct term *generate_methods(struct generator *g, struct site site, const struct sort *sort,
                              struct term term);

struct term *generate_object(struct generator *g, struct site site, const struct scope *channel);

struct term *invoke_message(struct generator *g, struct site site, const struct scope *channel,
                            bool wait);

/* Does the site's duties too: by waiting, by passing the reply channel on, or beside the call. */
struct term *invoke_instance(struct generator *g, struct site site, const struct scope *callee,
                             bool wait);

struct term *invoke_print(struct generator *g, struct site site);

struct term *invoke_answer(struct generator *g, struct site site);

/* Sends the channel through another, to a body that has the duty of answering it. */
struct term *invoke_through_box(struct generator *g, struct site site, const struct scope *channel);

struct term *define_group(struct generator *g, struct site site);

static inline bool chance(struct generator *g, int percent) {
    return dice_chance(&g->dice, percent);
}

static inline void note(struct generator *g, enum trait trait, bool present) {
    g->sample->traits[trait] |= present;
}

static inline struct term *make(struct generator *g, struct term term) {
    term.derived = chance(g, 80);
    return arena_copy(&g->sample->arena, &term, sizeof term);
}

static inline struct term *inaction(struct generator *g) {
    return make(g, (struct term){.kind = T_INACTION});
}

static inline struct term *either_order(struct generator *g, struct term *a, struct term *b) {
    bool swap = chance(g, 50);
    return make(g, (struct term){T_PARALLEL, .first = swap ? b : a, .second = swap ? a : b});
}

/* A site beside this one, with none of its duties. */
static inline struct site aside(struct site site, int size) {
    return (struct site){site.scope, .size = size};
}

static inline struct site resized(struct site site, int size) {
    site.size = size;
    return site;
}

static inline const struct scope *bind_variable(struct generator *g, const struct scope *scope,
                                                const char *name, const struct sort *sort) {
    return pick_bind(g, scope, (struct scope){.name = name, .sort = sort});
}

/* Puts a `new` around the term for each entry from `inner` out to `outer`. */
static inline struct term *restrict_to(struct generator *g, const struct scope *inner,
                                       const struct scope *outer, struct term *term) {
    for (; inner != outer; inner = inner->outer)
        term = make(g, (struct term){T_NEW, .name = inner->name, .first = term});
    return term;
}

#endif
