/* The command-line options that steer compilation, for each command that compiles. */
#ifndef COMPILER_OPTIONS_H
#define COMPILER_OPTIONS_H

#include "compiler/compile.h"

#include <getopt.h>

enum { OPTION_CHECK = 0x100, OPTION_TYPES };

#define COMPILE_SHORT_OPTIONS "x:SO::"
#define COMPILE_LONG_OPTIONS                                                                \
    {"language", required_argument, NULL, 'x'}, {"check", no_argument, NULL, OPTION_CHECK}, \
        {"types", no_argument, NULL, OPTION_TYPES}, {                                       \
        "listing", no_argument, NULL, 'S'                                                   \
    }

#define COMPILE_OPTIONS_HELP                                                  \
    "  -x, --language=NAME  read FILE as tyco, whatever its suffix\n"         \
    "      --check          only check the program\n"                         \
    "      --types          only print the type of each definition\n"         \
    "  -S, --listing        only print the machine code, with source lines\n" \
    "  -O0                  do not optimise: every reduction happens in the machine\n"

struct compile_options compile_defaults(const char *command);

/* Applies an option that getopt_long returned. Returns a status; any other option is a misuse. */
int compile_option(struct compile_options *options, int option, const char *argument);

#endif
