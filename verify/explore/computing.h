/* Calls that only compute. Such a call is one thread of control: each of its bodies calls on,
 * calls and waits, or replies. No other process can see any of that until the last reply. So one
 * step runs many of those bodies, and keeps the callers that wait on a stack of its own:
 *
 *     a body makes                          and the step
 *     a ready frame                         runs that frame
 *     that, and a wait at a new channel     puts the waiting object on the stack, and runs the
 * frame a message to the top of the stack     takes that object off, and runs its method anything
 * else                         ends
 *
 * That rule alone makes it sound. The program's code only says where it is worth using: in a
 * recursive procedure that does nothing but compute and reply.
 *
 * A computation may be endless, so a step also ends after a fixed number of bodies. The stack then
 * becomes ordinary items, and the reduction (reduce.h) goes on from there. Where a step ends
 * depends only on the frame that it starts from, so a replay agrees with the search. */
#ifndef VERIFY_EXPLORE_COMPUTING_H
#define VERIFY_EXPLORE_COMPUTING_H

#include "verify/explore/state.h"

struct computing {
    bool *starts;      /* by instruction: whether a frame there starts a computation */
    item_list callers; /* the stack */
    struct spare_cells spare;
    uint64_t mark; /* a hash of an earlier frame, to tell that a loop has come round */
    /* These two are since the search last cleared them. Work is counted as in reduce.h. */
    uint64_t work;
    bool was_cut; /* a step has ended in the middle of a computation */
};

struct computing *computing_new(const struct observer *o);

/* Runs a step's own copy of a frame. Returns false if a trial has stopped it. Others can see that
 * a message has been taken, so a frame that `has_met` one in this step runs only its one body. */
bool computing_run(struct state *state, struct frame *frame, bool has_met);

/* For the end of any step, however it has ended. Adds the waiting callers to what it has made. */
void computing_end(struct state *state);

#endif
