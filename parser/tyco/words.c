/* Tells tokens by their place, which keeps the grammar free of conflicts.
 *
 * Some words mean something only in their place: `import`, `as`, `private`, `type`, `fun`, `spawn`,
 * `at`, and a qualifier before a dot. None is reserved, since in those places Core-TyCO 0.1 allows
 * no name. The tokens on either side tell them from names, and labels from reserved words. */
#include "parser/tyco/words.h"

#include "lexer/tyco/tokens.h"
#include "support/file.h"

#include <string.h>

const struct symbol *tyco_qualifier_of(struct session *session, const struct symbol *path) {
    const char *base = file_base_name(path->text);
    return symbol_intern(&session->symbols, base, strcspn(base, "."));
}

bool tyco_is_import(struct reader *r, int distance) {
    return reader_is_word(r, distance, "import") && reader_kind(r, distance + 1) == TOKEN_STRING &&
           !reader_peek(r, distance).depth;
}

bool tyco_starts_definition(struct reader *r, int distance) {
    if (reader_kind(r, distance) == TYCO_TOKEN_DEF)
        return true;
    return reader_is_word(r, distance, "type") && reader_kind(r, distance + 1) == TOKEN_NAME &&
           (reader_kind(r, distance + 2) == '=' || reader_kind(r, distance + 2) == '(');
}

bool tyco_is_private(struct reader *r, int distance) {
    int before = reader_kind(r, distance - 1);
    return reader_is_word(r, distance, "private") && tyco_starts_definition(r, distance + 1) &&
           before != TYCO_TOKEN_NEW && before != ',' && before != '.';
}

static bool is_qualified(struct reader *r, const struct tyco_words *w) {
    struct token first = reader_peek(r, 0), last = reader_peek(r, 2);
    return reader_kind(r, 1) == '.' && last.kind == TOKEN_NAME &&
           last.span.start == first.span.end + 1 && reader_kind(r, 3) == '[' &&
           table_get(&w->qualifiers, first.symbol->id).number;
}

/* Elsewhere one name follows another only where the first is being bound, or ends a definition
 * before the next. */
static bool is_spawn(struct reader *r, bool is_bound) {
    return reader_is_word(r, 0, "spawn") && reader_kind(r, 1) == TOKEN_NAME && !is_bound &&
           !(reader_is_word(r, -1, "as") && tyco_is_import(r, -3)) && !tyco_is_private(r, 1) &&
           !tyco_starts_definition(r, 1);
}

static bool is_channel(struct reader *r) {
    return reader_kind(r, 1) == '!' || reader_kind(r, 1) == '?' || reader_kind(r, 1) == '.';
}

/* Whether the current token is one of the names after a `new`. */
static bool is_bound_by_new(struct reader *r, struct tyco_words *w) {
    int before = reader_kind(r, -1);
    bool is_bound = before == TYCO_TOKEN_NEW ||
                    (before == ',' && w->last_new_name && w->last_new_name + 2 == r->current);
    if (is_bound) {
        w->last_new_name = r->current;
        w->new_depth = reader_peek(r, 0).depth;
        w->in_new_type = reader_kind(r, 1) == ':';
    }
    return is_bound;
}

void tyco_words_end_new_type(struct reader *r, struct tyco_words *w, bool looked_ahead) {
    w->last_new_name = r->current - looked_ahead;
    w->in_new_type = false;
}

void tyco_words_forget(struct tyco_words *w) {
    w->in_new_type = w->announced = false;
    w->branches.count = 0;
}

/* The kind of the current token, which is a name to the scanner. */
static int kind_of_word(struct reader *r, const struct symbol *word, bool is_bound) {
    switch (word->text[0]) {
    case 'a':
        if (reader_is_word(r, 0, "at") && reader_kind(r, -1) == ']' && !is_channel(r))
            return TYCO_TOKEN_AT;
        return reader_is_word(r, 0, "as") && tyco_is_import(r, -2) &&
                       reader_kind(r, 1) == TOKEN_NAME
                   ? TYCO_TOKEN_AS
                   : TOKEN_NAME;
    case 'f':
        return reader_is_word(r, 0, "fun") && reader_kind(r, 1) == '(' && !is_bound ? TYCO_TOKEN_FUN
                                                                                    : TOKEN_NAME;
    case 'i':
        return tyco_is_import(r, 0) ? TYCO_TOKEN_IMPORT : TOKEN_NAME;
    case 'p':
        return tyco_is_private(r, 0) ? TYCO_TOKEN_PRIVATE : TOKEN_NAME;
    case 's':
        return is_spawn(r, is_bound) ? TYCO_TOKEN_SPAWN : TOKEN_NAME;
    case 't':
        return tyco_starts_definition(r, 0) ? TYCO_TOKEN_TYPE : TOKEN_NAME;
    default:
        return TOKEN_NAME;
    }
}

static struct token tell_name(struct reader *r, struct tyco_words *w, struct token token) {
    struct session *session = r->scan.session;
    if (reader_kind(r, -1) == '.')
        return token;
    token.kind = kind_of_word(r, token.symbol, is_bound_by_new(r, w));
    if (token.kind == TOKEN_NAME && w->qualifiers.count && is_qualified(r, w)) {
        reader_next(r);
        token.span.end = reader_next(r).span.end;
        token.symbol = symbol_intern(&session->symbols, scan_text(&r->scan, token.span.start),
                                     token.span.end - token.span.start);
    }
    /* The parser reads a token ahead, so the qualifier must be known before the import is reduced.
     */
    if (token.kind == TYCO_TOKEN_IMPORT || token.kind == TYCO_TOKEN_AS)
        table_at(&w->qualifiers, tyco_qualifier_of(session, reader_peek(r, 1).symbol)->id)->number =
            true;
    return token;
}

