/* Cells that lie in no heap, and that any number of heaps may point at, on any threads.
 *
 * A shared cell never changes. It is a string, a real, a tuple or data, and it points only at other
 * shared cells and at constants, so there are no cycles. Like a constant, it is always marked.
 *
 * Each counts its holders: the shared cells that point at it, the parcels that carry it, and the
 * heaps that may point at it. A heap holds all that it has been given until its next full
 * collection, and then those that the marking has met. Whatever it has read out of them meanwhile
 * is held by them. So reading counts nothing, and each cell is freed on its own. */
#ifndef MACHINE_MEMORY_SHARED_H
#define MACHINE_MEMORY_SHARED_H

#include "machine/memory/cell.h"

static inline bool cell_is_shared(const struct header *cell) {
    return cell->flags & FLAG_SHARED && cell->kind != CELL_CHANNEL;
}

/* A cell with one holder and only its header filled in, or NULL if memory has run out. */
void *shared_new(struct header header);

/* Call this once the items of a new cell are filled in. */
void shared_hold_items(struct header *cell);

/* The memory that a shared cell takes, without what it points at. */
size_t shared_bytes(const struct header *cell);

/* The words that it leads to, up to a million, with a cell counted each time that it is met. */
size_t shared_weight(const struct header *cell);

void shared_hold(struct header *cell);

/* Returns how many bytes that has freed. */
size_t shared_drop(struct header *cell);

/* The bytes of all that some shared cells lead to. It allocates from the current pool. */
size_t shared_reach(struct cell *const *cells, size_t count);

#endif
