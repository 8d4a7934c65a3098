#include "machine/outside/loop.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>

enum { RETRY_MS = 10 }; /* after memory has run out */

struct relay {
    const struct system *system;
    pthread_mutex_t lock;
    struct memory_pool pool;
    struct loop loop;
    bool waiting;
    atomic_bool used;
    int bell[2];                      /* a pipe, by which a wait is interrupted */
    VECTOR(struct readiness) awaited; /* by the waiting thread */
};

/* A loop's connection to the relay. A tap and its twins lie in the pool of their loop. */
struct tap {
    struct relay *relay;
    struct loop *loop;
    void (*notify)(void *context);
    void *context;
    struct ring twins;
    struct ring fired; /* the twins that have been ready; under the lock */
    struct ring quiet; /* those whose events have been collected, to be watched again */
    atomic_bool has_fired;
};

struct twin {
    struct tap *tap;
    struct watch *original;
    struct ring member, quiet;
    unsigned asked;     /* the events that it has last been given */
    struct watch watch; /* under the lock, like the next two */
    struct ring fired;
    unsigned events;
};

/* Notes events, to be reported at the end of the wait. */
static void loop_note(struct loop *loop, struct watch *watch, unsigned events) {
    watch->happened |= events;
    ring_append(&loop->ready, &watch->ready);
}

/* ---- The relay, and what a site's loop asks of it. */

struct relay *relay_new(const struct system *system) {
    struct relay *relay = memory_allocate(1, sizeof *relay);
    relay->system = relay->loop.system = system;
    int error = system->open_pipe(system, WATCH_READ | WATCH_WRITE, relay->bell);
    if (error) {
        errno = error;
        return NULL;
    }
    pthread_mutex_init(&relay->lock, NULL);
    return relay;
}

void relay_free(struct relay *relay) {
    if (!relay)
        return;
    loop_free(&relay->loop);
    memory_release(&relay->pool);
    relay->system->close(relay->system, relay->bell[0]);
    relay->system->close(relay->system, relay->bell[1]);
    pthread_mutex_destroy(&relay->lock);
}

void relay_connect(struct relay *relay, struct loop *loop, void (*notify)(void *context),
                   void *context) {
    loop->tap = memory_allocate(1, sizeof *loop->tap);
    *loop->tap = (struct tap){.relay = relay, .loop = loop, .notify = notify, .context = context};
}

bool relay_is_used(const struct relay *relay) {
    return atomic_load_explicit(&relay->used, memory_order_relaxed);
}

void relay_interrupt(struct relay *relay) {
    /* If this fails the pipe is full, which is as good. */
    relay->system->write(relay->system, relay->bell[1], WRITE_PLAIN, "", 1, &(size_t){0});
}

/* Does work on the shared loop. Returns false if memory has run out. */
static bool with_loop(struct relay *relay, void (*work)(void *context), void *context) {
    pthread_mutex_lock(&relay->lock);
    uint64_t changes = relay->loop.owner.changes;
    bool done = memory_guard(&relay->pool, work, context);
    if (relay->waiting && relay->loop.owner.changes != changes) {
        relay->waiting = false;
        relay_interrupt(relay);
    }
    pthread_mutex_unlock(&relay->lock);
    return done;
}

static void on_ready(struct watch *watch, unsigned events) {
    struct twin *twin = OWNER_OF(watch, struct twin, watch);
    struct tap *tap = twin->tap;
    loop_watch(&tap->relay->loop, watch, 0);
    twin->events |= events;
    ring_append(&tap->fired, &twin->fired);
    tap->has_fired = true;
    tap->notify(tap->context);
}

static void ask(void *context) {
    struct twin *twin = context;
    loop_watch(&twin->tap->relay->loop, &twin->watch, twin->asked);
}

static void relay_watch(struct tap *tap, struct watch *watch) {
    if (watch->wanted == (watch->twin ? watch->twin->asked : 0))
        return;
    if (!watch->twin) {
        watch->twin = memory_allocate(1, sizeof *watch->twin);
        *watch->twin = (struct twin){
            .tap = tap,
            .original = watch,
            .watch = {watch->descriptor, .shared = watch->shared, .on_ready = on_ready}};
        ring_append(&tap->twins, &watch->twin->member);
        tap->relay->used = true;
    }
    watch->twin->asked = watch->wanted;
    if (!with_loop(tap->relay, ask, watch->twin))
        memory_exhausted();
}

