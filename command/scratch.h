/* A private temporary folder, and the programs that work in it. While it exists, the signals that
 * would end the command are held back, so that it is always removed. */
#ifndef COMMAND_SCRATCH_H
#define COMMAND_SCRATCH_H

#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

struct scratch {
    char folder[PATH_MAX]; /* absolute, so that no name in it looks like an option */
    sigset_t held, mask_before;
    struct sigaction child_before;
    int interruption; /* a signal that has come while a program ran, or 0 */
};

/* The folder in which scratch folders are made. */
const char *scratch_parent(void);

/* Returns false, with errno set, on failure. */
bool scratch_open(struct scratch *s);

/* Runs programs, so many at once, with no input and with standard error as their output. Once one
 * has failed no more are started, and the rest are waited for. Returns 0, or the wait status of the
 * first to fail, or -1 with errno set. A signal that would end the command is passed on to them. */
int scratch_run(struct scratch *s, char **const *programs, size_t count, size_t at_once);

/* Removes the folder and all in it. A signal that was held back then takes effect. */
void scratch_close(struct scratch *s);

/* Closes the folder, and replaces the process with an executable that was in it. Returns, with
 * errno set, only on failure. */
void scratch_become(struct scratch *s, const char *path, char *const *arguments);

#endif
