/* Puts a set of expected tokens into words. */
#include "parser/expected.h"

#include <string.h>

bool expected_has(const struct expected *expected, const char *name) {
    for (size_t i = 0; i < expected->count; i++)
        if (strcmp(expected->names[i], name) == 0)
            return true;
    return false;
}

void expected_group(struct expected *expected, const char *phrase, const char *const *members) {
    struct expected group = {0}, result = {{phrase}, 1};
    for (; *members; members++) {
        if (!expected_has(expected, *members))
            return;
        group.names[group.count++] = *members;
    }
    for (size_t i = 0; i < expected->count; i++)
        if (!expected_has(&group, expected->names[i]))
            result.names[result.count++] = expected->names[i];
    *expected = result;
}

void expected_describe(const struct expected *expected, struct buffer *out) {
    for (size_t i = 0; i < expected->count; i++) {
        if (i > 0)
            buffer_add_text(out, i + 1 < expected->count ? ", " : " or ");
        buffer_add_text(out, expected->names[i]);
    }
}
