/* The C for the instructions that only compute, jump or make a cell. */
#ifndef COMPILER_NATIVE_COMPUTE_H
#define COMPILER_NATIVE_COMPUTE_H

#include "compiler/native/text.h"

/* The sign of a comparison in C. */
const char *relation(enum opcode comparison);

void write_computation(struct writer *w, const struct instruction *instruction);

#endif
