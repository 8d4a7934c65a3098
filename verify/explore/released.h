/* The `u` and `f` schedules that released versions printed. Nothing writes them now, but users have
 * saved them, so what they mean is fixed; tyco-machine(1) says what that is.
 *
 * They list every step, the library's too, so they fit only the very code that they were found in.
 * A step is two numbers, both counted from the newest: which of the frames that can take a step it
 * runs, and which of the messages at that frame's channel it takes. */
#ifndef VERIFY_EXPLORE_RELEASED_H
#define VERIFY_EXPLORE_RELEASED_H

#include "verify/explore/state.h"

bool released_is_well_formed(const char *text);

/* Takes a well-formed schedule's steps from the program's start, and refuses one that does not fit.
 * Returns false if the program has failed or exited. */
bool released_follow(struct state *state, const char *text);

#endif
