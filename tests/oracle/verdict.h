/* Compares what the compiler says of a program's matches with what brute force has found. */
#ifndef TESTS_ORACLE_VERDICT_H
#define TESTS_ORACLE_VERDICT_H

#include "tests/oracle/trial.h"

/* For a program about data. It must be refused just if a match misses a value, with such a value
 * shown, and else have a warning for just the cases that can never run. */
void verdict_check(struct trial *trial, const struct sample *sample);

#endif
