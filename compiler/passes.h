/* The passes over the intermediate form, one file each. */
#ifndef COMPILER_PASSES_H
#define COMPILER_PASSES_H

#include "compiler/ir.h"

/* Closes every definition: the outer variables that it needs become further parameters. Returns
 * false after reporting a limit. */
bool ir_lift(struct ir_program *ir);

/* Gives each object that does not end its body a definition of its own, to be lifted. */
void ir_outline(struct ir_program *ir);

#endif
