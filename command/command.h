/* What the commands have in common: their process, their streams, and their complaints. */
#ifndef COMMAND_COMMAND_H
#define COMMAND_COMMAND_H

#include "api/tyco.h"
#include "support/status.h"

struct command {
    const char *name;
    const char *path; /* as it was called */
    tyco *tyco;
    tyco_code *code;
    /* What the commands themselves need to know of the options. */
    bool checks, only_checks, has_language, native, emits_c, statistics, explores;
    const char *diagram, *max_heap, *cores;
};

/* Readies the process and the library, calls `run`, and returns the status to exit with. */
int command_main(const char *name, int (*run)(struct command *c, int argc, char **argv), int argc,
                 char **argv);

/* Prints "COMMAND: ..." and returns STATUS_TROUBLE. */
int command_trouble(const struct command *c, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same, followed by a pointer to --help. A NULL format prints only that. */
int command_misuse(const struct command *c, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Turns the library's status into an exit status, and complains if the library has refused. */
int command_status(const struct command *c, tyco_status status);

int command_version(const struct command *c);

#endif
