#include "machine/primitives/json_hint.h"

#include <string.h>

/* A byte in small letters, or 0 past the end. */
static int byte_at(struct bytes text, size_t at) {
    int c = at < text.length ? (unsigned char)text.start[at] : 0;
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool stands_at(struct bytes text, size_t at, const char *wanted) {
    for (; *wanted; wanted++, at++)
        if (byte_at(text, at) != *wanted)
            return false;
    return true;
}

static bool is_word_at(struct bytes text, size_t at, const char *word) {
    int next = byte_at(text, at + strlen(word));
    return stands_at(text, at, word) && (next < 'a' || next > 'z');
}

static bool is_fence_at(struct bytes text, size_t at) {
    return stands_at(text, at, "```") || stands_at(text, at, "~~~");
}

/* Some words of introduction may come before the fence. */
static bool has_fence_from(struct bytes text, size_t at) {
    while (at < text.length && !is_fence_at(text, at))
        at++;
    return at < text.length;
}

static bool is_space(char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static bool follows_comma(struct bytes text, size_t at) {
    while (at > 0 && is_space(text.start[at - 1]))
        at--;
    return at > 0 && text.start[at - 1] == ',';
}

static bool is_last(struct bytes text, size_t at) {
    do
        at++;
    while (at < text.length && is_space(text.start[at]));
    return at == text.length;
}

const char *json_hint(const struct json_reader *r, bool nested) {
    struct bytes text = r->text;
    int c = json_peek(r);
    size_t word = r->at + (c == '+');
    if (nested ? is_fence_at(text, r->at) : has_fence_from(text, r->at))
        return "; the text has a Markdown code fence, which is no part of JSON";
    if (c == '#' || stands_at(text, r->at, "//") || stands_at(text, r->at, "/*"))
        return "; JSON allows no comments";
    if (nested ? (c == ']' || c == '}') && follows_comma(text, r->at)
               : c == ',' && is_last(text, r->at))
        return "; JSON allows no trailing comma";
    if (is_word_at(text, word, "nan"))
        return "; JSON has no NaN";
    if (is_word_at(text, word, "infinity") || is_word_at(text, word, "inf"))
        return "; JSON has no Infinity";
    return "";
}
