/* What tyco_set has been told. */
#ifndef API_SETTINGS_H
#define API_SETTINGS_H

#include "compiler/compile.h"
#include "machine/machine.h"
#include "verify/verify.h"

struct settings {
    struct arena arena; /* the texts */
    const struct language *language;
    VECTOR(const char *) folders;
    const char *library; /* NULL for the one that is built in */
    const char *test;    /* NULL unless a test of a library is to be the program */
    bool list_tests;
    bool check, types, signatures, listing, desugar, emit_c, core, optimise, colour, full_paths;
    struct watch_options watch;
    struct machine_options machine; /* less what each run supplies */
};

struct settings settings_defaults(void);
enum compile_goal settings_goal(const struct settings *s);

#endif
