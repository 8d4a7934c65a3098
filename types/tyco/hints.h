/* Tells an editor the types that the main file leaves unwritten. */
#ifndef TYPES_TYCO_HINTS_H
#define TYPES_TYCO_HINTS_H

#include "types/tyco/checker.h"

/* Gives the recorder a hint for each such place in the lines that it asks about. */
void hints_record(struct checker *c, struct recorder *recorder);

#endif
