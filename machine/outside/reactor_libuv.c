/* Readiness, and the ends of child processes, from libuv. Its callbacks only take notes, because no
 * longjmp may cross uv_run.
 *
 * An event that stops being wanted stays registered until it next happens. A server that reads,
 * replies and reads again therefore registers each connection once. */
#include "machine/outside/reactor.h"

#include "machine/outside/descriptor.h"
#include "machine/outside/thread.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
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
    struct loop *loop;
    bool changed; /* libuv tells the system of a registration only when it next runs */
    size_t closing;
    int highest; /* of the descriptors that it has been given */
};

struct registration {
    uv_poll_t uv;
    struct watch *watch;
    unsigned events;
};

/* It is freed once it has been reaped and its report is closed, in either order. */
struct child {
    struct ring member;
    struct reactor *reactor;
    pid_t pid;           /* 0 once it has been reaped */
    struct watch report; /* readable once the other end is closed; -1 when it is closed */
};

bool reactor_exists(void) {
    return true;
}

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

static struct reactor *reactor_new(struct loop *loop, int any_descriptor) {
    struct reactor *reactor = memory_allocate(1, sizeof *reactor);
    if (!start_libuv(&reactor->uv, any_descriptor)) {
        memory_free(reactor);
        return NULL;
    }
    uv_timer_init(&reactor->uv, &reactor->timeout);
    uv_signal_init(&reactor->uv, &reactor->child_signal);
    reactor->uv.data = reactor;
    reactor->loop = loop;
    return reactor;
}

static void on_poll(uv_poll_t *handle, int status, int events);

static void listen_for(struct registration *registration, unsigned events) {
    struct reactor *reactor = registration->uv.loop->data;
    registration->events = events;
    reactor->changed = true;
    reactor->loop->changes++;
    uv_poll_start(&registration->uv,
                  (events & WATCH_READ ? UV_READABLE : 0) |
                      (events & WATCH_WRITE ? UV_WRITABLE : 0),
                  on_poll);
}

/* After an error, libuv has stopped listening. The owner's next read or write finds the reason. */
static void on_poll(uv_poll_t *handle, int status, int events) {
    struct registration *registration = OWNER_OF(handle, struct registration, uv);
    struct reactor *reactor = handle->loop->data;
    struct watch *watch = registration->watch;
    unsigned happened = (status < 0 || events & UV_READABLE ? WATCH_READ : 0) |
                        (status < 0 || events & UV_WRITABLE ? WATCH_WRITE : 0);
    if (status < 0 || happened & ~watch->wanted)
        listen_for(registration, watch->wanted);
    loop_note(reactor->loop, watch, happened);
}

static bool enrol(struct reactor *reactor, struct watch *watch) {
    if (watch->descriptor > reactor->highest && !has_room_for(watch->descriptor))
        return false;
    struct registration *registration = memory_allocate(1, sizeof *registration);
    if (uv_poll_init(&reactor->uv, &registration->uv, watch->descriptor) != 0) {
        memory_free(registration);
        return false;
    }
    if (watch->descriptor > reactor->highest)
        reactor->highest = watch->descriptor;
    registration->watch = watch;
    watch->registration = registration;
    return true;
}

