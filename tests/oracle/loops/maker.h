/* What is shared by the files that invent a program of loops. */
#ifndef TESTS_ORACLE_LOOPS_MAKER_H
#define TESTS_ORACLE_LOOPS_MAKER_H

#include "tests/oracle/dice.h"
#include "tests/oracle/loops/model.h"

enum { MOST_ROUTINES = 12 };

struct maker {
    struct sample *sample;
    struct dice dice;
    int wildness; /* the chance, in percent, of a choice that is likely to fail */
    bool floats;
    bool in_step; /* keep to loops whose laps a processor could run side by side */
    struct routine routines[MOST_ROUTINES];
    int routine_count;
    const struct routine *helper; /* from an integer to an integer; may be NULL */
    /* The variables in scope. From `counter` on they are a counter, a bound and a stride. */
    enum genus scope[MOST_VARIABLES];
    int scope_count, counter;
};

/* C leaves the order of arguments open, so at most one operand may roll the dice. */
#define NODE(m, operation, genus, ...) \
    node_new(m, (struct node){operation, genus, .operands = {__VA_ARGS__}})

struct node *node_new(struct maker *m, struct node node);
/* Each place in the text needs a node of its own, to hold its position. */
struct node *node_copy(struct maker *m, const struct node *node);
struct node *node_integer(struct maker *m, int64_t n);
struct node *node_variable(struct maker *m, int variable);

/* Brings a variable into scope, and returns the `let`, which still lacks its second operand. */
struct node *node_let(struct maker *m, struct node *value);

enum genus genus_of_item(enum genus array);

int64_t invent_edge(struct maker *m);
/* One of that genus, or NULL if none is in scope. */
struct node *invent_variable(struct maker *m, enum genus genus);
struct node *invent_length(struct maker *m);
struct node *invent_index(struct maker *m, const struct node *array);
struct node *invent_constant(struct maker *m, enum genus genus);
/* An array can be had only if one of its genus is in scope. */
struct node *invent_value(struct maker *m, enum genus genus, int depth);
struct node *invent_store(struct maker *m, int depth);

struct routine *routine_begin(struct maker *m, enum genus result);
int routine_add_parameter(struct maker *m, struct routine *routine, enum genus genus);

/* The loop may call `inner`, unless that is NULL. */
const struct routine *invent_loop(struct maker *m, const struct routine *inner);
struct node *invent_call(struct maker *m, const struct routine *loop);

#endif
