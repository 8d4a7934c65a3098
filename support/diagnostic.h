/* Error messages: "FILE:LINE:COLUMN: error: ...", then the line with the place underlined. */
#ifndef SUPPORT_DIAGNOSTIC_H
#define SUPPORT_DIAGNOSTIC_H

#include "support/source.h"

#include <stdbool.h>
#include <stdio.h>

struct diagnostics {
    const struct sources *sources;
    FILE *stream; /* NULL to keep silent */
    bool colour;
    unsigned errors, warnings;
};

/* Colour is on if the stream is a terminal and NO_COLOR is unset or empty. */
void diagnostics_init(struct diagnostics *d, const struct sources *sources, FILE *stream);

/* True once LIMIT_ERRORS is passed: further errors and notes are dropped, so a pass may stop. */
bool diagnostics_full(const struct diagnostics *d);

void diagnostic_error(struct diagnostics *d, struct span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Does not reject the program. Returns false if the warning is dropped, as all are after the first
 * LIMIT_ERRORS; it must then get no note. */
bool diagnostic_warning(struct diagnostics *d, struct span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Adds to the error or warning before it. */
void diagnostic_note(struct diagnostics *d, struct span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
