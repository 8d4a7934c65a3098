/* The C for the instructions that only compute, jump or make a cell. */
#ifndef COMPILER_NATIVE_COMPUTE_H
#define COMPILER_NATIVE_COMPUTE_H

#include "compiler/native/text.h"

struct piece_of_c branch_condition(const struct writer *w, const struct instruction *branch);

/* A record's field, as something that C can read or assign. */
struct piece_of_c field_of(const struct writer *w, const char *record, uint32_t name);

/* The sign of a comparison in C. */
const char *relation(enum opcode comparison);

void write_computation(struct writer *w, const struct instruction *instruction);

#endif
