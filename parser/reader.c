/* A window of tokens that slides along the file. Recovery follows the brackets, as the scanner
 * counted them, and ends the parse once they no longer match, because any later error would be a
 * guess. */
#include "parser/reader.h"

#include <string.h>

enum { LONGEST_QUOTE = 40 };

void reader_init(struct reader *r, const struct scanner *scanner, struct session *session,
                 const struct source *source) {
    *r = (struct reader){.scanner = scanner};
    scan_init(&r->scan, session, source);
    r->lexer = scanner->open(&r->scan);
}

bool reader_is_whole(const struct reader *r) {
    return r->failures == 0 && !diagnostics_full(&r->scan.session->diagnostics);
}

void reader_free(struct reader *r) {
    r->scanner->close(r->lexer);
    scan_free(&r->scan);
    buffer_free(&r->found);
    VECTOR_FREE(&r->unfinished);
}

static struct diagnostics *diagnostics_of(struct reader *r) {
    return &r->scan.session->diagnostics;
}

static bool is_over(struct reader *r) {
    return r->stopped || r->scan.stopped || diagnostics_full(diagnostics_of(r));
}

static struct token scan_token(struct reader *r) {
    struct token last = r->window[r->scanned % READER_WINDOW];
    bool ended = r->scanned > 0 && last.kind == TOKEN_END;
    int kind = ended || is_over(r) ? TOKEN_END : r->scanner->next_kind(r->lexer);
    if (kind == TOKEN_END) {
        /* The end is shown just after the last token, which is where something is missing. */
        uint32_t end = r->scanned ? last.span.end : r->scan.source->base;
        scan_advance(&r->scan, 0);
        struct token token = r->scan.token;
        token.span = (struct span){end, end};
        return token;
    }
    r->scan.token.kind = kind;
    return r->scan.token;
}

struct token reader_peek(struct reader *r, int distance) {
    int64_t number = (int64_t)r->current + distance;
    if (number < 1)
        return (struct token){.kind = TOKEN_END};
    while (r->scanned < number) {
        struct token token = scan_token(r);
        r->window[++r->scanned % READER_WINDOW] = token;
    }
    return r->window[number % READER_WINDOW];
}

int reader_kind(struct reader *r, int distance) {
    return reader_peek(r, distance).kind;
}

bool reader_is_word(struct reader *r, int distance, const char *word) {
    struct token token = reader_peek(r, distance);
    return token.kind == TOKEN_NAME && strcmp(token.symbol->text, word) == 0;
}

struct token reader_next(struct reader *r) {
    if (r->missing) {
        struct token supplied = reader_peek(r, 1);
        supplied.kind = r->missing;
        r->missing = 0;
        return supplied;
    }
    r->damaged = r->damaged && !reader_at_fresh_start(r);
    r->current++;
    return reader_peek(r, 0);
}

bool reader_is_closer(int kind) {
    return kind == ')' || kind == ']' || kind == '}';
}

static int partner_of(int opener) {
    return opener == '(' ? ')' : opener == '[' ? ']' : opener == '{' ? '}' : 0;
}

int reader_open_bracket(struct reader *r) {
    struct token token = reader_peek(r, 0);
    return token.depth ? *scan_text(&r->scan, token.opening) : 0;
}

const char *reader_describe(struct reader *r, int distance) {
    struct token token = reader_peek(r, distance);
    if (token.kind == TOKEN_END)
        return "the end of the file";
    if (token.kind == TOKEN_STRING)
        return "a string";
    const char *text = scan_text(&r->scan, token.span.start);
    uint32_t length = token.span.end - token.span.start, shown = 0;
    while (shown < length && shown < LONGEST_QUOTE)
        shown += source_character(text + shown).length;
    buffer_truncate(&r->found, 0);
    buffer_format(&r->found, "'%.*s%s'", (int)shown, text, shown < length ? "..." : "");
    return buffer_text(&r->found);
}

bool reader_fail(struct reader *r) {
    int kind = reader_kind(r, 0);
    r->failures++;
    r->damaged = true;
    /* The scanner has given the error, but its cause may be a string that ran on. */
    if (kind == TOKEN_FAULT && !is_over(r))
        reader_report_runaway_string(r);
    /* The bracket that ended a recovery may have been meant to close something else. */
    if (r->current == r->resumed + 1 && reader_is_closer(reader_kind(r, -1)))
        return false;
    return kind != TOKEN_FAULT && r->current != r->resumed && !(kind == TOKEN_END && is_over(r));
}

