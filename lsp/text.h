/* A text as an editor holds it, and the three ways to name a place in it:
 *
 *     an offset   counts bytes
 *     a point     is the protocol's: a line and units of UTF-16 or UTF-8, both from 0
 *     a line and a column   are the compiler's: from 1, in characters, after any byte-order mark
 *
 * A line ends with LF, CRLF or CR. A place past the end of a line or of the text means that end. */
#ifndef LSP_TEXT_H
#define LSP_TEXT_H

#include "support/buffer.h"
#include "support/vector.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

struct text {
    struct buffer contents;
    VECTOR(size_t) lines; /* where each starts */
    bool counts_bytes;    /* a point's units are those of UTF-8 */
};

struct point {
    size_t line, unit;
};

struct range {
    struct point start, end;
};

/* Replaces the bytes between two offsets. This is also what makes a zeroed text usable. */
void text_replace(struct text *text, size_t start, size_t end, const char *bytes, size_t length);
void text_free(struct text *text);

/* Fills a zeroed text from a file, decoded as an editor would. Only a regular file is read, since a
 * pipe could block. On failure the text is usable all the same. */
bool text_read(struct text *text, const char *path);

/* How many units a character of so many bytes takes. */
size_t text_units(const struct text *text, size_t bytes);

size_t text_offset(const struct text *text, struct point point);
struct point text_point(const struct text *text, unsigned line, unsigned column);
unsigned text_column(const struct text *text, struct point point);

int point_compare(struct point a, struct point b);

/* Returns false unless the JSON is a position. */
bool point_from_json(const json_t *json, struct point *point);
bool range_from_json(const json_t *json, struct range *range);
json_t *range_to_json(struct range range);

#endif
