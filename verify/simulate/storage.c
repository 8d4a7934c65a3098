#include "verify/simulate/storage.h"

#include "support/table.h"

#include <errno.h>
#include <string.h>

enum {
    CAPACITY = 1 << 30, /* of a disk that has been given no lower limit */
    SECTOR_BYTES = 512, /* what a drive writes whole, or not at all */
    /* When more than this waits, the oldest is kept unasked, as when a kernel's cache is full. */
    MOST_WAITING = 1024,
    MOST_WAITING_BYTES = 16 << 20,
};

/* A write, or else a resize to `offset`. */
struct change {
    struct ring link;
    uint64_t number;
    bool is_write;
    size_t offset, length;
    char bytes[];
};

/* A making has no `from`, and a removal no `to` and no node. A rename is kept whole, if at all. */
struct naming {
    struct ring link;
    uint64_t number;
    struct entry *from, *to;
    struct node *node;
    bool is_marked;
};

#define CHANGE_AT(at) OWNER_OF(at, struct change, link)
#define NAMING_AT(at) OWNER_OF(at, struct naming, link)
#define ENTRY_AT(at) OWNER_OF(at, struct entry, link)

/* ---- Nodes. */

static void touch(const struct host_disk *disk, struct node *node) {
    node->modified_ms = world_unix_time(disk->host) / 1000000 * 1000;
}

static struct node *new_node(struct host_disk *disk, bool is_folder) {
    struct node *node = world_allocate(disk->host->world, 1, sizeof *node);
    node->is_folder = is_folder;
    touch(disk, node);
    ring_append(&disk->nodes, &node->link);
    return node;
}

static void drop_changes(struct node *file) {
    RING_EACH (link, &file->changes)
        memory_free(CHANGE_AT(link));
    file->changes = (struct ring){0};
    file->change_count = file->change_bytes = 0;
}

static void free_node(struct node *node) {
    drop_changes(node);
    RING_EACH (link, &node->entries)
        memory_free(ENTRY_AT(link));
    buffer_free(&node->bytes);
    buffer_free(&node->kept);
    ring_remove(&node->link);
    memory_free(node);
}

static void free_if_unwanted(struct node *node) {
    if (!node->users && !node->holders && !node->is_folder)
        free_node(node);
}

static struct node *hold(struct node *node) {
    if (node)
        node->holders++;
    return node;
}

static void let_go(struct node *node) {
    if (node && --node->holders == 0)
        free_if_unwanted(node);
}

void storage_open(struct node *node) {
    node->users++;
}

void storage_close(struct host_disk *disk, struct node *node) {
    if (--node->users)
        return;
    disk->used -= node->bytes.length;
    buffer_free(&node->bytes);
    free_if_unwanted(node);
}

struct host_disk *storage_of(struct world_host *host) {
    static const uint64_t longest[] = {100 * WORLD_US, WORLD_MS, 5 * WORLD_MS, 20 * WORLD_MS};
    if (host->disk)
        return host->disk;
    struct host_disk *disk = host->disk = world_allocate(host->world, 1, sizeof *disk);
    disk->host = host;
    disk->longest_sync = longest[world_draw(host->world, COUNT_OF(longest))];
    disk->root = new_node(disk, true);
    disk->root->parent = disk->root;
    return disk;
}

/* ---- Files. */

/* What it gains is zeros. */
static void resize(const struct host_disk *disk, struct buffer *buffer, size_t size) {
    if (size > buffer->length) {
        struct memory_pool *before = memory_switch_pool(&disk->host->world->pool);
        memset(buffer_reserve(buffer, size - buffer->length), 0, size - buffer->length);
        memory_switch_pool(before);
    }
    if (buffer->bytes)
        buffer_truncate(buffer, size);
}

static void extend(const struct host_disk *disk, struct buffer *buffer, size_t size) {
    if (size > buffer->length)
        resize(disk, buffer, size);
}

/* Of a write, it applies only the first so many bytes. */
static void apply(const struct host_disk *disk, struct buffer *buffer, const struct change *change,
                  size_t length) {
    if (!change->is_write) {
        resize(disk, buffer, change->offset);
    } else if (length) {
        extend(disk, buffer, change->offset + length);
        memcpy(buffer->bytes + change->offset, change->bytes, length);
    }
}

