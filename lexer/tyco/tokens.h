/* The tokens of Core-TyCO, and its scanner. */
#ifndef LEXER_TYCO_TOKENS_H
#define LEXER_TYCO_TOKENS_H

#include "lexer/scan.h"

enum tyco_token_kind {
    TYCO_TOKEN_UNEQUAL = TOKEN_LANGUAGE,
    TYCO_TOKEN_LESS_EQUAL,
    TYCO_TOKEN_GREATER_EQUAL,
    TYCO_TOKEN_ARROW,
    TYCO_TOKEN_DOTS,
    TYCO_TOKEN_PIECE, /* of a string, up to and with a `\(` */
    /* The scanner gives none of these; parser/tyco/words.c tells them by their place. */
    TYCO_TOKEN_AND_BINDING,
    TYCO_TOKEN_FUN,
    TYCO_TOKEN_IMPORT,
    TYCO_TOKEN_AS,
    TYCO_TOKEN_PRIVATE,
    TYCO_TOKEN_SPAWN,
    TYCO_TOKEN_AT,
    TYCO_TOKEN_TYPE,
    TYCO_TOKEN_LABEL,    /* a reserved word that is a label or a field */
    TYCO_TOKEN_GROUP,    /* the `(` in `new c: Name (P)` */
    TYCO_TOKEN_RECEIVER, /* has no text; comes before the operand in `(e)!go[]` or `[e].x` */
    /* The rest are the reserved words. */
    TYCO_TOKEN_AND,
    TYCO_TOKEN_BRANCH,
    TYCO_TOKEN_DEF,
    TYCO_TOKEN_ELSE,
    TYCO_TOKEN_FALSE,
    TYCO_TOKEN_IF,
    TYCO_TOKEN_IN,
    TYCO_TOKEN_INACTION,
    TYCO_TOKEN_INTO,
    TYCO_TOKEN_LET,
    TYCO_TOKEN_NEW,
    TYCO_TOKEN_NOT,
    TYCO_TOKEN_OR,
    TYCO_TOKEN_THEN,
    TYCO_TOKEN_TRUE,
};

static inline bool tyco_is_reserved(int kind) {
    return kind >= TYCO_TOKEN_AND;
}

extern const struct scanner tyco_scanner;

#endif