bool reactor_watch(struct loop *loop, struct watch *watch) {
    if (!loop->reactor)
        loop->reactor = reactor_new(loop, watch->descriptor);
    if (!loop->reactor || (!watch->registration && !enrol(loop->reactor, watch)))
        return false;
    if (watch->wanted & ~watch->registration->events)
        listen_for(watch->registration, watch->wanted);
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

void reactor_forget(struct reactor *reactor, struct watch *watch) {
    close_handle((uv_handle_t *)&watch->registration->uv, reactor);
    watch->registration = NULL;
    if (reactor->closing > MAX_CLOSING)
        reactor_wait(reactor, 0);
}

/* Without this, a timeout that passes before libuv starts to wait would leave it waiting for ever.
 */
static void on_timeout(uv_timer_t *timer) {
    uv_stop(timer->loop);
}

/* The timer is set even for a wait of no time or without end, because libuv does not look at the
 * system at all unless one of its handles is active. */
void reactor_wait(struct reactor *reactor, int milliseconds) {
    reactor->changed = false;
    uv_update_time(&reactor->uv);
    uv_timer_start(&reactor->timeout, on_timeout,
                   milliseconds > 0 ? (uint64_t)milliseconds : INT32_MAX, 0);
    uv_run(&reactor->uv, milliseconds == 0 ? UV_RUN_NOWAIT : UV_RUN_ONCE);
}

int reactor_descriptor(struct reactor *reactor) {
    if (reactor->changed)
        reactor_wait(reactor, 0);
    return uv_backend_fd(&reactor->uv);
}

static void close_report(struct child *child) {
    loop_forget(child->reactor->loop, &child->report);
    if (child->report.descriptor >= 0)
        close(child->report.descriptor);
    child->report.descriptor = -1;
}

static void forget_child(struct child *child) {
    struct reactor *reactor = child->reactor;
    ring_remove(&child->member);
    memory_free(child);
    if (--reactor->loop->children == 0)
        uv_signal_stop(&reactor->child_signal);
}

static void on_report_over(struct watch *watch, unsigned events) {
    struct child *child = OWNER_OF(watch, struct child, report);
    (void)events;
    close_report(child);
    if (!child->pid)
        forget_child(child);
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
        child->pid = 0;
        if (child->report.descriptor < 0) {
            forget_child(child);
            continue;
        }
        int report = WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
        send(child->report.descriptor, &report, sizeof report, MSG_NOSIGNAL);
        loop_note(reactor->loop, &child->report, WATCH_READ);
    }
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
 * shell.
 */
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

int reactor_spawn(struct loop *loop, const struct launch *launch, int *pid) {
    if (!loop->reactor)
        loop->reactor = reactor_new(loop, launch->report);
    struct reactor *reactor = loop->reactor;
    if (!reactor)
        return EMFILE;
    struct child *child = memory_allocate(1, sizeof *child);
    child->reactor = reactor;
    child->report = (struct watch){fcntl(launch->report, F_DUPFD_CLOEXEC, FIRST_OWN_DESCRIPTOR),
                                   .background = true, .on_ready = on_report_over};
    if (child->report.descriptor < 0) {
        memory_free(child);
        return EMFILE;
    }
    ring_append(&reactor->children, &child->member);
    loop->children++;
    reactor->changed = true;
    int error = -uv_signal_start(&reactor->child_signal, on_child_signal, SIGCHLD);
    error = error ? error : spawn(launch, &child->pid);
    *pid = error ? 0 : child->pid;
    if (error) {
        close_report(child);
        forget_child(child);
    } else {
        loop_watch(loop, &child->report, WATCH_READ);
    }
    return error == EAGAIN ? ENOMEM : error; /* too many processes: no reason to wait */
}

static void *reap(void *pid) {
    waitpid((pid_t)(intptr_t)pid, NULL, 0);
    return NULL;
}

/* A host may go on long after the machine, and must not be left with zombies. */
static void abandon_child(struct child *child) {
    if (child->pid && waitpid(child->pid, NULL, WNOHANG) == 0)
        thread_start(reap, (void *)(intptr_t)child->pid); // NOLINT(performance-no-int-to-ptr)
    close_report(child);
    forget_child(child);
}

void reactor_free(struct reactor *reactor) {
    RING_EACH (link, &reactor->children)
        abandon_child(OWNER_OF(link, struct child, member));
    uv_walk(&reactor->uv, close_handle, reactor);
    uv_run(&reactor->uv, UV_RUN_DEFAULT);
    uv_loop_close(&reactor->uv);
    memory_free(reactor);
}
