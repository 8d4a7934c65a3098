/* What the commands have in common: their process, their streams, and their complaints. */
#ifndef COMMAND_COMMAND_H
#define COMMAND_COMMAND_H

#include "api/tyco.h"
#include "support/status.h"
#include "support/vector.h"

struct command {
    const char *name;
    const char *path; /* as it was called */
    tyco *tyco;
    tyco_code *code;
    /* The options that the commands themselves act on. Each holds its last argument, or "" if it
     * takes none, or NULL if it has not been given. */
    const char *help, *version, *output, *language, *check, *native, *emit_c;
    const char *stats, *max_heap, *cores, *explore, *diagram;
    const char *test, *only, *tap, *timeout, *replay;
    int64_t timeout_ms;           /* for each test; 0 for none */
    VECTOR(const char *) paths;   /* of --test */
    bool shows_run;               /* some option asks to see a run, even of a test that passes */
    bool only_checks;             /* some option asks for no code */
    VECTOR(const char *) folders; /* of tyco-lsp's imports */
    int editor;                   /* the process that tyco-lsp serves, or 0 */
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

/* Gives the library a setting whose value is known to be right. */
void command_set(const struct command *c, const char *name, const char *value);

/* Turns the library's status into an exit status, and complains if the library has refused. */
int command_status(const struct command *c, tyco_status status);

#endif
