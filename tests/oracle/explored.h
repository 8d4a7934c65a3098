/* Compares the machine's model checker with the reference evaluator. */
#ifndef TESTS_ORACLE_EXPLORED_H
#define TESTS_ORACLE_EXPLORED_H

#include "bytecode/program.h"
#include "tests/oracle/trial.h"

/* With ordered queues and without: the outcomes must be the same, and each schedule must replay to
 * its outcome. The program must be compiled with -O0. */
void explored_check(struct trial *trial, const struct sample *sample,
                    const struct program *program);

#endif
