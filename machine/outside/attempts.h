/* One try at each kind of request, without waiting. Each returns 0 or an error as stream.h says,
 * and is called again with the same request after EAGAIN or STREAM_UNFINISHED. */
#ifndef MACHINE_OUTSIDE_ATTEMPTS_H
#define MACHINE_OUTSIDE_ATTEMPTS_H

#include "machine/core/request.h"
#include "machine/outside/stream.h"

/* The most that one attempt reads or writes. */
enum { ATTEMPT_BYTES = 1 << 18 };

/* Where a request keeps its arguments. The first is a handle, a path, a host or a command. */
enum { SUBJECT, TEXT, MODE = TEXT, PORT = TEXT, COUNT = TEXT, SIGNAL = TEXT, NEW_PATH = TEXT };

/* The values of a reply that come before its problem. An attempt fills in those that it has, and
 * leaves the others 0. */
enum { MAX_RESULTS = 4 };

static inline enum primitive request_kind(const struct request *request) {
    return (enum primitive)integer_of(request->primitive);
}

/* Tries a request of any kind but stream_close. */
int attempt_request(struct stream *stream, struct request *request, value *results);

/* Gives each result that is missing an empty value of its type, and returns how many there are. */
size_t attempt_complete(struct stream *stream, const struct request *request, value *results);

/* Serves stream_read, stream_read_line or stream_read_exactly, of which only the last has a count,
 * from what has been read already. Returns false if that is not enough. */
bool transfer_take(struct stream *stream, enum primitive kind, int64_t count, value *results);

/* Returns 0 or an errno. */
int files_remove(struct machine *m, value path);

#endif
