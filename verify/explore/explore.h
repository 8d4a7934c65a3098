/* The model checker behind --explore. Start reading here.
 *
 * A state is all that is pending in a run, and a step is the run of one body. The search is
 * breadth-first, from the program's start. It takes the next stored state, computes where each
 * possible step leads, and stores the states that are new. When none is left, further searches
 * over that graph list the outcomes, and find the faults of the runs that never end. Output is
 * no part of a state, so a loop that prints still has finitely many; it labels the edges
 * instead.
 *
 * Three things keep the graph small and quick to build. States are stored in a canonical form,
 * with no garbage. Steps that are independent of all others are taken at once, in one order
 * only. And a state is split into components, so that what a step does to a component is
 * computed once, and from then on looked up.
 *
 *         items on the heap  -- encode -->  components  -- numbered and counted -->  stored state
 *           |       ^        <-- decode --      |                                        |
 *           +-------+                           +------ transition, cached ------> the next state
 *      a step, and the independent ones after it
 *
 * Read the headers in this order:
 *
 *     state.h         the items of a state, and how a step runs
 *     primitives.h    input, timers and random numbers in a step
 *     refusal.h       the programs that have no model
 *     asking.h        messages to values
 *     computing.h     calls that only compute
 *     sites.h         the model of sites
 *     transit.h       what is on its way between them, with --links
 *     faults.h        sets of faults
 *     codec.h         components, and their canonical bytes
 *     canon.h         one cell for all equal values
 *     reduce.h        the partial-order reduction
 *     listening.h     the messages that nothing can take
 *     transitions.h   the cache of what steps do to components
 *     graph.h         the stored states and their edges
 *     explorer.h      what the searches share: limits, and how a path becomes an outcome
 *     steps.h         what can happen next in a state
 *     explore.c       the search itself, and the listing of outcomes
 *     endless.h       the faults of runs that never end
 *     luck.h          which of those count with --fair-luck
 *     refine.h        comparing the outputs with a specification's
 *     blame.h         who waits for whom
 *     report.h        printing
 *
 * What lies too deep for the search is looked for by sampling, which walks the same transitions:
 *
 *     walk.h          one run, with no stored states
 *     strategy.h      how it picks its steps; dice.h has the random numbers
 *     frontier.h      where it starts
 *     shrink.h        making a faulty one short
 *     batch.h         many runs, on a machine of their own
 *     sampling.h      many batches, on threads, and when a search calls for them
 *
 * An outcome comes with a schedule, and --replay follows one. That needs no search:
 *
 *     naming.h        what a schedule calls each step
 *     schedule.h      writing one
 *     replay.h        following one; released.h has the older form
 *     audience.h      telling its steps to a host */
#ifndef VERIFY_EXPLORE_EXPLORE_H
#define VERIFY_EXPLORE_EXPLORE_H

#include "verify/explore/explorer.h"

/* Explores the program that starts with this frame, reports, and sets the machine's status. */
void explore(struct observer *o, struct frame *first);

/* For a sampler's explorer: searches a few states from the one in hand, to which those transitions
 * have led, and collects their faults. Returns how many edges it has followed. */
size_t explore_near(struct explorer *e, const edge_path *way_in, uint32_t most_states);

/* Expands the next state, unless the search must stop, and reports nothing. */
void explore_expand(struct explorer *e);

#endif
