#include "support/suffix.h"

#include "support/memory.h"

#include <string.h>
#include <strings.h>

const char *suffix_language(const char *path) {
    static const struct {
        const char *suffix, *language;
    } known[] = {{".tyco", "tyco"}, {".pi", "pict"}, {".abcl", "abcl"}};
    const char *suffix = strrchr(path, '.');
    for (size_t i = 0; suffix && i < COUNT_OF(known); i++)
        if (strcasecmp(known[i].suffix, suffix) == 0)
            return known[i].language;
    return NULL;
}
