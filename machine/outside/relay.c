#include "machine/outside/relay.h"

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
    int bell[2];                      /* a pipe */
    VECTOR(struct readiness) awaited; /* by the waiting thread */
};

/* A tap and its twins lie in the pool of their loop. */
struct tap {
    struct relay *relay;
    struct loop *loop;
    void (*notify)(void *context);
    void *context;
    struct ring twins, quiet; /* the second are those to renew */
    struct ring fired;        /* under the lock */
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

void relay_watch(struct tap *tap, struct watch *watch) {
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

void relay_forget(struct watch *watch) {
    struct twin *twin = watch->twin;
    with_loop(twin->tap->relay, forget, twin);
    ring_remove(&twin->member);
    ring_remove(&twin->quiet);
    memory_free(twin);
    watch->twin = NULL;
}

void relay_collect(struct tap *tap) {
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

void relay_renew(struct tap *tap) {
    RING_EACH (link, &tap->quiet) {
        ring_remove(link);
        relay_watch(tap, OWNER_OF(link, struct twin, quiet)->original);
    }
}

void relay_disconnect(struct tap *tap) {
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

int relay_spawn(struct tap *tap, const struct launch *launch, int *pid) {
    struct spawning s = {&tap->relay->loop, launch, 0, 0};
    tap->relay->used = true;
    if (!with_loop(tap->relay, spawn, &s))
        memory_exhausted();
    *pid = s.pid;
    return s.error;
}

/* The wait has a list of its own, since the loop's may change meanwhile. */
static void list_descriptors(void *context) {
    struct relay *relay = context;
    bool waits = loop_list_descriptors(&relay->loop);
    relay->awaited.count = 0;
    VECTOR_PUSH(&relay->awaited, {relay->bell[0], WATCH_READ, 0});
    VECTOR_EACH (descriptor, &relay->loop.descriptors)
        VECTOR_PUSH(&relay->awaited, *descriptor);
    relay->waiting = waits;
}

static void sleep_in_poll(struct relay *relay, int milliseconds) {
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
        sleep_in_poll(relay, milliseconds);
    with_loop(relay, dispatch, relay);
}
