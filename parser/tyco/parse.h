/* From the text of a TyCO program to its syntax tree. */
#ifndef PARSER_TYCO_PARSE_H
#define PARSER_TYCO_PARSE_H

#include "parser/tyco/syntax.h"

/* Starts a program that has only its predefined variables. */
struct tyco_program *tyco_program_new(struct session *session, const struct source *main,
                                      offer_list offers);

/* Reports syntax errors and breaches of the syntactic restrictions. Returns NULL if there is no
 * whole tree; a tree whose only faults are such breaches or bad constants can still be checked. */
struct tyco_file *tyco_parse(struct session *session, struct tyco_program *program,
                             const struct source *source, bool is_library);

/* Whether the source looks like a library: definitions, and no process after them. */
bool tyco_is_library(struct session *session, const struct source *source);

/* The library that has a definition for each primitive. Its places are those of the first import.
 */
const struct tyco_file *tyco_primitives(struct session *session, struct tyco_program *program,
                                        struct span span);

#endif
