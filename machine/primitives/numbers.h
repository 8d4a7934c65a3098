/* Numbers as text. */
#ifndef MACHINE_PRIMITIVES_NUMBERS_H
#define MACHINE_PRIMITIVES_NUMBERS_H

#include "machine/core/machine.h"

enum integer_syntax { INTEGER_OK, INTEGER_MALFORMED, INTEGER_TOO_LARGE };

/* Reads an optional minus sign and digits. */
enum integer_syntax integer_parse(const char *bytes, size_t length, value *integer);

/* Writing a real in decimal takes as long as copying so many bytes. */
enum { FORMATTING_BYTES = 2048 };

enum { INTEGER_TEXT_BYTES = 24 };

/* Writes the text so that it ends at `end`, and returns where it starts. */
static inline char *integer_format(int64_t number, char *end) {
    int64_t rest = number < 0 ? -number : number;
    do
        *--end = (char)('0' + rest % 10);
    while (rest /= 10);
    if (number < 0)
        *--end = '-';
    return end;
}

#endif
