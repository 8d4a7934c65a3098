#include "machine/outside/moving.h"

#include "machine/outside/congestion.h"
#include "machine/outside/deadline.h"
#include "machine/outside/outside.h"

/* A connection that lingers, or an orphan, is closed for the program, and finishes where it is. */
static bool stays(const struct stream *stream) {
    return stream->kind == STREAM_LINGERING || stream->kind == STREAM_ORPHAN;
}

struct moving_stream stream_describe(const struct stream *s) {
    return (struct moving_stream){stays(s) ? STREAM_SOCKET : s->kind,
                                  s->moved,
                                  s->closed,
                                  s->closing,
                                  s->aborting,
                                  s->input.ended,
                                  s->written,
                                  s->queued,
                                  s->sent,
                                  s->deadline,
                                  stays(s) ? 0 : s->pid,
                                  s->status};
}

struct piece stream_unread(const struct stream *stream) {
    size_t left = input_left(&stream->input);
    return (struct piece){left ? stream->input.buffer.bytes + stream->input.taken : "", left};
}

static void forget_requests(struct streams *streams, struct queue *queue) {
    for (const struct cell *request = queue->first; request; request = request->next)
        streams->requests--;
    *queue = (struct queue){0};
}

int stream_leave(struct stream *stream) {
    struct outside *o = stream->m->outside;
    int descriptor = stream->watch.descriptor;
    forget_requests(&o->streams, &stream->handle->reads);
    forget_requests(&o->streams, &stream->handle->writes);
    stream->moved = true;
    stream->queued = stream->written = stream->blocked = 0;
    congestion_on_answer(stream);
    deadline_review(stream);
    if (stays(stream))
        return -1;
    loop_forget(&o->loop, &stream->watch);
    o->streams.open -= descriptor >= 0;
    stream->watch.descriptor = -1;
    stream_shut(stream);
    return descriptor;
}

void stream_arrive(struct stream *s, const struct moving_stream *moving, struct piece unread) {
    s->kind = moving->kind;
    s->moved = moving->moved;
    s->closed = moving->closed;
    s->closing = moving->closing;
    s->written = moving->written;
    s->queued = moving->queued;
    s->sent = moving->sent;
    s->deadline = moving->deadline;
    s->pid = moving->pid;
    s->status = moving->status;
    s->input.ended = moving->ended;
    if (unread.length)
        input_add(&s->m->heap, &s->input, unread.bytes, unread.length);
}
