#include "lsp/text.h"

#include "support/file.h"
#include "support/limits.h"
#include "support/source.h"
#include "support/unicode.h"

#include <string.h>
#include <sys/stat.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static void find_lines(struct text *text) {
    const char *bytes = text->contents.bytes;
    text->lines.count = 0;
    VECTOR_PUSH(&text->lines, 0);
    for (size_t i = 0; i < text->contents.length; i++)
        if (bytes[i] == '\n' || (bytes[i] == '\r' && bytes[i + 1] != '\n'))
            VECTOR_PUSH(&text->lines, i + 1);
}

void text_replace(struct text *text, size_t start, size_t end, const char *bytes, size_t length) {
    struct buffer *contents = &text->contents;
    size_t rest = contents->length - end;
    buffer_reserve(contents, length);
    memmove(contents->bytes + start + length, contents->bytes + end, rest);
    memcpy(contents->bytes + start, bytes, length);
    buffer_truncate(contents, start + length + rest);
    find_lines(text);
}

void text_free(struct text *text) {
    buffer_free(&text->contents);
    VECTOR_FREE(&text->lines);
}

size_t text_units(const struct text *text, size_t bytes) {
    return text->counts_bytes ? bytes : bytes == 4 ? 2 : 1;
}

/* A way along one line, in all three measures. */
struct walk {
    size_t offset, units, characters;
};

/* Goes along a line to its end, or as far as either limit allows. */
static struct walk walk(const struct text *text, size_t line, size_t units, size_t characters) {
    const char *bytes = text->contents.bytes;
    struct walk w = {line < text->lines.count ? text->lines.items[line] : text->contents.length, 0,
                     0};
    while (w.offset < text->contents.length && w.characters < characters) {
        struct character c = source_character(bytes + w.offset);
        size_t width = text_units(text, c.length);
        if (c.code == '\n' || c.code == '\r' || w.units + width > units)
            break;
        w = (struct walk){w.offset + c.length, w.units + width, w.characters + 1};
    }
    return w;
}

static bool starts_with_mark(const struct text *text, size_t line) {
    return line == 0 && strncmp(text->contents.bytes, BYTE_ORDER_MARK, 3) == 0;
}

size_t text_offset(const struct text *text, struct point point) {
    return walk(text, point.line, point.unit, SIZE_MAX).offset;
}

struct point text_point(const struct text *text, unsigned line, unsigned column) {
    if (!line || !column)
        return (struct point){0, 0};
    size_t characters = column - 1 + starts_with_mark(text, line - 1);
    return (struct point){line - 1, walk(text, line - 1, SIZE_MAX, characters).units};
}

unsigned text_column(const struct text *text, struct point point) {
    size_t before = walk(text, point.line, point.unit, SIZE_MAX).characters;
    return (unsigned)before + 1 - (before && starts_with_mark(text, point.line));
}

int point_compare(struct point a, struct point b) {
    if (a.line != b.line)
        return a.line < b.line ? -1 : 1;
    return (a.unit > b.unit) - (a.unit < b.unit);
}

static bool count_from_json(const json_t *json, size_t *count) {
    json_int_t number = json_integer_value(json);
    *count = number < INT32_MAX ? (size_t)number : INT32_MAX;
    return json_is_integer(json) && number >= 0;
}

bool point_from_json(const json_t *json, struct point *point) {
    return count_from_json(json_object_get(json, "line"), &point->line) &&
           count_from_json(json_object_get(json, "character"), &point->unit);
}

bool range_from_json(const json_t *json, struct range *range) {
    return point_from_json(json_object_get(json, "start"), &range->start) &&
           point_from_json(json_object_get(json, "end"), &range->end);
}

static json_t *point_to_json(struct point point) {
    return json_pack("{sI sI}", "line", (json_int_t)point.line, "character",
                     (json_int_t)point.unit);
}

json_t *range_to_json(struct range range) {
    return json_pack("{so so}", "start", point_to_json(range.start), "end",
                     point_to_json(range.end));
}

bool text_read(struct text *text, const char *path) {
    struct stat status;
    struct buffer bytes = {0}, decoded = {0};
    struct decoder decoder = {0};
    bool found = stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                 file_read(path, LIMIT_SOURCE_BYTES, &bytes);
    decoder_add(&decoder, buffer_text(&bytes), bytes.length, &decoded);
    decoder_end(&decoder, &decoded);
    text_replace(text, 0, 0, buffer_text(&decoded), decoded.length);
    buffer_free(&bytes);
    buffer_free(&decoded);
    return found;
}
