/* A word that starts no form gets a suggestion. Any other error lists what was expected, and shows
 * the shape of the form that it is in. */
#include "parser/abcl/errors.h"

#include "lexer/abcl/tokens.h"
#include "support/bytes.h"
#include "support/fix.h"
#include "support/memory.h"
#include "support/suggest.h"

#include <string.h>

static const struct word {
    const char *text, *shape;
} words[] = {
#define X(token, text, shape) {text, shape},
    ABCL_WORDS(X)
#undef X
        {"class", "[class NAME TYPE ((TYPE NAME) ...) (state ...) E ...]"},
};

static void report_head(struct reader *r) {
    struct session *session = r->scan.session;
    struct token token = reader_peek(r, 0);
    struct suggestion suggestion = {.wrong = token.symbol};
    const char *text = token.symbol->text;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        suggestion_offer(&suggestion, symbol_of(&session->symbols, words[i].text));
    if (strcmp(text, "class") == 0 || strcmp(text, "interface") == 0)
        diagnostic_error(&session->diagnostics, token.span,
                         "'%s' goes in square brackets, at the top level", text);
    else if (strpbrk(text, "=<>%&+-*/") == text)
        diagnostic_error(
            &session->diagnostics, token.span,
            "'%s' is no operator; they are + - * / mod = /= < <= > >=, with a space after", text);
    else if (suggestion.best == token.symbol)
        diagnostic_error(&session->diagnostics, token.span,
                         "'%s' starts no expression, so it can't stand here", text);
    else if (suggestion.best) {
        fix_spelling(&session->diagnostics, token.span, text, suggestion.best->text);
        diagnostic_error(&session->diagnostics, token.span,
                         "'%s' starts no form; did you mean '%s'?", text, suggestion.best->text);
    } else
        diagnostic_error(&session->diagnostics, token.span,
                         "'%s' starts no form; sends, assignments and tuples go in square brackets",
                         text);
}

/* Adds a note with the shape of the form that the error is in, if one of the three innermost open
 * brackets starts a known form. */
static bool note_shape(struct reader *r) {
    struct token token = reader_peek(r, 0);
    for (uint32_t depth = token.depth; depth > 0 && depth + 3 > token.depth; depth--) {
        if (depth < token.depth && depth > r->scan.brackets.count)
            continue;
        uint32_t at = depth == token.depth ? token.opening : r->scan.brackets.items[depth - 1];
        const char *head = scan_text(&r->scan, at + 1);
        size_t length = strcspn(head, " \t\n()[]");
        for (size_t i = 0; at + 1 < token.span.start && i < COUNT_OF(words); i++)
            if (bytes_are(head, length, words[i].text)) {
                diagnostic_note(&r->scan.session->diagnostics,
                                (struct span){at, at + 1 + (uint32_t)length}, "the form is %s",
                                words[i].shape);
                return true;
            }
    }
    return false;
}

static void group(struct expected *expected) {
    static const char *const expression[] = {"a name",  "an integer", "a negative integer",
                                             "a real",  "a string",   "'true'",
                                             "'false'", "'('",        "'['",
                                             "'!'",     NULL};
    static const char *const pattern[] = {"a name",  "an integer", "a negative integer",
                                          "a real",  "a string",   "'true'",
                                          "'false'", "'('",        "'['",
                                          NULL};
    static const char *const type[] = {"a name", "'('", "'['", NULL};
    static const char *const name[] = {"a name", "an operator",
#define X(token, text, shape) "'" text "'",
                                       ABCL_WORDS(X)
#undef X
                                           NULL};
    expected_group(expected, "a name", name);
    expected_group(expected, "an expression", expression);
    expected_group(expected, "a pattern", pattern);
    expected_group(expected, "a type", type);
}

void abcl_report_syntax_error(struct reader *r, struct expected *expected) {
    if (!reader_fail(r) || reader_report_runaway_string(r) || reader_report_bracket(r))
        return;
    bool at_head = expected_has(expected, "an operator") && !expected_has(expected, "a name");
    if (at_head && reader_kind(r, 0) == TOKEN_NAME) {
        report_head(r);
    } else if (at_head) {
        diagnostic_error(&r->scan.session->diagnostics, reader_peek(r, 0).span,
                         "expected an operator or a word such as 'if' after '(', found %s",
                         reader_describe(r, 0));
    } else {
        group(expected);
        reader_report_expected(r, expected);
        if (!note_shape(r))
            reader_note_bracket(r, expected);
    }
}

static bool starts_form(int kind) {
    return kind == '(' || kind == '[';
}

bool abcl_recover(struct reader *r) {
    return reader_skip_to_top(r, starts_form);
}
