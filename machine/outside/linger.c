#include "machine/outside/linger.h"

#include "machine/core/machine.h"
#include "machine/outside/children.h"
#include "machine/outside/outside.h"
#include "support/clock.h"

#include <errno.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

enum {
    PATIENCE_MS = 3000, /* for a peer that takes nothing */
    LIMIT_MS = 30000,   /* for any peer */
    ROUND_MS = 10,      /* between looks at the peers, once the program has ended */
    DRAIN_BYTES = 1 << 14,
    DRAIN_READS = 64, /* at a time, so that a peer that never stops holds nobody up */
};

size_t linger_undelivered(const struct stream *stream) {
    int count = 0;
#if defined(__linux__)
    ioctl(stream->watch.descriptor, TIOCOUTQ, &count);
    count -= count > 0; /* the end of the stream counts as a byte */
#elif defined(SO_NWRITE)
    getsockopt(stream->watch.descriptor, SOL_SOCKET, SO_NWRITE, &count, &(socklen_t){sizeof count});
#elif defined(FIONWRITE)
    ioctl(stream->watch.descriptor, FIONWRITE, &count);
#else
    (void)stream, count = 1;
#endif
    return (size_t)count;
}

enum peer { PEER_QUIET, PEER_SENDING, PEER_GONE };

static enum peer drain(const struct stream *stream) {
    char unwanted[DRAIN_BYTES];
    for (int reads = 0; reads < DRAIN_READS; reads++) {
        ssize_t got = recv(stream->watch.descriptor, unwanted, sizeof unwanted, 0);
        if (got < 0 && (errno == EAGAIN || errno == EINTR))
            return reads ? PEER_SENDING : PEER_QUIET;
        if (got <= 0)
            return PEER_GONE;
    }
    return PEER_SENDING;
}

static void on_input(struct watch *watch, unsigned events) {
    (void)events;
    struct stream *stream = OWNER_OF(watch, struct stream, watch);
    if (drain(stream) == PEER_GONE)
        stream_release(stream);
}

static void give_up(struct stream *stream) {
    drain(stream);
    stream_release(stream);
}

static void look_again_later(struct stream *stream) {
    stream->due_ms = clock_milliseconds() + PATIENCE_MS;
    ring_append(&stream->m->outside->streams.lingering, &stream->timed);
}

static bool is_lingering(const struct stream *stream) {
    return stream->kind == STREAM_LINGERING && stream->watch.descriptor >= 0;
}

/* Returns false if there is no need, as it is no connection or no more input can come. */
static bool start_lingering(struct stream *stream) {
    if (stream->kind != STREAM_SOCKET || stream->watch.descriptor < 0 || stream->input.ended)
        return false;
    shutdown(stream->watch.descriptor, SHUT_WR);
    input_free(&stream->m->heap, &stream->input);
    stream->kind = STREAM_LINGERING;
    stream->closed = true;
    stream->limit_ms = clock_milliseconds() + LIMIT_MS;
    look_again_later(stream);
    return true;
}

int linger_close(struct stream *stream) {
    if (start_lingering(stream)) {
        stream->watch.background = true;
        stream->watch.on_ready = on_input;
        loop_watch(&stream->m->outside->loop, &stream->watch, WATCH_READ);
    }
    if (is_lingering(stream) || children_keep(stream))
        return 0;
    int error = stream_shut(stream);
    stream_release(stream);
    return error;
}

void linger_expire(struct streams *streams) {
    for (struct stream *stream; (stream = streams_first_due(&streams->lingering));)
        if (linger_undelivered(stream) && clock_milliseconds() < stream->limit_ms)
            look_again_later(stream);
        else
            give_up(stream);
}

void linger_close_delivered(struct streams *streams) {
    RING_EACH (link, &streams->lingering)
        if (!linger_undelivered(OWNER_OF(link, struct stream, timed)))
            give_up(OWNER_OF(link, struct stream, timed));
}

void linger_make_room(struct streams *streams) {
    size_t before = streams->open;
    linger_close_delivered(streams);
    if (streams->open == before && ring_first(&streams->lingering))
        give_up(OWNER_OF(ring_first(&streams->lingering), struct stream, timed));
}

/* Closes those whose peers have everything and are quiet. Returns the bytes left in the others. */
static size_t close_delivered(struct streams *streams) {
    size_t total = 0;
    RING_EACH (link, &streams->lingering) {
        struct stream *stream = OWNER_OF(link, struct stream, timed);
        enum peer peer = drain(stream);
        size_t left = linger_undelivered(stream);
        if (peer == PEER_GONE || (peer == PEER_QUIET && !left))
            stream_release(stream);
        else
            total += left;
    }
    return total;
}

void linger_close_all(struct streams *streams) {
    RING_EACH (link, &streams->all) {
        struct stream *stream = OWNER_OF(link, struct stream, link);
        stream->handle = NULL;
        if (!is_lingering(stream) && !start_lingering(stream))
            stream_release(stream);
    }
    int64_t started = clock_milliseconds(), progressed = started;
    size_t left = close_delivered(streams);
    while (ring_first(&streams->lingering) && clock_milliseconds() < progressed + PATIENCE_MS &&
           clock_milliseconds() < started + LIMIT_MS) {
        size_t before = left;
        poll(NULL, 0, ROUND_MS);
        left = close_delivered(streams);
        if (left < before)
            progressed = clock_milliseconds();
    }
    RING_EACH (link, &streams->lingering)
        give_up(OWNER_OF(link, struct stream, timed));
}
