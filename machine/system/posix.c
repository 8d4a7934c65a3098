/* The real system: its clocks, descriptors, files and threads, and the table of all its parts. */
#include "machine/system/posix.h"

#include "support/clock.h"
#include "support/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __APPLE__
#include <sys/random.h>
#endif

enum {
    FEW_DESCRIPTORS = 32, /* so many are waited for without allocating */
    RETRY_MS = 10,        /* after memory has run out */
    DETACHED_STACK_BYTES = 1 << 20,
};

static uint64_t read_clock(STATELESS) {
    return clock_nanoseconds();
}

static int64_t unix_time(STATELESS) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static short events_for_poll(unsigned events) {
    return (short)((events & WATCH_READ ? POLLIN : 0) | (events & WATCH_WRITE ? POLLOUT : 0));
}

static unsigned events_from_poll(short events) {
    if (events & (POLLERR | POLLHUP | POLLNVAL))
        return WATCH_READ | WATCH_WRITE;
    return (events & POLLIN ? WATCH_READ : 0) | (events & POLLOUT ? WATCH_WRITE : 0);
}

static bool wait_for(STATELESS, struct readiness *items, size_t count, int milliseconds) {
    struct pollfd few[FEW_DESCRIPTORS];
    struct pollfd *all = count <= FEW_DESCRIPTORS ? few : malloc(count * sizeof *all);
    if (!all) {
        poll(NULL, 0, milliseconds ? RETRY_MS : 0);
        return false;
    }
    for (size_t i = 0; i < count; i++)
        all[i] = (struct pollfd){items[i].descriptor, events_for_poll(items[i].wanted), 0};
    bool found = poll(count ? all : NULL, count, milliseconds) > 0;
    for (size_t i = 0; i < count; i++)
        items[i].happened = events_from_poll(all[i].revents);
    if (all != few)
        free(all);
    return found;
}

/* Takes the result of a call that opens a descriptor. If a standard stream is closed, the system
 * gives out its number, and what is meant for that stream would land here; so such a descriptor is
 * moved up. Returns it, or -1 with errno set. */
static int descriptor_own(int descriptor) {
    if (descriptor < 0 || descriptor >= FIRST_OWN_DESCRIPTOR)
        return descriptor;
    int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, FIRST_OWN_DESCRIPTOR), error = errno;
    close(descriptor);
    errno = error;
    return moved;
}

/* Where it can be, a socket is made with its flags, so that no other thread can fork in between. */
#ifdef SOCK_CLOEXEC
enum { SOCKET_TYPE = SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK };

static int own_socket(int socket) {
    return descriptor_own(socket);
}

int descriptor_accept(int listener) {
    return own_socket(accept4(listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK));
}

static bool new_pipe(int ends[2]) {
    return pipe2(ends, O_CLOEXEC) == 0;
}
#else
enum { SOCKET_TYPE = SOCK_STREAM };

static int own_socket(int socket) {
    if (socket >= 0) {
        fcntl(socket, F_SETFD, FD_CLOEXEC);
        fcntl(socket, F_SETFL, O_NONBLOCK);
    }
    return descriptor_own(socket);
}

int descriptor_accept(int listener) {
    return own_socket(accept(listener, NULL, NULL));
}

static bool new_pipe(int ends[2]) {
    return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
           fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
}
#endif

int descriptor_socket(int family) {
    return own_socket(socket(family, SOCKET_TYPE, 0));
}

static bool keep_both(const int ends[2]) {
    if (ends[0] >= 0 && ends[1] >= 0)
        return true;
    close(ends[0] >= 0 ? ends[0] : ends[1]);
    errno = EMFILE;
    return false;
}

bool descriptor_socket_pair(int ends[2]) {
    if (socketpair(AF_UNIX, SOCKET_TYPE, 0, ends) != 0)
        return false;
    ends[0] = own_socket(ends[0]);
    ends[1] = own_socket(ends[1]);
    return keep_both(ends);
}

bool descriptor_pipe(int ends[2]) {
    if (!new_pipe(ends))
        return false;
    ends[0] = descriptor_own(ends[0]);
    ends[1] = descriptor_own(ends[1]);
    return keep_both(ends);
}

/* If the host was blocking the signal anyway, it may be the host's own, and is left pending. */
static void discard_signal(int number, const sigset_t *blocked_by_host) {
    sigset_t set;
    if (sigismember(blocked_by_host, number) || sigpending(&set) != 0 || !sigismember(&set, number))
        return;
    sigemptyset(&set);
    sigaddset(&set, number);
    sigwait(&set, &number);
}

/* Holds back the signals that a failed write raises. A signal's handling belongs to the whole
 * process, but its blocking only to this thread. */
