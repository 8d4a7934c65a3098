/* Follows a schedule, for --replay and to show the steps of a fault. naming.h explains the form. */
#ifndef VERIFY_EXPLORE_REPLAY_H
#define VERIFY_EXPLORE_REPLAY_H

#include "verify/explore/soup.h"

/* Takes a well-formed schedule's steps from the program's start, and refuses one that does not fit.
 * Returns false if the program has failed or exited. */
bool replay_follow(struct soup *soup, const char *text);

/* Runs the schedule in the observer's options. */
void replay_run(struct observer *o, struct frame *first);

#endif