static void keep_first_change(const struct host_disk *disk, struct node *file) {
    struct change *change = CHANGE_AT(ring_first(&file->changes));
    apply(disk, &file->kept, change, change->length);
    file->change_count--;
    file->change_bytes -= change->length;
    ring_remove(&change->link);
    memory_free(change);
}

/* `bytes` is NULL for a resize. */
static void change_file(struct host_disk *disk, struct node *file, size_t offset, const void *bytes,
                        size_t length) {
    struct change *change = world_allocate(disk->host->world, 1, sizeof *change + length);
    *change = (struct change){
        .number = disk->changes++, .is_write = bytes != NULL, .offset = offset, .length = length};
    if (bytes)
        memcpy(change->bytes, bytes, length);
    disk->used -= file->bytes.length;
    apply(disk, &file->bytes, change, length);
    disk->used += file->bytes.length;
    touch(disk, file);
    ring_append(&file->changes, &change->link);
    file->change_count++;
    file->change_bytes += length;
    while (file->change_count > MOST_WAITING || file->change_bytes > MOST_WAITING_BYTES)
        keep_first_change(disk, file);
}

static uint64_t largest_size(const struct host_disk *disk, const struct node *file) {
    int64_t limit = disk->host->disk_limit;
    uint64_t total = limit >= 0 && limit < CAPACITY ? (uint64_t)limit : CAPACITY;
    return file->bytes.length + (total > disk->used ? total - disk->used : 0);
}

int storage_write(struct host_disk *disk, struct node *file, size_t offset, const void *bytes,
                  size_t length, size_t *put) {
    uint64_t largest = largest_size(disk, file);
    if (length && offset >= largest)
        return ENOSPC;
    *put = length < largest - offset ? length : (size_t)(largest - offset);
    if (*put)
        change_file(disk, file, offset, bytes, *put);
    return 0;
}

int storage_resize(struct host_disk *disk, struct node *file, uint64_t size) {
    if (size > largest_size(disk, file))
        return ENOSPC;
    if (size != file->bytes.length)
        change_file(disk, file, (size_t)size, NULL, 0);
    touch(disk, file);
    return 0;
}

/* ---- Names. */

static struct entry *find_entry(struct name name) {
    RING_EACH (link, &name.folder->entries) {
        struct entry *entry = ENTRY_AT(link);
        if (strncmp(entry->name, name.text, name.length) == 0 && !entry->name[name.length])
            return entry;
    }
    return NULL;
}

static struct entry *entry_for(const struct host_disk *disk, struct name name) {
    struct entry *entry = find_entry(name);
    if (!entry) {
        entry = world_allocate(disk->host->world, 1, sizeof *entry + name.length + 1);
        entry->folder = name.folder;
        memcpy(entry->name, name.text, name.length);
        ring_append(&name.folder->entries, &entry->link);
    }
    return entry;
}

struct node *storage_find(struct name name) {
    const struct entry *entry = find_entry(name);
    return entry ? entry->node : NULL;
}

static void free_if_vacant(struct entry *entry) {
    if (!entry->namings && !entry->node && !entry->kept) {
        ring_remove(&entry->link);
        memory_free(entry);
    }
}

static void settle_entry(struct entry *entry, struct node *node, bool keeps) {
    if (!entry)
        return;
    if (keeps) {
        struct node *old = entry->kept;
        entry->kept = hold(node);
        let_go(old);
    }
    entry->namings--;
    free_if_vacant(entry);
}

static void settle_naming(struct host_disk *disk, struct naming *naming, bool keeps) {
    settle_entry(naming->to, naming->node, keeps);
    settle_entry(naming->from, NULL, keeps);
    let_go(naming->node);
    ring_remove(&naming->link);
    disk->naming_count--;
    memory_free(naming);
}

static void set_entry(struct host_disk *disk, struct entry *entry, struct node *node) {
    if (!entry)
        return;
    struct node *old = entry->node;
    entry->node = node;
    entry->namings++;
    touch(disk, entry->folder);
    if (node) {
        node->parent = entry->folder;
        storage_open(node);
    }
    if (old)
        storage_close(disk, old);
}

