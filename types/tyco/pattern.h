/* The types of patterns. Each function leaves a match (match.h) among the facts. */
#ifndef TYPES_TYCO_PATTERN_H
#define TYPES_TYCO_PATTERN_H

#include "types/tyco/checker.h"

/* For a definition, method or `fun` whose parameters have their types. Gives theirs to the
 * variables within any patterns among them. */
void patterns_infer(struct checker *c, const struct tyco_abstraction *code);

/* For a wait that is a match. `types` has the type of each source if it is TYCO_NAMES, and
 * otherwise that of the reply channel. Gives each binder of each case its type. Returns the type of
 * `why` if the wait passes an `error[why]` on, and otherwise NULL. */
struct type *cases_infer(struct checker *c, const struct tyco_node *wait, struct type **types);

/* Once all types are known, and right: checks what each match covers, and makes its tree. */
void patterns_finish(struct checker *c);

#endif
