#include "support/file.h"

#include "support/clock.h"
#include "support/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_SCRATCH_NAMES = 100, SCRATCH_PATH_BYTES = PATH_MAX + 64 };

/* Closes the descriptor and keeps the first error. */
static bool close_after(int descriptor, bool ok) {
    int error = errno;
    if (close(descriptor) != 0 && ok)
        return false;
    errno = error;
    return ok;
}

static bool read_all(int descriptor, const char *mark, size_t limit, struct buffer *contents) {
    char chunk[16384];
    buffer_add(contents, "", 0);
    while (contents->length <= limit &&
           (contents->length < strlen(mark) || memcmp(contents->bytes, mark, strlen(mark)) == 0)) {
        ssize_t got = read(descriptor, chunk, sizeof chunk);
        if (got == 0)
            break;
        if (got > 0)
            buffer_add(contents, chunk, (size_t)got);
        else if (errno != EINTR)
            return false;
    }
    return true;
}

bool file_read(const char *path, size_t limit, struct buffer *contents) {
    return file_read_marked(path, "", limit, contents);
}

struct reading {
    int descriptor;
    const char *mark;
    size_t limit;
    struct buffer *contents;
    bool ok;
};

static void read_guarded(void *context) {
    struct reading *r = context;
    r->ok = read_all(r->descriptor, r->mark, r->limit, r->contents);
}

bool file_read_marked(const char *path, const char *mark, size_t limit, struct buffer *contents) {
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, mark, limit, contents);
    struct reading r = {open(path, O_RDONLY | O_CLOEXEC), mark, limit, contents, false};
    if (r.descriptor < 0)
        return false;
    /* The guard is there to close the file if memory runs out. */
    bool had_memory = memory_guard(memory_current_pool(), read_guarded, &r);
    bool ok = close_after(r.descriptor, r.ok);
    if (!had_memory)
        memory_exhausted();
    return ok;
}

static bool write_all(int descriptor, const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t put = write(descriptor, bytes, length);
        if (put < 0 && errno != EINTR)
            return false;
        if (put > 0) {
            bytes += put;
            length -= (size_t)put;
        }
    }
    return true;
}

static bool write_in_place(const char *path, int flags, const char *bytes, size_t length) {
    int descriptor = open(path, O_WRONLY | O_CLOEXEC | flags);
    return descriptor >= 0 && close_after(descriptor, write_all(descriptor, bytes, length));
}

static int folder_length(const char *path) {
    return (int)(file_base_name(path) - path);
}

static void name_beside(const char *path, int attempt, char *name, size_t size) {
    snprintf(name, size, "%.*s.tyco-%lx-%" PRIx64, folder_length(path), path,
             (unsigned long)getpid(), clock_nanoseconds() + (uint64_t)attempt);
}

/* Unlike mkstemp, this lets the umask decide the mode, with no need to read it by changing it. */
static int create_beside(const char *path, mode_t mode, char *name, size_t size) {
    int descriptor = -1;
    errno = EEXIST;
    for (int i = 0; descriptor < 0 && errno == EEXIST && i < MOST_SCRATCH_NAMES; i++) {
        name_beside(path, i, name, size);
        descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    }
    return descriptor;
}

/* Only root may give a file away, and some file systems have no modes. What the old owner or group
 * was trusted with does not pass to another. */
static void inherit(int descriptor, const struct stat *old) {
    mode_t mode = old->st_mode & 07777;
    if (fchown(descriptor, old->st_uid, (gid_t)-1) != 0)
        mode &= ~(mode_t)S_ISUID;
    if (fchown(descriptor, (uid_t)-1, old->st_gid) != 0)
        mode &= ~(mode_t)S_ISGID;
    (void)fchmod(descriptor, mode);
}

/* Some file systems have no way to sync, and say so. */
static bool sync_descriptor(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP || errno == ENOSYS;
}

/* Makes the file's name last. A folder that may be written but not read cannot be synced. */
static bool sync_folder_of(const char *path) {
    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return descriptor < 0 ? errno == EACCES : close_after(descriptor, sync_descriptor(descriptor));
}

/* The contents must reach the disk before the name does, or a crash could leave an empty file in
 * place of the old one. */
static bool fill(int descriptor, const struct stat *old, const char *bytes, size_t length) {
    if (!write_all(descriptor, bytes, length))
        return false;
    if (old)
        inherit(descriptor, old);
    return sync_descriptor(descriptor);
}

/* Makes a file that gets its scratch name only once it is whole, so that even SIGKILL leaves no
 * part of it behind. Returns its descriptor, or -1 if the system can't, or the writing has failed,
 * which `failed` tells apart. */
