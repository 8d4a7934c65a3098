/* Follows a schedule, for --replay and to show the steps of a fault. naming.h explains the form. */
#ifndef VERIFY_EXPLORE_REPLAY_H
#define VERIFY_EXPLORE_REPLAY_H

#include "verify/explore/state.h"

/* Takes a well-formed schedule's steps from the program's start, and refuses one that does not fit.
 * Returns false if the program has failed or exited. */
bool replay_follow(struct state *state, const char *text);

/* Both run the schedule in the observer's options. Where the program fails or exits, the first
 * returns false, and the second stops the machine. */
bool replay_take(struct observer *o, struct frame *first);
void replay_run(struct observer *o, struct frame *first);

/* Adds the objects that will never get a message, whatever the program goes on to do. `runs` says
 * that the last step has not failed or exited. */
void replay_list_stranded(struct state *state, bool runs, item_list *stranded);

/* After a replay, tells --stuck of those. */
void replay_note_stranded(struct observer *o);

/* Lists the items that could not move even if the input went on. Returns whether any object waits
 * for input that has run out. */
bool replay_list_beyond_input(struct state *state, item_list *stranded);

#endif
