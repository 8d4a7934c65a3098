/* Files, sockets and child processes. The program holds a handle on the heap; the stream behind it
 * is closed when the program says so, or drops the handle.
 *
 *     on the heap                        outside it
 *     handle  <----------------------->  stream
 *       reads:  request -> request         watch: the descriptor, and what it is awaited for
 *       writes: request                    input: bytes that have been read, and not yet taken
 *
 * A socket goes through these kinds, of which it may skip the second and the last:
 *
 *     UNCONNECTED -> LOOKING_UP -> CONNECTING -> SOCKET -> LINGERING
 *                                             -> LISTENER
 *
 * This file has a stream's life. requests.h says when a request is served, and attempts.h how. */
#ifndef MACHINE_OUTSIDE_STREAM_H
#define MACHINE_OUTSIDE_STREAM_H

#include "machine/core/machine.h"
#include "machine/outside/input.h"
#include "machine/outside/loop.h"
#include "machine/outside/timer.h"

enum stream_kind {
    STREAM_DISK,        /* a file that never makes us wait, or one that is not open yet */
    STREAM_SYNCING,     /* such a file, whose descriptor is that of a sync for the while */
    STREAM_PIPE,        /* a FIFO or a device */
    STREAM_UNCONNECTED, /* a socket whose host has not been looked up */
    STREAM_LOOKING_UP,  /* its descriptor is that of a look-up */
    STREAM_CONNECTING,  /* its `input` holds the addresses that are left to try */
    STREAM_LISTENER,
    STREAM_SOCKET,
    STREAM_LINGERING, /* closed for the program, but still delivering */
    STREAM_SIGNALS,   /* signals to this program; only its one request holds it */
    STREAM_CHILD,     /* another program; see children.h */
    STREAM_ORPHAN,    /* one that is closed for the program, but still runs; see children.h */
};

struct stream {
    struct machine *m;
    struct handle *handle; /* NULL once it has been collected */
    struct ring link;      /* in the list of all streams */
    enum stream_kind kind;
    struct watch watch; /* its descriptor is -1 before the stream is open and after */
    bool closed;
    bool moved;             /* to another site */
    bool is_lock;           /* so it is kept open even if the program drops its handle */
    bool closing, aborting; /* the program has asked for that, so later requests must not pass */
    bool drained;     /* the last read took all there was, so another would find nothing yet */
    unsigned blocked; /* WATCH_READ, WATCH_WRITE: the first request of that queue is waiting */
    size_t tasks;     /* that agendas have for it */
    struct input input;
    size_t written;          /* bytes of the queued writes that have gone already */
    size_t queued;           /* bytes in all the queued writes */
    uint64_t sent;           /* bytes that the system has taken */
    uint64_t taken;          /* of those, what a congested stream's peer had at the last look */
    size_t overflows;        /* writes since it became congested; 0 if it is not */
    int error;               /* of the last address tried */
    int sync_error;          /* of a sync or a post; no later sync can vouch for the file */
    const char *why_no_host; /* or NULL, if there simply is none */
    struct ring timed;       /* in the list of those that retry, linger, are congested or orphans */
    int64_t due_ms;          /* its next turn in that list, by system_milliseconds */
    int64_t limit_ms;        /* the end of its lingering */
    int64_t deadline;        /* by timers_now, or 0 */
    struct timer *alarm;     /* for the deadline, while it runs */
    int pid, status;         /* of a child; `pid` is 0 once the status is known */
    const char *bad_text;    /* why a file is not text, */
    size_t bad_line;         /* and where */
};

/* A queue of streams to attend to. Its first so many tasks are `done`; see requests.c. */
struct agenda {
    VECTOR(struct task) tasks;
    size_t done;
};

/* All the streams of a machine. A zeroed struct has none. */
struct streams {
    struct ring all;
    struct ring retrying, lingering, congested; /* each in order of `due_ms` */
    struct ring orphans;
    struct queue held; /* processes that wrote to congested streams; a root */
    struct agenda disk, others;
    struct stream *spare;    /* for the next connection that is accepted */
    size_t requests;         /* that have not been answered */
    size_t signal_requests;  /* those of them that await a signal, and keep no program alive */
    size_t moved;            /* bytes read and written, for sharing out turns */
    size_t open, reclaim_at; /* descriptors; so many call for a collection of handles */
    bool starves;            /* no request is served until other sites have closed what they can */
    unsigned shortages;      /* of descriptors, that the first request has waited through */
};

