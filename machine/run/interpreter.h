/* The loop that runs threaded code. */
#ifndef MACHINE_RUN_INTERPRETER_H
#define MACHINE_RUN_INTERPRETER_H

#include "machine/core/callers.h"

/* Serves any threaded code that sets the machine's `pc` and `frame` before it fails. */
extern const struct unwinder interpreter_unwinder;
value interpreter_failing(struct machine *m, const union code *pc);
const struct instruction *interpreter_waiting(const struct machine *m, const struct frame *frame,
                                              value *reply);

/* The address of each step's body, by enum step. */
const void *const *interpreter_bodies(void);

/* Returns when the scheduler has no frame to run. */
void interpreter_run(struct machine *m);

#endif
