/* Finds the faults of the runs that never end, in the graph that the search has built. Each
 * function adds an outcome for every fault that no earlier outcome has shown. */
#ifndef VERIFY_EXPLORE_ENDLESS_H
#define VERIFY_EXPLORE_ENDLESS_H

#include "verify/explore/explorer.h"

/* Replies that are lost, and deadlocks, while the rest of the program goes on. */
void endless_find_stranded(struct explorer *e, const struct scc_graph *shape);

/* Goals that some weakly fair run never meets. */
void endless_find_starved(struct explorer *e, const struct scc_graph *shape);

#endif
