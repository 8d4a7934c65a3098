/* The C that runs a counted loop in strips of laps, without the checks that loops.h can settle. */
#ifndef COMPILER_NATIVE_STRIPS_H
#define COMPILER_NATIVE_STRIPS_H

#include "compiler/native/text.h"

/* Adds what write_strips will call, which must come before the function. */
void write_strip_helpers(struct writer *w);

/* Call this where the procedure is entered. The ordinary code must follow, in that phase. */
void write_strips(struct writer *w, enum phase phase);

#endif
