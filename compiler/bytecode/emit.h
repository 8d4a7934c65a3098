/* From the intermediate form to register code. */
#ifndef COMPILER_BYTECODE_EMIT_H
#define COMPILER_BYTECODE_EMIT_H

#include "bytecode/program.h"
#include "compiler/ir/ir.h"

/* The form must be outlined and lifted. Source files are named without their folders, so that the
 * code does not depend on where it was compiled, unless `keep_folders`. Returns false after
 * reporting a limit. */
bool emit_program(struct ir_program *ir, bool keep_folders, struct program *program);

/* Optimises the jumps of the last procedure, before its registers are allocated. */
void straighten_jumps(struct program *program);
void drop_idle_moves(struct program *program); /* once it has its registers */

/* Makes each call in the last procedure three adjacent instructions. It comes after that. */
void gather_calls(struct program *program);

/* Renumbers a procedure's registers, of which emission used a fresh one for each variable, so that
 * few are needed. Returns false if that is still more than LIMIT_REGISTERS. */
bool allocate_registers(struct program *program, uint32_t procedure);

#endif
