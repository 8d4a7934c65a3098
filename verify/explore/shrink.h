/* Shortens a sampled run that has a fault, so that what is left bears on it. */
#ifndef VERIFY_EXPLORE_SHRINK_H
#define VERIFY_EXPLORE_SHRINK_H

#include "verify/explore/walk.h"

/* Replaces the run's steps by as few as it can find that lead to the same status and faults. If the
 * run goes on, those must be its walk_certain_faults. It moves the walk. */
void shrink(struct walk *w, struct route *run);

#endif
