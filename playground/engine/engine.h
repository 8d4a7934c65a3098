/* What JavaScript calls, beside those functions of tyco.h that exports.txt lists. */
#ifndef PLAYGROUND_ENGINE_H
#define PLAYGROUND_ENGINE_H

#include "api/tyco.h"

/* A handle whose streams lead to the host. Returns NULL if there is no memory. */
tyco *engine_new(void);

/* For a simulation: the host has the files beside the program, and is told the events. */
void engine_use_world(tyco *t);

/* Compiles, and tells the host each diagnostic. */
tyco_status engine_compile(tyco *t, const char *name, const char *source, size_t length,
                           tyco_code **code);

/* Tells the host the name at the place, if there is one. */
tyco_status engine_inspect(tyco *t, const char *name, const char *source, size_t length,
                           unsigned line, unsigned column);

/* Tells the host the formatted source, or else each diagnostic. */
tyco_status engine_format(tyco *t, const char *name, const char *source, size_t length);

/* Starts the code, with its name as its only argument. */
tyco_status engine_start(tyco *t, const tyco_code *code, const char *name);

/* Runs for so many steps without waiting, or with 0 to the end, as a search or a replay does. */
tyco_status engine_run(tyco *t, unsigned steps);

#endif
