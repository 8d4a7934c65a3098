#include "parser/tyco/context.h"

#include "lexer/tyco/tokens.h"

#include <string.h>

static bool is_import(struct reader *r, int distance) {
    return reader_is_word(r, distance, "import") && reader_kind(r, distance + 1) == TOKEN_STRING &&
           !reader_peek(r, distance).depth;
}

static bool is_private(struct reader *r) {
    return reader_is_word(r, 0, "private") && reader_kind(r, 1) == TYCO_TOKEN_DEF &&
           reader_kind(r, -1) != TYCO_TOKEN_NEW && reader_kind(r, -1) != ',';
}

static bool is_qualified(struct reader *r, const struct tyco_tree *tree) {
    struct token first = reader_peek(r, 0), dot = reader_peek(r, 1), last = reader_peek(r, 2);
    return dot.kind == TOKEN_FOREIGN && *scan_text(&r->scan, dot.span.start) == '.' &&
           last.kind == TOKEN_NAME && last.span.start == first.span.end + 1 &&
           reader_kind(r, 3) == '[' && table_get(&tree->qualifiers, first.symbol->id).number;
}

/* Elsewhere one name follows another only where the first is being bound, or ends a library's
 * definition before `private def`. */
static bool is_spawn(struct reader *r, bool is_bound) {
    return reader_is_word(r, 0, "spawn") && reader_kind(r, 1) == TOKEN_NAME && !is_bound &&
           !(reader_is_word(r, -1, "as") && is_import(r, -3)) &&
           reader_kind(r, 2) != TYCO_TOKEN_DEF;
}

static bool is_channel(struct reader *r) {
    return reader_kind(r, 1) == '!' || reader_kind(r, 1) == '?';
}

/* Whether the current token is one of the names after a `new`. */
static bool is_bound_by_new(struct reader *r, struct tyco_tree *tree) {
    int before = reader_kind(r, -1);
    bool is_bound = before == TYCO_TOKEN_NEW ||
                    (before == ',' && tree->last_new_name && tree->last_new_name + 2 == r->current);
    if (is_bound)
        tree->last_new_name = r->current;
    return is_bound;
}

struct token tyco_next_token(struct reader *r, struct tyco_tree *tree) {
    struct token token = reader_next(r);
    if (token.kind == TYCO_TOKEN_AND && reader_kind(r, 1) == TOKEN_NAME && reader_kind(r, 2) == '(')
        token.kind = TYCO_TOKEN_AND_BINDING;
    if (token.kind != TOKEN_NAME)
        return token;
    if (is_spawn(r, is_bound_by_new(r, tree))) {
        token.kind = TYCO_TOKEN_SPAWN;
    } else if (reader_is_word(r, 0, "at") && reader_kind(r, -1) == ']' && !is_channel(r)) {
        token.kind = TYCO_TOKEN_AT;
    } else if (reader_is_word(r, 0, "fun") && reader_kind(r, 1) == '(') {
        token.kind = TYCO_TOKEN_FUN;
    } else if (is_import(r, 0)) {
        token.kind = TYCO_TOKEN_IMPORT;
    } else if (reader_is_word(r, 0, "as") && is_import(r, -2) && reader_kind(r, 1) == TOKEN_NAME) {
        token.kind = TYCO_TOKEN_AS;
    } else if (is_private(r)) {
        token.kind = TYCO_TOKEN_PRIVATE;
    } else if (tree->qualifiers.count && is_qualified(r, tree)) {
        reader_next(r);
        token.span.end = reader_next(r).span.end;
        token.symbol = symbol_intern(&tree->session->symbols, scan_text(&r->scan, token.span.start),
                                     token.span.end - token.span.start);
    }
    /* The parser reads a token ahead, so the qualifier must be known before the import is reduced.
     */
    if (token.kind == TYCO_TOKEN_IMPORT || token.kind == TYCO_TOKEN_AS)
        table_at(&tree->qualifiers, tyco_tree_qualifier(tree, reader_peek(r, 1).symbol)->id)
            ->number = true;
    return token;
}

/* A program that lacks an `in` also ends inside a definition, so the parser must decide. A file
 * with syntax errors is a library only if it has no process of its own, and reading it as a library
 * gets as far as reading it as a program. */
static bool parses_as_library(struct session *session, const struct source *source) {
    struct diagnostics before = session->diagnostics;
    struct tyco_faults library = tyco_try_parse(session, source, true);
    session->diagnostics = before;
    if (library.first == UINT32_MAX)
        return true;
    return !library.stray_process && library.first >= tyco_try_parse(session, source, false).first;
}

/* Most programs are told quickly, by a token that is past the `in` of every `def` and `let`. */
bool tyco_is_library(struct session *session, const struct source *source) {
    struct diagnostics audible = session->diagnostics;
    struct reader r;
    session->diagnostics.listener.hear = NULL;
    reader_init(&r, &tyco_scanner, session, source);
    bool defines = false;
    int kind;
    for (long open = 0; (kind = reader_next(&r).kind) != TOKEN_END;) {
        bool in_import = is_import(&r, 0) || is_import(&r, -1) ||
                         (is_import(&r, -2) && reader_is_word(&r, 0, "as")) ||
                         (is_import(&r, -3) && reader_is_word(&r, -1, "as"));
        if (!open && kind != TYCO_TOKEN_DEF && !in_import && !is_private(&r))
            break;
        defines |= kind == TYCO_TOKEN_DEF;
        open += (kind == TYCO_TOKEN_DEF || kind == TYCO_TOKEN_LET) - (kind == TYCO_TOKEN_IN);
    }
    reader_free(&r);
    bool is_library = defines && kind == TOKEN_END && parses_as_library(session, source);
    session->diagnostics = audible;
    return is_library;
}

bool tyco_uses_label(struct session *session, const struct source *source, const char *label) {
    if (!memmem(source->text, source->length, label, strlen(label)))
        return false;
    struct diagnostics audible = session->diagnostics;
    struct reader r;
    session->diagnostics.listener.hear = NULL;
    reader_init(&r, &tyco_scanner, session, source);
    bool found = false;
    while (!found && reader_next(&r).kind != TOKEN_END) {
        int before = reader_kind(&r, -1);
        found = reader_is_word(&r, 0, label) &&
                (before == '!' || before == '#' ||
                 ((before == '{' || before == ',') && reader_kind(&r, 1) == '('));
    }
    reader_free(&r);
    session->diagnostics = audible;
    return found;
}
