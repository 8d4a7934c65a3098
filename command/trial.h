/* One test as it runs. It has a process of its own, so nothing that it does can harm another. */
#ifndef COMMAND_TRIAL_H
#define COMMAND_TRIAL_H

#include "command/suite.h"

#include <sys/types.h>

struct trial {
    struct test *test; /* NULL if the trial is not in use */
    pid_t child;       /* which leads a group, with any programs that the test starts */
    int output;        /* gives what the test prints; -1 once that has ended */
    int life;          /* gives nothing, and ends when the child does */
    int64_t deadline;  /* in milliseconds */
    bool is_late;      /* the deadline has passed once, and the child has been asked to stop */
    size_t most_kept;  /* bytes of the start of the output, and as many of its end */
    uint64_t dropped;  /* those between */
};

/* Returns false, with errno set, if the system has no room for another. */
bool trial_start(struct trial *t, struct command *c, struct test *test);

/* Takes some output, if there is any. Returns whether there was. */
bool trial_read(struct trial *t);

/* Stops a test whose deadline has passed. */
void trial_keep_time(struct trial *t);

/* Ends whatever is left of the processes, and gives the test its verdict. */
void trial_end(struct trial *t, const struct command *c);

#endif
