/* Readiness, and the ends of child processes, from libuv. Its callbacks only take notes, because no
 * longjmp may cross uv_run.
 *
 * An event that stops being wanted stays registered until it next happens. A server that reads,
 * replies and reads again therefore registers each connection once. */
#include "machine/system/posix.h"

#include "support/memory.h"
#include "support/ring.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <uv.h>

enum {
    LOOP_DESCRIPTORS = 6, /* the most that uv_loop_init opens */
    MAX_CLOSING = 256,    /* registrations that may wait for libuv to let go of them */
};

struct reactor {
    uv_loop_t uv;
    uv_timer_t timeout;
    uv_signal_t child_signal; /* active while there are children */
    struct ring children;
    struct reactor_owner *owner;
    bool changed; /* libuv tells the system of a registration only when it next runs */
    size_t closing;
    int highest; /* of the descriptors that it has been given */
};

struct registration {
    uv_poll_t uv;
    unsigned events;
    void *key;           /* the owner's, */
    struct child *child; /* unless it is for the report of this one */
};

/* A child process, which is forgotten once it has been reaped. Its report is watched, and closed as
 * soon as the other end is, so that a child whom nobody awaits takes up no descriptor. */
struct child {
    struct ring member;
    pid_t pid;
    int report; /* -1 once it is closed */
    struct registration *registration;
};

/* libuv aborts if it cannot grow its table, which has a pointer for each descriptor and doubles. So
 * first see that the memory can be had. */
static bool has_room_for(int descriptor) {
    void *volatile room = malloc(((size_t)descriptor + 64) * 4 * sizeof(void *));
    bool found = room != NULL;
    free(room);
    return found;
}

/* libuv aborts when it closes a descriptor numbered 0 to 2. So any of those that are free are kept
 * taken while it opens its own. */
struct spares {
    int taken[FIRST_OWN_DESCRIPTOR + LOOP_DESCRIPTORS];
    int low, count;
};

static void release_spares(struct spares *spares, int kept) {
    while (spares->count > kept)
        close(spares->taken[--spares->count]);
}

/* Takes the low descriptors, and as many of `more` others as there are. */
static struct spares take_spares(int any_descriptor, int more) {
    struct spares s = {0};
    while (s.count < s.low + more &&
           (s.taken[s.count] = fcntl(any_descriptor, F_DUPFD_CLOEXEC, 0)) >= 0)
        s.low += s.taken[s.count++] < FIRST_OWN_DESCRIPTOR && s.low < FIRST_OWN_DESCRIPTOR;
    return s;
}

/* uv_loop_init may abort if it runs out of descriptors, so first see that enough are free. */
static bool start_libuv(uv_loop_t *uv, int any_descriptor) {
    struct spares spares = take_spares(any_descriptor, LOOP_DESCRIPTORS);
    bool enough = spares.count == spares.low + LOOP_DESCRIPTORS &&
                  has_room_for(spares.taken[spares.count - 1]);
    release_spares(&spares, spares.low);
    bool started = enough && uv_loop_init(uv) == 0;
    release_spares(&spares, 0);
    return started;
}

static struct reactor *reactor_open(STATELESS, struct reactor_owner *owner, int any_descriptor) {
    struct reactor *reactor = memory_allocate(1, sizeof *reactor);
    if (!start_libuv(&reactor->uv, any_descriptor)) {
        memory_free(reactor);
        return NULL;
    }
    uv_timer_init(&reactor->uv, &reactor->timeout);
    uv_signal_init(&reactor->uv, &reactor->child_signal);
    reactor->uv.data = reactor;
    reactor->owner = owner;
    return reactor;
}

static void on_poll(uv_poll_t *handle, int status, int events);
static void close_report(struct reactor *reactor, struct child *child);

