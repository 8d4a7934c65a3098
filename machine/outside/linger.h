/* Closing a connection without losing what was written to it.
 *
 * If a socket is closed with input unread, or input arrives later, the system resets the connection
 * and drops what it has not delivered. So a connection is only shut for writing at first, and its
 * input is thrown away until the peer closes too, or has had time enough. */
#ifndef MACHINE_OUTSIDE_LINGER_H
#define MACHINE_OUTSIDE_LINGER_H

#include "machine/outside/stream.h"

/* Closes any stream, a connection by lingering. One without a handle is freed when that is over.
 * Returns 0 or an errno. */
int linger_close(struct stream *stream);

/* Closes those that have had their time. */
void linger_expire(struct streams *streams);

/* These free descriptors for other use: those with nothing left to deliver. If there is none, the
 * second closes the oldest. */
void linger_close_delivered(struct streams *streams);
void linger_make_room(struct streams *streams);

/* For the end of the program: closes every stream, and waits a bounded time for connections that
 * are still delivering. It allocates nothing. */
void linger_close_all(const struct system *system, struct streams *streams);

/* How many written bytes the peer has yet to acknowledge; 1 if the system does not say. */
size_t linger_undelivered(const struct stream *stream);

#endif
