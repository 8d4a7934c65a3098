/* Prints the explorer's findings, for people or as JSON. */
#ifndef VERIFY_EXPLORE_REPORT_H
#define VERIFY_EXPLORE_REPORT_H

#include "verify/explore/explorer.h"

/* From time to time these write over one line of the terminal, if there is one, to show how far the
 * search or the sampling has come. With the setting `live` they tell the host instead. */
bool report_shows_progress(const struct explorer *e);
void report_progress(struct explorer *e);
void report_sampling(struct explorer *e, uint64_t runs);

/* For an outcome that has just been found. JSON waits for the end, but for the setting `live`. */
void report_outcome(struct explorer *e, const struct outcome *outcome);

void report_end(struct explorer *e, uint64_t nanoseconds);

/* Prints the one outcome of a replay, as JSON. */
void report_replay(struct explorer *e, const struct outcome *outcome);

#endif
