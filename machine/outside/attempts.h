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

/* attempts.c. Tries a request of any kind but stream_close. */
int attempt_request(struct stream *stream, struct request *request, value *results);

/* Gives each result that is missing an empty value of its type, and returns how many there are. */
size_t attempt_complete(struct stream *stream, const struct request *request, value *results);

/* transfer.c. These two serve stream_read, stream_read_line and stream_read_exactly; only the last
 * has a count. The first takes what has been read already, and returns false if that won't do. */
bool transfer_take(struct stream *stream, enum primitive kind, int64_t count, value *results);
int transfer_read(struct stream *stream, enum primitive kind, int64_t count, value *results);

/* Joins the rest of the stream to `*text`. */
int transfer_read_all(struct stream *stream, value *text);

/* May also send the writes that are queued behind this one, which `written` then counts. */
int transfer_write(struct stream *stream, const struct request *request);

/* files.c. The mode is 'r', 'w' or 'a'. A stream that is open already is left so. */
int files_open(struct stream *stream, value path, char mode);
int files_remove(struct machine *m, value path);
int files_rename(struct machine *m, value path, value new_path);
int files_make_folder(struct machine *m, value path);
int files_list(struct machine *m, value path, value *names);
int files_inspect(struct machine *m, value path, value *results);
int files_read_link(struct machine *m, value path, value *target);

/* encoding.c. Makes a file's bytes UTF-8 with LF line ends. If they are no text, it says why in the
 * stream's `bad_text` and `bad_line`. */
int encoding_normalise(struct stream *stream, value bytes, value *text);

/* network.c */
int network_open(struct stream *stream, value host, int64_t port, bool listens);
int network_accept(struct stream *listener, value *accepted);
int network_shut_writing(const struct stream *stream);

/* children.c. A command is `count` words, each ended by a zero byte. */
int children_start(struct stream *child, value command, int64_t count, value *pipes);
int children_wait(struct stream *child, value *status);
int children_signal(struct stream *child, int64_t number);

#endif
