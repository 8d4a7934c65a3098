/* From checked ABCL/ST to the intermediate form. */
#ifndef COMPILER_ABCL_LOWER_H
#define COMPILER_ABCL_LOWER_H

#include "compiler/ir/ir.h"
#include "types/abcl/facts.h"

/* The program must have been checked without error. */
void lower_abcl(struct ir_program *ir, const struct abcl_program *program, bool watched,
                const struct sink *remarks);

#endif