static int fill_unnamed(const char *path, const struct stat *old, mode_t mode, const char *bytes,
                        size_t length, char *scratch, bool *failed) {
#if defined O_TMPFILE && defined __linux__
    char folder[PATH_MAX + 1], link[sizeof "/proc/self/fd/-2147483648"];
    snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
    int descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
    if (descriptor < 0)
        return -1;
    *failed = !fill(descriptor, old, bytes, length);
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    name_beside(path, 0, scratch, SCRATCH_PATH_BYTES);
    if (!*failed && linkat(AT_FDCWD, link, AT_FDCWD, scratch, AT_SYMLINK_FOLLOW) == 0)
        return descriptor;
    close_after(descriptor, false);
#else
    (void)path, (void)old, (void)mode, (void)bytes, (void)length, (void)scratch, (void)failed;
#endif
    return -1;
}

/* `old` is NULL if there is no such file yet, and then `mode` counts. */
static bool write_and_rename(const char *path, const struct stat *old, mode_t mode,
                             const char *bytes, size_t length) {
    char scratch[SCRATCH_PATH_BYTES];
    bool failed = false;
    mode = old ? 0600 : mode;
    int descriptor = fill_unnamed(path, old, mode, bytes, length, scratch, &failed);
    if (descriptor < 0 && !failed) {
        descriptor = create_beside(path, mode, scratch, sizeof scratch);
        failed = descriptor < 0 || !fill(descriptor, old, bytes, length);
    }
    if (descriptor < 0)
        return false;
    if (close_after(descriptor, !failed) && rename(scratch, path) == 0)
        return sync_folder_of(path);
    int error = errno;
    unlink(scratch);
    errno = error;
    return false;
}

/* This thread's signals wait until the scratch file is renamed or removed. */
static bool replace_regular(const char *path, const struct stat *old, mode_t mode,
                            const char *bytes, size_t length) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool ok = write_and_rename(path, old, mode, bytes, length);
    int error = errno;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = error;
    return ok;
}

/* Whether the path stands for an open descriptor, as /dev/fd/1 does. */
static bool names_descriptor(const char *path) {
    char folder[PATH_MAX + 1], real[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", folder_length(path), path);
    return realpath(folder, real) &&
           (strcmp(real, "/dev/fd") == 0 || fnmatch("/proc/*/fd", real, 0) == 0);
}

static bool is_same(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Whoever opened the descriptor has chosen where in the file the bytes go. If that was another
 * process, its choice is unknown, and the end is the place that destroys nothing. */
static bool write_to_descriptor(const char *path, const char *bytes, size_t length) {
    int descriptor = (int)strtol(file_base_name(path), NULL, 10);
    struct stat named, own;
    if (stat(path, &named) == 0 && fstat(descriptor, &own) == 0 && is_same(&named, &own))
        return write_all(descriptor, bytes, length);
    return write_in_place(path, O_APPEND, bytes, length);
}

/* Follows symbolic links, but not from a descriptor to its file. `target` has PATH_MAX bytes. */
static bool follow_links(const char *path, char *target) {
    char next[PATH_MAX];
    int end = snprintf(target, PATH_MAX, "%s", path);
    for (int links = 0; end < PATH_MAX; links++) {
        ssize_t length = readlink(target, next, sizeof next);
        if (length <= 0 || names_descriptor(target))
            return true;
        if (links == MOST_LINKS) {
            errno = ELOOP;
            return false;
        }
        end = next[0] == '/' ? 0 : folder_length(target);
        end += snprintf(target + end, (size_t)(PATH_MAX - end), "%.*s", (int)length, next);
    }
    errno = ENAMETOOLONG;
    return false;
}

static bool replace(const char *path, mode_t mode, const char *bytes, size_t length) {
    char target[PATH_MAX];
    struct stat old;
    if (!follow_links(path, target))
        return false;
    if (names_descriptor(target))
        return write_to_descriptor(target, bytes, length);
    if (stat(target, &old) != 0)
        return replace_regular(target, NULL, mode, bytes, length);
    if (!S_ISREG(old.st_mode)) /* a device or a pipe must stay one */
        return write_in_place(target, 0, bytes, length);
    if (mode & S_IXUSR)
        old.st_mode |= (old.st_mode & 0444) >> 2;
    return access(target, W_OK) == 0 && replace_regular(target, &old, mode, bytes, length);
}

bool file_replace(const char *path, const char *bytes, size_t length) {
    return replace(path, 0666, bytes, length);
}

bool file_replace_executable(const char *path, const char *bytes, size_t length) {
    return replace(path, 0777, bytes, length);
}

bool file_is_same(const char *path, const char *other) {
    struct stat a, b;
    int found = strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &a) : stat(path, &a);
    return found == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) && is_same(&a, &b);
}

const char *file_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
