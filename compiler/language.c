#include "compiler/language.h"

#include "support/memory.h"

#include <string.h>
#include <strings.h>

static const struct language languages[] = {
    {"tyco", ".tyco", translate_tyco},
    {"pict", ".pi", translate_pict},
    {"abcl", ".abcl", translate_abcl},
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
        if (strcasecmp(languages[i].suffix, suffix) == 0)
            return &languages[i];
    return &languages[0];
}
