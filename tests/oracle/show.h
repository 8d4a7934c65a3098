/* Writes a tree as source text. */
#ifndef TESTS_ORACLE_SHOW_H
#define TESTS_ORACLE_SHOW_H

#include "support/buffer.h"
#include "tests/oracle/term.h"

/* Also notes in the tree where each let and branch went. */
void show_program(struct term *program, struct buffer *text);

#endif
