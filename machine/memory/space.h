/* The old generation's memory. Cells never move once they are here. Small ones share blocks, one
 * size to a block; large ones are allocated singly. A struct with only its `system` is empty. */
#ifndef MACHINE_MEMORY_SPACE_H
#define MACHINE_MEMORY_SPACE_H

#include "machine/memory/cell.h"
#include "machine/system/system.h"

enum { SPACE_SMALL_WORDS = 32, HUGE_PAGE_BYTES = 2 << 20 };

struct size_class {
    struct cell *free;
    value *next, *end; /* what is unused of the newest block */
    struct block *blocks;
};

struct space {
    struct size_class classes[SPACE_SMALL_WORDS + 1];
    struct block *spare;
    struct chunk *chunks;
    struct large *large;
    size_t loose_words; /* until it has so many, small cells are allocated singly too */
    size_t words;       /* in cells not yet found dead */
    const struct system *system;
};

void *space_allocate_slowly(struct space *space, size_t words);

/* Returns NULL when the system has no more memory. */
ALWAYS_INLINE void *space_allocate(struct space *space, size_t words) {
    if (LIKELY(words <= SPACE_SMALL_WORDS)) {
        struct size_class *class = &space->classes[words];
        struct cell *cell = class->free;
        if (cell) {
            class->free = cell->next;
            space->words += words;
            return cell;
        }
        if (class->next != class->end) {
            class->next += words;
            space->words += words;
            return class->next - words;
        }
    }
    return space_allocate_slowly(space, words);
}

/* Like malloc, but a block that fills most of a huge page gets such pages where the system has
 * them: faulting small ones in takes longer than filling them does. */
void *space_allocate_pages(const struct system *system, size_t bytes);

/* A large cell may be made outside any space, and then be adopted by one or else discarded. The
 * first returns NULL when the system has no more memory. */
void *space_make_large(const struct system *system, size_t words);
void space_adopt(struct space *space, void *cell);
void space_discard(void *cell);

/* Frees the cells that are not marked, and unmarks the rest. */
void space_sweep(struct space *space);

void space_free(struct space *space);

#endif
