/* The tests of a library: finding them, and making a program of one. */
#ifndef COMPILER_TYCO_TESTS_H
#define COMPILER_TYCO_TESTS_H

#include "parser/tyco/syntax.h"
#include "support/sink.h"

/* Only parses the source, and prints "LINE COLUMN NAME" for each test. It warns of a definition
 * that is named like a test but is none. A program has no tests, and gets the line "program". */
void tests_list(struct session *session, const struct source *source, const struct sink *output);

/* Gives the library a main process, which calls the test and ends the run when any reply comes.
 * Every other exit becomes a failure. Returns false after reporting an error. */
bool tests_add_main(struct session *session, struct tyco_program *program, struct tyco_file *file,
                    const char *name);

#endif
