/* The strings and numbers of JSON (RFC 8259). */
#ifndef MACHINE_PRIMITIVES_JSON_TEXT_H
#define MACHINE_PRIMITIVES_JSON_TEXT_H

#include "machine/primitives/strings.h"

struct json_reader {
    struct bytes text;
    size_t at;
    const char *fault; /* what is wrong at `at`, or NULL */
};

/* The next byte, or -1 at the end. */
static inline int json_peek(const struct json_reader *r) {
    return r->at < r->text.length ? (unsigned char)r->text.start[r->at] : -1;
}

static inline bool json_accept(struct json_reader *r, char c) {
    bool found = json_peek(r) == c;
    r->at += found;
    return found;
}

/* Returns false, for the caller to pass on. */
static inline bool json_fail(struct json_reader *r, const char *fault) {
    r->fault = fault;
    return false;
}

/* These move past a string, which starts with its quote, or a number; or return false. */
bool json_skip_string(struct json_reader *r);
bool json_skip_number(struct json_reader *r, bool *is_integer);

/* Moves past a number that is written as an integer but does not fit one, if that is next. */
bool json_accept_long_integer(struct json_reader *r);

#endif
