/* Assert, Always and Goal in a simulation, where programs run on the ordinary machine.
 *
 * The channel of an Always or a goal is made into a service, so a message to it is taken within the
 * body that sends it. A note from another site travels as any message does, marked with the body
 * that sent it. A run has one thread and a site opens its parcels before it runs, so notes arrive
 * in the order of their sending. Once the notes of a body are in, their site sets its other
 * processes aside, and runs the test on that dict. */
#ifndef VERIFY_SIMULATE_CHECKS_H
#define VERIFY_SIMULATE_CHECKS_H

#include "verify/simulate/world.h"

extern const struct referee checks_referee;

/* For a program that has ended without a failure. Every test must have answered, if it has run out.
 */
void checks_finish(struct world_program *program);

/* The text of the program's oldest goal that is open, or NULL. */
const struct buffer *checks_open_goal(const struct world_program *program);

#endif
