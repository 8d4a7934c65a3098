#include "support/file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

bool file_read_marked(const char *path, const char *mark, size_t limit, struct buffer *contents) {
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, mark, limit, contents);
    int descriptor = open(path, O_RDONLY);
    return descriptor >= 0 && close_after(descriptor, read_all(descriptor, mark, limit, contents));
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

static bool write_and_rename(char *scratch, const char *path, const char *bytes, size_t length) {
    int descriptor = mkstemp(scratch);
    if (descriptor < 0)
        return false;
    mode_t mask = umask(0);
    umask(mask);
    (void)fchmod(descriptor, 0666 & ~mask); /* some file systems have no modes */
    if (close_after(descriptor, write_all(descriptor, bytes, length)) && rename(scratch, path) == 0)
        return true;
    int error = errno;
    unlink(scratch);
    errno = error;
    return false;
}

static bool replace_regular(const char *path, const char *bytes, size_t length) {
    struct buffer scratch = {0};
    buffer_add(&scratch, path, (size_t)(file_base_name(path) - path));
    buffer_add_text(&scratch, ".tyco-XXXXXX");
    /* Signals wait until the scratch file is renamed or removed. */
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    bool ok = write_and_rename(scratch.bytes, path, bytes, length);
    int error = errno;
    sigprocmask(SIG_SETMASK, &before, NULL);
    buffer_free(&scratch);
    errno = error;
    return ok;
}

bool file_replace(const char *path, const char *bytes, size_t length) {
    struct stat status;
    if (stat(path, &status) != 0)
        return replace_regular(path, bytes, length);
    if (!S_ISREG(status.st_mode)) { /* a device or a pipe must stay one */
        int descriptor = open(path, O_WRONLY);
        return descriptor >= 0 && close_after(descriptor, write_all(descriptor, bytes, length));
    }
    char *target = access(path, W_OK) == 0 ? realpath(path, NULL) : NULL; /* links stay links */
    bool ok = target && replace_regular(target, bytes, length);
    int error = errno;
    free(target);
    errno = error;
    return ok;
}

bool file_is_same(const char *path, const char *other) {
    struct stat a, b;
    int found = strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &a) : stat(path, &a);
    return found == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

const char *file_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
