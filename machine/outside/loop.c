#include "machine/outside/loop.h"

#include "machine/outside/relay.h"

#include <errno.h>

static unsigned on_event(struct reactor_owner *owner, void *key, unsigned events) {
    struct watch *watch = key;
    loop_note(OWNER_OF(owner, struct loop, owner), watch, events);
    return watch->wanted;
}

/* Returns whether the loop has a reactor now. */
static bool start_reactor(struct loop *loop, int any_descriptor) {
    const struct system *system = loop->system;
    loop->owner.on_event = on_event;
    if (!loop->reactor && system->reactor)
        loop->reactor = system->reactor->open(system, &loop->owner, any_descriptor);
    return loop->reactor;
}

static bool give_to_reactor(struct loop *loop, struct watch *watch) {
    return start_reactor(loop, watch->descriptor) &&
           loop->system->reactor->watch(loop->reactor, &watch->registration, watch->descriptor,
                                        watch->wanted, watch);
}

static void set_wanted(struct loop *loop, struct watch *watch, unsigned events) {
    loop->awaited -= watch->awaited;
    watch->wanted = events;
    watch->awaited = events && !watch->background;
    loop->awaited += watch->awaited;
}

void loop_watch(struct loop *loop, struct watch *watch, unsigned events) {
    set_wanted(loop, watch, events);
    if (loop->tap) {
        relay_watch(loop->tap, watch);
    } else if (!events) {
        ring_remove(&watch->polled);
    } else if (watch->shared || watch->refused || !give_to_reactor(loop, watch)) {
        watch->refused = true;
        ring_append(&loop->polled, &watch->polled);
        loop->owner.changes++;
    }
}

void loop_forget(struct loop *loop, struct watch *watch) {
    loop->owner.changes += watch->refused;
    loop_watch(loop, watch, 0);
    if (watch->twin)
        relay_forget(watch);
    if (watch->registration)
        loop->system->reactor->forget(loop->reactor, watch->registration);
    watch->registration = NULL;
    ring_remove(&watch->ready);
    watch->happened = 0;
    watch->refused = false;
}

/* All of libuv's descriptors take part as one, which is readable when any of them is ready. */
bool loop_list_descriptors(struct loop *loop) {
    loop->descriptors.count = 0;
    RING_EACH (link, &loop->polled) {
        const struct watch *watch = OWNER_OF(link, struct watch, polled);
        VECTOR_PUSH(&loop->descriptors, {watch->descriptor, watch->wanted, 0});
    }
    if (loop->reactor)
        VECTOR_PUSH(&loop->descriptors,
                    {loop->system->reactor->descriptor(loop->reactor), WATCH_READ, 0});
    return !ring_first(&loop->ready);
}

static void wait_with_poll(struct loop *loop, int milliseconds) {
    if (!loop_list_descriptors(loop))
        milliseconds = 0;
    if (!loop->descriptors.count && milliseconds == 0)
        return;
    if (!loop->system->wait(loop->system, loop->descriptors.items, loop->descriptors.count,
                            milliseconds))
        return;
    const struct readiness *result = loop->descriptors.items;
    RING_EACH (link, &loop->polled) {
        if (result->happened)
            loop_note(loop, OWNER_OF(link, struct watch, polled), result->happened);
        result++;
    }
    if (loop->reactor && result->happened)
        loop->system->reactor->wait(loop->reactor, 0);
}

void loop_wait(struct loop *loop, int milliseconds) {
    if (loop->tap)
        relay_collect(loop->tap);
    else if (loop->reactor && !ring_first(&loop->polled))
        loop->system->reactor->wait(loop->reactor, ring_first(&loop->ready) ? 0 : milliseconds);
    else
        wait_with_poll(loop, milliseconds);
    for (struct ring *link; (link = ring_first(&loop->ready));) {
        struct watch *watch = OWNER_OF(link, struct watch, ready);
        unsigned events = watch->happened & watch->wanted;
        ring_remove(link);
        watch->happened = 0;
        if (events)
            watch->on_ready(watch, events);
    }
    if (loop->tap)
        relay_renew(loop->tap);
}

int loop_spawn(struct loop *loop, const struct launch *launch, int *pid) {
    if (loop->tap)
        return relay_spawn(loop->tap, launch, pid);
    if (!start_reactor(loop, launch->report))
        return EMFILE;
    return loop->system->reactor->spawn(loop->reactor, launch, pid);
}

void loop_free(struct loop *loop) {
    if (loop->tap)
        relay_disconnect(loop->tap);
    if (loop->reactor)
        loop->system->reactor->close(loop->reactor);
    VECTOR_FREE(&loop->descriptors);
    *loop = (struct loop){.system = loop->system};
}
