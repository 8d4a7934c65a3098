/* The wording of Core-TyCO's syntax errors. */
#ifndef PARSER_TYCO_ERRORS_H
#define PARSER_TYCO_ERRORS_H

#include "parser/reader.h"

/* Call with each token that the parser takes, so that a missing `in` can point at its `def`. */
void tyco_track_token(struct reader *r, struct token token);

/* The `def` or `type` just read goes on with the definitions before it, and shares their `in`. */
void tyco_track_run(struct reader *r);

/* Explains why the reader's current token can't be there, unless an earlier error is the cause. */
void tyco_report_syntax_error(struct reader *r, const struct expected *expected);

/* Whether the error is that a process starts where a library's group of definitions could end. */
bool tyco_is_stray_process(struct reader *r, const struct expected *expected);

#endif
