#include "lsp/folders.h"

#include "lsp/json.h"
#include "lsp/uri.h"
#include "support/buffer.h"
#include "support/clock.h"
#include "support/file.h"
#include "support/vector.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_ENTRIES = 20000, MOST_MS = 3000 };

static void add_folder(json_t *folders, const char *uri) {
    char *path = uri ? uri_to_path(uri) : NULL;
    if (path && *path == '/')
        json_array_append_new(folders, json_string_nocheck(path));
    memory_free(path);
}

json_t *folders_named(const json_t *params) {
    json_t *folders = json_array();
    const json_t *listed = json_object_get(params, "workspaceFolders");
    for (size_t i = 0; i < json_array_size(listed); i++)
        add_folder(folders, string_at(json_array_get(listed, i), "uri"));
    if (!json_array_size(folders))
        add_folder(folders, string_at(params, "rootUri"));
    return folders;
}

struct walk {
    file_visitor *visit;
    void *context;
    VECTOR(char *) queue; /* of folders, including those that are done */
    size_t entries;
    int64_t deadline;
    bool gave_up;
};

static void meet(struct walk *w, const char *folder, const char *name) {
    struct buffer path = {0};
    struct stat status;
    buffer_format(&path, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
    if (lstat(path.bytes, &status) == 0 && S_ISDIR(status.st_mode))
        VECTOR_PUSH(&w->queue, copy_of(path.bytes));
    else
        w->visit(w->context, path.bytes);
    buffer_free(&path);
}

static void list(struct walk *w, const char *folder) {
    DIR *stream = opendir(folder);
    if (!stream)
        return;
    const struct dirent *entry;
    while (!w->gave_up && (entry = readdir(stream))) {
        w->gave_up = ++w->entries > MOST_ENTRIES || clock_milliseconds() > w->deadline;
        if (!w->gave_up && entry->d_name[0] != '.')
            meet(w, folder, entry->d_name);
    }
    closedir(stream);
}

static bool is_inside(const json_t *folders, const char *path) {
    for (size_t i = 0; i < json_array_size(folders); i++) {
        const char *folder = json_string_value(json_array_get(folders, i));
        size_t length = strlen(folder);
        if (strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length - 1] == '/'))
            return true;
    }
    return false;
}

static char *folder_of(const char *path) {
    struct buffer folder = {0};
    buffer_add(&folder, path, (size_t)(file_base_name(path) - path));
    return folder.bytes;
}

bool folders_walk(const json_t *folders, const char *origin, file_visitor *visit, void *context) {
    struct walk w = {visit, context, .deadline = clock_milliseconds() + MOST_MS};
    if (*origin == '/' && !is_inside(folders, origin))
        VECTOR_PUSH(&w.queue, folder_of(origin));
    for (size_t i = 0; i < json_array_size(folders); i++)
        VECTOR_PUSH(&w.queue, copy_of(json_string_value(json_array_get(folders, i))));
    for (size_t i = 0; i < w.queue.count && !w.gave_up; i++)
        list(&w, w.queue.items[i]);
    VECTOR_EACH (folder, &w.queue)
        memory_free(*folder);
    VECTOR_FREE(&w.queue);
    return !w.gave_up;
}
