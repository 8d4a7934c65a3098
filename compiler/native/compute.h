/* The C for the instructions that only compute, jump or make a cell. */
#ifndef COMPILER_NATIVE_COMPUTE_H
#define COMPILER_NATIVE_COMPUTE_H

#include "compiler/native/text.h"

void write_computation(struct writer *w, const struct instruction *instruction);

#endif
