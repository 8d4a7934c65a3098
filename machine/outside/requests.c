/* Each handle has two queues of requests: reads and accepts in one, and opening, writing and
 * closing in the other. A request that has to wait holds up only the rest of its queue.
 *
 * Each request also puts a task on an agenda, so that requests get their first attempts in the
 * order they were made, whatever their queue or handle. Regular files have an agenda of their own,
 * on which a long read or write keeps its place from piece to piece. So what a program does to
 * files happens in order, and sockets need not wait for it. Only what is queued behind a sync of
 * its own handle is passed by later requests.
 *
 * A read of what has arrived already touches nothing outside, so it is answered on the spot. */
#include "machine/outside/requests.h"

#include "machine/core/request.h"
#include "machine/memory/text.h"
#include "machine/outside/attempts.h"
#include "machine/outside/children.h"
#include "machine/outside/outside.h"
#include "machine/outside/stream.h"
#include "machine/primitives/primitives.h"

#include <errno.h>
#include <string.h>

enum {
    REQUEST_BYTES = 64, /* what a write counts for beyond its text */
    MAX_ARGUMENTS = 4,
    MIN_RECLAIM = 64,
    RETRY_MS = 10, /* nothing announces a FIFO's reader, so its writer keeps trying */
};

enum task_kind {
    TASK_FIRST,  /* attempt one request, unless its queue is blocked */
    TASK_RESUME, /* attempt those that were held up, until one has to wait */
    TASK_ABORT,
};

struct task {
    struct stream *stream;
    enum task_kind kind;
    unsigned side; /* which queue: WATCH_READ or WATCH_WRITE */
};

static struct queue *queue_of(const struct stream *stream, unsigned side) {
    return side == WATCH_READ ? &stream->handle->reads : &stream->handle->writes;
}

static void add_task(struct stream *stream, enum task_kind kind, unsigned side) {
    struct streams *streams = &stream->m->outside->streams;
    bool is_file = stream->kind == STREAM_DISK || stream->kind == STREAM_SYNCING;
    struct agenda *agenda = is_file ? &streams->disk : &streams->others;
    VECTOR_PUSH(&agenda->tasks, {stream, kind, side});
    stream->tasks++;
    stream->m->scheduler.world.has_requests = true;
}

/* Whether its descriptor stands for work of the system's, and is readable once that is done. */
static bool awaits_job(const struct stream *stream) {
    return stream->kind == STREAM_LOOKING_UP || stream->kind == STREAM_SYNCING;
}

static void watch_blocked(struct stream *stream) {
    unsigned events = awaits_job(stream) && stream->blocked ? WATCH_READ : stream->blocked;
    if (!stream->closed && stream->watch.descriptor >= 0)
        loop_watch(&stream->m->outside->loop, &stream->watch, events);
    deadline_review(stream);
}

static void unblock(struct stream *stream, unsigned sides) {
    for (unsigned side = WATCH_WRITE; side >= WATCH_READ; side /= 2)
        if (stream->blocked & sides & side)
            add_task(stream, TASK_RESUME, side);
    stream->blocked &= ~sides;
    watch_blocked(stream);
}

static void on_ready(struct watch *watch, unsigned events) {
    struct stream *stream = OWNER_OF(watch, struct stream, watch);
    if (events & WATCH_READ)
        stream->drained = false;
    unblock(stream, awaits_job(stream) ? WATCH_READ | WATCH_WRITE : events);
}

static void block(struct stream *stream, unsigned side) {
    if (stream->kind == STREAM_DISK) /* it can make its user wait after all */
        stream->kind = STREAM_PIPE;
    stream->blocked |= side;
    stream->watch.on_ready = on_ready;
    watch_blocked(stream);
    if (stream->watch.descriptor < 0) {
        stream->due_ms = system_milliseconds(system_of(stream)) + RETRY_MS;
        ring_append(&stream->m->outside->streams.retrying, &stream->timed);
    }
}

