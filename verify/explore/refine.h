/* --refines: whatever sequence of lines the program can begin with, its specification can too.
 *
 * Each of the two has a graph whose edges print bytes. The specification may be in any of several
 * places after some output, so its graph is made deterministic by a subset construction, as far as
 * the program's outputs call for. A search through pairs of a state of the program and a subset
 * then looks for the end of a line which no member of the subset can print.
 *
 * The specification runs on a machine of its own, and only the states that a subset needs are
 * expanded. If that is cut off, the subsets from there on may lack members. A member still proves
 * that an output is allowed, but the lack of one no longer proves that it is not. */
#ifndef VERIFY_EXPLORE_REFINE_H
#define VERIFY_EXPLORE_REFINE_H

#include "verify/explore/explorer.h"

/* Refuses the program if its specification can't be explored. */
struct specification *refine_start(struct explorer *e);

/* Adds an outcome with the fewest lines that the specification can't begin with, if the graph so
 * far has one. Otherwise returns false if it can't tell for some output. */
bool refine_check(struct explorer *e);

#endif
