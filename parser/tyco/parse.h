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

/* These parse a source by itself, and return NULL if it has an error. The second finds out whether
 * it is a library, and gives no warnings, which are left to a check of the file. */
const struct tyco_file *tyco_parse_as(struct session *session, const struct source *source,
                                      bool is_library);
const struct tyco_file *tyco_parse_either(struct session *session, const struct source *source,
                                          bool *is_library);

/* The library that has a definition for each primitive. Its places are those of the first import.
 */
const struct tyco_file *tyco_primitives(struct session *session, struct tyco_program *program,
                                        struct span span);

#endif
