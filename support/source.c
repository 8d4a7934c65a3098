/* Keeps the source texts and turns offsets into lines and columns. A landmark every few bytes
 * records the position there, so a look-up never reads more than those few bytes. */
#include "support/source.h"

#include <string.h>

enum { LANDMARK_BYTES = 64 };

/* Landmark N is at the first character that starts at or after byte N * LANDMARK_BYTES. */
struct source_landmark {
    uint32_t offset, line, column;
};

struct character source_character(const char *text) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    struct character invalid = {bytes[0], 1, false};
    if (bytes[0] < 0x80)
        return (struct character){bytes[0], 1, true};
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return invalid;
    uint32_t length = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (uint32_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return invalid;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < smallest[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return invalid;
    return (struct character){code, length, true};
}

static struct source_landmark advance(const char *text, struct source_landmark at, uint32_t goal) {
    while (at.offset < goal) {
        unsigned char byte = (unsigned char)text[at.offset];
        at.line += byte == '\n';
        at.column = byte == '\n' ? 1 : at.column + 1;
        at.offset += byte < 0x80 ? 1 : source_character(text + at.offset).length;
    }
    return at;
}

const struct source *sources_add(struct sources *sources, const char *name, const char *text,
                                 size_t length) {
    struct source *source = ARENA_NEW(&sources->arena, struct source);
    source->name = arena_copy(&sources->arena, name, strlen(name));
    source->text = arena_copy(&sources->arena, text, length);
    source->length = (uint32_t)length;
    source->index = (uint32_t)sources->files.count;
    if (sources->files.count) {
        /* The end of a text is a place too, so the next text starts one further on. */
        const struct source *last = VECTOR_LAST(&sources->files);
        source->base = last->base + last->length + 1;
    }
    uint32_t count = source->length / LANDMARK_BYTES + 1;
    source->landmarks = ARENA_ARRAY(&sources->arena, struct source_landmark, count);
    struct source_landmark at = {0, 1, 1};
    for (uint32_t i = 0; i < count; i++)
        source->landmarks[i] = at = advance(source->text, at, i * LANDMARK_BYTES);
    VECTOR_PUSH(&sources->files, source);
    return source;
}

struct position sources_locate(const struct sources *sources, uint32_t offset) {
    size_t low = 0, high = sources->files.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (sources->files.items[middle]->base <= offset)
            low = middle;
        else
            high = middle;
    }
    const struct source *source = sources->files.items[low];
    offset -= source->base;
    if (offset > source->length)
        offset = source->length;
    struct source_landmark at =
        advance(source->text, source->landmarks[offset / LANDMARK_BYTES], offset);
    return (struct position){source, at.line, at.column};
}

void sources_free(struct sources *sources) {
    arena_free(&sources->arena);
    VECTOR_FREE(&sources->files);
}
