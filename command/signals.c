/* Each wait for a signal has a pair of sockets, and the handler sends to all of them. A send fails
 * once the other end is closed, so the handler can tell by itself that nobody is waiting. */
#include "command/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

enum { SIGNAL_COUNT = 3 };
static const int numbers[SIGNAL_COUNT] = {SIGHUP, SIGINT, SIGTERM};

/* A handler has no argument to lead to its state. Whoever holds `busy` has the signals blocked, so
 * the handler only ever spins while another thread is at work. */
static struct {
    atomic_flag busy;
    bool is_handling;
    struct sigaction before[SIGNAL_COUNT];
    int *sockets;
    size_t count, room;
} waits = {.busy = ATOMIC_FLAG_INIT};

static void lock(void) {
    while (atomic_flag_test_and_set(&waits.busy))
        continue;
}

/* A signal that is raised here takes effect when the handler returns. */
static void act_as_before(int number) {
    for (int i = 0; i < SIGNAL_COUNT; i++)
        if (numbers[i] == number && waits.before[i].sa_handler != SIG_IGN) {
            sigaction(number, &waits.before[i], NULL);
            raise(number);
        }
}

static void on_signal(int number) {
    int error = errno;
    bool is_awaited = false;
    lock();
    for (size_t i = 0; i < waits.count; i++)
        if (send(waits.sockets[i], &(char){(char)number}, 1, MSG_NOSIGNAL) == 1 || errno == EAGAIN)
            is_awaited = true;
    if (!is_awaited)
        act_as_before(number);
    atomic_flag_clear(&waits.busy);
    errno = error;
}

static void forget_closed(void) {
    size_t kept = 0;
    for (size_t i = 0; i < waits.count; i++)
        if (poll(&(struct pollfd){waits.sockets[i], POLLIN, 0}, 1, 0) > 0)
            close(waits.sockets[i]);
        else
            waits.sockets[kept++] = waits.sockets[i];
    waits.count = kept;
}

static bool make_room(void) {
    if (waits.count < waits.room)
        return true;
    int *sockets = realloc(waits.sockets, (2 * waits.room + 1) * sizeof *sockets);
    if (sockets) {
        waits.sockets = sockets;
        waits.room = 2 * waits.room + 1;
    }
    return sockets;
}

static bool open_pair(int ends[2]) {
#ifdef SOCK_CLOEXEC
    return socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, ends) == 0;
#else
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return false;
    for (int i = 0; i < 2; i++) {
        fcntl(ends[i], F_SETFD, FD_CLOEXEC);
        fcntl(ends[i], F_SETFL, O_NONBLOCK);
    }
    return true;
#endif
}

static int add_wait(const struct sigaction *action) {
    int ends[2];
    forget_closed();
    if (!make_room() || !open_pair(ends))
        return -1;
    waits.sockets[waits.count++] = ends[1];
    for (int i = 0; i < SIGNAL_COUNT && !waits.is_handling; i++)
        sigaction(numbers[i], action, &waits.before[i]);
    waits.is_handling = true;
    return ends[0];
}

int signals_open(void *context) {
    (void)context;
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    for (int i = 0; i < SIGNAL_COUNT; i++)
        sigaddset(&action.sa_mask, numbers[i]);
    sigset_t before;
    pthread_sigmask(SIG_BLOCK, &action.sa_mask, &before);
    lock();
    int descriptor = add_wait(&action), error = errno;
    atomic_flag_clear(&waits.busy);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = error;
    return descriptor;
}
