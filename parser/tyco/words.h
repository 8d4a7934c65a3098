/* Turns the scanner's tokens into the grammar's. */
#ifndef PARSER_TYCO_WORDS_H
#define PARSER_TYCO_WORDS_H

#include "parser/reader.h"

struct tyco_words {
    struct table qualifiers;   /* the names that may stand before a dot, by symbol */
    struct table receivers;    /* the operands in brackets that `!` or `.` follows, by offset */
    VECTOR(uint32_t) branches; /* the depth of each `branch` that has had no `into` yet */
    uint32_t last_new_name;    /* the number of the latest token to end a name that `new` binds */
    uint32_t new_depth;        /* of that `new` */
    bool in_new_type;          /* the type of such a name is being read */
    bool announced;            /* the grammar has had a TYCO_TOKEN_RECEIVER for the current token */
};

void tyco_words_init(struct tyco_words *w, struct session *session, const struct source *source);
void tyco_words_free(struct tyco_words *w);

struct token tyco_words_next(struct reader *r, struct tyco_words *w);

/* The grammar calls the first when it has read the type in `new c: T`, with or without the token
 * after it, and the second at a syntax error. */
void tyco_words_end_new_type(struct reader *r, struct tyco_words *w, bool looked_ahead);
void tyco_words_forget(struct tyco_words *w);

/* What qualifies the names from a file: "list" for "data/list.tyco". */
const struct symbol *tyco_qualifier_of(struct session *session, const struct symbol *path);

/* These ask about the token at that distance from the current one. A definition starts with `def`
 * or `type`. */
bool tyco_is_import(struct reader *r, int distance);
bool tyco_is_private(struct reader *r, int distance);
bool tyco_starts_definition(struct reader *r, int distance);

#endif