/* A string that lacks its closing quote ends at the opening quote of the next one. */
bool reader_report_runaway_string(struct reader *r) {
    struct token string = reader_peek(r, -1), found = reader_peek(r, 0);
    if (string.kind != TOKEN_STRING || found.kind == TOKEN_END || reader_is_closer(found.kind))
        return false;
    const char *text = scan_text(&r->scan, string.span.start);
    bool spans_lines = memchr(text, '\n', string.span.end - string.span.start) != NULL;
    if (!spans_lines && !(found.kind == TOKEN_NAME && found.span.start == string.span.end))
        return false;
    if (found.kind != TOKEN_FAULT && !scan_report_curly_ending(&r->scan, string.span))
        diagnostic_error(diagnostics_of(r), found.span,
                         "unexpected %s after a string; is a closing '\"' missing?",
                         reader_describe(r, 0));
    diagnostic_note(diagnostics_of(r), (struct span){string.span.start, string.span.start + 1},
                    "the string starts here");
    r->stopped = true;
    return true;
}

static void note_opening(struct reader *r) {
    uint32_t opening = reader_peek(r, 0).opening;
    diagnostic_note(diagnostics_of(r), (struct span){opening, opening + 1},
                    "the '%c' is opened here", reader_open_bracket(r));
}

static bool breaks_brackets(struct reader *r) {
    int kind = reader_kind(r, 0), wanted = partner_of(reader_open_bracket(r));
    return (kind == TOKEN_END || reader_is_closer(kind)) && kind != wanted;
}

bool reader_report_bracket(struct reader *r) {
    struct token found = reader_peek(r, 0);
    int opener = reader_open_bracket(r);
    if (!breaks_brackets(r))
        return false;
    if (!opener) {
        diagnostic_error(diagnostics_of(r), found.span, "this '%c' closes no bracket", found.kind);
        return true;
    }
    diagnostic_error(diagnostics_of(r), found.span, "expected '%c' to close the '%c', found %s",
                     partner_of(opener), opener, reader_describe(r, 0));
    note_opening(r);
    return true;
}

void reader_report_expected(struct reader *r, const struct expected *expected) {
    struct buffer names = {0};
    expected_describe(expected, &names);
    diagnostic_error(diagnostics_of(r), reader_peek(r, 0).span, "expected %s, found %s",
                     buffer_text(&names), reader_describe(r, 0));
    buffer_free(&names);
}

void reader_note_bracket(struct reader *r, const struct expected *expected) {
    const char name[] = {'\'', (char)partner_of(reader_open_bracket(r)), '\'', '\0'};
    if (reader_open_bracket(r) && expected_has(expected, name))
        note_opening(r);
}

void reader_drop(struct reader *r) {
    r->resumed = r->current;
}

void reader_insert(struct reader *r, int kind) {
    r->missing = kind;
    r->resumed = r->current--;
}

bool reader_skip(struct reader *r, bool (*can_resume)(struct reader *r, void *context),
                 void *context) {
    struct token token = reader_peek(r, 0);
    uint32_t depth = token.depth;
    if (r->current == r->resumed) {
        /* The parser has refused this token twice, or it was dropped. */
        if (reader_is_closer(token.kind))
            return false;
        token = reader_next(r);
    }
    for (; token.kind != TOKEN_END && !is_over(r) && !breaks_brackets(r); token = reader_next(r)) {
        if (reader_at_fresh_start(r))
            return false;
        if (token.depth == depth && (reader_is_closer(token.kind) || can_resume(r, context))) {
            r->resumed = r->current--;
            return true;
        }
    }
    return false;
}

bool reader_skip_to_top(struct reader *r, bool (*starts_phrase)(int kind)) {
    struct token token = r->current == r->resumed ? reader_next(r) : reader_peek(r, 0);
    for (; token.kind != TOKEN_END && !is_over(r) && !breaks_brackets(r); token = reader_next(r))
        if (token.depth == 0 && starts_phrase(token.kind)) {
            r->resumed = r->current--;
            return true;
        }
    return false;
}

/* Inside the `\(` of a string there is none, since the scanner has yet to finish that string. */
bool reader_at_fresh_start(struct reader *r) {
    return r->is_fresh_start && r->is_fresh_start(r) &&
           !(r->scan.holes.count && r->scan.holes.items[0].bracket < reader_peek(r, 0).span.start);
}

/* The scanner is some tokens ahead, and those may have closed some of the brackets. */
static void forget_brackets(struct reader *r) {
    uint32_t stale = reader_peek(r, 0).depth;
    for (uint32_t number = r->current; number <= r->scanned; number++) {
        struct token *token = &r->window[number % READER_WINDOW];
        stale = token->depth < stale ? token->depth : stale;
        token->depth -= stale;
    }
    size_t kept = r->scan.brackets.count > stale ? r->scan.brackets.count - stale : 0;
    for (size_t i = 0; i < kept; i++)
        r->scan.brackets.items[i] = r->scan.brackets.items[i + stale];
    r->scan.brackets.count = kept;
}

bool reader_restart(struct reader *r) {
    if (!r->is_fresh_start)
        return false;
    struct token token = r->current == r->resumed ? reader_next(r) : reader_peek(r, 0);
    for (; token.kind != TOKEN_END && !is_over(r); token = reader_next(r))
        if (reader_at_fresh_start(r)) {
            forget_brackets(r);
            r->resumed = r->current--;
            return true;
        }
    return false;
}
