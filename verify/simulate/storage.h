/* What a simulated disk holds, and what is left of that when the power fails.
 *
 * Each file and each name has two states: what programs see, and what is `kept`. The changes that
 * lead from the second to the first wait in lists, until a sync has the disk keep them. A crash
 * keeps some of those that are still waiting, and then programs see just what is kept.
 *
 *     folder --- entry --+-- node --> file: bytes <-- writes and resizes <-- kept
 *                  ^     +-- kept
 *                  +------- the disk's list of namings
 *
 * All of it lies in the world's pool. */
#ifndef VERIFY_SIMULATE_STORAGE_H
#define VERIFY_SIMULATE_STORAGE_H

#include "verify/simulate/world.h"

/* A file or a folder. */
struct node {
    struct ring link; /* among all of the disk's */
    bool is_folder, is_locked;
    bool is_reached; /* by the search that follows a crash */
    int64_t modified_ms;
    /* A file takes up room while it has a name or is open, and is freed once a crash cannot bring
     * it back either. A folder is freed only by a crash. */
    size_t users, holders;

    struct buffer bytes, kept;
    struct ring changes;
    size_t change_count, change_bytes;

    struct ring entries;
    struct node *parent; /* the root is its own */
};

/* A name in a folder. Either of its nodes may be NULL. */
struct entry {
    struct ring link;
    struct node *folder, *node, *kept;
    size_t namings; /* that wait to change it */
    char name[];
};

struct host_disk {
    struct world_host *host;
    struct node *root;
    struct ring nodes, namings;
    size_t naming_count;
    uint64_t changes;      /* made so far, of any kind, by which they are numbered */
    uint64_t used;         /* bytes */
    uint64_t longest_sync; /* this disk's character */
};

struct host_disk *storage_of(struct world_host *host); /* makes an empty one if need be */

/* For as long as a node is open. */
void storage_open(struct node *node);
void storage_close(struct host_disk *disk, struct node *node);

/* ---- Files. These return 0 or ENOSPC. A write puts as much as there is room for. */

int storage_write(struct host_disk *disk, struct node *file, size_t offset, const void *bytes,
                  size_t length, size_t *put);
int storage_resize(struct host_disk *disk, struct node *file, uint64_t size);

/* ---- Names. */

struct name {
    struct node *folder;
    const char *text; /* need not end in a zero */
    size_t length;
};

struct node *storage_find(struct name name); /* or NULL */
struct node *storage_make(struct host_disk *disk, struct name name, bool is_folder);
void storage_remove(struct host_disk *disk, struct name name);
void storage_rename(struct host_disk *disk, struct name from, struct name to);

/* ---- Keeping. */

/* Keeps those changes to a file, or to a folder's names, that were among the disk's first so many.
 */
void storage_sync(struct host_disk *disk, struct node *node, uint64_t changes);

/* The power has failed. Nothing may be open. */
void storage_crash(struct host_disk *disk);

#endif
