/* The file operations of a simulated program, with the errors that Linux gives. Every program's
 * current folder is the root of its host's disk. Only a sync takes time, since all else is served
 * from the kernel's cache on a real system too. storage.h says what a crash leaves. */
#include "verify/simulate/storage.h"

#include <errno.h>
#include <string.h>

enum { MOST_NAME_BYTES = 255, MOST_PATH_BYTES = 4095, FOLDER_BYTES = 4096 };

static struct host_disk *disk_of(const struct system *system) {
    return storage_of(program_of(system)->host);
}

/* ---- Paths. */

/* Where a path leads. */
struct located {
    struct name name;  /* its last part, which is empty for the root */
    struct node *node; /* NULL if there is none by that name */
    bool ends_in_slash;
};

/* How many dots the name is, if it is "." or "..", and otherwise 0. */
static size_t dots(struct name name) {
    return name.length <= 2 && strspn(name.text, ".") == name.length ? name.length : 0;
}

static bool is_own_name(const struct located *place) {
    return place->name.length && !dots(place->name);
}

static bool is_too_long(const struct located *place) {
    return place->name.length > MOST_NAME_BYTES;
}

/* It finds fault only with the folders on the way, and not with the last name. */
static int walk(const struct host_disk *disk, const char *path, struct located *place) {
    if (!*path || strlen(path) > MOST_PATH_BYTES)
        return *path ? ENAMETOOLONG : ENOENT;
    *place = (struct located){.name = {disk->root, "", 0}, .node = disk->root};
    for (path += strspn(path, "/"); *path; path += strspn(path, "/")) {
        if (!place->node || !place->node->is_folder)
            return place->node ? ENOTDIR : is_too_long(place) ? ENAMETOOLONG : ENOENT;
        struct name name = place->name = (struct name){place->node, path, strcspn(path, "/")};
        place->node = dots(name) == 1   ? name.folder
                      : dots(name) == 2 ? name.folder->parent
                                        : storage_find(name);
        path += name.length;
        place->ends_in_slash = *path == '/';
    }
    return 0;
}

static int locate(const struct host_disk *disk, const char *path, struct located *place) {
    int error = walk(disk, path, place);
    return !error && is_too_long(place) ? ENAMETOOLONG : error;
}

static int locate_existing(const struct host_disk *disk, const char *path, struct located *place) {
    int error = locate(disk, path, place);
    if (error || !place->node)
        return error ? error : ENOENT;
    return place->ends_in_slash && !place->node->is_folder ? ENOTDIR : 0;
}

static int locate_or_make_file(struct host_disk *disk, const char *path, struct located *place) {
    int error = locate(disk, path, place);
    if (error)
        return error;
    if (place->ends_in_slash || (place->node && place->node->is_folder))
        return EISDIR;
    if (!place->node)
        place->node = storage_make(disk, place->name, false);
    return 0;
}

/* ---- Open files. A sync's job is the same file under another descriptor. */

struct open_file {
    struct endpoint endpoint;
    struct host_disk *disk;
    struct node *node; /* NULL once another descriptor has taken it over */
    char *path;        /* for the trace */
    char mode;
    bool has_lock;
    size_t offset;
    struct world_timer sync; /* set while a job is at work */
    uint64_t changes;        /* that were made before the job */
};

static struct open_file *file_of(struct endpoint *endpoint) {
    return OWNER_OF(endpoint, struct open_file, endpoint);
}

static int read_file(struct endpoint *endpoint, void *bytes, size_t room, size_t *got) {
    struct open_file *f = file_of(endpoint);
    const struct buffer *all = &f->node->bytes;
    if (f->mode != 'r' || f->node->is_folder)
        return f->mode != 'r' ? EBADF : EISDIR;
    size_t left = f->offset < all->length ? all->length - f->offset : 0;
    *got = left < room ? left : room;
    if (*got)
        memcpy(bytes, all->bytes + f->offset, *got);
    f->offset += *got;
    return 0;
}

static int write_file(struct endpoint *endpoint, const void *bytes, size_t length, size_t *put) {
    struct open_file *f = file_of(endpoint);
    if (f->mode == 'r')
        return EBADF;
    if (f->mode == 'a')
        f->offset = f->node->bytes.length;
    int error = storage_write(f->disk, f->node, f->offset, bytes, length, put);
    if (error)
        world_tell(f->disk->host->world, NEWS_TROUBLE, f->disk->host, NULL,
                   "has no room to write %s", f->path);
    else
        f->offset += *put;
    return error;
}

