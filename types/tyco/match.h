/* Matches: what the cases of a `branch` or `let`, or the patterns among parameters, come to.
 *
 * A *place* is a part of the matched values that some pattern speaks of. Each case is then only a
 * list of tests on places, and of variables that name places. pattern.c finds those, and their
 * types. match.c turns them into a decision tree, which tests no place twice:
 *
 *     branch xs into {             0: xs          ask 0 -- nil ---------------------- run case 1
 *       [0, .._] = A,              |- 1: head         `--- cons -- compare 1 -- 0 --- run case 0
 *       _ = B }                    `- 2: tail                           `-- otherwise run case 1
 */
#ifndef TYPES_TYCO_MATCH_H
#define TYPES_TYCO_MATCH_H

#include "types/tyco/type.h"

struct place_in_match {
    uint32_t index; /* in its match; a place comes after the one that holds it */
    struct type *type;
    const struct place_in_match *holder;  /* NULL for a matched value itself */
    struct place_in_match *fields, *next; /* the places in a record, and the next beside this one */
    const struct symbol *field;           /* its name, if it is in a record */
    const struct match_test *tests;       /* all that any case makes here, newest first */
    uint32_t patterns, records; /* how many patterns other than a name stand here; and of records */
    bool has_name;              /* a name or `_` stands here or above */
    bool is_list;
    bool is_reply; /* its label is that of a message, which needs no asking */
};

/* That a place has a label, or equals a literal. Cases that ask the same share one test. */
struct match_test {
    const struct match_test *next;
    const struct place_in_match *place;
    const struct tyco_node *literal; /* or NULL */
    struct tyco_label label;
    struct place_in_match *values; /* an array */
    uint32_t count;
    uint32_t index; /* in its match */
};

/* Tells the tests at one place apart: the number itself, or the id of the label or string. */
static inline uint64_t match_key(const struct match_test *test) {
    const struct tyco_node *literal = test->literal;
    return !literal                        ? test->label.name->id
           : literal->kind == TYCO_STRING  ? literal->string->id
           : literal->kind == TYCO_BOOLEAN ? literal->boolean
                                           : (uint64_t)literal->integer.value;
}

struct match_variable {
    uint32_t binder; /* its id */
    const struct place_in_match *place;
};

struct match_case {
    const struct tyco_method *written; /* NULL for parameters, and for a failure passed on */
    const struct match_test **tests;   /* from left to right, each before those within it */
    struct match_variable *variables;
    uint32_t test_count, variable_count;
    uint32_t leaves; /* how many decisions run it */
};

struct decision {
    const struct place_in_match *place; /* to test; NULL if a case is to run */
    struct decision_edge *edges;
    uint32_t count;
    uint32_t case_index;
    /* Where to go if no edge fits, or if the case's guard is false. NULL if that can't happen. */
    const struct decision *otherwise;
};

struct decision_edge {
    const struct match_test *test;
    const struct decision *next;
};

struct match {
    struct match *next;           /* the one that was checked before it */
    const struct tyco_node *wait; /* NULL for parameters */
    struct span span;
    struct place_in_match *roots; /* an array: the values, the parameters, or the one reply */
    struct match_case *cases;     /* as written, and then any failure that a `let` passes on */
    uint32_t root_count, case_count, place_count, test_count;
    const struct decision *tree;
};

struct checker;

/* Makes the match's tree, once all types are known. Reports a value that no case matches, and the
 * cases that can never run. */
void match_decide(struct checker *c, struct match *match);

/* The methods that a place answers with, if a label has been tested there. */
struct type *match_labels(struct type_graph *graph, const struct place_in_match *place);

#endif
