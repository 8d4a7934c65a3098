/* From a desugared TyCO program to the intermediate form. */
#ifndef COMPILER_TYCO_LOWER_H
#define COMPILER_TYCO_LOWER_H

#include "compiler/ir/ir.h"
#include "compiler/tyco/desugar.h"

void lower_tyco(struct ir_program *ir, const struct desugared *desugared);

#endif
