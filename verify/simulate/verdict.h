/* What counts as a fault of a run, and what runs add up to. */
#ifndef VERIFY_SIMULATE_VERDICT_H
#define VERIFY_SIMULATE_VERDICT_H

#include "verify/observe/sometimes.h"
#include "verify/simulate/world.h"

/* Of the runs that one thread has finished, or of all. A zeroed one is empty. */
struct tally {
    struct memory_pool pool;
    uint64_t microseconds; /* simulated */
    struct sometimes sometimes;
    struct table programs; /* the addresses of those whose calls of Sometimes have been listed */
    int chart_error;       /* an errno, if --diagram could not be written */
};

/* The sum grows in the current pool. */
void tally_add(struct tally *sum, const struct tally *more);

/* Ends the run with a fault of this program, unless it has had one. */
void verdict_fail(struct world_program *program, const struct buffer *why);

/* For the primitive check_sometimes. */
void verdict_sometimes(struct world *world, struct machine *m, const value *arguments);

#endif
