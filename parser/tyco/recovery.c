/* Finds the end of a broken phrase. A `def` or `let` is skipped together with its `in`, like a pair
 * of brackets, and a `,` or `and` counts as a boundary only before the head of a method or binding.
 */
#include "parser/tyco/recovery.h"

#include "lexer/tyco/tokens.h"
#include "parser/tyco/layout.h"
#include "parser/tyco/words.h"
#include "support/limits.h"

/* Each failure costs time in the depth of the parser's stack, even if it is not reported. The
 * stack may hold most of the tokens so far, so a huge file is given up after fewer failures. */
enum { MOST_FAILURES = 3 * LIMIT_ERRORS, MOST_FAILURES_TIMES_TOKENS = 20000000 };

struct skip {
    enum tyco_phrase phrase;
    size_t awaited_ins;
};

/* Whether the token can stand in a list of parameters, outside any further brackets. */
static bool fits_parameters(struct reader *r, int distance) {
    int kind = reader_kind(r, distance), before = reader_kind(r, distance - 1);
    if (kind == '[' || kind == '{')
        return before != TOKEN_NAME || reader_kind(r, distance - 2) == '#';
    return kind == TOKEN_NAME || kind == '_' || kind == ',' || kind == ':' || kind == '#' ||
           (kind == '(' && before == TOKEN_NAME);
}

bool tyco_parameters_start(struct reader *r, int distance) {
    if (reader_kind(r, distance) != '(')
        return false;
    uint32_t depth = reader_peek(r, distance).depth + 1;
    for (distance++; distance < READER_REACH; distance++) {
        if (reader_peek(r, distance).depth > depth || fits_parameters(r, distance))
            continue;
        int next = reader_kind(r, distance + 1);
        return reader_kind(r, distance) == ')' &&
               (next == '=' || next == TYCO_TOKEN_ARROW || next == ':');
    }
    return false;
}

/* The head may be faulty itself, but "and x =" is more likely part of a condition. */
static bool head_follows(struct reader *r) {
    if (reader_kind(r, 1) != TOKEN_NAME)
        return false;
    int next = reader_kind(r, 2);
    return next == '(' || next == '[' || (next == '=' && reader_kind(r, 0) == ',');
}

static bool pattern_follows(struct reader *r) {
    int next = reader_kind(r, 1);
    return next == '#' || next == '[' || next == '_' || next == '-' || next == TOKEN_INTEGER ||
           next == TOKEN_STRING || next == TYCO_TOKEN_TRUE || next == TYCO_TOKEN_FALSE ||
           (next == TOKEN_NAME && reader_kind(r, 2) == TYCO_TOKEN_IF);
}

/* A reserved word that stands before one of these was meant as a name. */
static bool is_used_as_name(struct reader *r) {
    int next = reader_kind(r, 1);
    return next == '!' || next == '?' || next == '[' || next == ',' || next == '=' ||
           tyco_parameters_start(r, 1);
}

static bool ends_phrase(struct reader *r, enum tyco_phrase phrase) {
    bool in_body = phrase == TYCO_PHRASE_PROCESS || phrase == TYCO_PHRASE_CONDITION;
    switch (reader_kind(r, 0)) {
    case '|':
        return phrase == TYCO_PHRASE_PROCESS;
    case TYCO_TOKEN_THEN:
        return phrase == TYCO_PHRASE_CONDITION;
    case ',':
        if (reader_open_bracket(r) != '{')
            return false;
        if (in_body || phrase == TYCO_PHRASE_CASE)
            return head_follows(r) || pattern_follows(r);
        return phrase == TYCO_PHRASE_METHOD && head_follows(r);
    case TYCO_TOKEN_AND:
        return (in_body || phrase == TYCO_PHRASE_BINDING) && head_follows(r);
    case TYCO_TOKEN_IN:
        return in_body || phrase == TYCO_PHRASE_BINDING;
    default:
        return false;
    }
}

/* Whether the token before the current one can be the last of a definition. */
static bool follows_phrase(struct reader *r) {
    int distance = -1, kind = reader_kind(r, distance);
    if (kind != TOKEN_NAME)
        return reader_is_closer(kind) || kind == TOKEN_INTEGER || kind == TOKEN_REAL ||
               kind == TOKEN_STRING || kind == TYCO_TOKEN_TRUE || kind == TYCO_TOKEN_FALSE ||
               kind == TYCO_TOKEN_INACTION || kind == TYCO_TOKEN_DOTS;
    while (distance - 2 > -READER_REACH && reader_kind(r, distance - 1) == ',')
        distance -= 2;
    return reader_kind(r, distance - 1) != TYCO_TOKEN_NEW;
}

static bool can_resume(struct reader *r, void *context) {
    struct skip *skip = context;
    int kind = reader_kind(r, 0);
    if (tyco_is_reserved(kind) && is_used_as_name(r))
        return false;
    bool defines = tyco_starts_definition(r, 0);
    /* A further `def` of a run has no `in` of its own. A broken phrase may have lost its end. */
    if (defines && (follows_phrase(r) || (!skip->awaited_ins && tyco_at_margin(r))))
        return !skip->awaited_ins && skip->phrase != TYCO_PHRASE_METHOD &&
               skip->phrase != TYCO_PHRASE_CASE && skip->phrase != TYCO_PHRASE_BRACKETED;
    if (defines || kind == TYCO_TOKEN_LET)
        skip->awaited_ins++;
    if (skip->awaited_ins == 0)
        return ends_phrase(r, skip->phrase);
    skip->awaited_ins -= kind == TYCO_TOKEN_IN;
    return false;
}

bool tyco_recover(struct reader *r, enum tyco_phrase phrase) {
    struct skip skip = {.phrase = phrase};
    if (r->failures > MOST_FAILURES ||
        (uint64_t)r->failures * r->current > MOST_FAILURES_TIMES_TOKENS) {
        diagnostic_note(&r->scan.session->diagnostics, reader_peek(r, 0).span,
                        "too many syntax errors; the file is not checked past this point");
        r->stopped = true;
        return false;
    }
    int separator = phrase == TYCO_PHRASE_PROCESS ? r->lacking : 0;
    r->lacking = 0;
    if (separator) {
        reader_insert(r, separator);
        return true;
    }
    return reader_skip(r, can_resume, &skip);
}

static int64_t indent_at(struct reader *r, int distance) {
    return tyco_layout_indent(r->scan.source, reader_peek(r, distance).span.start);
}

bool tyco_at_margin(struct reader *r) {
    int64_t indent = indent_at(r, 0);
    return indent != TYCO_NOT_FIRST && indent <= r->margin;
}

/* In a broken phrase the grammar cannot tell a library's next `def` from a local one. The layout
 * can, or within a line the token before. */
static bool starts_group(struct reader *r) {
    if (!tyco_starts_definition(r, 0))
        return false;
    if (indent_at(r, 0) != TYCO_NOT_FIRST)
        return tyco_at_margin(r);
    return reader_is_word(r, -1, "private") || (!reader_peek(r, 0).depth && follows_phrase(r));
}

void tyco_recover_as_library(struct reader *r) {
    int64_t indent = indent_at(r, 1);
    r->margin = indent == TYCO_NOT_FIRST ? 0 : indent;
    r->is_fresh_start = starts_group;
}
