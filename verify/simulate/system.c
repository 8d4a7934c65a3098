/* A simulated program's system: its clock, its descriptors and pipes, and a reactor, by which the
 * driver knows what the program awaits. Files, sockets and the broker come from the parts. */
#include "verify/simulate/driver.h"

#include <errno.h>
#include <string.h>

enum { PIPE_BYTES = 4096 };

static uint64_t now(const struct system *system) {
    return program_of(system)->world->now + program_of(system)->ahead;
}

static int64_t unix_time(const struct system *system) {
    return world_unix_time(program_of(system)->host);
}

/* ---- Descriptors. */

static bool look(struct world_program *p, struct readiness *items, size_t count) {
    bool found = false;
    for (struct readiness *item = items; count--; item++) {
        struct endpoint *e = endpoint_find(p, item->descriptor);
        item->happened = e ? item->wanted & e->calls->readiness(e) : item->wanted;
        found |= item->happened != 0;
    }
    return found;
}

static bool wait_for(const struct system *system, struct readiness *items, size_t count,
                     int milliseconds) {
    struct world_program *p = program_of(system);
    bool found = look(p, items, count);
    if (found || !milliseconds)
        return found;
    program_block(p, count ? 1 : milliseconds); /* a wait may return early */
    return look(p, items, count);
}

static int read_bytes(const struct system *system, int descriptor, void *bytes, size_t room,
                      size_t *got) {
    struct endpoint *e = endpoint_find(program_of(system), descriptor);
    return e && e->calls->read ? e->calls->read(e, bytes, room, got) : EBADF;
}

static int write_bytes(const struct system *system, int descriptor, enum write_mode mode,
                       const void *bytes, size_t length, size_t *put) {
    struct endpoint *e = endpoint_find(program_of(system), descriptor);
    (void)mode;
    return e && e->calls->write ? e->calls->write(e, bytes, length, put) : EBADF;
}

struct closing {
    struct endpoint *endpoint;
    int error;
};

static void close_endpoint(void *context) {
    struct closing *c = context;
    c->error = endpoint_close(c->endpoint, false);
}

/* A machine closes descriptors as it is freed, which must not be abandoned half way. */
static int close_descriptor(const struct system *system, int descriptor) {
    struct world *w = program_of(system)->world;
    struct closing c = {endpoint_find(program_of(system), descriptor), EBADF};
    if (c.endpoint && !memory_guard(&w->pool, close_endpoint, &c))
        w->lacks_memory = w->is_over = true;
    return c.error;
}

static enum file_kind kind_of(const struct system *system, int descriptor) {
    struct endpoint *e = endpoint_find(program_of(system), descriptor);
    return e ? e->calls->kind : FILE_ABSENT;
}

/* ---- Pipes. */

struct pipe {
    struct endpoint reader, writer;
    struct buffer bytes;
};

static bool is_broken(const struct pipe *pipe) {
    return pipe->reader.descriptor == NO_DESCRIPTOR || pipe->writer.descriptor == NO_DESCRIPTOR;
}

static int read_pipe(struct endpoint *e, void *bytes, size_t room, size_t *got) {
    struct pipe *pipe = OWNER_OF(e, struct pipe, reader);
    size_t held = pipe->bytes.length;
    if (!held && !is_broken(pipe))
        return EAGAIN;
    *got = held < room ? held : room;
    if (*got) {
        memcpy(bytes, pipe->bytes.bytes, *got);
        memmove(pipe->bytes.bytes, pipe->bytes.bytes + *got, held - *got);
        buffer_truncate(&pipe->bytes, held - *got);
        endpoint_wake(&pipe->writer);
    }
    return 0;
}

static int write_pipe(struct endpoint *e, const void *bytes, size_t length, size_t *put) {
    struct pipe *pipe = OWNER_OF(e, struct pipe, writer);
    size_t room = PIPE_BYTES - pipe->bytes.length;
    if (is_broken(pipe) || !room)
        return is_broken(pipe) ? EPIPE : EAGAIN;
    *put = length < room ? length : room;
    world_append(e->program->world, &pipe->bytes, bytes, *put);
    endpoint_wake(&pipe->reader);
    return 0;
}

static unsigned readiness_to_read(struct endpoint *e) {
    const struct pipe *pipe = OWNER_OF(e, struct pipe, reader);
    return pipe->bytes.length || is_broken(pipe) ? WATCH_READ : 0;
}

static unsigned readiness_to_write(struct endpoint *e) {
    const struct pipe *pipe = OWNER_OF(e, struct pipe, writer);
    return pipe->bytes.length < PIPE_BYTES || is_broken(pipe) ? WATCH_WRITE : 0;
}

static int close_pipe(struct pipe *pipe, struct endpoint *other) {
    if (other->descriptor != NO_DESCRIPTOR) {
        endpoint_wake(other);
    } else {
        buffer_free(&pipe->bytes);
        memory_free(pipe);
    }
    return 0;
}

static int close_reader(struct endpoint *e, bool power_failed) {
    struct pipe *pipe = OWNER_OF(e, struct pipe, reader);
    (void)power_failed;
    return close_pipe(pipe, &pipe->writer);
}

static int close_writer(struct endpoint *e, bool power_failed) {
    struct pipe *pipe = OWNER_OF(e, struct pipe, writer);
    (void)power_failed;
    return close_pipe(pipe, &pipe->reader);
}

