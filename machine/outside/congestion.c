#include "machine/outside/congestion.h"

#include "machine/core/machine.h"
#include "machine/outside/linger.h"
#include "machine/outside/outside.h"

enum {
    CONGESTED_BYTES = 16 << 20,
    RELIEVED_BYTES = CONGESTED_BYTES / 2,
    PATIENCE_MS = 2000, /* for a peer that takes nothing */
    OVERFLOWS_BEFORE_HOLDING = 8,
};

/* The system accepts more only when much of its buffer is free, so `sent` alone would make a slow
 * peer look stalled. */
static uint64_t taken_by_peer(const struct stream *stream) {
    return stream->sent - linger_undelivered(stream);
}

static void look_again_later(struct stream *stream) {
    stream->taken = taken_by_peer(stream);
    stream->due_ms = system_milliseconds(system_of(stream)) + PATIENCE_MS;
    ring_append(&stream->m->outside->streams.congested, &stream->timed);
}

/* The processes of one turn can be held back only together. So the first few overflows part them,
 * and those that do not write escape. */
void congestion_on_write(struct stream *stream) {
    struct machine *m = stream->m;
    if (stream->kind != STREAM_SOCKET || stream->closed || stream->queued <= CONGESTED_BYTES)
        return;
    if (!stream->overflows)
        look_again_later(stream);
    if (++stream->overflows > OVERFLOWS_BEFORE_HOLDING)
        scheduler_hold(&m->scheduler, &m->outside->streams.held);
    else
        scheduler_scatter(&m->scheduler);
}

/* The writers of other congested streams go on too, until their next write. */
void congestion_on_answer(struct stream *stream) {
    if (!stream->overflows || stream->queued > RELIEVED_BYTES)
        return;
    stream->overflows = 0;
    if (!stream->closed) /* or else it has left the list, and may linger in another */
        ring_remove(&stream->timed);
    scheduler_release(&stream->m->scheduler, &stream->m->outside->streams.held);
}

struct stream *congestion_find_stalled(struct streams *streams) {
    struct stream *stream;
    while ((stream = streams_first_due(&streams->congested)) &&
           taken_by_peer(stream) != stream->taken)
        look_again_later(stream);
    return stream;
}
