/* Memory that is released all at once. A zeroed struct is an empty arena. */
#ifndef SUPPORT_ARENA_H
#define SUPPORT_ARENA_H

#include <stddef.h>

struct arena {
    struct arena_block *blocks;
    char *next;
    size_t room;
};

/* Returns zeroed memory, aligned for pointers and 64-bit numbers. */
void *arena_allocate(struct arena *arena, size_t size) __attribute__((returns_nonnull));

/* Copies `size` bytes and puts a zero byte after them. */
void *arena_copy(struct arena *arena, const void *bytes, size_t size)
    __attribute__((returns_nonnull));

void arena_free(struct arena *arena);

#define ARENA_NEW(arena, type) ((type *)arena_allocate(arena, sizeof(type)))
#define ARENA_ARRAY(arena, type, count) ((type *)arena_allocate(arena, sizeof(type) * (count)))

#endif
