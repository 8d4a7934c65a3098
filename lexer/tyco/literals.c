/* Finds the values of integers, characters and strings, and follows the expressions in a string. */
#include "lexer/tyco/literals.h"

#include "lexer/tyco/tokens.h"

#include <ctype.h>

enum { LAST_CODE_POINT = 0x10FFFF, FIRST_SURROGATE = 0xD800, LAST_SURROGATE = 0xDFFF };

static unsigned digit_value(char digit) {
    return (unsigned)(digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10);
}

int tyco_scan_integer(struct scan *scan, unsigned base) {
    uint64_t value = 0;
    struct span span = scan->token.span;
    for (uint32_t at = span.start + (base == 10 ? 0 : 2); at < span.end; at++) {
        if (*scan_text(scan, at) == '_')
            continue;
        unsigned digit = digit_value(*scan_text(scan, at));
        value = value > (UINT64_MAX - digit) / base ? UINT64_MAX : value * base + digit;
    }
    scan->token.magnitude = value;
    return TOKEN_INTEGER;
}

/* Reads at most `most` hexadecimal digits, and returns how many there were. */
static uint32_t read_hex(const char *text, uint32_t most, uint32_t *value) {
    uint32_t count = 0;
    for (*value = 0; count < most && isxdigit((unsigned char)text[count]); count++)
        *value = *value * 16 + digit_value(text[count]);
    return count;
}

static void add_code_point(struct buffer *value, uint32_t code) {
    static const unsigned char first_bits[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned further = (unsigned)((code > 0x7F) + (code > 0x7FF) + (code > 0xFFFF));
    buffer_add_byte(value, (int)(first_bits[further] | code >> 6 * further));
    while (further--)
        buffer_add_byte(value, (int)(0x80 | (code >> 6 * further & 0x3F)));
}

static uint32_t bad_escape(struct scan *scan, uint32_t offset, uint32_t length, const char *why) {
    diagnostic_error(&scan->session->diagnostics, (struct span){offset, offset + length}, "%s",
                     why);
    return length;
}

static uint32_t add_byte_escape(struct scan *scan, struct buffer *value, uint32_t offset) {
    uint32_t code;
    if (read_hex(scan_text(scan, offset + 2), 2, &code) != 2)
        return bad_escape(scan, offset, 2,
                          "'\\x' takes two hexadecimal digits, as in '\\x1B'; write '\\\\' for a "
                          "backslash");
    buffer_add_byte(value, (int)code);
    return 4;
}

static uint32_t add_unicode_escape(struct scan *scan, struct buffer *value, uint32_t offset) {
    const char *text = scan_text(scan, offset + 2);
    uint32_t code = 0, digits = *text == '{' ? read_hex(text + 1, 6, &code) : 0;
    if (!digits || text[digits + 1] != '}')
        return bad_escape(scan, offset, 2,
                          "'\\u' takes one to six hexadecimal digits in braces, as in '\\u{E9}'; "
                          "write '\\\\' for a backslash");
    if (code > LAST_CODE_POINT || (code >= FIRST_SURROGATE && code <= LAST_SURROGATE))
        return bad_escape(
            scan, offset, digits + 4,
            "UTF-8 has no such code point; they end at 10FFFF, and skip D800 to DFFF");
    add_code_point(value, code);
    return digits + 4;
}

static uint32_t add_escape(struct scan *scan, struct buffer *value, uint32_t offset) {
    char letter = *scan_text(scan, offset + 1);
    return letter == 'x'   ? add_byte_escape(scan, value, offset)
           : letter == 'u' ? add_unicode_escape(scan, value, offset)
                           : scan_add_escape(scan, value, offset);
}

int tyco_scan_character(struct scan *scan) {
    struct span inside = {scan->token.span.start + 1, scan->token.span.end - 1};
    unsigned errors = scan->session->diagnostics.errors;
    const struct symbol *text = scan_unescape(scan, inside, add_escape);
    if (scan->session->diagnostics.errors != errors)
        return TOKEN_FAULT;
    if (text->length == 1) {
        scan->token.magnitude = (unsigned char)text->text[0];
        return TOKEN_INTEGER;
    }
    if (!text->length || source_character(text->text).length != text->length)
        return scan_fault(scan, "a string goes in double quotes, as in \"text\"; single quotes "
                                "hold one character");
    scan->token.magnitude = source_character(text->text).code;
    return TOKEN_INTEGER;
}

int tyco_scan_string(struct scan *scan, bool quoted) {
    struct span inside = {scan->token.span.start + quoted, scan->token.span.end - 1};
    scan->token.symbol = scan_unescape(scan, inside, add_escape);
    if (!quoted)
        scan->holes.count--;
    return TOKEN_STRING;
}

int tyco_scan_piece(struct scan *scan, bool quoted) {
    struct span span = scan->token.span;
    scan->token.symbol =
        scan_unescape(scan, (struct span){span.start + quoted, span.end - 2}, add_escape);
    if (quoted)
        VECTOR_PUSH(&scan->holes, {.quote = span.start});
    VECTOR_LAST(&scan->holes).bracket = span.end - 1;
    scan->token.span.start = span.end - 1;
    int kind = scan_open(scan);
    scan->token.span = span;
    return kind == TOKEN_FAULT ? kind : TYCO_TOKEN_PIECE;
}

int tyco_scan_unclosed_string(struct scan *scan, bool quoted) {
    struct diagnostics *d = &scan->session->diagnostics;
    if (!scan->holes.count)
        return scan_unclosed_string(scan, scan->token.span.start);
    struct scan_hole hole = VECTOR_LAST(&scan->holes);
    if (!quoted)
        return scan_unclosed_string(scan, hole.quote);
    /* The quote was most likely meant to end the outer string. */
    diagnostic_error(d, (struct span){hole.bracket - 1, hole.bracket + 1},
                     "this '\\(' is never closed; add a ')', or write '\\\\(' for a backslash");
    scan->stopped = true;
    return TOKEN_FAULT;
}

bool tyco_scan_leaves_hole(struct scan *scan) {
    return scan->holes.count && VECTOR_LAST(&scan->holes).bracket == VECTOR_LAST(&scan->brackets);
}
