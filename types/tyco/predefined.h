/* The types that a program starts with. */
#ifndef TYPES_TYCO_PREDEFINED_H
#define TYPES_TYCO_PREDEFINED_H

#include "types/tyco/checker.h"

/* Fills in the checker's base types and returns the type of `io`. */
struct type *predefined_types(struct checker *c, struct symbols *symbols);

#endif
