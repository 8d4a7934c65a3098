/* Where the parser of Core-TyCO takes up its work again after a syntax error. */
#ifndef PARSER_TYCO_RECOVERY_H
#define PARSER_TYCO_RECOVERY_H

#include "parser/reader.h"

enum tyco_phrase {
    TYCO_PHRASE_PROCESS,
    TYCO_PHRASE_CONDITION,
    TYCO_PHRASE_METHOD,
    TYCO_PHRASE_CASE,
    TYCO_PHRASE_BINDING,
    TYCO_PHRASE_BRACKETED,
};

/* Whether "( PARAMETERS ) =" starts at that distance from the current token. */
bool tyco_parameters_start(struct reader *r, int distance);

/* Skips the rest of the broken phrase. Returns false if parsing should end. */
bool tyco_recover(struct reader *r, enum tyco_phrase phrase);

/* Makes each of a library's groups of definitions a fresh start. No token may have been read. */
void tyco_recover_as_library(struct reader *r);

/* Whether the current token starts its line, no further right than a library's first token. */
bool tyco_at_margin(struct reader *r);

#endif
