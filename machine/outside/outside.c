#include "machine/outside/outside.h"

#include "machine/outside/console.h"
#include "machine/outside/requests.h"
#include "machine/outside/stream.h"
#include "machine/outside/timer.h"

static void on_input(struct watch *watch, unsigned events) {
    (void)events;
    console_serve(OWNER_OF(watch, struct outside, input)->m);
}

void outside_init(struct machine *m) {
    m->outside = memory_allocate(1, sizeof *m->outside);
    m->outside->m = m;
    m->outside->loop.system = m->options.system;
    m->outside->input = (struct watch){
        .descriptor = m->options.input_descriptor, .shared = true, .on_ready = on_input};
    heap_add_queue(&m->heap, &m->outside->streams.held);
}

void outside_serve(struct machine *m) {
    requests_serve(m);
    m->scheduler.world.has_requests = requests_are_due(&m->outside->streams);
}

bool outside_is_pending(const struct machine *m) {
    const struct outside *o = m->outside;
    return o->timers.count || o->streams.requests > o->streams.signal_requests ||
           requests_are_due(&o->streams) || m->console->requests.first || loop_is_awaited(&o->loop);
}

int outside_longest_wait(const struct machine *m) {
    const struct streams *streams = &m->outside->streams;
    if (requests_are_due(streams))
        return 0;
    int wait = loop_sooner(timers_soonest(m), streams_soonest(&streams->retrying));
    wait = loop_sooner(wait, streams_soonest(&streams->lingering));
    return loop_sooner(wait, streams_soonest(&streams->congested));
}

int outside_next_wait(const struct machine *m) {
    const struct backlog *backlog = &m->scheduler.backlog;
    return loop_sooner(console_longest_wait(m, outside_longest_wait(m)),
                       backlog->held.first ? backlog->tick_ms : WAIT_FOR_EVER);
}

bool outside_awaits_signal(const struct machine *m) {
    return m->outside->streams.signal_requests;
}

bool outside_has_leftovers(const struct machine *m) {
    const struct streams *streams = &m->outside->streams;
    return ring_first(&streams->lingering) || ring_first(&streams->orphans) ||
           streams->signal_requests;
}

bool outside_poll(struct machine *m, int milliseconds) {
    struct outside *o = m->outside;
    if (m->console->requests.first || o->input.wanted)
        loop_watch(&o->loop, &o->input, m->console->requests.first ? WATCH_READ : 0);
    bool pending = outside_is_pending(m);
    if (!pending && !outside_has_leftovers(m) && !o->loop.owner.children)
        return false;
    loop_wait(&o->loop, pending ? loop_sooner(milliseconds, outside_longest_wait(m)) : 0);
    linger_expire(&o->streams);
    requests_retry(&o->streams);
    outside_serve(m);
    requests_refuse_stalled(&o->streams);
    timers_fire(m); /* last, so that an answer that has come beats its timeout */
    return pending;
}

static bool is_in_use(const struct stream *stream) {
    return stream->tasks || stream->handle->reads.first || stream->handle->writes.first ||
           stream == stream->m->outside->streams.spare || (stream->is_lock && !stream->closed);
}

void outside_mark(struct machine *m) {
    VECTOR_EACH (timer, &m->outside->timers)
        heap_mark(&m->heap, *timer);
    RING_EACH (link, &m->outside->streams.all) {
        const struct stream *stream = OWNER_OF(link, struct stream, link);
        if (stream->handle && is_in_use(stream))
            heap_mark(&m->heap, stream->handle);
    }
}

void outside_sweep(struct machine *m) {
    struct streams *streams = &m->outside->streams;
    RING_EACH (link, &streams->all) {
        struct stream *stream = OWNER_OF(link, struct stream, link);
        if (stream->handle && !(stream->handle->header.flags & FLAG_MARKED)) {
            stream->handle = NULL;
            linger_close(stream);
        }
    }
    streams->reclaim_at = 2 * streams->open;
}

void outside_close(struct machine *m) {
    RING_EACH (link, &m->outside->streams.all) {
        struct stream *stream = OWNER_OF(link, struct stream, link);
        stream->handle = NULL;
        linger_close(stream);
    }
}

int outside_linger(struct machine *m) {
    struct outside *o = m->outside;
    if (outside_has_leftovers(m)) {
        loop_wait(&o->loop, 0);
        linger_expire(&o->streams);
    }
    return streams_soonest(&o->streams.lingering);
}

void outside_free(struct machine *m) {
    struct outside *o = m->outside;
    if (!o)
        return;
    linger_close_all(m->options.system, &o->streams);
    requests_free(&o->streams);
    loop_free(&o->loop);
    VECTOR_FREE(&o->timers);
}
