/* The error for a match that does not cover every value, which shows one that it misses. */
#ifndef TYPES_TYCO_WITNESS_H
#define TYPES_TYCO_WITNESS_H

#include "types/tyco/match.h"

/* What has been found at a place, on the way to a node of the decision tree. */
struct finding {
    const struct decision *decision; /* NULL if the place has not been looked at */
    const struct match_test *test;   /* NULL if it took none of the edges */
};

typedef VECTOR(const char *) pattern_list;

/* Adds patterns that between them cover what the findings describe. `last` is the one of them
 * that was made last, or NULL; each label that is missed there gets a pattern of its own. */
void witness_cover(struct checker *c, const struct match *match, const struct finding *findings,
                   const struct finding *last, pattern_list *patterns);

/* `findings` has one for each place, and no case matches a value that they describe. */
void witness_report(struct checker *c, const struct match *match, const struct finding *findings);

#endif
