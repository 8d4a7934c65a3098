/* Checks a JSON text against RFC 8259, and lists its values for lib/json.tyco to build.
 *
 * Each value and key is one token, place * 8 + kind. An array or object comes after its contents,
 * so that reading backwards builds each list from its end. Its place is the index of its first
 * token; any other place is a position in the text.
 *
 *     [7, [true]]    gives    integer at 1, true at 5, array from 1, array from 0
 */
#include "machine/primitives/arrays.h"
#include "machine/primitives/json_hint.h"
#include "machine/primitives/json_text.h"
#include "machine/primitives/primitives.h"

#include <stdio.h>
#include <string.h>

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
