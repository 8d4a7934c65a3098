/* Decision trees, which say what to test to find the clause that matches a value. */
#ifndef TYPES_ABCL_DECIDE_H
#define TYPES_ABCL_DECIDE_H

#include "types/abcl/checker.h"

/* The clauses' patterns must have been checked. */
struct abcl_decision *abcl_decide(struct abcl_checker *c, struct abcl_node *clauses);

#endif
