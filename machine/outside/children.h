/* What becomes of a child process when its site ends. attempts.h has the requests about children.
 */
#ifndef MACHINE_OUTSIDE_CHILDREN_H
#define MACHINE_OUTSIDE_CHILDREN_H

#include "machine/outside/stream.h"

/* For a stream that the program closes or drops. If it is a child that still runs, and its site can
 * be stopped, it stays as an orphan until the child ends, and this returns true. */
bool children_keep(struct stream *stream);

/* Sends SIGTERM to a child, unless its status has come on that descriptor. */
void children_terminate(const struct system *system, int pid, int report);

/* The same for all of a machine's, whose streams are then closed. */
void children_terminate_all(struct machine *m);

#endif