static int open_pipe(const struct system *system, unsigned nonblocking, int ends[2]) {
    static const struct endpoint_calls reader = {.read = read_pipe,
                                                 .readiness = readiness_to_read,
                                                 .close = close_reader,
                                                 .kind = FILE_PIPE};
    static const struct endpoint_calls writer = {.write = write_pipe,
                                                 .readiness = readiness_to_write,
                                                 .close = close_writer,
                                                 .kind = FILE_PIPE};
    struct world_program *p = program_of(system);
    struct pipe *pipe = world_allocate(p->world, 1, sizeof *pipe);
    (void)nonblocking;
    ends[0] = endpoint_open(p, &pipe->reader, &reader);
    ends[1] = endpoint_open(p, &pipe->writer, &writer);
    return 0;
}

/* ---- The reactor. A program has at most one, and stands for it. A registration names its
 * endpoint by number, since it outlives that if the program is killed. */

struct registration {
    int descriptor;
};

static struct world_program *program_behind(struct reactor *reactor) {
    return (struct world_program *)reactor;
}

static struct reactor *open_reactor(const struct system *system, struct reactor_owner *owner,
                                    int descriptor) {
    (void)descriptor;
    program_of(system)->reactor_owner = owner;
    return (struct reactor *)program_of(system);
}

static void close_reactor(struct reactor *reactor) {
    struct world_program *p = program_behind(reactor);
    VECTOR_EACH (e, &p->descriptors)
        if (*e)
            (*e)->awaited = 0;
    p->reactor_owner = NULL;
}

static bool watch(struct reactor *reactor, struct registration **registration, int descriptor,
                  unsigned events, void *key) {
    struct world_program *p = program_behind(reactor);
    struct endpoint *e = endpoint_find(p, descriptor);
    if (!e)
        return false;
    if (!*registration)
        *registration = memory_allocate(1, sizeof **registration);
    (*registration)->descriptor = descriptor;
    e->key = key;
    e->awaited = events;
    endpoint_wake(e);
    return true;
}

static void forget(struct reactor *reactor, struct registration *registration) {
    struct endpoint *e = endpoint_find(program_behind(reactor), registration->descriptor);
    if (e)
        e->awaited = 0;
    memory_free(registration);
}

bool program_has_news(struct world_program *p) {
    RING_EACH (link, &p->ready) {
        struct endpoint *e = OWNER_OF(link, struct endpoint, ready);
        if (!(e->awaited & e->calls->readiness(e)))
            ring_remove(link);
    }
    return ring_first(&p->ready);
}

/* An endpoint stays in the list for as long as it is ready. Which is told of first is left to
 * chance. */
static void wait_for_events(struct reactor *reactor, int milliseconds) {
    struct world_program *p = program_behind(reactor);
    if (!program_has_news(p) && milliseconds)
        program_block(p, 1);
    while (p->ready.after != p->ready.before && world_one_in(p->world, 2))
        ring_append(&p->ready, p->ready.after);
    RING_EACH (link, &p->ready) {
        struct endpoint *e = OWNER_OF(link, struct endpoint, ready);
        unsigned events = e->awaited & e->calls->readiness(e);
        if (events)
            e->awaited = p->reactor_owner->on_event(p->reactor_owner, e->key, events);
    }
}

/* `wait` finds this ready at once, and the machine then asks the reactor. */
static int descriptor_of(struct reactor *reactor) {
    (void)reactor;
    return NO_DESCRIPTOR;
}

static const struct reactor_calls reactor_calls = {.open = open_reactor,
                                                   .close = close_reactor,
                                                   .watch = watch,
                                                   .forget = forget,
                                                   .wait = wait_for_events,
                                                   .descriptor = descriptor_of};

/* ---- The rest. */

static struct thread *refuse_thread(const struct system *system, size_t stack_bytes,
                                    void *(*work)(void *), void *context) {
    (void)system, (void)stack_bytes, (void)work, (void)context;
    return NULL;
}

/* The real environment must not reach a run. A program that asks where the broker is, as NATS's own
 * tools do, is told. */
static const char *variable(const struct system *system, const char *name) {
    (void)system;
    return strcmp(name, "NATS_URL") == 0 ? "nats://broker:4222" : NULL;
}

static int draw_bytes(const struct system *system, void *bytes, size_t length) {
    for (unsigned char *byte = bytes; length--; byte++)
        *byte = (unsigned char)world_draw(program_of(system)->world, 0);
    return 0;
}

static size_t stack_limit(const struct system *system) {
    (void)system;
    return SIZE_MAX;
}

static void ignore_hint(const struct system *system, void *memory, size_t bytes) {
    (void)system, (void)memory, (void)bytes;
}

const struct system simulated_system = {.now = now,
                                        .unix_time = unix_time,
                                        .wait = wait_for,
                                        .read = read_bytes,
                                        .write = write_bytes,
                                        .close = close_descriptor,
                                        .kind_of = kind_of,
                                        .open_pipe = open_pipe,
                                        .reactor = &reactor_calls,
                                        .world = &world_orders,
                                        .why_no_sockets = "This simulation has no network",
                                        .why_no_children = "A simulation starts no child process",
                                        .why_no_broker = "this simulation has no broker",
                                        .start_thread = refuse_thread,
                                        .variable = variable,
                                        .random = draw_bytes,
                                        .stack_limit = stack_limit,
                                        .prefer_huge_pages = ignore_hint};
