/* The source languages, each a way from text to the intermediate form. */
#ifndef COMPILER_LANGUAGE_H
#define COMPILER_LANGUAGE_H

#include "compiler/ir.h"

struct language {
    const char *name, *suffix;
    /* Parses and checks, and lowers if that reported no error. Prints types unless `types` is NULL.
     */
    void (*translate)(struct ir_program *ir, const struct source *source, FILE *types);
};

/* NULL if there is none of that name. */
const struct language *language_named(const char *name);

/* The language that a file's suffix picks; TyCO for an unknown one. */
const struct language *language_of(const char *path);

#endif
