/* Sending and waiting at any channel, for the cases that a running body does not do in line. The
 * heap's and the scheduler's state must be in the machine, not in the caller's locals. */
#ifndef MACHINE_RUN_SEND_H
#define MACHINE_RUN_SEND_H

#include "machine/core/machine.h"

/* `selector` is the word of code that holds the label's slot. An object that is woken goes on the
 * scheduler's stack. `ends_body` says that the body does nothing more that could tell whether the
 * receiver has already run; a data cell then answers at once. */
void send_from_c(struct machine *m, struct channel *channel, const union code *selector,
                 const value *arguments, size_t count, bool ends_body);

/* The frame's `pc` is its method table. It is queued, or takes a message and goes on the
 * scheduler's stack. At a service it is dropped, since it could never get one. */
void wait_from_c(struct machine *m, struct frame *frame, struct channel *channel);

#endif
