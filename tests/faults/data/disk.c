/* Stands in for fsync and rename, and logs each with the last part of its path. DISK_FAULT makes
 * fsync fail, as it does on a disk that is "broken" or where it is "unsupported". With "killed",
 * the process gets no further. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void log_call(const char *call, const char *path) {
    const char *slash = strrchr(path, '/');
    fprintf(stderr, "%s %s\n", call, slash ? slash + 1 : path);
}

int fsync(int fd) {
    char link[PATH_MAX], path[PATH_MAX] = "";
    const char *fault = getenv("DISK_FAULT");
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    if (readlink(link, path, sizeof path - 1) > 0)
        log_call("sync", path);
    if (!fault || strcmp(fault, "none") == 0)
        return 0;
    if (strcmp(fault, "killed") == 0)
        raise(SIGKILL);
    errno = strcmp(fault, "broken") == 0 ? EIO : EINVAL;
    return -1;
}

int rename(const char *old, const char *new) {
    log_call("rename", new);
    return renameat(AT_FDCWD, old, AT_FDCWD, new);
}
