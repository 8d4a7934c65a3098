/* Finding the tests that `tyco --test` is to run. */
#ifndef COMMAND_SUITE_H
#define COMMAND_SUITE_H

#include "command/command.h"
#include "support/arena.h"
#include "support/buffer.h"
#include "support/table.h"

enum verdict { VERDICT_UNKNOWN, VERDICT_PASSED, VERDICT_FAILED, VERDICT_SKIPPED };

/* A test, or else a file or folder that has failed as a whole. */
struct test {
    const char *path;
    const char *name; /* NULL if it is no test */
    unsigned line, column;
    struct buffer source; /* shared by the tests of a file */
    enum verdict verdict;
    struct buffer output; /* what the report shows under its name */
};

/* A zeroed suite is empty. Its memory goes with the command's pool. */
struct suite {
    struct arena arena;
    VECTOR(struct test) tests;   /* in the order of the report */
    struct table seen;           /* the files that have been met */
    VECTOR(const char *) errors; /* the text of each that is in the report */
    const char *near_name;       /* of the first test that was nearly picked, or NULL */
};

/* Adds the tests of a file, or of the libraries under a folder. Warnings go to standard error. */
void suite_add(struct suite *s, const struct command *c, const char *path);

/* Adds the text of the last compilation's errors and their notes, but for those that the suite
 * has had already. */
void suite_add_errors(struct suite *s, const struct command *c, struct buffer *text);

#endif