void requests_wake(struct stream *stream) {
    unblock(stream, WATCH_READ | WATCH_WRITE);
}

void requests_retry(struct streams *streams) {
    for (struct stream *stream; (stream = streams_first_due(&streams->retrying));) {
        ring_remove(&stream->timed);
        unblock(stream, WATCH_READ | WATCH_WRITE);
    }
}

static void abort_stream(struct stream *stream) {
    if (!stream->closed && !children_keep(stream))
        stream_shut(stream);
    unblock(stream, WATCH_READ | WATCH_WRITE);
}

static int close_stream(struct stream *stream) {
    int error = linger_close(stream);
    unblock(stream, WATCH_READ);
    return error;
}

/* Whether it is a write that has gone out together with an earlier one. */
static bool has_gone(const struct stream *stream, const struct request *request) {
    return stream->written && request_kind(request) == PRIMITIVE_stream_write &&
           stream->written >= text_length(request->arguments[TEXT]);
}

static int attempt(struct stream *stream, struct request *request, value *results) {
    if (has_gone(stream, request))
        return 0;
    if (request_kind(request) == PRIMITIVE_stream_close)
        return stream->closed ? 0 : close_stream(stream);
    return stream->closed ? STREAM_CLOSED : attempt_request(stream, request, results);
}

/* `fields` holds the attempt's results, and has room for the problem that ends every reply. */
static void answer(struct stream *stream, const struct request *request, value *fields, int error) {
    struct machine *m = stream->m;
    size_t count = 0;
    if (error && primitive_has(request_kind(request), TRAIT_MAKES_STREAM))
        stream_shut(stream);
    if (request_kind(request) == PRIMITIVE_stream_write) {
        size_t length = text_length(request->arguments[TEXT]);
        stream->queued -= REQUEST_BYTES + length;
        stream->written = error ? 0 : stream->written - length;
        if (request->reply == VALUE_FALSE && !stream->sync_error)
            stream->sync_error = error; /* nobody else will hear of it */
        congestion_on_answer(stream);
    } else {
        count = attempt_complete(stream, request, fields);
        input_trim(&m->heap, &stream->input);
    }
    m->outside->streams.requests--;
    m->outside->streams.signal_requests -= stream->kind == STREAM_SIGNALS;
    if (request->reply == VALUE_FALSE) /* stream_post wants no reply */
        return;
    fields[count++] = stream_problem(m, stream, error);
    channel_reply(m, request->reply, fields, count);
}

static bool lacks_descriptors(int error) {
    return error == EMFILE || error == ENFILE;
}

/* Returns EAGAIN or STREAM_UNFINISHED, or anything else once the request has been answered. */
static int serve_first(struct stream *stream, unsigned side) {
    struct machine *m = stream->m;
    struct streams *streams = &m->outside->streams;
    struct queue *queue = queue_of(stream, side);
    value results[MAX_RESULTS + 1] = {0};
    request_front(m, queue); /* to blame, if the heap has outgrown its limit */
    bool crowded = streams->open > streams->reclaim_at + MIN_RECLAIM;
    if (crowded || heap_is_due(&m->heap))
        heap_collect(&m->heap, crowded);
    int error = attempt(stream, request_front(m, queue), results);
    if (lacks_descriptors(error)) {
        heap_collect(&m->heap, true);
        linger_make_room(streams);
        loop_tidy(&m->outside->loop);
        error = attempt(stream, request_front(m, queue), results);
    }
    if (lacks_descriptors(error) && m->far && m->far->await_descriptors(m, streams->shortages++)) {
        streams->starves = true;
        return STREAM_UNFINISHED;
    }
    if (error != STREAM_UNFINISHED)
        streams->shortages = 0;
    if (error == STREAM_UNFINISHED && stream->kind != STREAM_DISK)
        error = EAGAIN; /* the next wait reports it again, along with everything else */
    if (error == EAGAIN)
        block(stream, side);
    else if (error != STREAM_UNFINISHED)
        answer(stream, queue_take(queue), results, error);
    return error;
}

