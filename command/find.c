#include "command/find.h"

#include "support/buffer.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool is_source(const char *path) {
    struct stat status;
    return fnmatch("*.tyco", path, 0) == 0 &&
           (stat(path, &status) == 0 ? S_ISREG(status.st_mode) : errno != ENOENT);
}

/* Returns false, with errno set, unless it has seen all of the folder. */
static bool list(const char *folder, path_list *folders, path_list *found) {
    DIR *stream = opendir(folder);
    if (!stream)
        return false;
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    int error = 0;
    for (const struct dirent *entry; (errno = 0, entry = readdir(stream));) {
        if (entry->d_name[0] == '.')
            continue;
        struct buffer path = {0};
        struct stat status;
        buffer_format(&path, "%s%s%s", folder, slash, entry->d_name);
        bool is_known = lstat(path.bytes, &status) == 0;
        if (!is_known && errno != ENOENT)
            error = errno;
        if (is_known && S_ISDIR(status.st_mode))
            VECTOR_PUSH(folders, path.bytes);
        else if (is_known && is_source(path.bytes))
            VECTOR_PUSH(found, path.bytes);
        else
            buffer_free(&path);
    }
    error = errno ? errno : error;
    closedir(stream);
    errno = error;
    return !error;
}

static int by_name(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

int find_sources(const struct command *c, const char *path, path_list *found) {
    struct stat given;
    if (strcmp(path, "-") == 0 || stat(path, &given) != 0 || !S_ISDIR(given.st_mode)) {
        VECTOR_PUSH(found, path);
        return STATUS_OK;
    }
    int status = STATUS_OK;
    size_t first = found->count;
    path_list folders = {0};
    VECTOR_PUSH(&folders, path);
    for (size_t i = 0; i < folders.count; i++)
        if (!list(folders.items[i], &folders, found))
            status = command_trouble(c, "cannot read %s: %s", folders.items[i], strerror(errno));
    VECTOR_FREE(&folders);
    if (found->count > first)
        qsort(found->items + first, found->count - first, sizeof *found->items, by_name);
    return status;
}
