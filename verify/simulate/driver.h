/* The life of a simulated program: its start, its turns and its end. */
#ifndef VERIFY_SIMULATE_DRIVER_H
#define VERIFY_SIMULATE_DRIVER_H

#include "verify/simulate/stock.h"
#include "verify/simulate/world.h"

/* Starts a program, whose arguments must last as long as the run. The first of a run is its test.
 * Returns NULL, or why it cannot be loaded. */
const char *program_start(struct world_host *host, struct loaded_code *code, int count,
                          char *const *arguments);

/* Ends a program at once. It must not be in its turn. */
void program_kill(struct world_program *p, bool power_failed);

/* Frees the machines that are left when a run is over. It needs no memory guard. */
void programs_discard(struct world *w);

/* Lets so much time pass for a program that blocks, as one does that has ended and lingers. */
void program_block(struct world_program *p, int milliseconds);

/* What stands behind a program's `struct system`, less the shares of the parts. */
extern const struct system simulated_system;
extern const struct world_calls world_orders;

/* Whether a descriptor that the program awaits is ready. */
bool program_has_news(struct world_program *p);

/* Lets the next event happen, unless the run is over or should be. */
void world_step(struct world *w);

#endif
