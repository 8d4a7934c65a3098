/* A stack deep enough for passes that recurse along the nesting of a program. */
#ifndef SUPPORT_DEEP_H
#define SUPPORT_DEEP_H

#include "support/source.h"

/* Calls `pass` on a stack that has room for LIMIT_NESTING levels, of a few frames each, and
 * LIMIT_TYPE_DEPTH more. Only what it uses takes memory. Sources can't nest deeper than
 * they are long, so short ones need less. */
void deep_call(void (*pass)(void *context), void *context, const struct sources *sources);

#endif
