/* Files and sockets. The program holds a handle on the heap; the stream behind it is closed when
 * the program says so, or drops the handle. */
#ifndef MACHINE_OUTSIDE_STREAM_H
#define MACHINE_OUTSIDE_STREAM_H

#include "machine/core/machine.h"
#include "machine/outside/input.h"
#include "machine/outside/loop.h"

enum stream_kind {
    STREAM_DISK,        /* a file that never makes us wait, or one that is not open yet */
    STREAM_PIPE,        /* a FIFO or a device */
    STREAM_UNCONNECTED, /* a socket whose host has not been looked up */
    STREAM_LOOKING_UP,  /* its descriptor is that of a look-up */
    STREAM_CONNECTING,  /* its `input` holds the addresses that are left to try */
    STREAM_LISTENER,
    STREAM_SOCKET,
    STREAM_LINGERING, /* closed for the program, but still delivering; see linger.h */
    STREAM_CHILD,     /* another program; see children.c */
    STREAM_ORPHAN,    /* one that is closed for the program, but still runs; see children.h */
};

struct stream {
    struct machine *m;
    struct handle *handle; /* NULL once it has been collected */
    struct ring link;      /* in the list of all streams */
    enum stream_kind kind;
    struct watch watch; /* its descriptor is -1 before the stream is open and after */
    bool closed;
    value owner;            /* its site, in an observed run */
    bool moved;             /* to another site; see moving.h */
    bool closing, aborting; /* the program has asked for that, so later requests must not pass */
    bool drained;     /* the last read took all there was, so another would find nothing yet */
    unsigned blocked; /* WATCH_READ, WATCH_WRITE: the first request of that queue is waiting */
    size_t errands;   /* how often it is on an agenda */
    struct input input;
    size_t written;          /* of the writes that are queued */
    size_t queued;           /* bytes in all the writes */
    uint64_t sent;           /* bytes that the system has taken */
    uint64_t taken;          /* of those, what a congested stream's peer had at the last look */
    size_t overflows;        /* writes since it became congested; 0 if it is not */
    int error;               /* of the last address tried */
    const char *why_no_host; /* or NULL, if there simply is none */
    struct ring timed;       /* in the list of those that retry, linger, are congested or orphans */
    int64_t due_ms;          /* its next turn in that list, by system_milliseconds */
    int64_t limit_ms;        /* the end of its lingering */
    int64_t deadline;        /* by timers_now, or 0; see deadline.h */
    struct timer *alarm;     /* for the deadline, while it runs */
    int pid, status;         /* of a child; `pid` is 0 once the status is known */
    const char *bad_text;    /* why a file is not text, */
    size_t bad_line;         /* and where */
};

/* A queue of streams to attend to; see requests.c. */
struct agenda {
    VECTOR(struct errand) errands;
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
    size_t moved;            /* bytes read and written, for sharing out turns */
    size_t open, reclaim_at; /* descriptors; so many call for a look for dropped handles */
    bool starves;            /* no request is served until other sites have closed what they can */
    unsigned shortages;      /* that the request at the front has waited through */
};

/* What an attempt at a request comes to: 0, EAGAIN for "not yet", an errno, or one of these. */
enum {
    STREAM_CLOSED = -1,
    STREAM_NO_HOST = -2, /* `why_no_host` says why */
    STREAM_LONG_LINE = -3,
    STREAM_NOT_READING = -4,
    STREAM_NO_SOCKETS = -5,
    STREAM_UNFINISHED = -6, /* it has done a piece, and others are to have a turn before the next */
    STREAM_LATE = -7,
    STREAM_CUT_SHORT = -8,
    STREAM_NO_CHILDREN = -9,
    STREAM_NOT_TEXT = -10, /* `bad_text` says why */
};

static inline const struct system *system_of(const struct stream *stream) {
    return stream->m->options.system;
}

static inline struct stream *stream_of(value handle) {
    return ((struct handle *)cell_of(handle))->stream;
}

/* The same, for a handle that the program is using: that fails if it has moved. */
struct stream *stream_in_use(struct machine *m, value handle);

struct stream *stream_new(struct machine *m, enum stream_kind kind);

/* Replaces the stream's descriptor, closing any that it had; -1 is none. Returns 0 or an errno. */
int stream_adopt(struct stream *stream, int descriptor);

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

#endif
