/* The command line. Every option of every command is a row of the table in options.c. */
#ifndef COMMAND_OPTIONS_H
#define COMMAND_OPTIONS_H

#include "command/command.h"

enum command_kind {
    FOR_TYCO = 1,
    FOR_COMPILER = 2,
    FOR_MACHINE = 4,
    FOR_SERVER = 8,
    FOR_FORMATTER = 16
};

struct usage {
    enum command_kind kind;
    const char *before, *after; /* what --help prints around the options */
    int column;                 /* where it starts their descriptions */
};

/* Reads the options into the command and the library's settings, and leaves `optind` at the first
 * word that is none. Returns false if the command is to end, with `*status`: it was wrongly used,
 * or only asked for its help or version. */
bool options_read(struct command *c, const struct usage *usage, int argc, char **argv, int *status);

/* Returns an exit status, once all options are in: some exclude or need others. */
int options_agree(const struct command *c);

#endif
