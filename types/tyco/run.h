/* A run is the `def`s and `type`s that follow one another with no `in`, and each of those is a
 * group. A group is checked after those that it uses, and together with those that use it in turn.
 *
 *     def A() = C[]   def B() = A[]   def C() = D[]   def D() = C[]        C with D, then A, then B
 */
#ifndef TYPES_TYCO_RUN_H
#define TYPES_TYCO_RUN_H

#include "parser/tyco/syntax.h"

struct group {
    const struct tyco_node *node;
    struct run *run;
    struct dependency *uses;
    uint32_t reached, lowest; /* for run_order */
    bool is_placed;
    const struct group *with; /* the next that is checked together with it */
    const struct group *then; /* of the first of those, the first to be checked after them */
};

struct run {
    struct group *groups; /* an array, in written order */
    uint32_t count;
    struct group *current;        /* the one whose names are being resolved, or NULL */
    const struct group *first;    /* to be checked */
    const struct tyco_node *body; /* what follows the last group */
};

/* Makes the run that starts at this node. */
struct run *run_new(struct arena *arena, const struct tyco_node *first);

/* Notes that a name of the group is used at the current point of its run. */
void run_note_use(struct arena *arena, struct group *used);

/* Once all uses are noted: sets `first`, `with` and `then`. Where nothing uses a later group, that
 * is the written order. */
void run_order(struct run *run);

#endif
