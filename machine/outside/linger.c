#include "machine/outside/linger.h"

#include "machine/core/machine.h"
#include "machine/outside/children.h"
#include "machine/outside/outside.h"

#include <errno.h>

enum {
    PATIENCE_MS = 3000, /* for a peer that takes nothing */
    LIMIT_MS = 30000,   /* for any peer */
    ROUND_MS = 10,      /* between looks at the peers, once the program has ended */
    DRAIN_BYTES = 1 << 14,
    DRAIN_READS = 64, /* at a time, so that a peer that never stops holds nobody up */
};

size_t linger_undelivered(const struct stream *stream) {
    const struct system *system = system_of(stream);
    return system->sockets->undelivered(system, stream->watch.descriptor);
}

enum peer { PEER_QUIET, PEER_SENDING, PEER_GONE };

static enum peer drain(const struct stream *stream) {
    const struct system *system = system_of(stream);
    char unwanted[DRAIN_BYTES];
    for (int reads = 0; reads < DRAIN_READS; reads++) {
        size_t got;
        int error = system->read(system, stream->watch.descriptor, unwanted, sizeof unwanted, &got);
        if (error == EAGAIN)
            return reads ? PEER_SENDING : PEER_QUIET;
        if (error || !got)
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
    stream->due_ms = system_milliseconds(system_of(stream)) + PATIENCE_MS;
    ring_append(&stream->m->outside->streams.lingering, &stream->timed);
}

static bool is_lingering(const struct stream *stream) {
    return stream->kind == STREAM_LINGERING && stream->watch.descriptor >= 0;
}

/* Returns false if there is no need, as it is no connection or no more input can come. */
static bool start_lingering(struct stream *stream) {
    if (stream->kind != STREAM_SOCKET || stream->watch.descriptor < 0 || stream->input.ended)
        return false;
    system_of(stream)->sockets->shut_writing(system_of(stream), stream->watch.descriptor);
    input_free(&stream->m->heap, &stream->input);
    stream->kind = STREAM_LINGERING;
    stream->closed = true;
    stream->limit_ms = system_milliseconds(system_of(stream)) + LIMIT_MS;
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
        if (linger_undelivered(stream) && system_milliseconds(system_of(stream)) < stream->limit_ms)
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

void linger_close_all(const struct system *system, struct streams *streams) {
    RING_EACH (link, &streams->all) {
        struct stream *stream = OWNER_OF(link, struct stream, link);
        stream->handle = NULL;
        if (!is_lingering(stream) && !start_lingering(stream))
            stream_release(stream);
    }
    int64_t started = system_milliseconds(system), progressed = started;
    size_t left = close_delivered(streams);
    while (ring_first(&streams->lingering) &&
           system_milliseconds(system) < progressed + PATIENCE_MS &&
           system_milliseconds(system) < started + LIMIT_MS) {
        size_t before = left;
        system_sleep(system, ROUND_MS);
        left = close_delivered(streams);
        if (left < before)
            progressed = system_milliseconds(system);
    }
    RING_EACH (link, &streams->lingering)
        give_up(OWNER_OF(link, struct stream, timed));
}
