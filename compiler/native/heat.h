/* Guesses which C functions are worth the C compiler's full effort. The rest are cold. A wrong
 * guess costs some speed, and nothing else. */
#ifndef COMPILER_NATIVE_HEAT_H
#define COMPILER_NATIVE_HEAT_H

#include "compiler/native/plan.h"

enum heat {
    /* All its functions are cold: nothing leads to the procedure from a loop or a recursion, or the
     * program is too long. */
    HEAT_NONE,
    /* It does its work in calls. Its frame runs only when a call had to stop half way, and then
     * just to the end of that call, so its run function is cold. */
    HEAT_CALLS,
    HEAT_ALL
};

/* Returns the heat of each procedure, which the caller frees. */
enum heat *heat_find(const struct plan *plan);

#endif
