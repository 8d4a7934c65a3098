/* Guesses which functions that run frames are worth the C compiler's full effort.
 *
 * A procedure that is only ever called does its work in its plain C function. Its frame runs only
 * when a call had to stop half way, and then just to the end of that call. Such a run function is
 * cold. A wrong guess costs some speed, and nothing else. */
#ifndef COMPILER_NATIVE_HEAT_H
#define COMPILER_NATIVE_HEAT_H

#include "compiler/native/plan.h"

/* Returns, by procedure, whether its run function is hot. The caller frees that. */
bool *heat_find(const struct plan *plan);

#endif
