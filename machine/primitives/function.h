/* From the number of a primitive to its function. */
#ifndef MACHINE_PRIMITIVES_FUNCTION_H
#define MACHINE_PRIMITIVES_FUNCTION_H

#include "machine/primitives/primitives.h"

static inline primitive_body *primitive_function(int64_t primitive) {
#define X(name, signature, traits) primitive_##name,
    static primitive_body *const functions[] = {PRIMITIVES(X)};
#undef X
    return functions[primitive];
}

#endif
