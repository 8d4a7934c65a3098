/* The primitives that read and write JSON (RFC 8259). */
#include "machine/memory/real.h"
#include "machine/primitives/arrays.h"
#include "machine/primitives/characters.h"
#include "machine/primitives/numbers.h"
#include "machine/primitives/primitives.h"
#include "machine/primitives/strings.h"
#include "support/real.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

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

/* ---- Strings and numbers. */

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

/* Moves past a string, which starts with its quote, or returns false. */
static bool json_skip_string(struct json_reader *r) {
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
static bool json_skip_number(struct json_reader *r, bool *is_integer) {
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

/* Moves past a number that is written as an integer but does not fit one, if that is next. */
static bool json_accept_long_integer(struct json_reader *r) {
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

/* ---- Hints, which name what people, and the programs that they use, often take for JSON. */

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

/* What to add to the reader's fault, which lies outside any string; or "". It is `nested` if an
 * array or object is open there. */
static const char *json_hint(const struct json_reader *r, bool nested) {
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

/* ---- The scanner, which checks a whole text and lists its values for lib/json.tyco to build.
 *
 * Each value and key is one token, place * 8 + kind. An array or object comes after its contents,
 * so that reading backwards builds each list from its end. Its place is the index of its first
 * token; any other place is a position in the text.
 *
 *     [7, [true]]    gives    integer at 1, true at 5, array from 1, array from 0
 */

enum json_kind {
    JSON_NULL,
    JSON_FALSE,
    JSON_TRUE,
    JSON_INTEGER,
    JSON_REAL,
    JSON_STRING,
    JSON_ARRAY,
    JSON_OBJECT,
    JSON_KINDS,
};

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define QUOTED(number) #number
#define DIGITS_OF(number) QUOTED(number)
#define MAX_DEPTH 1000

enum { FAULT_BYTES = 160 };

struct scanner {
    struct json_reader r;
    bool exact; /* an integer that does not fit counts as a string, and not as a real */
    bool in_string;
    size_t start;  /* of the text, past any byte-order mark */
    value *tokens; /* NULL while they are only counted */
    uint32_t count, depth;
    uint32_t firsts[MAX_DEPTH]; /* for each open array or object, the index of its first token */
    bool is_object[MAX_DEPTH];
};

static bool add_token(struct scanner *s, enum json_kind kind, size_t place) {
    if (s->tokens)
        s->tokens[s->count] = value_of_integer((int64_t)place * JSON_KINDS + kind);
    s->count++;
    return true;
}

/* Returns the byte after the white space. */
static int skip_space(struct json_reader *r) {
    for (;; r->at++) {
        int c = json_peek(r);
        if (c != ' ' && c != '\n' && c != '\r' && c != '\t')
            return c;
    }
}

static bool accept_word(struct json_reader *r, const char *word) {
    size_t length = strlen(word);
    bool found = length <= r->text.length - r->at && !memcmp(r->text.start + r->at, word, length);
    r->at += found ? length : 0;
    return found;
}

static bool scan_scalar(struct scanner *s) {
    static const char *const words[] = {
        [JSON_NULL] = "null", [JSON_FALSE] = "false", [JSON_TRUE] = "true"};
    int c = json_peek(&s->r);
    size_t place = s->r.at;
    bool is_integer;
    if (c == '"') {
        s->in_string = !json_skip_string(&s->r);
        return !s->in_string && add_token(s, JSON_STRING, place);
    }
    if (s->exact && json_accept_long_integer(&s->r))
        return add_token(s, JSON_STRING, place);
    if (c == '-' || (c >= '0' && c <= '9'))
        return json_skip_number(&s->r, &is_integer) &&
               add_token(s, is_integer ? JSON_INTEGER : JSON_REAL, place);
    for (enum json_kind kind = JSON_NULL; kind <= JSON_TRUE; kind++)
        if (accept_word(&s->r, words[kind]))
            return add_token(s, kind, place);
    return json_fail(&s->r, "expected a value");
}

static bool scan_key(struct scanner *s) {
    if (skip_space(&s->r) != '"')
        return json_fail(&s->r, "expected a key in double quotes");
    if (!scan_scalar(s))
        return false;
    skip_space(&s->r);
    return json_accept(&s->r, ':') || json_fail(&s->r, "expected ':'");
}

static bool in_object(const struct scanner *s) {
    return s->depth && s->is_object[s->depth - 1];
}

static int closer(const struct scanner *s) {
    return in_object(s) ? '}' : ']';
}

/* Reads an item, opening arrays and objects until it has met a scalar or an empty one of those. */
static bool descend(struct scanner *s) {
    for (;;) {
        if (in_object(s) && !scan_key(s))
            return false;
        int c = skip_space(&s->r);
        if (c != '[' && c != '{')
            return scan_scalar(s);
        if (s->depth == MAX_DEPTH)
            return json_fail(
                &s->r, "arrays and objects are nested more than " DIGITS_OF(MAX_DEPTH) " deep");
        s->firsts[s->depth] = s->count;
        s->is_object[s->depth++] = c == '{';
        s->r.at++;
        if (skip_space(&s->r) == closer(s))
            return true;
    }
}

/* Closes what ends here, and reads the comma if anything is still open. */
static bool ascend(struct scanner *s) {
    for (; s->depth && skip_space(&s->r) == closer(s); s->depth--, s->r.at++)
        add_token(s, in_object(s) ? JSON_OBJECT : JSON_ARRAY, s->firsts[s->depth - 1]);
    return !s->depth || json_accept(&s->r, ',') ||
           json_fail(&s->r, in_object(s) ? "expected ',' or '}'" : "expected ',' or ']'");
}

static bool scan(struct machine *m, struct scanner *s, value text, value *tokens) {
    s->r = (struct json_reader){bytes_of(m, text), 0, NULL};
    s->tokens = tokens;
    s->count = s->depth = 0;
    s->in_string = false;
    accept_word(&s->r, BYTE_ORDER_MARK);
    s->start = s->r.at;
    while (descend(s) && ascend(s) && s->depth)
        continue;
    if (!s->r.fault && skip_space(&s->r) >= 0)
        json_fail(&s->r, "expected nothing more after the value");
    machine_burn(m, 4 * s->r.at);
    return !s->r.fault;
}

static value list_tokens(struct machine *m, const value *arguments, bool exact) {
    struct scanner s;
    s.exact = exact;
    bool valid = scan(m, &s, arguments[0], NULL);
    struct tuple *tokens = array_allocate(m, valid ? s.count : 0);
    if (valid)
        scan(m, &s, arguments[0], tokens->items);
    return value_of_cell(tokens);
}

/* A line ends with LF, CR or both, and a column counts characters. */
static value describe_fault(struct machine *m, const value *arguments, bool exact) {
    struct scanner s;
    s.exact = exact;
    if (scan(m, &s, arguments[0], NULL))
        return text_of(&m->heap, "");
    const char *text = s.r.text.start;
    size_t line = 1, column = 1;
    for (size_t at = s.start; at < s.r.at; at++) {
        bool before_lf = at + 1 < s.r.text.length && text[at + 1] == '\n';
        bool ends_line = text[at] == '\n' || (text[at] == '\r' && !before_lf);
        line += ends_line;
        column = ends_line ? 1 : column + ((text[at] & 0xC0) != 0x80);
    }
    char why[FAULT_BYTES];
    snprintf(why, sizeof why, "line %zu, column %zu: %s%s", line, column, s.r.fault,
             json_peek(&s.r) < 0 ? ", but the text ends"
             : s.in_string       ? ""
                                 : json_hint(&s.r, s.depth > 0));
    return text_of(&m->heap, why);
}

value primitive_json_scan(struct machine *m, const value *arguments) {
    return list_tokens(m, arguments, false);
}

value primitive_json_scan_exact(struct machine *m, const value *arguments) {
    return list_tokens(m, arguments, true);
}

value primitive_json_fault(struct machine *m, const value *arguments) {
    return describe_fault(m, arguments, false);
}

value primitive_json_fault_exact(struct machine *m, const value *arguments) {
    return describe_fault(m, arguments, true);
}