static void begin_quiet(sigset_t *before) {
    sigset_t quiet;
    sigemptyset(&quiet);
    sigaddset(&quiet, SIGPIPE);
    sigaddset(&quiet, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &quiet, before);
}

static void end_quiet(const sigset_t *before, bool has_failed) {
    int error = errno;
    if (has_failed) {
        discard_signal(SIGPIPE, before);
        discard_signal(SIGXFSZ, before);
    }
    pthread_sigmask(SIG_SETMASK, before, NULL);
    errno = error;
}

ssize_t descriptor_write(int descriptor, const void *bytes, size_t length) {
    sigset_t before;
    begin_quiet(&before);
    ssize_t written = write(descriptor, bytes, length);
    end_quiet(&before, written != (ssize_t)length);
    return written;
}

static int count_or_error(ssize_t result, size_t *count) {
    if (result < 0)
        return errno == EINTR || errno == EWOULDBLOCK ? EAGAIN : errno;
    *count = (size_t)result;
    return 0;
}

static int read_bytes(STATELESS, int descriptor, void *bytes, size_t room, size_t *got) {
    return count_or_error(read(descriptor, bytes, room), got);
}

/* An interrupted write has put nothing. It is not EAGAIN, since a disk is never waited for. */
static int write_bytes(STATELESS, int descriptor, enum write_mode mode, const void *bytes,
                       size_t length, size_t *put) {
    ssize_t result = mode == WRITE_SOCKET ? send(descriptor, bytes, length, MSG_NOSIGNAL)
                     : mode == WRITE_FILE ? descriptor_write(descriptor, bytes, length)
                                          : write(descriptor, bytes, length);
    return count_or_error(result < 0 && errno == EINTR ? 0 : result, put);
}

static int close_descriptor(STATELESS, int descriptor) {
    return close(descriptor) == 0 || errno == EINTR ? 0 : errno;
}

static enum file_kind kind_from_mode(mode_t mode) {
    return S_ISREG(mode)                     ? FILE_REGULAR
           : S_ISDIR(mode)                   ? FILE_FOLDER
           : S_ISFIFO(mode) || S_ISCHR(mode) ? FILE_PIPE
                                             : FILE_OTHER;
}

static enum file_kind kind_of(STATELESS, int descriptor) {
    struct stat status;
    return fstat(descriptor, &status) == 0 ? kind_from_mode(status.st_mode) : FILE_ABSENT;
}

static int open_pipe(STATELESS, unsigned nonblocking, int ends[2]) {
    if (!descriptor_pipe(ends))
        return errno;
    if (nonblocking & WATCH_READ)
        fcntl(ends[0], F_SETFL, O_NONBLOCK);
    if (nonblocking & WATCH_WRITE)
        fcntl(ends[1], F_SETFL, O_NONBLOCK);
    return 0;
}

static bool is_fifo(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
}

static int open_own(const char *path, int flags) {
    return descriptor_own(open(path, flags | O_NONBLOCK | O_CLOEXEC | O_NOCTTY, 0666));
}

static int open_file(STATELESS, const char *path, char mode, int *descriptor) {
    int flags = mode == 'r' ? O_RDONLY : O_WRONLY | O_CREAT | (mode == 'a' ? O_APPEND : O_TRUNC);
    int opened = open_own(path, flags);
    int error = errno;
    if (opened < 0) /* ENXIO: a FIFO has no reader yet */
        return error == EINTR || (error == ENXIO && is_fifo(path)) ? EAGAIN : error;
    *descriptor = opened;
    return 0;
}

/* Hands a file over if there is no error, and otherwise closes it. */
static int hand_over(int opened, int error, int *descriptor) {
    if (error)
        close(opened);
    else
        *descriptor = opened;
    return error;
}

static int truncate_file(STATELESS, const char *path, int64_t size, int *descriptor) {
    if ((off_t)size != size)
        return EFBIG;
    int opened = open_own(path, O_WRONLY);
    if (opened < 0)
        return errno;
    sigset_t before;
    begin_quiet(&before);
    int error = ftruncate(opened, (off_t)size) == 0 ? 0 : errno;
    end_quiet(&before, error);
    return hand_over(opened, error, descriptor);
}

/* A lock of fcntl(2) would be lost as soon as the process closed any descriptor of that file. */
static int lock_file(STATELESS, const char *path, int *descriptor) {
    int opened = open_own(path, O_RDONLY | O_CREAT);
    if (opened < 0 && errno == EISDIR)
        opened = open_own(path, O_RDONLY);
    if (opened < 0)
        return errno;
    int error = flock(opened, LOCK_EX | LOCK_NB) == 0 ? 0 : errno == EWOULDBLOCK ? EBUSY : errno;
    return hand_over(opened, error, descriptor);
}

static int remove_path(STATELESS, const char *path) {
    return remove(path) == 0 ? 0 : errno;
}

