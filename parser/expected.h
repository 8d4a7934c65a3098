/* The tokens that a parser could have taken where it failed, under the names that its grammar
 * gives them for people to read: "'then'", "a name". */
#ifndef PARSER_EXPECTED_H
#define PARSER_EXPECTED_H

#include "support/buffer.h"

#include <stdbool.h>

enum { EXPECTED_CAPACITY = 128 };

struct expected {
    const char *names[EXPECTED_CAPACITY];
    size_t count;
};

bool expected_has(const struct expected *expected, const char *name);

/* If all the members, a list ended by NULL, are expected, one phrase takes their place. */
void expected_group(struct expected *expected, const char *phrase, const char *const *members);

/* Adds the names, as in "A, B or C". */
void expected_describe(const struct expected *expected, struct buffer *out);

#endif
