/* The first pass over a file, which finds what each name stands for. */
#ifndef TYPES_TYCO_RESOLVE_H
#define TYPES_TYCO_RESOLVE_H

#include "types/tyco/checker.h"

/* Gives each use its binder among the facts, each definition and declared type its meaning, and
 * each run of definitions its order. Reports the names that are unknown. */
void resolve_file(struct checker *c, const struct tyco_file *file);

#endif
