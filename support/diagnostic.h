/* Error messages: "FILE:LINE:COLUMN: error: ...", then the line with the place underlined. */
#ifndef SUPPORT_DIAGNOSTIC_H
#define SUPPORT_DIAGNOSTIC_H

#include "support/source.h"

#include <stdbool.h>
#include <stdio.h>

enum severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE };

struct fix_edit {
    struct span span; /* what the text replaces */
    const char *text;
};

/* One way to mend what a diagnostic is about; see fix.h. */
struct fix {
    struct fix *next;
    const char *title;
    const struct fix_edit *edits;
    size_t count;
};

struct diagnostic {
    enum severity severity;
    struct position start, end; /* zeroed in a remark about the whole run */
    const char *message;
    const char *text; /* the message with its place and excerpt, as it is shown to a person */
    const struct fix *fixes;
    const struct sources *sources; /* which locates their edits */
};

/* Whoever wants the diagnostics. A zeroed listener hears nothing. */
struct listener {
    void (*hear)(void *context, const struct diagnostic *diagnostic);
    void *context;
    bool colour; /* whether the text is to have a terminal's colours */
};

struct diagnostics {
    const struct sources *sources;
    struct listener listener;
    unsigned errors, warnings;
    unsigned extra_errors; /* allowed beyond LIMIT_ERRORS, in a check that nobody hears */
    struct fix *fixes;     /* for the next error or warning */
    struct arena fix_arena;
};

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
