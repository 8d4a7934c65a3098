/* What the machine does in C. Files name a primitive by its text, so rows may go anywhere, but a
 * released one keeps its name and meaning. */
#ifndef BYTECODE_PRIMITIVES_H
#define BYTECODE_PRIMITIVES_H

#include <stdbool.h>
#include <stddef.h>

/* X(name, number of arguments) */
#define PRIMITIVES(X) \
    X(string_join, 2) \
    X(put_boolean, 1) \
    X(put_integer, 1) \
    X(put_string, 1)  \
    X(get_boolean, 1) \
    X(get_integer, 1) \
    X(get_string, 1)

enum primitive {
#define X(name, arity) PRIMITIVE_##name,
    PRIMITIVES(X)
#undef X
        PRIMITIVE_COUNT
};

struct primitive_info {
    const char *name;
    unsigned arity;
};

const struct primitive_info *primitive_info(enum primitive primitive);
bool primitive_find(const char *name, size_t length, enum primitive *found);

#endif
