/* Every way in which a program can end, found by trying every order of its steps. */
#ifndef TESTS_ORACLE_OUTCOMES_H
#define TESTS_ORACLE_OUTCOMES_H

#include "support/arena.h"
#include "support/vector.h"
#include "tests/oracle/term.h"

struct outcome {
    const char *output;
    int status;
    /* Each let or branch still waiting at a normal end, once, in source order: "3:7 10:1". */
    const char *awaited;
};

struct outcomes_query {
    const struct term *program;
    const char *input;
    bool unordered; /* any waiting message may meet any waiting object */
    size_t most_states;
    bool sites; /* the program spawns */
    /* Unless NULL, look only for one outcome with this output and status, which is far quicker. */
    const struct outcome *wanted;
    const struct outcome *known; /* the only outcome, in place of a program */
};

struct outcomes {
    VECTOR(struct outcome) list;
    bool complete; /* false if there were too many states to answer the query */
    struct arena arena;
};

struct outcomes outcomes_find(const struct outcomes_query *query);

/* Whether one of them has this output and status. */
bool outcomes_allow(const struct outcomes *outcomes, const struct outcome *outcome);

void outcomes_free(struct outcomes *outcomes);

#endif