static unsigned readiness(struct endpoint *endpoint) {
    return file_of(endpoint)->sync.place ? 0 : WATCH_READ | WATCH_WRITE;
}

static int close_file(struct endpoint *endpoint, bool power_failed) {
    (void)power_failed;
    struct open_file *f = file_of(endpoint);
    world_cancel(f->disk->host->world, &f->sync);
    if (f->node) {
        f->node->is_locked &= !f->has_lock;
        storage_close(f->disk, f->node);
        memory_free(f->path);
    }
    memory_free(f);
    return 0;
}

static const struct endpoint_calls file_calls = {read_file, write_file, readiness, close_file,
                                                 FILE_REGULAR},
                                   folder_calls = {read_file, write_file, readiness, close_file,
                                                   FILE_FOLDER},
                                   job_calls = {NULL, NULL, readiness, close_file, FILE_OTHER};

static const struct endpoint_calls *calls_for(const struct node *node) {
    return node->is_folder ? &folder_calls : &file_calls;
}

static struct open_file *open_node(const struct system *system, struct node *node, const char *path,
                                   char mode, int *descriptor) {
    struct world_program *p = program_of(system);
    struct open_file *f = world_allocate(p->world, 1, sizeof *f);
    *f = (struct open_file){
        .disk = p->host->disk, .node = node, .path = world_copy(p->world, path), .mode = mode};
    storage_open(node);
    *descriptor = endpoint_open(p, &f->endpoint, calls_for(node));
    return f;
}

static int open_path(const struct system *system, const char *path, char mode, int *descriptor) {
    struct host_disk *disk = disk_of(system);
    struct located place;
    int error =
        mode == 'r' ? locate_existing(disk, path, &place) : locate_or_make_file(disk, path, &place);
    if (!error && mode == 'w')
        error = storage_resize(disk, place.node, 0);
    if (!error)
        open_node(system, place.node, path, mode, descriptor);
    return error;
}

static int truncate_path(const struct system *system, const char *path, int64_t size,
                         int *descriptor) {
    struct host_disk *disk = disk_of(system);
    struct located place;
    int error = locate_existing(disk, path, &place);
    if (!error)
        error = place.node->is_folder ? EISDIR : storage_resize(disk, place.node, (uint64_t)size);
    if (!error)
        open_node(system, place.node, path, 'w', descriptor);
    return error;
}

static int lock_path(const struct system *system, const char *path, int *descriptor) {
    struct host_disk *disk = disk_of(system);
    struct located place;
    int error = locate_or_make_file(disk, path, &place);
    if (error == EISDIR)
        error = locate_existing(disk, path, &place);
    if (error || place.node->is_locked)
        return error ? error : EBUSY;
    place.node->is_locked = true;
    open_node(system, place.node, path, 'r', descriptor)->has_lock = true;
    return 0;
}

/* ---- Syncing. */

static struct open_file *take_over(struct open_file *old, const struct endpoint_calls *calls,
                                   int *descriptor) {
    struct world_program *p = old->endpoint.program;
    struct open_file *f = world_allocate(p->world, 1, sizeof *f);
    *f = *old;
    *descriptor = endpoint_open(p, &f->endpoint, calls);
    old->node = NULL;
    return f;
}

static void end_sync(void *context) {
    struct open_file *job = context;
    struct world_host *host = job->disk->host;
    storage_sync(job->disk, job->node, job->changes);
    world_tell(host->world, NEWS_DISK, host, NULL, "has synced %s%s",
               job->node->is_folder ? "the folder " : "", job->path);
    endpoint_wake(&job->endpoint);
}

static int start_sync(const struct system *system, int file, int *descriptor) {
    struct world *w = program_of(system)->world;
    struct endpoint *endpoint = endpoint_find(program_of(system), file);
    if (!endpoint || (endpoint->calls != &file_calls && endpoint->calls != &folder_calls))
        return endpoint ? EINVAL : EBADF;
    struct open_file *job = take_over(file_of(endpoint), &job_calls, descriptor);
    endpoint_close(endpoint, false);
    job->changes = job->disk->changes;
    world_set(w, &job->sync, w->now + world_between(w, WORLD_US, job->disk->longest_sync), end_sync,
              job);
    return EAGAIN;
}

static int finish_sync(const struct system *system, int descriptor, int *file) {
    struct open_file *job = file_of(endpoint_find(program_of(system), descriptor));
    if (job->sync.place)
        return EAGAIN;
    take_over(job, calls_for(job->node), file);
    return 0;
}