/* Returns false if it is to be continued. */
static bool run_task(struct task task) {
    struct stream *stream = task.stream;
    if (task.kind == TASK_ABORT) {
        abort_stream(stream);
        return true;
    }
    while (queue_of(stream, task.side)->first && !(stream->blocked & task.side)) {
        if (serve_first(stream, task.side) == STREAM_UNFINISHED)
            return false;
        if (task.kind == TASK_FIRST)
            break;
    }
    return true;
}

/* The tasks that are done are cleared away once they are the larger part of the agenda. */
static void run_next(struct agenda *agenda) {
    struct task task = agenda->tasks.items[agenda->done];
    if (!run_task(task))
        return;
    task.stream->tasks--;
    size_t left = agenda->tasks.count - ++agenda->done;
    if (left < agenda->done) {
        memcpy(agenda->tasks.items, agenda->tasks.items + agenda->done, left * sizeof task);
        agenda->tasks.count = left;
        agenda->done = 0;
    }
}

void requests_serve(struct machine *m) {
    struct streams *streams = &m->outside->streams;
    streams->moved = 0;
    while (streams->disk.tasks.count && streams->moved < ATTEMPT_BYTES && !streams->starves)
        run_next(&streams->disk);
    while (streams->others.tasks.count && !streams->starves)
        run_next(&streams->others);
}

/* Once a write has been refused, the stream has a gap, so it is closed. */
void requests_refuse_stalled(struct streams *streams) {
    for (struct stream *stream; (stream = congestion_find_stalled(streams));) {
        answer(stream, queue_take(queue_of(stream, WATCH_WRITE)), (value[MAX_RESULTS + 1]){0},
               STREAM_NOT_READING);
        abort_stream(stream);
    }
}

void requests_free(struct streams *streams) {
    VECTOR_FREE(&streams->disk.tasks);
    VECTOR_FREE(&streams->others.tasks);
}

void requests_submit(struct stream *stream, unsigned side, void *request) {
    struct machine *m = stream->m;
    heap_barrier(&m->heap, stream->handle);
    queue_push(&m->heap, queue_of(stream, side), request);
    m->outside->streams.requests++;
    add_task(stream, TASK_FIRST, side);
}

static value submit(struct stream *stream, unsigned side, struct request *request) {
    requests_submit(stream, side, request);
    return 0;
}

static struct stream *stream_for(struct machine *m, enum primitive kind, const value *arguments) {
    if (!primitive_has(kind, TRAIT_MAKES_STREAM))
        return stream_in_use(m, arguments[SUBJECT]);
    bool is_socket = kind == PRIMITIVE_tcp_listen || kind == PRIMITIVE_tcp_connect;
    return stream_new(m, is_socket ? STREAM_UNCONNECTED : STREAM_DISK);
}