static void listen_for(struct registration *registration, unsigned events) {
    struct reactor *reactor = registration->uv.loop->data;
    registration->events = events;
    reactor->changed = true;
    reactor->owner->changes++;
    uv_poll_start(&registration->uv,
                  (events & WATCH_READ ? UV_READABLE : 0) |
                      (events & WATCH_WRITE ? UV_WRITABLE : 0),
                  on_poll);
}

/* After an error, libuv has stopped listening. The owner's next read or write finds the reason. */
static void on_poll(uv_poll_t *handle, int status, int events) {
    struct registration *registration = OWNER_OF(handle, struct registration, uv);
    struct reactor *reactor = handle->loop->data;
    if (registration->child) {
        close_report(reactor, registration->child);
        return;
    }
    unsigned happened = (status < 0 || events & UV_READABLE ? WATCH_READ : 0) |
                        (status < 0 || events & UV_WRITABLE ? WATCH_WRITE : 0);
    unsigned wanted = reactor->owner->on_event(reactor->owner, registration->key, happened);
    if (status < 0 || happened & ~wanted)
        listen_for(registration, wanted);
}

/* Returns NULL if libuv cannot take the descriptor. */
static struct registration *enrol(struct reactor *reactor, int descriptor) {
    if (descriptor > reactor->highest && !has_room_for(descriptor))
        return NULL;
    struct registration *registration = memory_allocate(1, sizeof *registration);
    if (uv_poll_init(&reactor->uv, &registration->uv, descriptor) != 0) {
        memory_free(registration);
        return NULL;
    }
    if (descriptor > reactor->highest)
        reactor->highest = descriptor;
    return registration;
}

static bool reactor_watch(struct reactor *reactor, struct registration **registration,
                          int descriptor, unsigned events, void *key) {
    if (!*registration && !(*registration = enrol(reactor, descriptor)))
        return false;
    (*registration)->key = key;
    if (events & ~(*registration)->events)
        listen_for(*registration, events);
    return true;
}

static void on_closed(uv_handle_t *handle) {
    struct reactor *reactor = handle->loop->data;
    if (handle->type == UV_POLL)
        memory_free(OWNER_OF(handle, struct registration, uv));
    reactor->closing--;
}

static void close_handle(uv_handle_t *handle, void *context) {
    struct reactor *reactor = context;
    if (!uv_is_closing(handle)) {
        reactor->closing++;
        uv_close(handle, on_closed);
    }
}

/* Without this, a timeout that passes before libuv starts to wait would leave it waiting for ever.
 */
static void on_timeout(uv_timer_t *timer) {
    uv_stop(timer->loop);
}

/* The timer is set even for a wait of no time or without end, because libuv does not look at the
 * system at all unless one of its handles is active. */
static void reactor_wait(struct reactor *reactor, int milliseconds) {
    reactor->changed = false;
    uv_update_time(&reactor->uv);
    uv_timer_start(&reactor->timeout, on_timeout,
                   milliseconds > 0 ? (uint64_t)milliseconds : INT32_MAX, 0);
    uv_run(&reactor->uv, milliseconds == 0 ? UV_RUN_NOWAIT : UV_RUN_ONCE);
}

static void reactor_forget(struct reactor *reactor, struct registration *registration) {
    close_handle((uv_handle_t *)&registration->uv, reactor);
    if (reactor->closing > MAX_CLOSING)
        reactor_wait(reactor, 0);
}

static int reactor_descriptor(struct reactor *reactor) {
    if (reactor->changed)
        reactor_wait(reactor, 0);
    return uv_backend_fd(&reactor->uv);
}

static void close_report(struct reactor *reactor, struct child *child) {
    if (child->registration)
        close_handle((uv_handle_t *)&child->registration->uv, reactor);
    if (child->report >= 0)
        close(child->report);
    child->registration = NULL;
    child->report = -1;
}

static void forget_child(struct reactor *reactor, struct child *child) {
    close_report(reactor, child);
    ring_remove(&child->member);
    memory_free(child);
    if (--reactor->owner->children == 0)
        uv_signal_stop(&reactor->child_signal);
}

