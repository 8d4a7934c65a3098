/* From checked Pict to the intermediate form. */
#ifndef COMPILER_PICT_LOWER_H
#define COMPILER_PICT_LOWER_H

#include "compiler/ir/ir.h"
#include "parser/pict/syntax.h"

/* If the run is `watched`, sends quote their source. */
void lower_pict(struct ir_program *ir, const struct pict_program *program, bool watched);

#endif
