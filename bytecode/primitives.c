#include "bytecode/primitives.h"

#include "support/bytes.h"

#include <string.h>

static const struct primitive_info table[] = {
#define X(name, signature, traits) {#name, signature, traits},
    PRIMITIVES(X)
#undef X
};

const struct primitive_info *primitive_info(enum primitive primitive) {
    return &table[primitive];
}

bool primitive_find(const char *name, size_t length, enum primitive *found) {
    for (*found = 0; *found < PRIMITIVE_COUNT; ++*found)
        if (bytes_are(name, length, table[*found].name))
            return true;
    return false;
}

bool primitive_replies(enum primitive primitive) {
    return strchr(table[primitive].signature, '@') != NULL;
}

bool primitive_has(enum primitive primitive, unsigned traits) {
    return table[primitive].traits & traits;
}

unsigned primitive_arity(enum primitive primitive) {
    return (unsigned)strcspn(table[primitive].signature, ">@") + primitive_replies(primitive);
}
