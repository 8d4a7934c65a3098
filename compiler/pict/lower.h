/* From a checked Pict program to the intermediate form. */
#ifndef COMPILER_PICT_LOWER_H
#define COMPILER_PICT_LOWER_H

#include "compiler/ir.h"
#include "parser/pict_syntax.h"

void lower_pict(struct ir_program *ir, const struct pict_program *program);

#endif