/* One signal may stand for several children. */
static void on_child_signal(uv_signal_t *handle, int number) {
    struct reactor *reactor = handle->loop->data;
    (void)number;
    RING_EACH (link, &reactor->children) {
        struct child *child = OWNER_OF(link, struct child, member);
        int status;
        if (!child->pid || waitpid(child->pid, &status, WNOHANG) <= 0)
            continue;
        int report = WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
        if (child->report >= 0)
            send(child->report, &report, sizeof report, MSG_NOSIGNAL);
        forget_child(reactor, child);
    }
}

static int open_report(STATELESS, int ends[2]) {
    return descriptor_socket_pair(ends) ? 0 : errno;
}

static int spawn_with(const posix_spawn_file_actions_t *actions, const struct launch *launch,
                      pid_t *pid) {
    posix_spawnattr_t attributes;
    sigset_t all, none;
    sigfillset(&all);
    sigemptyset(&none);
    int error = posix_spawnattr_init(&attributes);
    if (error)
        return error;
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
    error = posix_spawnp(pid, launch->words[0], actions, &attributes, launch->words, environ);
    posix_spawnattr_destroy(&attributes);
    return error;
}

/* uv_spawn does not fit: it calls execvp, which gives any file that the system cannot run to a
 * shell. */
static int spawn(const struct launch *launch, pid_t *pid) {
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    for (int i = 0; i < STANDARD_STREAMS && !error; i++)
        error = posix_spawn_file_actions_adddup2(&actions, launch->streams[i], i);
    error = error ? error : spawn_with(&actions, launch, pid);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static int reactor_spawn(struct reactor *reactor, const struct launch *launch, int *pid) {
    struct child *child = memory_allocate(1, sizeof *child);
    child->report = fcntl(launch->report, F_DUPFD_CLOEXEC, FIRST_OWN_DESCRIPTOR);
    if (child->report < 0) {
        memory_free(child);
        return EMFILE;
    }
    ring_append(&reactor->children, &child->member);
    reactor->owner->children++;
    reactor->owner->changes++;
    reactor->changed = true;
    int error = -uv_signal_start(&reactor->child_signal, on_child_signal, SIGCHLD);
    error = error ? error : spawn(launch, &child->pid);
    if (error) {
        forget_child(reactor, child);
        return error == EAGAIN ? ENOMEM : error; /* too many processes: no reason to wait */
    }
    *pid = child->pid;
    if (reactor_watch(reactor, &child->registration, child->report, WATCH_READ, NULL))
        child->registration->child = child;
    return 0;
}

static int send_signal(STATELESS, int pid, int number) {
    return kill(pid, number) == 0 ? 0 : errno;
}

static void *reap(void *pid) {
    waitpid((pid_t)(intptr_t)pid, NULL, 0);
    return NULL;
}

/* A host may go on long after the machine, and must not be left with zombies. */
static void abandon_child(struct reactor *reactor, struct child *child) {
    if (child->pid && waitpid(child->pid, NULL, WNOHANG) == 0)
        thread_start(reap, (void *)(intptr_t)child->pid); // NOLINT(performance-no-int-to-ptr)
    forget_child(reactor, child);
}

static void reactor_close(struct reactor *reactor) {
    RING_EACH (link, &reactor->children)
        abandon_child(reactor, OWNER_OF(link, struct child, member));
    uv_walk(&reactor->uv, close_handle, reactor);
    uv_run(&reactor->uv, UV_RUN_DEFAULT);
    uv_loop_close(&reactor->uv);
    memory_free(reactor);
}

const struct reactor_calls libuv_reactor = {
    .open = reactor_open,
    .close = reactor_close,
    .watch = reactor_watch,
    .forget = reactor_forget,
    .wait = reactor_wait,
    .descriptor = reactor_descriptor,
    .open_report = open_report,
    .spawn = reactor_spawn,
    .signal = send_signal,
};
