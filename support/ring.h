/* Doubly linked lists whose links lie inside their items, so that joining and leaving take constant
 * time and allocate nothing. A zeroed link is an empty list, or an item that is in none. */
#ifndef SUPPORT_RING_H
#define SUPPORT_RING_H

#include <stdbool.h>
#include <stddef.h>

struct ring {
    struct ring *before, *after;
};

/* The struct whose `member` is at this address. */
#define OWNER_OF(address, type, member) ((type *)((char *)(address)-offsetof(type, member)))

/* The loop's body may remove the item that it is given, but no other. */
#define RING_EACH(link, list)                           \
    for (struct ring *link = (list)->after, *following; \
         link && link != (list) && (following = link->after, true); link = following)

static inline struct ring *ring_first(const struct ring *list) {
    return list->after == list ? NULL : list->after;
}

static inline void ring_remove(struct ring *item) {
    if (item->after) {
        item->before->after = item->after;
        item->after->before = item->before;
    }
    *item = (struct ring){0};
}

/* Takes the item from any list that it is in, and puts it last in this one. */
static inline void ring_append(struct ring *list, struct ring *item) {
    ring_remove(item);
    *item = (struct ring){list->before ? list->before : list, list};
    item->before->after = list->before = item;
}

#endif
