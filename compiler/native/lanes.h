/* The C that runs several laps of a strip at once, each in a lane of the processor's vectors. */
#ifndef COMPILER_NATIVE_LANES_H
#define COMPILER_NATIVE_LANES_H

#include "compiler/native/loops.h"
#include "compiler/native/text.h"

/* Whether the laps hand nothing on but counters, and step through their arrays an item at a time.
 */
bool loop_suits_lanes(const struct loop *loop);

/* Writes a function that runs some of a strip's first laps, and returns how many. */
void write_lanes(struct writer *w, const struct loop *loop);

/* Adds a call of it, after the strip's test. */
void add_lanes_call(struct writer *w, const struct loop *loop);

#endif
