/* Small changes to a program's text, of the kinds that have some chance of passing the checker. */
#ifndef TESTS_ORACLE_MUTATE_H
#define TESTS_ORACLE_MUTATE_H

#include "support/buffer.h"
#include "tests/oracle/dice.h"

/* Replaces the contents of `mutant`. */
void mutate_source(struct dice *dice, const char *source, struct buffer *mutant);

#endif
