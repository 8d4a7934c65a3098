/* Prints a desugared program as source, for --desugar. */
#ifndef COMPILER_TYCO_PRINT_H
#define COMPILER_TYCO_PRINT_H

#include "compiler/tyco/desugar.h"
#include "support/sink.h"

/* Prints the main file. If the text would pass a limit of the compiler's, it
 * reports that and prints nothing. */
void desugar_print(struct session *session, const struct desugared *program,
                   const struct sink *output);

#endif