/* Whether the current token, a reserved word, is a label or a field wherever it is. */
static bool is_marked_label(struct reader *r) {
    struct token before = reader_peek(r, -1);
    if (before.kind == '.')
        return before.span.end == reader_peek(r, 0).span.start;
    if (before.kind == '#' || before.kind == '!')
        return reader_kind(r, 1) == '[';
    return (before.kind == '{' || before.kind == ',') && reader_open_bracket(r) == '{' &&
           reader_kind(r, 1) == ':';
}

/* The same for the label of a method. In `branch a, not (b) into` the word keeps its meaning. */
static bool is_method_label(struct reader *r, const struct tyco_words *w) {
    int before = reader_kind(r, -1);
    return (before == '{' || before == ',') && reader_open_bracket(r) == '{' &&
           reader_kind(r, 1) == '(' &&
           !(w->branches.count && VECTOR_LAST(&w->branches) == reader_peek(r, 0).depth);
}

static struct token tell_reserved(struct reader *r, struct tyco_words *w, struct token token) {
    if (is_marked_label(r) || is_method_label(r, w)) {
        token.kind = TYCO_TOKEN_LABEL;
        token.symbol =
            symbol_intern(&r->scan.session->symbols, scan_text(&r->scan, token.span.start),
                          token.span.end - token.span.start);
    } else if (token.kind == TYCO_TOKEN_AND && reader_kind(r, 1) == TOKEN_NAME &&
               reader_kind(r, 2) == '(') {
        token.kind = TYCO_TOKEN_AND_BINDING;
    } else if (token.kind == TYCO_TOKEN_BRANCH) {
        VECTOR_PUSH(&w->branches, token.depth);
    } else if (token.kind == TYCO_TOKEN_INTO && w->branches.count) {
        w->branches.count--;
    }
    return token;
}

/* Where the operand starts that the current token, an opening bracket, belongs to. */
static uint32_t operand_start(struct reader *r) {
    int distance = reader_kind(r, -1) == '#' ? -1 : 0;
    if (reader_kind(r, 0) == '[' && reader_kind(r, -2) == '#' && reader_kind(r, -1) >= TOKEN_NAME)
        distance = -2;
    return reader_peek(r, distance).span.start;
}

/* Only what follows its `)` tells whether `(if c then a` starts a process or the receiver of a
 * message, and that may be any distance away. So the file is scanned once beforehand. */
void tyco_words_init(struct tyco_words *w, struct session *session, const struct source *source) {
    struct diagnostics audible = session->diagnostics;
    VECTOR(uint32_t) starts = {0}, branches = {0};
    struct reader r;
    *w = (struct tyco_words){0};
    session->diagnostics.listener.hear = NULL;
    reader_init(&r, &tyco_scanner, session, source);
    for (struct token token; (token = reader_next(&r)).kind != TOKEN_END;) {
        int kind = token.kind;
        if (kind == TYCO_TOKEN_BRANCH && !is_marked_label(&r)) {
            VECTOR_PUSH(&branches, token.span.start);
        } else if (kind == '{' && reader_kind(&r, -1) == TYCO_TOKEN_INTO && branches.count) {
            uint32_t word = VECTOR_POP(&branches);
            VECTOR_PUSH(&starts, word);
        } else if (kind == '(' || kind == '[' || kind == '{' || kind == TYCO_TOKEN_PIECE) {
            VECTOR_PUSH(&starts, operand_start(&r));
        } else if (reader_is_closer(kind) && starts.count) {
            uint32_t start = VECTOR_POP(&starts);
            if (reader_kind(&r, 1) == '!' || reader_kind(&r, 1) == '.')
                table_at(&w->receivers, start)->number = true;
        }
    }
    reader_free(&r);
    VECTOR_FREE(&starts);
    VECTOR_FREE(&branches);
    session->diagnostics = audible;
}

void tyco_words_free(struct tyco_words *w) {
    table_free(&w->qualifiers);
    table_free(&w->receivers);
    VECTOR_FREE(&w->branches);
}

/* Brackets that hold arguments, parameters or a channel's methods are no operand. */
static bool starts_receiver(struct reader *r, const struct tyco_words *w, struct token token) {
    if (!w->receivers.count || !table_get(&w->receivers, token.span.start).number)
        return false;
    int before = reader_kind(r, -1);
    if (before == '?' || before == '!' || (before == '*' && reader_kind(r, -2) == '?'))
        return false;
    if (token.kind != '[')
        return true;
    if (tyco_is_reserved(before))
        return reader_kind(r, -2) != '!';
    return before != TOKEN_NAME || (w->last_new_name && w->last_new_name + 1 == r->current) ||
           (reader_is_word(r, -1, "at") && reader_kind(r, -2) == ']');
}

struct token tyco_words_next(struct reader *r, struct tyco_words *w) {
    bool is_supplied = r->missing;
    struct token token = w->announced ? reader_peek(r, 0) : reader_next(r);
    if (is_supplied)
        return token;
    w->announced = !w->announced && starts_receiver(r, w, token);
    if (w->announced)
        token.kind = TYCO_TOKEN_RECEIVER;
    else if (token.kind == TOKEN_NAME)
        token = tell_name(r, w, token);
    else if (tyco_is_reserved(token.kind))
        token = tell_reserved(r, w, token);
    else if (token.kind == '(' && w->in_new_type && token.depth == w->new_depth &&
             reader_peek(r, -1).span.end != token.span.start && !reader_is_word(r, -1, "fun"))
        token.kind = TYCO_TOKEN_GROUP;
    return token;
}