/* What an attempt at a request comes to: 0, EAGAIN for "not yet", an errno, or one of these. */
enum {
    STREAM_CLOSED = -1,
    STREAM_NO_HOST = -2, /* `why_no_host` may say why */
    STREAM_LONG_LINE = -3,
    STREAM_NOT_READING = -4,
    STREAM_NO_SOCKETS = -5,
    STREAM_UNFINISHED = -6, /* it has done a piece, and others are to have a turn before the next */
    STREAM_LATE = -7,
    STREAM_CUT_SHORT = -8,
    STREAM_NO_CHILDREN = -9,
    STREAM_NOT_TEXT = -10, /* `bad_text` says why */
    STREAM_LOCKED = -11,
};

static inline const struct system *system_of(const struct stream *stream) {
    return stream->m->options.system;
}

static inline struct stream *stream_of(value handle) {
    return ((struct handle *)cell_of(handle))->stream;
}

/* The same, for a handle that the program is using: that fails if it has moved. */
struct stream *stream_in_use(struct machine *m, value handle);

/* Makes a stream with no descriptor, and its handle. */
struct stream *stream_new(struct machine *m, enum stream_kind kind);

/* Replaces the stream's descriptor, closing any that it had; -1 is none. Returns 0 or an errno. */
int stream_adopt(struct stream *stream, int descriptor);

/* The same, but it returns the old one, still open. */
int stream_exchange(struct stream *stream, int descriptor);

/* Closes it at once. Returns 0 or an errno. */
int stream_shut(struct stream *stream);

/* Closes it, and frees it if the program has dropped its handle. */
void stream_release(struct stream *stream);

/* What the program is told of an attempt's outcome: an empty string for 0. */
value stream_problem(struct machine *m, const struct stream *stream, int error);

/* Milliseconds until the first stream of a timed list is due, or WAIT_FOR_EVER. */
int streams_soonest(const struct ring *list);

/* The first stream of a timed list, if it is due. */
struct stream *streams_first_due(const struct ring *list);

/* ---- Deadlines. After a handle's deadline its reads and writes fail. A timer runs for it only
 * while a request waits, so a deadline alone does not keep the program alive. */

static inline bool deadline_has_passed(const struct stream *stream) {
    return stream->deadline && timers_now(stream->m) >= stream->deadline;
}

/* Call this when a request starts or stops waiting. */
void deadline_review(struct stream *stream);

/* ---- Lingering. If a socket is closed with input unread, or input arrives later, the system
 * resets the connection and drops what it has not delivered. So a connection is only shut for
 * writing at first, and its input is thrown away until the peer closes too, or has had time
 * enough. */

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

/* ---- Congestion. A socket is congested when writes pile up because the writer does not wait for
 * their answers. Its writers are then held back, so that the pile stays bounded, and its peer is
 * watched. */

/* Call this before a write joins the queue. */
void congestion_on_write(struct stream *stream);

/* Call this between turns, after a write has left the queue. */
void congestion_on_answer(struct stream *stream);

/* A congested stream whose peer has stopped taking bytes, or NULL. The caller must shut it. */
struct stream *congestion_find_stalled(struct streams *streams);

/* ---- Moving to another site. The stream that stays behind is marked as `moved`, and using that is
 * an error. If it is sent on in its turn, it arrives marked. */

/* A stream's state, less its descriptor, its unread input and its requests. */
struct moving_stream {
    enum stream_kind kind;
    bool moved, closed, closing, aborting, ended;
    size_t written, queued;
    uint64_t sent;
    int64_t deadline;
    int pid, status, sync_error;
    bool is_lock;
};

struct moving_stream stream_describe(const struct stream *stream);
struct piece stream_unread(const struct stream *stream);

/* Marks it as moved, and empties its queues. Returns its descriptor, which is now the caller's, or
 * -1. */
int stream_leave(struct stream *stream);

/* Fills in a new stream that has its descriptor. Its requests go to requests_submit. */
void stream_arrive(struct stream *stream, const struct moving_stream *moving, struct piece unread);

#endif
