/* Blocks are cut from chunks. A block that a sweep leaves empty can serve any size next. */
#include "machine/memory/space.h"

#include "support/ring.h"

#include <stdlib.h>

enum {
    BLOCK_BYTES = 32 << 10,
    CHUNK_BYTES = HUGE_PAGE_BYTES,
    CHUNK_BLOCKS = CHUNK_BYTES / BLOCK_BYTES,
    MOST_WASTED_BYTES = HUGE_PAGE_BYTES / 4, /* of a block's last huge page */
};

struct block {
    struct block *next;
    _Alignas(sizeof(value)) value cells[BLOCK_BYTES / sizeof(value) - 1];
};

struct chunk {
    struct chunk *next;
    struct block *blocks;
    size_t used;
};

struct large {
    struct large *next;
    size_t words;
    value cell[];
};

static value *block_end(struct block *block, size_t words) {
    return block->cells + sizeof block->cells / sizeof(value) / words * words;
}

void *space_allocate_pages(const struct system *system, size_t bytes) {
    size_t huge = (bytes + MOST_WASTED_BYTES) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    if (!huge)
        return malloc(bytes);
    void *block;
    if (posix_memalign(&block, HUGE_PAGE_BYTES, bytes > huge ? bytes : huge) != 0)
        return NULL;
    system->prefer_huge_pages(system, block, huge);
    return block;
}

static bool add_chunk(struct space *space) {
    struct chunk *chunk = malloc(sizeof *chunk);
    void *blocks;
    if (!chunk || posix_memalign(&blocks, CHUNK_BYTES, CHUNK_BYTES) != 0) {
        free(chunk);
        return false;
    }
    if (space->chunks) /* page faults dominate a growing heap; a small one should stay small */
        space->system->prefer_huge_pages(space->system, blocks, CHUNK_BYTES);
    *chunk = (struct chunk){space->chunks, blocks, 0};
    space->chunks = chunk;
    return true;
}

static struct block *take_block(struct space *space) {
    struct block *block = space->spare;
    if (block) {
        space->spare = block->next;
        return block;
    }
    if ((!space->chunks || space->chunks->used == CHUNK_BLOCKS) && !add_chunk(space))
        return NULL;
    return &space->chunks->blocks[space->chunks->used++];
}

void *space_make_large(const struct system *system, size_t words) {
    struct large *large = space_allocate_pages(system, sizeof *large + words * sizeof(value));
    if (!large)
        return NULL;
    large->words = words;
    return large->cell;
}

void space_adopt(struct space *space, void *cell) {
    struct large *large = OWNER_OF(cell, struct large, cell);
    large->next = space->large;
    space->large = large;
    space->words += large->words;
}

void space_discard(void *cell) {
    free(OWNER_OF(cell, struct large, cell));
}

static void *allocate_large(struct space *space, size_t words) {
    void *cell = space_make_large(space->system, words);
    if (cell)
        space_adopt(space, cell);
    return cell;
}

void *space_allocate_slowly(struct space *space, size_t words) {
    if (words > SPACE_SMALL_WORDS || (!space->chunks && space->words < space->loose_words))
        return allocate_large(space, words);
    struct size_class *class = &space->classes[words];
    struct block *block = take_block(space);
    if (!block)
        return NULL;
    block->next = class->blocks;
    class->blocks = block;
    class->next = block->cells + words;
    class->end = block_end(block, words);
    space->words += words;
    return block->cells;
}

/* Returns the words that stay live. */
static size_t sweep_block(struct size_class *class, struct block *block, size_t words) {
    struct cell *free = class->free;
    size_t live = 0;
    value *end = block_end(block, words), *first = block->cells;
    while (first != end && !(((struct header *)first)->flags & FLAG_MARKED))
        first += words;
    if (first == end) /* most blocks die whole, and those need not be written to */
        return 0;
    for (; end != block->cells; end -= words) {
        struct cell *cell = (struct cell *)(end - words);
        if (cell->header.flags & FLAG_MARKED) {
            cell->header.flags &= (uint8_t)~FLAG_MARKED;
            live += words;
        } else {
            *cell = (struct cell){{.kind = CELL_FREE}, free};
            free = cell;
        }
    }
    class->free = free;
    return live;
}

static void sweep_class(struct space *space, size_t words) {
    struct size_class *class = &space->classes[words];
    for (; class->next != class->end; class->next += words)
        *(struct header *)class->next = (struct header){.kind = CELL_FREE};
    class->free = NULL;
    for (struct block **link = &class->blocks, *block; (block = *link);) {
        size_t live = sweep_block(class, block, words);
        space->words += live;
        if (live) {
            link = &block->next;
        } else {
            *link = block->next;
            block->next = space->spare;
            space->spare = block;
        }
    }
}

static void sweep_large(struct space *space) {
    for (struct large **link = &space->large, *large; (large = *link);) {
        struct header *header = (struct header *)large->cell;
        if (header->flags & FLAG_MARKED) {
            header->flags &= (uint8_t)~FLAG_MARKED;
            space->words += large->words;
            link = &large->next;
        } else {
            *link = large->next;
            free(large);
        }
    }
}

void space_sweep(struct space *space) {
    space->words = 0;
    for (size_t words = 2; words <= SPACE_SMALL_WORDS; words++)
        sweep_class(space, words);
    sweep_large(space);
}

void space_free(struct space *space) {
    for (struct large *large; (large = space->large); free(large))
        space->large = large->next;
    for (struct chunk *chunk; (chunk = space->chunks); free(chunk)) {
        space->chunks = chunk->next;
        free(chunk->blocks);
    }
}
