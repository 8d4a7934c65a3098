/* Looks at the cases of a `let`, a `branch` or a `;` as a whole, once they are parsed. */
#ifndef PARSER_TYCO_CASES_H
#define PARSER_TYCO_CASES_H

#include "parser/tyco/syntax.h"

/* Whether any of them is more than a name or `_`. */
bool tyco_has_pattern(const struct tyco_binder *parameters);

/* Works out what tyco_is_match is to say. */
bool tyco_cases_match(const struct tyco_node *wait);

/* Reports cases that do not suit each other or the source. */
void tyco_cases_check(struct diagnostics *d, const struct tyco_node *wait);

#endif