static void forget(void *context) {
    struct twin *twin = context;
    loop_forget(&twin->tap->relay->loop, &twin->watch);
    ring_remove(&twin->fired);
}

static void relay_forget(struct watch *watch) {
    struct twin *twin = watch->twin;
    with_loop(twin->tap->relay, forget, twin);
    ring_remove(&twin->member);
    ring_remove(&twin->quiet);
    memory_free(twin);
    watch->twin = NULL;
}

static void relay_collect(struct tap *tap) {
    if (!tap->has_fired)
        return;
    pthread_mutex_lock(&tap->relay->lock);
    tap->has_fired = false;
    RING_EACH (link, &tap->fired) {
        struct twin *twin = OWNER_OF(link, struct twin, fired);
        loop_note(tap->loop, twin->original, twin->events);
        twin->events = 0;
        twin->asked = twin->watch.wanted;
        ring_remove(link);
        ring_append(&tap->quiet, &twin->quiet);
    }
    pthread_mutex_unlock(&tap->relay->lock);
}

static void relay_renew(struct tap *tap) {
    RING_EACH (link, &tap->quiet) {
        ring_remove(link);
        relay_watch(tap, OWNER_OF(link, struct twin, quiet)->original);
    }
}

static void relay_disconnect(struct tap *tap) {
    RING_EACH (link, &tap->twins)
        relay_forget(OWNER_OF(link, struct twin, member)->original);
}

struct spawning {
    struct loop *loop;
    const struct launch *launch;
    int pid, error;
};

static void spawn(void *context) {
    struct spawning *s = context;
    s->error = loop_spawn(s->loop, s->launch, &s->pid);
}

static int relay_spawn(struct tap *tap, const struct launch *launch, int *pid) {
    struct spawning s = {&tap->relay->loop, launch, 0, 0};
    tap->relay->used = true;
    if (!with_loop(tap->relay, spawn, &s))
        memory_exhausted();
    *pid = s.pid;
    return s.error;
}

/* ---- A loop. */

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

/* Lists in `descriptors` what to give to the system's `wait`. All of the reactor's descriptors take
 * part as one. Returns false if there is no need to wait, since something is ready. */
static bool list_for_wait(struct loop *loop) {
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

static void wait_for_list(struct loop *loop, int milliseconds) {
    if (!list_for_wait(loop))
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
        wait_for_list(loop, milliseconds);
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

/* A relay's waiting thread must be told, since events that are noted here will not wake it. */
static void tidy(void *context) {
    struct loop *loop = context;
    if (loop->reactor)
        loop->system->reactor->wait(loop->reactor, 0);
    loop->owner.changes++;
}

void loop_tidy(struct loop *loop) {
    if (loop->tap)
        with_loop(loop->tap->relay, tidy, &loop->tap->relay->loop);
    else
        tidy(loop);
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

/* ---- The relay's wait. */

/* The wait has a list of its own, since the loop's may change meanwhile. */
static void list_descriptors(void *context) {
    struct relay *relay = context;
    bool waits = list_for_wait(&relay->loop);
    relay->awaited.count = 0;
    VECTOR_PUSH(&relay->awaited, {relay->bell[0], WATCH_READ, 0});
    VECTOR_EACH (descriptor, &relay->loop.descriptors)
        VECTOR_PUSH(&relay->awaited, *descriptor);
    relay->waiting = waits;
}

static void wait_unlocked(struct relay *relay, int milliseconds) {
    const struct system *system = relay->system;
    char rung[64];
    size_t got;
    pthread_mutex_lock(&relay->lock);
    bool listed = memory_guard(&relay->pool, list_descriptors, relay), waits = relay->waiting;
    pthread_mutex_unlock(&relay->lock);
    if (!listed)
        system_sleep(system, RETRY_MS);
    else if (waits &&
             system->wait(system, relay->awaited.items, relay->awaited.count, milliseconds) &&
             relay->awaited.items->happened)
        while (!system->read(system, relay->bell[0], rung, sizeof rung, &got) && got == sizeof rung)
            continue;
}

static void dispatch(void *context) {
    struct relay *relay = context;
    relay->waiting = false;
    loop_wait(&relay->loop, 0);
}

void relay_wait(struct relay *relay, int milliseconds) {
    if (milliseconds != 0)
        wait_unlocked(relay, milliseconds);
    with_loop(relay, dispatch, relay);
}
