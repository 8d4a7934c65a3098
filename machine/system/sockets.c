/* TCP and name look-up, for the real system.
 *
 * getaddrinfo can take many seconds and cannot be interrupted, so each look-up has a thread that
 * nobody waits for, and that answers over a socket. The thread shares nothing with the machine,
 * which may be gone by the time that it has an answer.
 *
 * libuv's own uv_getaddrinfo does not fit. Its threads are joined when the process exits, a loop
 * cannot be closed before its look-ups end, and two slow ones hold up all the others. */
#include "machine/system/posix.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

/* What the bytes of a struct address are here. */
struct socket_address {
    socklen_t length;
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    };
};

_Static_assert(sizeof(struct socket_address) <= sizeof(struct address), "an address must fit");

struct answer {
    int status; /* from getaddrinfo */
    int error;  /* an errno, if the fault is the system's; otherwise 0 */
    struct lookup lookup;
};

/* It may outlive the machine's pool, so it comes from malloc. */
struct job {
    int answer_to, port;
    char host[];
};

static void add_family(struct lookup *lookup, const struct addrinfo *found, int family) {
    for (; found && lookup->count < LOOKUP_MAX_ADDRESSES; found = found->ai_next)
        if (found->ai_family == family) {
            struct socket_address *address = (void *)&lookup->addresses[lookup->count++];
            address->length = found->ai_addrlen;
            memcpy(&address->v6, found->ai_addr, found->ai_addrlen);
        }
}

/* IPv4 comes first, so that a server and its clients agree on what "localhost" is. */
static void resolve(const char *host, int port, int flags, struct answer *answer) {
    char service[sizeof "-2147483648"];
    snprintf(service, sizeof service, "%d", port);
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = flags | AI_NUMERICSERV};
    struct addrinfo *found;
    memset(answer, 0, sizeof *answer);
    errno = 0;
    answer->status = getaddrinfo(host, service, &hints, &found);
    if (answer->status == 0) {
        add_family(&answer->lookup, found, AF_INET);
        add_family(&answer->lookup, found, AF_INET6);
        freeaddrinfo(found);
    } else if (answer->status == EAI_SYSTEM || errno == EMFILE || errno == ENFILE) {
        answer->error = errno; /* a resolver that cannot open its files may blame the name */
    }
}

static void *run_job(void *context) {
    struct job *job = context;
    struct answer answer;
    resolve(job->host, job->port, 0, &answer);
    send(job->answer_to, &answer, sizeof answer, MSG_NOSIGNAL);
    close(job->answer_to);
    free(job);
    return NULL;
}

static int start_job(const char *host, int port, int *descriptor) {
    int ends[2];
    if (!descriptor_socket_pair(ends))
        return errno;
    size_t size = strlen(host) + 1;
    struct job *job = malloc(sizeof *job + size);
    if (job) {
        *job = (struct job){.answer_to = ends[1], .port = port};
        memcpy(job->host, host, size);
        if (thread_start(run_job, job)) {
            *descriptor = ends[0];
            return EAGAIN;
        }
    }
    free(job);
    close(ends[0]);
    close(ends[1]);
    return ENOMEM;
}

/* A host that is written as an address takes no time to look up, and needs no thread. */
static int look_up(STATELESS, const char *host, int port, struct lookup *result, int *descriptor) {
    struct answer answer;
    resolve(host, port, AI_NUMERICHOST, &answer);
    if (answer.status != 0)
        return start_job(host, port, descriptor);
    *result = answer.lookup;
    return 0;
}

/* The answer is small, and sent in one piece. */
static int finish_look_up(STATELESS, int descriptor, struct lookup *result) {
    struct answer answer;
    ssize_t got = recv(descriptor, &answer, sizeof answer, 0);
    if (got < 0)
        return errno == EINTR ? EAGAIN : errno;
    if (got != sizeof answer)
        return EIO;
    if (answer.error)
        return answer.error;
    *result = answer.lookup;
    if (answer.status && answer.status != EAI_NONAME)
        result->why_none = gai_strerror(answer.status);
    return 0;
}

static void enable(int socket, int level, int option) {
    int on = 1;
    setsockopt(socket, level, option, &on, sizeof on);
}

/* Hands a new socket over if its first step has come to 0 or EAGAIN, and otherwise closes it. */
static int hand_over(int opened, int error, int *socket) {
    if (error && error != EAGAIN)
        close(opened);
    else
        *socket = opened;
    return error;
}

static int start_connect(STATELESS, const struct address *address, int *socket) {
    const struct socket_address *to = (const void *)address;
    int opened = descriptor_socket(to->any.sa_family);
    if (opened < 0)
        return errno;
    enable(opened, IPPROTO_TCP, TCP_NODELAY);
    int error = connect(opened, &to->any, to->length) == 0 ? 0
                : errno == EINPROGRESS                     ? EAGAIN
                : errno == EAGAIN                          ? EADDRNOTAVAIL
                                                           : errno;
    return hand_over(opened, error, socket);
}

static int finish_connect(const struct system *system, int socket) {
    int error = EAGAIN;
    if (system_is_ready(system, socket, WATCH_WRITE, 0))
        getsockopt(socket, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error});
    return error;
}

static int listen_at(STATELESS, const struct address *address, int *socket) {
    const struct socket_address *at = (const void *)address;
    int opened = descriptor_socket(at->any.sa_family);
    if (opened < 0)
        return errno;
    enable(opened, SOL_SOCKET, SO_REUSEADDR);
    int error = bind(opened, &at->any, at->length) || listen(opened, SOMAXCONN) ? errno : 0;
    return hand_over(opened, error, socket);
}

static int accept_one(STATELESS, int listener, int *socket) {
    int accepted = descriptor_accept(listener);
    if (accepted < 0)
        return errno == ECONNABORTED || errno == EINTR ? EAGAIN : errno;
    enable(accepted, IPPROTO_TCP, TCP_NODELAY);
    *socket = accepted;
    return 0;
}

static int shut_writing(STATELESS, int socket) {
    return shutdown(socket, SHUT_WR) == 0 ? 0 : errno;
}

static int local_port(STATELESS, int socket) {
    struct socket_address own = {.length = sizeof own.v6};
    if (getsockname(socket, &own.any, &own.length) != 0)
        return 0;
    return ntohs(own.any.sa_family == AF_INET ? own.v4.sin_port : own.v6.sin6_port);
}

static size_t undelivered(STATELESS, int socket) {
    int count = 0;
#if defined(__linux__)
    ioctl(socket, TIOCOUTQ, &count);
    count -= count > 0; /* the end of the stream counts as a byte */
#elif defined(SO_NWRITE)
    getsockopt(socket, SOL_SOCKET, SO_NWRITE, &count, &(socklen_t){sizeof count});
#elif defined(FIONWRITE)
    ioctl(socket, FIONWRITE, &count);
#else
    (void)socket, count = 1;
#endif
    return (size_t)count;
}

const struct socket_calls posix_sockets = {
    .look_up = look_up,
    .finish_look_up = finish_look_up,
    .connect = start_connect,
    .finish_connect = finish_connect,
    .listen = listen_at,
    .accept = accept_one,
    .shut_writing = shut_writing,
    .local_port = local_port,
    .undelivered = undelivered,
};