/* ---- Names. */

static bool has_names(const struct node *folder) {
    RING_EACH (link, &folder->entries)
        if (OWNER_OF(link, struct entry, link)->node)
            return true;
    return false;
}

static int remove_path(const struct system *system, const char *path) {
    struct host_disk *disk = disk_of(system);
    struct located place;
    int error = locate_existing(disk, path, &place);
    if (error)
        return error;
    if (!is_own_name(&place))
        return dots(place.name) == 1 ? EINVAL : dots(place.name) == 2 ? ENOTEMPTY : EBUSY;
    if (has_names(place.node))
        return ENOTEMPTY;
    storage_remove(disk, place.name);
    return 0;
}

static bool lies_within(const struct node *folder, const struct node *outer) {
    while (folder != outer && folder != folder->parent)
        folder = folder->parent;
    return folder == outer;
}

static int refuse_rename(const struct located *from, const struct located *to) {
    if (!is_own_name(from) || !is_own_name(to))
        return EBUSY;
    if (!from->node)
        return is_too_long(from) ? ENAMETOOLONG : ENOENT;
    if (is_too_long(to))
        return ENAMETOOLONG;
    if (lies_within(to->name.folder, from->node))
        return EINVAL;
    if (lies_within(from->name.folder, to->node))
        return ENOTEMPTY;
    if (!from->node->is_folder && (from->ends_in_slash || to->ends_in_slash))
        return ENOTDIR;
    if (!to->node || to->node == from->node)
        return 0;
    if (from->node->is_folder != to->node->is_folder)
        return from->node->is_folder ? ENOTDIR : EISDIR;
    return has_names(to->node) ? ENOTEMPTY : 0;
}

static int rename_path(const struct system *system, const char *path, const char *new_path) {
    struct host_disk *disk = disk_of(system);
    struct located from, to;
    int error = walk(disk, path, &from);
    error = error ? error : walk(disk, new_path, &to);
    error = error ? error : refuse_rename(&from, &to);
    if (!error && from.node != to.node)
        storage_rename(disk, from.name, to.name);
    return error;
}

static int make_folder(const struct system *system, const char *path) {
    struct host_disk *disk = disk_of(system);
    struct located place;
    int error = locate(disk, path, &place);
    if (error || place.node)
        return error ? error : EEXIST;
    storage_make(disk, place.name, true);
    return 0;
}

static int list_folder(const struct system *system, const char *path, struct buffer *names) {
    struct located place;
    int error = locate_existing(disk_of(system), path, &place);
    if (error || !place.node->is_folder)
        return error ? error : ENOTDIR;
    RING_EACH (link, &place.node->entries) {
        const struct entry *entry = OWNER_OF(link, struct entry, link);
        if (entry->node)
            buffer_add(names, entry->name, strlen(entry->name) + 1);
    }
    return 0;
}

static int inspect(const struct system *system, const char *path, struct file_status *status) {
    struct located place;
    int error = locate_existing(disk_of(system), path, &place);
    if (error == ENOENT || error == ENOTDIR)
        *status = (struct file_status){.kind = FILE_ABSENT};
    else if (error)
        return error;
    else if (place.node->is_folder)
        *status = (struct file_status){FILE_FOLDER, FOLDER_BYTES, place.node->modified_ms};
    else
        *status = (struct file_status){FILE_REGULAR, (int64_t)place.node->bytes.length,
                                       place.node->modified_ms};
    return 0;
}

/* No program can make a link, so there are none. */
static int read_link(const struct system *system, const char *path, char *bytes, size_t room,
                     size_t *length) {
    (void)bytes, (void)room;
    struct located place;
    int error = locate_existing(disk_of(system), path, &place);
    if (!error)
        *length = 0;
    return error;
}

static void equip(struct world_program *p, struct machine_options *options) {
    (void)options;
    p->system.open = open_path;
    p->system.remove = remove_path;
    p->system.rename = rename_path;
    p->system.make_folder = make_folder;
    p->system.list_folder = list_folder;
    p->system.inspect = inspect;
    p->system.read_link = read_link;
    p->system.truncate = truncate_path;
    p->system.lock = lock_path;
    p->system.sync = start_sync;
    p->system.finish_sync = finish_sync;
}

static void crash(struct world_host *host) {
    if (host->disk)
        storage_crash(host->disk);
}

const struct world_part disk_part = {.equip = equip, .crash = crash};
