/* What the `#!` line of a script asks of tyco. */
#ifndef LSP_SCRIPT_H
#define LSP_SCRIPT_H

#include "support/buffer.h"
#include "support/vector.h"

#include <stdbool.h>

struct script {
    bool names_tyco;              /* if not, the rest is empty */
    const char *language;         /* given with -x, or NULL */
    VECTOR(const char *) folders; /* given with -I */
    struct buffer words;          /* which those point into */
};

/* Reads the first line of any text. */
struct script script_read(const char *text);
void script_free(struct script *script);

/* Whether the path leads to a regular file whose first line names tyco. */
bool script_is_at(const char *path);

#endif
