/* Child processes. A child is a stream whose descriptor is a socket, on which its status arrives
 * when it ends. So waiting for it is like any read, with the same queues and deadlines. */
#ifndef MACHINE_OUTSIDE_CHILDREN_H
#define MACHINE_OUTSIDE_CHILDREN_H

#include "machine/outside/stream.h"

/* These three are attempts at requests, as attempts.h says. A command is `count` words, each ended
 * by a zero byte. */
int children_start(struct stream *child, value command, int64_t count, value *pipes);
int children_wait(struct stream *child, value *status);
int children_signal(struct stream *child, int64_t number);

/* For a stream that the program closes or drops. If it is a child that still runs, and its site can
 * be stopped, it stays as an orphan until the child ends, and this returns true. */
bool children_keep(struct stream *stream);

/* Sends SIGTERM to a child, unless its status has come on that descriptor. */
void children_terminate(const struct system *system, int pid, int report);

/* The same for all of a machine's, whose streams are then closed. */
void children_terminate_all(struct machine *m);

#endif
