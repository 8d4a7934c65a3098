/* How much a method does before its object waits again or it ends. That decides whether it is worth
 * copying into those who send to it. */
#ifndef COMPILER_NATIVE_EXTENT_H
#define COMPILER_NATIVE_EXTENT_H

#include "compiler/native/plan.h"

struct extent {
    uint32_t length;    /* in instructions, on all paths together */
    bool sends;         /* anything that is not a call */
    bool calls_methods; /* or hands its own reply channel on to one */
    bool calls_callers; /* one of those methods is likely to call methods too */
};

struct extent unit_extent(const struct unit *u, uint32_t method);

#endif