static void change_names(struct host_disk *disk, struct entry *from, struct entry *to,
                         struct node *node) {
    struct naming *naming = world_allocate(disk->host->world, 1, sizeof *naming);
    *naming =
        (struct naming){.number = disk->changes++, .from = from, .to = to, .node = hold(node)};
    set_entry(disk, to, node);
    set_entry(disk, from, NULL);
    ring_append(&disk->namings, &naming->link);
    if (++disk->naming_count > MOST_WAITING)
        settle_naming(disk, NAMING_AT(ring_first(&disk->namings)), true);
}

struct node *storage_make(struct host_disk *disk, struct name name, bool is_folder) {
    struct node *node = new_node(disk, is_folder);
    change_names(disk, NULL, entry_for(disk, name), node);
    return node;
}

void storage_remove(struct host_disk *disk, struct name name) {
    change_names(disk, find_entry(name), NULL, NULL);
}

void storage_rename(struct host_disk *disk, struct name from, struct name to) {
    struct entry *source = find_entry(from);
    change_names(disk, source, entry_for(disk, to), source->node);
}

/* ---- Keeping. */

static bool crosses_folders(const struct naming *naming) {
    return naming->from && naming->to && naming->from->folder != naming->to->folder;
}

static bool involves(const struct naming *naming, const struct entry *entry) {
    return entry && (naming->from == entry || naming->to == entry);
}

/* Whether two namings must be kept in their order. A move between folders keeps its place among
 * all, or a crash could leave what was moved in a folder that is not there. */
static bool are_ordered(const struct naming *a, const struct naming *b) {
    return involves(a, b->from) || involves(a, b->to) || crosses_folders(a) || crosses_folders(b);
}

/* Marks each naming that a later one with a mark depends on. */
static void mark_earlier(const struct host_disk *disk) {
    const struct ring *list = &disk->namings;
    for (struct ring *later = list->before; later && later != list; later = later->before)
        if (NAMING_AT(later)->is_marked)
            for (struct ring *link = later->before; link != list; link = link->before)
                NAMING_AT(link)->is_marked |= are_ordered(NAMING_AT(link), NAMING_AT(later));
}

static void sync_folder(struct host_disk *disk, const struct node *folder, uint64_t changes) {
    RING_EACH (link, &disk->namings) {
        struct naming *n = NAMING_AT(link);
        n->is_marked = n->number < changes && ((n->from && n->from->folder == folder) ||
                                               (n->to && n->to->folder == folder));
    }
    mark_earlier(disk);
    RING_EACH (link, &disk->namings)
        if (NAMING_AT(link)->is_marked)
            settle_naming(disk, NAMING_AT(link), true);
}

void storage_sync(struct host_disk *disk, struct node *node, uint64_t changes) {
    if (node->is_folder)
        sync_folder(disk, node, changes);
    while (node->change_count && CHANGE_AT(ring_first(&node->changes))->number < changes)
        keep_first_change(disk, node);
}

/* ---- Crashing. */

/* How much of what was waiting the disk turns out to have. */
enum luck { KEEPS_NOTHING, KEEPS_ALL, KEEPS_FIRST, KEEPS_SOME, LUCK_COUNT };

static void tell_lost(const struct host_disk *disk, const struct naming *n) {
    struct world *w = disk->host->world;
    if (n->from && n->to)
        world_tell(w, NEWS_TROUBLE, disk->host, NULL, "loses the renaming of %s to %s",
                   n->from->name, n->to->name);
    else if (n->to)
        world_tell(w, NEWS_TROUBLE, disk->host, NULL, "loses the making of %s", n->to->name);
    else if (n->from)
        world_tell(w, NEWS_TROUBLE, disk->host, NULL, "loses the removal of %s", n->from->name);
}

