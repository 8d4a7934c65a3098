/* Where sampled runs have been, so that later ones can go on from the places that few have reached.
 *
 * Nearly every state is new, so that tells nothing. A place is therefore all the states whose
 * objects are alike, whatever messages are on their way. Each keeps the shortest way in that a run
 * has found, which is the one that has used up the fewest messages. */
#ifndef VERIFY_EXPLORE_FRONTIER_H
#define VERIFY_EXPLORE_FRONTIER_H

#include "verify/explore/dice.h"
#include "verify/explore/walk.h"

/* A path: an earlier one, and one more transition. It is known by its index plus one. */
struct trail {
    uint32_t before, transition;
};

struct landmark {
    uint32_t trail, length;
    uint32_t visits;
    uint32_t run; /* the last to come here */
};

struct frontier {
    struct table known; /* from a likeness to its landmark, plus one */
    VECTOR(struct landmark) landmarks;
    VECTOR(struct trail) trails;
    uint32_t trail, length; /* as much of the walk's path as has been kept */
    uint64_t likeness;      /* of the walk's last state */
    uint32_t run;           /* counts up from 1 */
    uint64_t stale,
        circling; /* steps since it came to a place that was new to all runs, or to it */
    edge_path way_in;
};

/* Puts the walk at the program's start; or, if it `resumes`, at a place that has had few visits. */
void frontier_start(struct frontier *f, struct dice *dice, struct walk *w, bool resumes);

/* Notes the state that the walk has just come to. */
void frontier_visit(struct frontier *f, struct walk *w);

size_t frontier_bytes(const struct frontier *f);

#endif
