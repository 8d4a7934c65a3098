/* Allocation from C, and the write barrier. */
#include "machine/machine.h"

enum {
    NURSERY_WORDS = (256 << 10) / sizeof(value), /* to stay in the second-level cache */
    FIRST_FULL_WORDS = (4 << 20) / sizeof(value),
    YOUNG_MAX_WORDS = 512, /* larger cells are not worth copying */
    REMEMBERED_MAX = 8192,
};

static void request_collection(struct heap *heap) {
    heap->limit = NULL;
}

void heap_init(struct machine *m, size_t max_bytes, bool stress) {
    struct heap *heap = &m->heap;
    heap->max_words = max_bytes ? max_bytes / sizeof(value) : SIZE_MAX;
    size_t young = heap->max_words / 4 < NURSERY_WORDS ? heap->max_words / 4 : NURSERY_WORDS;
    heap->stress = stress;
    heap->full_at_words = stress || max_bytes ? 0 : FIRST_FULL_WORDS;
    heap->nursery_words = young + m->image.body_words;
    if (heap->nursery_words <= SIZE_MAX / sizeof(value))
        heap->start = malloc(heap->nursery_words * sizeof(value));
    if (!heap->start)
        heap_exhausted(m);
    heap->next = heap->start;
    heap->middle = heap->start + young;
    heap->limit = stress ? heap->start : heap->middle;
}

void heap_free(struct heap *heap) {
    free(heap->start);
    space_free(&heap->old);
    free(heap->remembered.items);
    free(heap->work.items);
    free(heap->permanent.items);
    VECTOR_FREE(&heap->roots);
}

void heap_exhausted(struct machine *m) {
    machine_fail(m, m->pc, "out of memory");
}

static struct header *allocate_old(struct machine *m, enum cell_kind kind, size_t words) {
    struct header *cell = space_allocate(&m->heap.old, words);
    if (!cell)
        heap_exhausted(m);
    *cell = (struct header){(uint8_t)kind, 0, words <= UINT16_MAX ? (uint16_t)words : 0, 0};
    m->heap.statistics.allocated_words += words;
    return cell;
}

void *heap_allocate(struct machine *m, enum cell_kind kind, size_t words) {
    struct heap *heap = &m->heap;
    if (LIKELY(words <= YOUNG_MAX_WORDS && heap->middle - heap->next >= (ptrdiff_t)words)) {
        struct header *cell = (struct header *)heap->next;
        heap->next += words;
        *cell = (struct header){(uint8_t)kind, 0, (uint16_t)words, 0};
        return cell;
    }
    if (words > heap->max_words)
        machine_fail(m, m->pc, "a value of %zu bytes does not fit in the heap limit of %zu bytes",
                     words * sizeof(value), heap->max_words * sizeof(value));
    struct header *cell = allocate_old(m, kind, words);
    cell_stack_push(m, &heap->remembered, cell);
    if (words <= YOUNG_MAX_WORDS || heap->old.words > heap->full_at_words || heap->stress)
        request_collection(heap);
    return cell;
}

void *heap_allocate_permanent(struct machine *m, enum cell_kind kind, size_t words) {
    struct header *cell = allocate_old(m, kind, words);
    cell->flags = FLAG_CLEAN;
    cell_stack_push(m, &m->heap.permanent, cell);
    return cell;
}

void heap_add_root(struct heap *heap, void *address_of_pointer) {
    VECTOR_PUSH(&heap->roots, address_of_pointer);
}

void heap_add_queue(struct heap *heap, struct queue *queue) {
    heap_add_root(heap, &queue->first);
    heap_add_root(heap, &queue->last);
}

void heap_remember(struct machine *m, struct cell *cell) {
    cell->header.flags &= (uint8_t)~FLAG_CLEAN;
    cell_stack_push(m, &m->heap.remembered, cell);
    if (m->heap.remembered.count > m->heap.remembered_at_start + REMEMBERED_MAX)
        request_collection(&m->heap);
}

void heap_remember_list(struct machine *m, struct cell *first) {
    for (struct cell *cell = first; cell; cell = cell->next) {
        m->heap.remembered_at_start++;
        heap_barrier(m, cell);
    }
}

void cell_stack_grow(struct machine *m, struct cell_stack *stack) {
    size_t capacity = stack->capacity ? stack->capacity * 2 : 256;
    struct cell **items = realloc(stack->items, capacity * sizeof(struct cell *));
    if (!items)
        heap_exhausted(m);
    stack->items = items;
    stack->capacity = capacity;
}

void queue_append(struct machine *m, struct queue *queue, struct queue more) {
    if (!more.first)
        return;
    if (queue->first) {
        heap_barrier(m, queue->last);
        queue->last->next = more.first;
    } else {
        queue->first = more.first;
    }
    queue->last = more.last;
}

void queue_push(struct machine *m, struct queue *queue, void *cell) {
    ((struct cell *)cell)->next = NULL;
    queue_append(m, queue, (struct queue){cell, cell});
}

void *queue_take(struct queue *queue) {
    struct cell *cell = queue->first;
    queue->first = cell->next;
    if (!queue->first)
        queue->last = NULL;
    cell->next = NULL;
    return cell;
}
