/* Each shared cell is a block from malloc, with its count before it. */
#include "machine/memory/shared.h"

#include "support/ring.h"
#include "support/table.h"
#include "support/vector.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { MOST_WEIGHT = 1 << 20 };

struct shared {
    union {
        atomic_size_t holders;
        struct shared *next; /* once it has none: among those that are yet to be freed */
    };
    size_t weight;
    struct header header;
};

static struct shared *shared_of(const struct header *cell) {
    return OWNER_OF(cell, struct shared, header);
}

size_t shared_bytes(const struct header *cell) {
    return sizeof(struct shared) +
           (cell->kind == CELL_STRING ? WORDS_FOR((size_t)cell->extra + 1) : cell->words - 1U) *
               sizeof(value);
}

void *shared_new(struct header header) {
    struct shared *shared = malloc(shared_bytes(&header));
    if (!shared)
        return NULL;
    atomic_init(&shared->holders, 1);
    shared->weight = shared_bytes(&header) / sizeof(value);
    shared->header = header;
    shared->header.flags = FLAG_MARKED | FLAG_SHARED;
    return &shared->header;
}

size_t shared_weight(const struct header *cell) {
    return shared_of(cell)->weight < MOST_WEIGHT ? shared_of(cell)->weight : MOST_WEIGHT;
}

void shared_hold(struct header *cell) {
    atomic_fetch_add_explicit(&shared_of(cell)->holders, 1, memory_order_relaxed);
}

static size_t item_count(const struct header *cell) {
    return cell->kind < CELL_STRING ? cell->words - 1U : 0;
}

/* NULL unless that item is a shared cell. */
static struct header *shared_item(const struct header *cell, size_t index) {
    value item = ((const struct tuple *)cell)->items[index];
    return value_is_cell(item) && cell_is_shared(header_of(item)) ? header_of(item) : NULL;
}

void shared_hold_items(struct header *cell) {
    for (size_t i = 0; i < item_count(cell); i++)
        if (shared_item(cell, i)) {
            shared_hold(shared_item(cell, i));
            shared_of(cell)->weight = shared_weight(cell) + shared_weight(shared_item(cell, i));
        }
}

static void let_go(struct header *cell, struct shared **dead) {
    struct shared *shared = shared_of(cell);
    if (atomic_fetch_sub_explicit(&shared->holders, 1, memory_order_acq_rel) == 1) {
        shared->next = *dead;
        *dead = shared;
    }
}

size_t shared_drop(struct header *cell) {
    struct shared *dead = NULL;
    size_t freed = 0;
    let_go(cell, &dead);
    for (struct shared *shared; (shared = dead); free(shared)) {
        dead = shared->next;
        freed += shared_bytes(&shared->header);
        for (size_t i = 0; i < item_count(&shared->header); i++)
            if (shared_item(&shared->header, i))
                let_go(shared_item(&shared->header, i), &dead);
    }
    return freed;
}

size_t shared_reach(struct cell *const *cells, size_t count) {
    VECTOR(const struct header *) pending = {0};
    struct table seen = {0};
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        VECTOR_PUSH(&pending, &cells[i]->header);
    while (pending.count) {
        const struct header *cell = VECTOR_POP(&pending);
        if (table_at(&seen, value_of_cell(cell))->number++)
            continue;
        bytes += shared_bytes(cell);
        for (size_t i = 0; i < item_count(cell); i++)
            if (shared_item(cell, i))
                VECTOR_PUSH(&pending, shared_item(cell, i));
    }
    VECTOR_FREE(&pending);
    table_free(&seen);
    return bytes;
}
