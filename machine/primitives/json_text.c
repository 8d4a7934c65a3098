#include "machine/primitives/json_text.h"

#include "machine/memory/real.h"
#include "machine/primitives/characters.h"
#include "machine/primitives/numbers.h"
#include "machine/primitives/primitives.h"
#include "support/real.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    ESCAPE_BYTES = 6, /* of \u0000 */
    SURROGATE_BITS = 10,
    REAL_BYTES = 512, /* reading a real takes as long as copying so many */
};

/* A backslash and one of the letters stands for the character in the same place. */
static const char escape_letters[] = "\"\\bfnrt/", escaped[] = "\"\\\b\f\n\r\t/";

/* Reads u and four digits. */
static bool read_unit(struct json_reader *r, uint32_t *unit) {
    if (!json_accept(r, 'u'))
        return json_fail(r, "expected one of \" \\ / b f n r t u after a backslash");
    *unit = 0;
    for (int i = 0; i < 4; i++, r->at++) {
        int digit = hex_digit((char)json_peek(r));
        if (digit < 0)
            return json_fail(r, "expected four hexadecimal digits after \\u");
        *unit = 16 * *unit + (uint32_t)digit;
    }
    return true;
}

static bool read_escape(struct json_reader *r, uint32_t *code) {
    size_t start = r->at++;
    const char *letter = json_peek(r) > 0 ? strchr(escape_letters, json_peek(r)) : NULL;
    if (letter) {
        r->at++;
        *code = (uint32_t)escaped[letter - escape_letters];
        return true;
    }
    if (!read_unit(r, code))
        return false;
    if (*code < HIGH_SURROGATES || *code >= SURROGATES_END)
        return true;
    uint32_t low;
    if (*code < LOW_SURROGATES && json_accept(r, '\\') && read_unit(r, &low) &&
        low >= LOW_SURROGATES && low < SURROGATES_END) {
        *code =
            FIRST_PLANE_END + ((*code - HIGH_SURROGATES) << SURROGATE_BITS) + low - LOW_SURROGATES;
        return true;
    }
    r->at = start;
    return json_fail(r, "this escape is half of a surrogate pair, and so no character");
}

static bool is_plain(int c) {
    return c >= ' ' && c < ASCII_END && c != '"' && c != '\\';
}

static bool read_character(struct json_reader *r, uint32_t *code) {
    int c = json_peek(r);
    if (c == '\\')
        return read_escape(r, code);
    if (c < ' ')
        return json_fail(r, c < 0 ? "expected '\"' to close the string"
                                  : "a control character in a string must be escaped");
    size_t length = utf8_read(r->text, r->at, code);
    r->at += length;
    return length || json_fail(r, "this is not valid UTF-8");
}

/* Counts the bytes that the string stands for, and writes them too unless `out` is NULL. */
ALWAYS_INLINE bool read_string(struct json_reader *r, char *out, size_t *length) {
    *length = 0;
    for (r->at++;;) {
        size_t start = r->at;
        while (is_plain(json_peek(r)))
            r->at++;
        if (out)
            memcpy(out + *length, r->text.start + start, r->at - start);
        *length += r->at - start;
        if (json_accept(r, '"'))
            return true;
        uint32_t code;
        char spare[UTF8_MAX_BYTES];
        if (!read_character(r, &code))
            return false;
        *length += utf8_write(out ? out + *length : spare, code);
    }
}

bool json_skip_string(struct json_reader *r) {
    size_t length;
    return read_string(r, NULL, &length);
}

static bool at_digit(const struct json_reader *r) {
    return json_peek(r) >= '0' && json_peek(r) <= '9';
}

static bool skip_digits(struct json_reader *r) {
    if (!at_digit(r))
        return json_fail(r, "expected a digit");
    while (at_digit(r))
        r->at++;
    return true;
}

static bool read_number(struct json_reader *r, bool *has_exponent) {
    json_accept(r, '-');
    if (json_accept(r, '0') ? at_digit(r) : !skip_digits(r))
        return r->fault ? false : json_fail(r, "a number cannot go on after a leading 0");
    if (json_accept(r, '.') && !skip_digits(r))
        return false;
    *has_exponent = json_accept(r, 'e') || json_accept(r, 'E');
    if (*has_exponent && !json_accept(r, '+'))
        json_accept(r, '-');
    return !*has_exponent || skip_digits(r);
}

