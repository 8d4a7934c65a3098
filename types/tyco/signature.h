/* The heads of a program's definitions with their types, written so that each can take the place of
 * the one in the program. */
#ifndef TYPES_TYCO_SIGNATURE_H
#define TYPES_TYCO_SIGNATURE_H

#include "support/sink.h"
#include "types/tyco/checker.h"

/* Prints the declarations of any types that had to be given a name, and then a line for each
 * definition of the main file. */
void signatures_print(struct checker *c, const struct sink *output);

#endif
