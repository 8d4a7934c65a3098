/* The command-line options that steer a run, for each command that runs programs. */
#ifndef MACHINE_OPTIONS_H
#define MACHINE_OPTIONS_H

#include "machine/machine.h"

#include <getopt.h>

enum { OPTION_MAX_HEAP = 0x200, OPTION_STATS };

#define MACHINE_LONG_OPTIONS                                  \
    {"max-heap", required_argument, NULL, OPTION_MAX_HEAP}, { \
        "stats", no_argument, NULL, OPTION_STATS              \
    }

#define MACHINE_OPTIONS_HELP                                                            \
    "      --max-heap=SIZE  stop with an error when the heap outgrows SIZE (64M, 2G)\n" \
    "      --stats          at exit, print counts of reductions, memory and collections\n"

struct machine_options machine_defaults(const char *command);

/* Applies an option that getopt_long returned. Returns a status; any other option is a misuse. */
int machine_option(struct machine_options *options, int option, const char *argument);

#endif
