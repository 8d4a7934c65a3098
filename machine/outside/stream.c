#include "machine/outside/stream.h"

#include "machine/core/machine.h"
#include "machine/memory/text.h"
#include "machine/outside/children.h"
#include "machine/outside/outside.h"
#include "machine/primitives/primitives.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

struct stream *stream_in_use(struct machine *m, value handle) {
    if (stream_of(handle)->moved)
        machine_fail(m, m->pc, "this handle has moved to another site");
    return stream_of(handle);
}

struct stream *stream_new(struct machine *m, enum stream_kind kind) {
    struct stream *stream = memory_allocate(1, sizeof *stream);
    *stream = (struct stream){.m = m, .kind = kind, .watch.descriptor = -1};
    ring_append(&m->outside->streams.all, &stream->link);
    heap_charge(&m->heap, (ptrdiff_t)sizeof *stream);
    struct handle *handle = heap_allocate_fixed(&m->heap, CELL_HANDLE, WORDS_FOR(sizeof *handle));
    *handle = (struct handle){.header = handle->header, .stream = stream};
    stream->handle = handle;
    return stream;
}

int stream_exchange(struct stream *stream, int descriptor) {
    struct outside *o = stream->m->outside;
    int old = stream->watch.descriptor;
    loop_forget(&o->loop, &stream->watch);
    o->streams.open += (size_t)(descriptor >= 0) - (size_t)(old >= 0);
    stream->watch.descriptor = descriptor;
    return old;
}

int stream_adopt(struct stream *stream, int descriptor) {
    int old = stream_exchange(stream, descriptor);
    return old >= 0 ? system_of(stream)->close(system_of(stream), old) : 0;
}

int stream_shut(struct stream *stream) {
    input_free(&stream->m->heap, &stream->input);
    ring_remove(&stream->timed);
    stream->closed = true;
    return stream_adopt(stream, -1);
}

void stream_release(struct stream *stream) {
    stream_shut(stream);
    if (!stream->handle) {
        ring_remove(&stream->link);
        heap_charge(&stream->m->heap, -(ptrdiff_t)sizeof *stream);
        memory_free(stream);
    }
}

/* strerror may share one buffer among threads, and strerror_r comes in two forms. */
static value system_problem(struct machine *m, int error) {
    char text[256] = "Unknown error";
    __auto_type result = strerror_r(error, text, sizeof text);
    return text_of(&m->heap, _Generic(result, int : text, default : result));
}

static value encoding_problem(struct machine *m, const struct stream *stream) {
    char text[256];
    snprintf(text, sizeof text,
             "The encoding is neither UTF-8 nor UTF-16: line %zu has %s; save the file as UTF-8",
             stream->bad_line, stream->bad_text);
    return text_of(&m->heap, text);
}

value stream_problem(struct machine *m, const struct stream *stream, int error) {
    static const char *const own[] = {
        [0] = "",
        [-STREAM_CLOSED] = "The stream is closed",
        [-STREAM_NO_HOST] = "No such host",
        [-STREAM_LONG_LINE] = "The line is longer than 1 MiB",
        [-STREAM_NOT_READING] = "The peer is not reading",
        [-STREAM_LATE] = "The deadline has passed",
        [-STREAM_CUT_SHORT] = "The stream ends before that many bytes",
        [-STREAM_LOCKED] = "The file is locked already",
    };
    if (error == STREAM_NOT_TEXT)
        return encoding_problem(m, stream);
    if (error == STREAM_NO_HOST && stream->why_no_host)
        return text_of(&m->heap, stream->why_no_host);
    if (error == STREAM_NO_SOCKETS)
        return text_of(&m->heap, m->options.system->why_no_sockets);
    if (error == STREAM_NO_CHILDREN)
        return text_of(&m->heap, m->options.system->why_no_children);
    return error > 0 ? system_problem(m, error) : text_of(&m->heap, own[-error]);
}

int streams_soonest(const struct ring *list) {
    if (!ring_first(list))
        return WAIT_FOR_EVER;
    const struct stream *first = OWNER_OF(ring_first(list), struct stream, timed);
    int64_t left = first->due_ms - system_milliseconds(system_of(first));
    return left < 0 ? 0 : (int)left;
}

struct stream *streams_first_due(const struct ring *list) {
    return streams_soonest(list) == 0 ? OWNER_OF(ring_first(list), struct stream, timed) : NULL;
}

/* ---- Deadlines. */

static void stop_alarm(struct stream *stream) {
    if (stream->alarm)
        timer_stop(stream->m, stream->alarm);
    stream->alarm = NULL;
}

void deadline_review(struct stream *stream) {
    if (!stream->deadline || !stream->blocked || stream->kind == STREAM_SYNCING) {
        stop_alarm(stream);
    } else if (!stream->alarm) {
        stream->alarm = cell_of(primitive_timer_new(stream->m, NULL));
        timer_start(stream->m, stream->alarm, stream->deadline, value_of_cell(stream->handle));
    }
}

static value set_deadline(struct stream *stream, int64_t deadline) {
    stop_alarm(stream);
    stream->deadline = deadline;
    deadline_review(stream);
    return 0;
}

value primitive_stream_deadline(struct machine *m, const value *arguments) {
    return set_deadline(stream_in_use(m, arguments[0]), timers_after(m, integer_of(arguments[1])));
}

value primitive_stream_no_deadline(struct machine *m, const value *arguments) {
    return set_deadline(stream_in_use(m, arguments[0]), 0);
}

/* ---- Lingering. */

enum {
    PATIENCE_MS = 3000, /* for a peer that takes nothing */
    LIMIT_MS = 30000,   /* for any peer */
    ROUND_MS = 10,      /* between looks at the peers, once the program has ended */
    DRAIN_BYTES = 1 << 14,
    DRAIN_READS = 64, /* at a time, so that a peer that never stops holds nobody up */
};

/* How many written bytes the peer has yet to acknowledge. */
static size_t linger_undelivered(const struct stream *stream) {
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

static void linger_longer(struct stream *stream) {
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
    linger_longer(stream);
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
            linger_longer(stream);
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

/* ---- Congestion. */

enum {
    CONGESTED_BYTES = 16 << 20,
    RELIEVED_BYTES = CONGESTED_BYTES / 2,
    STALL_MS = 2000, /* for a peer that takes nothing */
    OVERFLOWS_BEFORE_HOLDING = 8,
};

/* The system accepts more only when much of its buffer is free, so `sent` alone would make a slow
 * peer look stalled. */
static uint64_t taken_by_peer(const struct stream *stream) {
    return stream->sent - linger_undelivered(stream);
}

static void look_again_later(struct stream *stream) {
    stream->taken = taken_by_peer(stream);
    stream->due_ms = system_milliseconds(system_of(stream)) + STALL_MS;
    ring_append(&stream->m->outside->streams.congested, &stream->timed);
}

/* The scheduler can hold back only all the processes of a turn together. So the first few overflows
 * give each process a turn of its own, and those that do not write are never held. */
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

/* All held writers go on, those of other congested streams too, until their next write. */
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

/* ---- Moving to another site. */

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
                                  s->status,
                                  s->sync_error,
                                  s->is_lock};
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
    s->sync_error = moving->sync_error;
    s->is_lock = moving->is_lock;
    s->input.ended = moving->ended;
    if (unread.length)
        input_add(&s->m->heap, &s->input, unread.bytes, unread.length);
}
