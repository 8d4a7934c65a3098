#include "compiler/language.h"

#include "compiler/lower_tyco.h"
#include "support/memory.h"
#include "types/tyco/check.h"

#include <string.h>

static void translate_tyco(struct ir_program *ir, const struct source *source, FILE *types) {
    struct tyco_program *program = tyco_parse(ir->session, source);
    if (!program)
        return;
    tyco_check(ir->session, program, types);
    if (!ir->session->diagnostics.errors)
        lower_tyco(ir, program);
}

static const struct language languages[] = {
    {"tyco", ".tyco", translate_tyco},
};

const struct language *language_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(languages); i++)
        if (strcmp(languages[i].name, name) == 0)
            return &languages[i];
    return NULL;
}

const struct language *language_of(const char *path) {
    const char *suffix = strrchr(path, '.');
    for (size_t i = 0; suffix && i < COUNT_OF(languages); i++)
        if (strcmp(languages[i].suffix, suffix) == 0)
            return &languages[i];
    return &languages[0];
}