static int rename_path(STATELESS, const char *path, const char *new_path) {
    return rename(path, new_path) == 0 ? 0 : errno;
}

static int make_folder(STATELESS, const char *path) {
    return mkdir(path, 0777) == 0 ? 0 : errno;
}

struct listing {
    DIR *folder;
    struct buffer *names;
    int error;
};

static void read_names(void *context) {
    struct listing *listing = context;
    for (const struct dirent *entry; errno = 0, (entry = readdir(listing->folder));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            buffer_add(listing->names, entry->d_name, strlen(entry->d_name) + 1);
    listing->error = errno;
}

/* It has a guard of its own, so that the folder is closed even if memory runs out. */
static int list_folder(STATELESS, const char *path, struct buffer *names) {
    struct listing listing = {opendir(path), names, 0};
    if (!listing.folder)
        return errno;
    bool had_memory = memory_guard(memory_current_pool(), read_names, &listing);
    closedir(listing.folder);
    if (!had_memory)
        memory_exhausted();
    return listing.error;
}

static int inspect(STATELESS, const char *path, struct file_status *result) {
    struct stat status;
    if (stat(path, &status) == 0)
        *result = (struct file_status){kind_from_mode(status.st_mode), status.st_size,
                                       (int64_t)status.st_mtime * 1000};
    else if (errno == ENOENT || errno == ENOTDIR)
        *result = (struct file_status){.kind = FILE_ABSENT};
    else
        return errno;
    return 0;
}

/* EINVAL says that the path is there, but is no link. */
static int read_link(STATELESS, const char *path, char *bytes, size_t room, size_t *length) {
    ssize_t result = readlink(path, bytes, room);
    return count_or_error(result < 0 && errno == EINVAL ? 0 : result, length);
}

bool thread_start_joinable(pthread_t *thread, size_t stack_bytes, void *(*work)(void *context),
                           void *context) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, stack_bytes);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(thread, &attributes, work, context) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

bool thread_start(void *(*work)(void *context), void *context) {
    pthread_t thread;
    return thread_start_joinable(&thread, DETACHED_STACK_BYTES, work, context) &&
           pthread_detach(thread) == 0;
}

struct thread {
    pthread_t own;
};

static struct thread *start_thread(STATELESS, size_t stack_bytes, void *(*work)(void *context),
                                   void *context) {
    struct thread *thread = malloc(sizeof *thread);
    if (thread && thread_start_joinable(&thread->own, stack_bytes, work, context))
        return thread;
    free(thread);
    return NULL;
}

static void join_thread(STATELESS, struct thread *thread) {
    pthread_join(thread->own, NULL);
    free(thread);
}

static const char *variable(STATELESS, const char *name) {
    return getenv(name);
}

static int draw_random(STATELESS, void *bytes, size_t length) {
    return getentropy(bytes, length) == 0 ? 0 : errno;
}

static size_t stack_limit(STATELESS) {
    struct rlimit limit;
    return getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur < SIZE_MAX
               ? (size_t)limit.rlim_cur
               : SIZE_MAX;
}

static void prefer_huge_pages(STATELESS, void *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
    madvise(memory, bytes, MADV_HUGEPAGE);
#else
    (void)memory, (void)bytes;
#endif
}

#ifdef __EMSCRIPTEN__
#define WHY_NO_LIBUV "a browser does not allow it"
#define WHY_NO_NATS WHY_NO_LIBUV
#else
#define WHY_NO_LIBUV "TyCO was built without libuv"
#define WHY_NO_NATS "this TyCO was built without the NATS client (Debian's libnats-dev)"
#endif

const struct system real_system = {
    .now = read_clock,
    .unix_time = unix_time,
    .wait = wait_for,
    .read = read_bytes,
    .write = write_bytes,
    .close = close_descriptor,
    .kind_of = kind_of,
    .open_pipe = open_pipe,
    .open = open_file,
    .remove = remove_path,
    .rename = rename_path,
    .make_folder = make_folder,
    .list_folder = list_folder,
    .inspect = inspect,
    .read_link = read_link,
    .truncate = truncate_file,
    .lock = lock_file,
    .sync = posix_sync,
    .finish_sync = posix_finish_sync,
#ifdef HAVE_LIBUV
    .sockets = &posix_sockets,
    .reactor = &libuv_reactor,
#endif
#ifdef HAVE_NATS
    .broker = &nats_broker,
#endif
    .why_no_sockets = "There are no sockets: " WHY_NO_LIBUV,
    .why_no_children = "No program can be started: " WHY_NO_LIBUV,
    .why_no_broker = WHY_NO_NATS,
    .start_thread = start_thread,
    .join_thread = join_thread,
    .variable = variable,
    .random = draw_random,
    .stack_limit = stack_limit,
    .prefer_huge_pages = prefer_huge_pages,
};
