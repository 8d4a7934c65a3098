/* The generator's small choices: names, sorts, what to use from a scope, and expressions. */
#ifndef TESTS_ORACLE_PICK_H
#define TESTS_ORACLE_PICK_H

#include "tests/oracle/generate.h"
#include "tests/oracle/sort.h"

/* The bindings of one def. */
struct group {
    int count;
    struct definition {
        struct signature signature;
        int fuel; /* which parameter bounds the recursion; -1 if there is none */
        const struct sort *used_at;
    } definitions[2];
    const struct sort *variable; /* NULL unless they are polymorphic */
};

/* A scope is its innermost entry, which binds a variable or a process variable. */
struct scope {
    const struct scope *outer;
    const char *name;
    const struct sort *sort; /* NULL for a process variable */
    int depth;               /* how many definitions enclose it */
    struct group *group;
    struct definition *definition;
    /* A definition can be instantiated inside its group only with less fuel than this variable. */
    bool inside;
    const char *fuel;
};

struct generator {
    struct sample *sample;
    struct dice dice;
    struct sorts sorts;
    int serial, depth;
    int spread;           /* of integers: if it is small, comparisons often meet equal operands */
    enum sort_kind words; /* what the input mostly holds */
    bool risky;           /* whether to invite run-time errors */
    const struct shape *first_row;
};

/* A name that nothing will shadow. */
const char *pick_unique_name(struct generator *g, const char *stem);

/* A name that may well be in use. */
const char *pick_name(struct generator *g);

const struct scope *pick_bind(struct generator *g, const struct scope *scope, struct scope entry);
bool pick_visible(const struct scope *scope, const struct scope *entry);

typedef bool scope_test(const struct scope *entry, const void *detail);

/* A visible entry that passes the test, more likely a recent one; or NULL. */
const struct scope *pick_entry(struct generator *g, const struct scope *scope, scope_test *test,
                               const void *detail);
const struct scope *pick_variable(struct generator *g, const struct scope *scope,
                                  const struct sort *sort);

const struct sort *pick_sort(struct generator *g, const struct scope *scope);
const struct sort *pick_channel_sort(struct generator *g, const struct scope *scope);

const struct formula *pick_formula(struct generator *g, const struct scope *scope,
                                   enum sort_kind kind, int depth);
const struct formula *pick_named(struct generator *g, const char *name);
const struct formula *pick_integer(struct generator *g, int64_t number);
const struct formula *pick_operation(struct generator *g, enum formula_kind kind,
                                     const struct formula *left, const struct formula *right);

void pick_input(struct generator *g);

#endif