/* Defines a primitive that does nothing but queue its request, on that side of its stream. */
#define REQUEST(name, side)                                                       \
    value primitive_##name(struct machine *m, const value *arguments) {           \
        struct stream *stream = stream_for(m, PRIMITIVE_##name, arguments);       \
        return submit(stream, side, request_new(m, PRIMITIVE_##name, arguments)); \
    }

REQUEST(file_open, WATCH_WRITE)
REQUEST(file_read, WATCH_READ)
REQUEST(file_write, WATCH_WRITE)
REQUEST(file_delete, WATCH_WRITE)
REQUEST(file_read_text, WATCH_READ)
REQUEST(file_rename, WATCH_WRITE)
REQUEST(file_inspect, WATCH_READ)
REQUEST(file_read_link, WATCH_READ)
REQUEST(file_truncate, WATCH_WRITE)
REQUEST(file_lock, WATCH_WRITE)
REQUEST(folder_sync, WATCH_WRITE)
REQUEST(folder_make, WATCH_WRITE)
REQUEST(folder_list, WATCH_READ)
REQUEST(child_start, WATCH_WRITE)
REQUEST(child_wait, WATCH_READ)
REQUEST(child_signal, WATCH_WRITE)
REQUEST(tcp_listen, WATCH_WRITE)
REQUEST(tcp_connect, WATCH_WRITE)
REQUEST(tcp_accept, WATCH_READ)
REQUEST(stream_read_all, WATCH_READ)
REQUEST(stream_finish, WATCH_WRITE)
REQUEST(stream_sync, WATCH_WRITE)

value primitive_signal_await(struct machine *m, const value *arguments) {
    if (!m->options.system->open_signals)
        return 0;
    struct stream *stream = stream_new(m, STREAM_SIGNALS);
    stream->watch.background = true;
    submit(stream, WATCH_READ, request_new(m, PRIMITIVE_signal_await, arguments));
    m->outside->streams.signal_requests++;
    return 0;
}

static bool may_read_at_once(const struct stream *stream) {
    return input_left(&stream->input) && !stream->handle->reads.first && !stream->closing &&
           !deadline_has_passed(stream);
}

static value request_read(struct machine *m, enum primitive kind, const value *arguments,
                          int64_t count, value reply) {
    struct stream *stream = stream_in_use(m, arguments[SUBJECT]);
    value fields[3];
    if (!may_read_at_once(stream) || !transfer_take(stream, kind, count, fields))
        return submit(stream, WATCH_READ, request_new(m, kind, arguments));
    fields[2] = value_of_cell(text_allocate(&m->heap, 0)); /* no problem */
    machine_burn(m, text_length(fields[0]));
    input_trim(&m->heap, &stream->input);
    channel_reply(m, reply, fields, COUNT_OF(fields));
    return 0;
}

value primitive_stream_read(struct machine *m, const value *arguments) {
    return request_read(m, PRIMITIVE_stream_read, arguments, 0, arguments[SUBJECT + 1]);
}

value primitive_stream_read_line(struct machine *m, const value *arguments) {
    return request_read(m, PRIMITIVE_stream_read_line, arguments, 0, arguments[SUBJECT + 1]);
}

value primitive_stream_read_exactly(struct machine *m, const value *arguments) {
    return request_read(m, PRIMITIVE_stream_read_exactly, arguments, integer_of(arguments[COUNT]),
                        arguments[COUNT + 1]);
}

value primitive_stream_close(struct machine *m, const value *arguments) {
    struct stream *stream = stream_in_use(m, arguments[SUBJECT]);
    stream->closing = true;
    return submit(stream, WATCH_WRITE, request_new(m, PRIMITIVE_stream_close, arguments));
}

value primitive_stream_write(struct machine *m, const value *arguments) {
    struct stream *stream = stream_in_use(m, arguments[SUBJECT]);
    struct request *request = request_new(m, PRIMITIVE_stream_write, arguments);
    congestion_on_write(stream);
    stream->queued += REQUEST_BYTES + text_length(arguments[TEXT]);
    return submit(stream, WATCH_WRITE, request);
}

value primitive_stream_post(struct machine *m, const value *arguments) {
    value write[MAX_ARGUMENTS] = {arguments[SUBJECT], arguments[TEXT], VALUE_FALSE};
    return primitive_stream_write(m, write);
}

/* Requests that were made before the abort still get one attempt each. */
value primitive_stream_abort(struct machine *m, const value *arguments) {
    struct stream *stream = stream_in_use(m, arguments[SUBJECT]);
    stream->closing = stream->aborting = true;
    if (requests_are_due(&m->outside->streams))
        add_task(stream, TASK_ABORT, 0);
    else
        abort_stream(stream);
    return 0;
}

value primitive_file_remove(struct machine *m, const value *arguments) {
    return stream_problem(m, NULL, files_remove(m, arguments[SUBJECT]));
}