/* -0 is not taken for an integer, which would lose its sign. */
bool json_skip_number(struct json_reader *r, bool *is_integer) {
    const char *start = r->text.start + r->at;
    bool has_exponent = false;
    if (!read_number(r, &has_exponent))
        return false;
    size_t length = (size_t)(r->text.start + r->at - start);
    value integer;
    double real;
    *is_integer = integer_parse(start, length, &integer) == INTEGER_OK &&
                  (*start != '-' || integer_of(integer) != 0);
    if ((has_exponent || length > DBL_MAX_10_EXP) && real_parse(start, length, &real) &&
        isinf(real)) {
        r->at -= length;
        return json_fail(r, "this number is too large for a float");
    }
    return true;
}

bool json_accept_long_integer(struct json_reader *r) {
    struct json_reader after = *r;
    bool has_exponent;
    value integer;
    const char *start = r->text.start + r->at;
    if (!read_number(&after, &has_exponent) || has_exponent ||
        memchr(start, '.', after.at - r->at) ||
        integer_parse(start, after.at - r->at, &integer) == INTEGER_OK)
        return false;
    *r = after;
    return true;
}

static struct json_reader reader_at(struct machine *m, const value *arguments) {
    struct bytes text = bytes_of(m, arguments[0]);
    return (struct json_reader){text, clamp(arguments[1], text.length), NULL};
}

value primitive_json_string(struct machine *m, const value *arguments) {
    struct json_reader r = reader_at(m, arguments), again = r;
    size_t length = 0;
    bool quoted = json_peek(&r) == '"';
    if (quoted ? !read_string(&r, NULL, &length) : !json_accept_long_integer(&r))
        machine_fail(m, m->pc, "no JSON string starts at position %zu", again.at);
    machine_burn(m, 4 * (r.at - again.at));
    if (!quoted)
        return text_new(&m->heap, r.text.start + again.at, r.at - again.at);
    if (length == r.at - again.at - 2) /* it has no escape */
        return text_new(&m->heap, r.text.start + again.at + 1, length);
    struct string *string = text_allocate(&m->heap, length);
    read_string(&again, string->bytes, &length);
    return value_of_cell(string);
}

static struct bytes number_at(struct machine *m, const value *arguments) {
    struct json_reader r = reader_at(m, arguments);
    size_t start = r.at;
    bool has_exponent;
    if (!read_number(&r, &has_exponent))
        machine_fail(m, m->pc, "no JSON number starts at position %zu", start);
    machine_burn(m, 4 * (r.at - start));
    return (struct bytes){r.text.start + start, r.at - start};
}

value primitive_json_integer(struct machine *m, const value *arguments) {
    struct bytes number = number_at(m, arguments);
    value integer = value_of_integer(0);
    integer_parse(number.start, number.length, &integer);
    return integer;
}

value primitive_json_real(struct machine *m, const value *arguments) {
    struct bytes number = number_at(m, arguments);
    double real = 0;
    real_parse(number.start, number.length, &real);
    machine_burn(m, REAL_BYTES);
    return real_new(&m->heap, real);
}

/* Writes the character at `*at` as it must stand in a string, and returns how long that is. */
static size_t quote_character(struct bytes text, size_t *at, char out[ESCAPE_BYTES + 1]) {
    uint32_t code;
    size_t length = utf8_read(text, *at, &code);
    *at += length ? length : 1;
    if (!length || code >= ASCII_END)
        return utf8_write(out, length ? code : REPLACEMENT_CHARACTER);
    const char *known = code ? strchr(escaped, (int)code) : NULL;
    if (!known)
        return (size_t)snprintf(out, ESCAPE_BYTES + 1, "\\u%04x", code);
    out[0] = '\\';
    out[1] = escape_letters[known - escaped];
    return 2;
}

/* Returns the length of the text with its escapes, and writes that too unless `out` is NULL. It
 * stops counting once the text is too long to be made. */
static size_t escape(struct bytes text, char *out) {
    size_t length = 0;
    for (size_t at = 0; at < text.length && length <= TEXT_MAX_BYTES;) {
        char piece[ESCAPE_BYTES + 1];
        size_t start = at;
        while (at < text.length && is_plain((unsigned char)text.start[at]))
            at++;
        bool plain = at > start;
        size_t size = plain ? at - start : quote_character(text, &at, piece);
        if (out)
            memcpy(out + length, plain ? text.start + start : piece, size);
        length += size;
    }
    return length;
}

value primitive_json_quote(struct machine *m, const value *arguments) {
    struct bytes text = bytes_of(m, arguments[0]);
    size_t length = escape(text, NULL);
    struct string *quoted = text_allocate(&m->heap, length + 2);
    quoted->bytes[0] = quoted->bytes[length + 1] = '"';
    escape(text, quoted->bytes + 1);
    machine_burn(m, 4 * length);
    return value_of_cell(quoted);
}
