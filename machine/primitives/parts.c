/* Cutting strings into parts, and putting parts together. Each primitive measures first and copies
 * second, so that it allocates only its result. */
#include "machine/primitives/arrays.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/strings.h"

#include <string.h>

/* A longer part is joined and not copied, so that adding to a long text does not copy it. */
enum { COPIED_BYTES = 512 };

/* The length of the text if `wanted` is not there, or is empty. */
static size_t find(struct bytes text, struct bytes wanted, size_t from) {
    const char *found = NULL;
    if (wanted.length == 1)
        found = memchr(text.start + from, *wanted.start, text.length - from);
    else if (wanted.length)
        found = memmem(text.start + from, text.length - from, wanted.start, wanted.length);
    return found ? (size_t)(found - text.start) : text.length;
}

static size_t occurrences(struct machine *m, struct bytes text, struct bytes wanted) {
    size_t count = 0;
    for (size_t at = 0; (at = find(text, wanted, at)) < text.length; at += wanted.length)
        count++;
    machine_burn(m, 2 * text.length + BYTES_PER_FUEL * count);
    return count;
}

static char *append(char *out, const char *bytes, size_t length) {
    memcpy(out, bytes, length);
    return out + length;
}

/* Any length past the limit will do, since allocating it fails. */
static struct string *allocate(struct machine *m, uint64_t length) {
    return text_allocate(&m->heap, length > TEXT_MAX_BYTES ? TEXT_MAX_BYTES + 1U : (size_t)length);
}

value primitive_string_split(struct machine *m, const value *arguments) {
    struct bytes text = bytes_of(m, arguments[0]), separator = bytes_of(m, arguments[1]);
    size_t count = occurrences(m, text, separator) + 1;
    struct tuple *parts = array_allocate(m, (int64_t)count);
    for (size_t i = 0, from = 0; i < count; i++) {
        size_t to = find(text, separator, from);
        parts->items[i] = text_slice(&m->heap, arguments[0], from, to - from);
        from = to + separator.length;
    }
    return value_of_cell(parts);
}

value primitive_string_replace(struct machine *m, const value *arguments) {
    struct bytes text = bytes_of(m, arguments[0]), old = bytes_of(m, arguments[1]);
    size_t count = occurrences(m, text, old), from = 0;
    if (!count)
        return arguments[0];
    struct bytes other = bytes_of(m, arguments[2]);
    struct string *result =
        allocate(m, text.length - count * old.length + (uint64_t)count * other.length);
    char *out = result->bytes;
    for (; count > 0; count--) {
        size_t to = find(text, old, from);
        out = append(append(out, text.start + from, to - from), other.start, other.length);
        from = to + old.length;
    }
    append(out, text.start + from, text.length - from);
    return value_of_cell(result);
}

static bool is_space(char c) {
    return (c == ' ') | ((unsigned char)(c - '\t') <= '\r' - '\t');
}

/* The first position from `at` whose byte is not white space, or else is. */
static size_t skip(struct bytes text, size_t at, bool spaces) {
    while (at < text.length && is_space(text.start[at]) == spaces)
        at++;
    return at;
}

value primitive_string_trim(struct machine *m, const value *arguments) {
    struct bytes text = bytes_of(m, arguments[0]);
    size_t from = skip(text, 0, true), to = text.length;
    while (to > from && is_space(text.start[to - 1]))
        to--;
    machine_burn(m, 4 * (text.length - (to - from)));
    return text_slice(&m->heap, arguments[0], from, to - from);
}

value primitive_string_words(struct machine *m, const value *arguments) {
    struct bytes text = bytes_of(m, arguments[0]);
    size_t count = text.length && !is_space(text.start[0]);
    for (size_t at = 1; at < text.length; at++)
        count += (size_t)is_space(text.start[at - 1]) & (size_t)!is_space(text.start[at]);
    struct tuple *words = array_allocate(m, (int64_t)count);
    for (size_t i = 0, to = 0; i < count; i++) {
        size_t from = skip(text, to, true);
        to = skip(text, from, false);
        words->items[i] = text_slice(&m->heap, arguments[0], from, to - from);
    }
    machine_burn(m, 4 * text.length + BYTES_PER_FUEL * count);
    return value_of_cell(words);
}

static value copy_parts(struct machine *m, const value *parts, size_t count, value separator) {
    struct bytes between = bytes_of(m, separator);
    uint64_t length = (uint64_t)(count - 1) * between.length;
    for (size_t i = 0; i < count; i++)
        length += text_length(parts[i]);
    struct string *all = allocate(m, length);
    char *out = all->bytes;
    for (size_t i = 0; i < count; i++) {
        out = i ? append(out, between.start, between.length) : out;
        out = append(out, text_bytes(&m->heap, parts[i]), text_length(parts[i]));
    }
    return value_of_cell(all);
}

static bool is_short(value text) {
    return text_length(text) <= COPIED_BYTES;
}

value primitive_string_of_parts(struct machine *m, const value *arguments) {
    const struct tuple *array = cell_of(arguments[0]);
    const value *parts = array->items, separator = arguments[2];
    size_t count = clamp(arguments[1], (size_t)array->header.extra);
    value all = count ? 0 : text_of(&m->heap, "");
    for (size_t from = 0, to = 1; from < count; from = to++) {
        while (to < count && is_short(separator) && is_short(parts[from]) && is_short(parts[to]))
            to++;
        value run = to - from > 1 ? copy_parts(m, parts + from, to - from, separator) : parts[from];
        all = from ? text_join(&m->heap, text_join(&m->heap, all, separator), run) : run;
    }
    machine_burn(m, BYTES_PER_FUEL * count);
    return all;
}
