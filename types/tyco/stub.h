/* Fixes that add the cases that a `branch` lacks, or the methods that an object does. Like all
 * fixes, they go with the error that is reported next. */
#ifndef TYPES_TYCO_STUB_H
#define TYPES_TYCO_STUB_H

#include "types/tyco/checker.h"

/* `heads` has what goes before the `=` of each case. */
void stub_cases(struct checker *c, const struct tyco_node *branch, const char *const *heads,
                size_t count);

/* Offers each label that only `wanted` has, if `lacking` is the type of cases or methods that are
 * written in the current file. */
void stub_labels(struct checker *c, struct type *lacking, const struct type *wanted);

#endif