static void crash_names(struct host_disk *disk) {
    struct world *w = disk->host->world;
    enum luck luck = (enum luck)world_draw(w, LUCK_COUNT);
    uint64_t first = world_draw(w, disk->naming_count + 1), index = 0;
    RING_EACH (link, &disk->namings)
        NAMING_AT(link)->is_marked = luck == KEEPS_FIRST  ? index++ < first
                                     : luck == KEEPS_SOME ? world_one_in(w, 2)
                                                          : luck == KEEPS_ALL;
    mark_earlier(disk);
    RING_EACH (link, &disk->namings) {
        if (!NAMING_AT(link)->is_marked)
            tell_lost(disk, NAMING_AT(link));
        settle_naming(disk, NAMING_AT(link), NAMING_AT(link)->is_marked);
    }
}

static void keep_first(const struct host_disk *disk, struct node *file) {
    struct world *w = disk->host->world;
    for (uint64_t whole = world_draw(w, file->change_count); whole; whole--)
        keep_first_change(disk, file);
    const struct change *torn = CHANGE_AT(ring_first(&file->changes));
    apply(disk, &file->kept, torn, (size_t)world_draw(w, torn->length + 1));
}

/* The file has its last size, but each sector is as it was at a moment of its own. So what has not
 * reached the disk reads as zeros, or as what it was to replace. */
static void keep_sectors(const struct host_disk *disk, struct node *file) {
    uint64_t salt = world_draw(disk->host->world, 0), index = 0;
    RING_EACH (link, &file->changes) {
        const struct change *change = CHANGE_AT(link);
        size_t end = change->offset + change->length;
        if (change->is_write)
            extend(disk, &file->kept, end);
        else
            resize(disk, &file->kept, end);
        for (size_t at = change->offset, next; at < end; at = next) {
            size_t sector = at / SECTOR_BYTES;
            next = end / SECTOR_BYTES > sector ? (sector + 1) * SECTOR_BYTES : end;
            if (index < hash_number(salt + sector) % (2 * file->change_count))
                memcpy(file->kept.bytes + at, change->bytes + (at - change->offset), next - at);
        }
        index++;
    }
}

static void crash_file(struct host_disk *disk, struct node *file, const char *name) {
    struct world *w = disk->host->world;
    if (file->change_count) {
        size_t waiting = file->change_bytes;
        enum luck luck = (enum luck)world_draw(w, LUCK_COUNT);
        if (luck == KEEPS_ALL)
            storage_sync(disk, file, disk->changes);
        else if (luck == KEEPS_FIRST)
            keep_first(disk, file);
        else if (luck == KEEPS_SOME)
            keep_sectors(disk, file);
        static const char *const parts[] = {"none", "all", "the start", "some sectors"};
        world_tell(w, NEWS_TROUBLE, disk->host, NULL,
                   "keeps %s of %zu bytes not synced in %s, which has %zu", parts[luck], waiting,
                   name, file->kept.length);
        drop_changes(file);
    }
    resize(disk, &file->bytes, 0);
    if (file->kept.length)
        world_append(w, &file->bytes, file->kept.bytes, file->kept.length);
    disk->used += file->bytes.length;
}

/* Moves a node to the end of the disk's list, which so serves as the queue of a search. */
static void reach(struct host_disk *disk, struct node *node, struct node *parent) {
    node->is_reached = true;
    node->users = node->holders = 1;
    node->parent = parent;
    ring_append(&disk->nodes, &node->link);
}

static void restore_folder(struct host_disk *disk, struct node *folder) {
    RING_EACH (link, &folder->entries) {
        struct entry *entry = ENTRY_AT(link);
        entry->node = entry->kept;
        if (entry->node)
            reach(disk, entry->node, folder);
        if (entry->node && !entry->node->is_folder)
            crash_file(disk, entry->node, entry->name);
        free_if_vacant(entry);
    }
}

void storage_crash(struct host_disk *disk) {
    crash_names(disk);
    disk->used = 0;
    reach(disk, disk->root, disk->root);
    for (struct ring *link = &disk->root->link; link != &disk->nodes; link = link->after)
        restore_folder(disk, OWNER_OF(link, struct node, link));
    RING_EACH (link, &disk->nodes) {
        struct node *node = OWNER_OF(link, struct node, link);
        if (node->is_reached)
            node->is_reached = false;
        else
            free_node(node);
    }
}
