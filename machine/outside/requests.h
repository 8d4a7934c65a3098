/* Serving the program's requests on files and sockets. */
#ifndef MACHINE_OUTSIDE_REQUESTS_H
#define MACHINE_OUTSIDE_REQUESTS_H

#include "machine/outside/stream.h"

/* Whether some request can be attempted now. */
static inline bool requests_are_due(const struct streams *streams) {
    return streams->disk.tasks.count || streams->others.tasks.count;
}

/* Queues a request, on the side WATCH_READ or WATCH_WRITE. */
void requests_submit(struct stream *stream, unsigned side, void *request);

/* Attempts what is due. Work on regular files is cut short after a bounded number of bytes, and is
 * then still due. Call this only between turns, as it may collect. */
void requests_serve(struct machine *m);

/* Makes due the opening of each FIFO that has waited its while for a reader. */
void requests_retry(struct streams *streams);

/* Makes due the requests of a stream that are waiting. */
void requests_wake(struct stream *stream);

/* Closes each congested socket whose peer has stopped reading. Call this only between turns. */
void requests_refuse_stalled(struct streams *streams);

void requests_free(struct streams *streams);

#endif
