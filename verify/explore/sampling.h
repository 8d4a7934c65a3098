/* Samples runs at random, to find the faults that lie too deep for the search.
 *
 * A sample is a numbered series of batches (batch.h), which threads take in turn. Their findings
 * are reported in the order of the numbers, so the report does not depend on how many threads there
 * are, or how fast. */
#ifndef VERIFY_EXPLORE_SAMPLING_H
#define VERIFY_EXPLORE_SAMPLING_H

#include "verify/explore/explorer.h"

/* For --random. */
void sampling_alone(struct explorer *e);

/* For a search to call after each state. Now and then it samples, for a small part of the time that
 * the search has taken. */
void sampling_on_the_way(struct explorer *e);

/* For a search that has met a limit. */
void sampling_at_limit(struct explorer *e);

#endif
