#include "machine/outside/children.h"

#include "machine/memory/text.h"
#include "machine/outside/outside.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>

enum {
    CHILD_INPUT,
    REPORT = STANDARD_STREAMS,
    LINKS
}; /* the standard streams, and then the status */

/* A pipe, or the sockets for the status. The child's end is `far`. That is a stream too, so that
 * running out of memory cannot lose its descriptor. */
struct link {
    struct stream *near, *far;
};

static int open_link(struct link link, int number) {
    const struct system *system = system_of(link.near);
    int ends[2], near = number == CHILD_INPUT;
    int error = number == REPORT ? system->reactor->open_report(system, ends)
                                 : system->open_pipe(system, near ? WATCH_WRITE : WATCH_READ, ends);
    if (error)
        return error;
    stream_adopt(link.near, ends[near]);
    stream_adopt(link.far, ends[!near]);
    return 0;
}

static int spawn(struct stream *child, value command, int64_t count, const struct link *links) {
    const char *bytes = text_bytes(&child->m->heap, command);
    VECTOR(char *) words = {0};
    for (size_t start = 0, at = 0; at < text_length(command); at++)
        if (!bytes[at]) {
            VECTOR_PUSH(&words, (char *)bytes + start);
            start = at + 1;
        }
    bool whole = count > 0 && words.count == (uint64_t)count; /* no word holds a zero byte */
    VECTOR_PUSH(&words, NULL);
    struct launch launch = {.words = words.items, .report = links[REPORT].far->watch.descriptor};
    for (int i = 0; i < STANDARD_STREAMS; i++)
        launch.streams[i] = links[i].far->watch.descriptor;
    int error = whole ? loop_spawn(&child->m->outside->loop, &launch, &child->pid) : EINVAL;
    VECTOR_FREE(&words);
    return error;
}

int children_start(struct stream *child, value command, int64_t count, value *pipes) {
    if (!system_of(child)->reactor || !system_of(child)->reactor->spawn)
        return STREAM_NO_CHILDREN;
    struct link links[LINKS];
    int error = 0;
    for (int i = 0; i < LINKS; i++) {
        links[i].near = i == REPORT ? child : stream_new(child->m, STREAM_PIPE);
        links[i].far = stream_new(child->m, STREAM_PIPE);
        error = error ? error : open_link(links[i], i);
    }
    error = error ? error : spawn(child, command, count, links);
    for (int i = 0; i < LINKS; i++) {
        stream_shut(links[i].far);
        if (error)
            stream_adopt(links[i].near, -1);
        else if (i != REPORT)
            pipes[i] = value_of_cell(links[i].near->handle);
    }
    if (!error)
        child->kind = STREAM_CHILD;
    return error;
}

/* The status is sent as soon as the child is reaped. So until it has come, the child's number
 * cannot have gone to another process. */
static bool has_ended(struct stream *child) {
    const struct system *system = system_of(child);
    if (child->pid && !system->read(system, child->watch.descriptor, &child->status,
                                    sizeof child->status, &(size_t){0})) {
        child->pid = 0;
        stream_adopt(child, -1);
    }
    return !child->pid;
}

int children_wait(struct stream *child, value *status) {
    if (child->kind != STREAM_CHILD)
        return ECHILD;
    if (!has_ended(child))
        return EAGAIN;
    *status = value_of_integer(child->status);
    return 0;
}

/* This leaves the status unread, since a wait may be watching the descriptor. */
static bool is_running(const struct system *system, int pid, int report) {
    return pid && report >= 0 && !system_is_ready(system, report, WATCH_READ, 0);
}

int children_signal(struct stream *child, int64_t number) {
    const struct system *system = system_of(child);
    if (child->kind != STREAM_CHILD)
        return ECHILD;
    if (number < 0 || number > INT_MAX)
        return EINVAL;
    if (!is_running(system, child->pid, child->watch.descriptor))
        return 0;
    return system->reactor->signal(system, child->pid, (int)number);
}

static void on_orphan_end(struct watch *watch, unsigned events) {
    (void)events;
    stream_release(OWNER_OF(watch, struct stream, watch));
}

bool children_keep(struct stream *stream) {
    struct machine *m = stream->m;
    if (!m->secondary || !is_running(m->options.system, stream->pid, stream->watch.descriptor))
        return false;
    stream->kind = STREAM_ORPHAN;
    stream->closed = stream->watch.background = true;
    stream->watch.on_ready = on_orphan_end;
    ring_append(&m->outside->streams.orphans, &stream->timed);
    loop_watch(&m->outside->loop, &stream->watch, WATCH_READ);
    return true;
}

void children_terminate(const struct system *system, int pid, int report) {
    if (is_running(system, pid, report))
        system->reactor->signal(system, pid, SIGTERM);
}

void children_terminate_all(struct machine *m) {
    if (!m->outside)
        return;
    RING_EACH (link, &m->outside->streams.all) {
        struct stream *stream = OWNER_OF(link, struct stream, link);
        children_terminate(m->options.system, stream->pid, stream->watch.descriptor);
        if (stream->pid)
            stream_release(stream);
    }
}
