/* Allocation from C, and the write barrier. */
#include "machine/memory/heap.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    NURSERY_MIN_WORDS = (256 << 10) / sizeof(value), /* stays in the second-level cache */
    NURSERY_MAX_WORDS = (8 << 20) / sizeof(value),
    SMALL_NURSERY_WORDS = 256,
    LOOSE_WORDS = (64 << 10) / sizeof(value),
    CALM_COLLECTIONS = 8,
    FIRST_FULL_WORDS = (4 << 20) / sizeof(value),
    YOUNG_MAX_WORDS = 512, /* larger cells are not worth copying */
    TRIFLING_WORDS = 32,   /* filling a cell of this size takes no longer than a body does */
    REMEMBERED_MIN = 1024,
    FAILURE_BYTES = 200,
};

static void request_collection(struct heap *heap) {
    heap->limit = NULL;
    if (heap->owner.due)
        heap->owner.due(heap->owner.context);
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

void heap_request_collection(struct heap *heap, bool in_full) {
    if (in_full)
        heap->full_at_words = 0;
    request_collection(heap);
}

void heap_limit_nursery(struct heap *heap, size_t bytes) {
    size_t words = smaller(bytes / sizeof(value), NURSERY_MAX_WORDS);
    heap->young_max_words = words > SMALL_NURSERY_WORDS ? words : SMALL_NURSERY_WORDS;
}

/* The nursery must be empty. Returns false, and keeps it, if memory has run out. */
static bool replace_nursery(struct heap *heap, size_t words) {
    size_t total = words + heap->body_words;
    value *start = total <= SIZE_MAX / sizeof(value) ? malloc(total * sizeof(value)) : NULL;
    if (!start)
        return false;
    free(heap->start);
    heap->start = start;
    heap->nursery_words = total;
    return true;
}

static void use_nursery(struct heap *heap, size_t words) {
    heap->next = heap->start;
    heap->middle = heap->start + words;
    heap->limit = heap->stress ? heap->start : heap->middle;
    heap->remembered_max = REMEMBERED_MIN + words / 4;
}

void heap_init(struct heap *heap, struct heap_owner owner, struct heap_options options) {
    heap->system = heap->old.system = options.system;
    heap->owner = owner;
    heap->max_words = options.max_bytes ? options.max_bytes / sizeof(value) : SIZE_MAX;
    heap->body_words = options.body_words;
    heap->stress = options.stress;
    heap->small = options.small;
    heap->young_max_words =
        smaller(heap->max_words / 8, heap->small ? SMALL_NURSERY_WORDS : NURSERY_MAX_WORDS);
    heap->full_at_words = heap->stress || heap->small || options.max_bytes ? 0 : FIRST_FULL_WORDS;
    heap->old.loose_words = heap->small ? LOOSE_WORDS : 0;
    if (!replace_nursery(heap, heap->young_max_words))
        heap_exhausted(heap);
    use_nursery(heap, smaller(heap->young_max_words, NURSERY_MIN_WORDS));
}

/* A small nursery is fastest, unless much of it survives: then cells need more time to die. */
void heap_reset_nursery(struct heap *heap, size_t survivors) {
    size_t before = (size_t)(heap->middle - heap->start), words = before;
    bool too_small = words < NURSERY_MIN_WORDS && heap->next > heap->start + words / 2;
    if (survivors > words / 16 || too_small) {
        words = smaller(2 * words, heap->young_max_words);
        heap->calm = 0;
    } else if (survivors > words / 256) {
        heap->calm = 0;
    } else if (++heap->calm >= CALM_COLLECTIONS && words / 2 >= NURSERY_MIN_WORDS) {
        words /= 2;
        heap->calm = 0;
    }
    words = smaller(words, heap->young_max_words);
    if (heap->small && words != before && !replace_nursery(heap, words))
        words = before;
    use_nursery(heap, words);
}

void heap_statistics_add(struct heap_statistics *sum, const struct heap_statistics *more) {
    sum->allocated_words += more->allocated_words;
    sum->collections += more->collections;
    sum->full_collections += more->full_collections;
    if (more->longest_pause_ns > sum->longest_pause_ns)
        sum->longest_pause_ns = more->longest_pause_ns;
    if (more->peak_words > sum->peak_words)
        sum->peak_words = more->peak_words;
}

void heap_add_statistics(const struct heap *heap, struct heap_statistics *sum) {
    size_t young = (size_t)(heap->next - heap->start);
    heap_statistics_add(sum, &heap->statistics);
    heap_statistics_add(sum, &(struct heap_statistics){.allocated_words = young,
                                                       .peak_words = heap->old.words + young});
}

void heap_free(struct heap *heap) {
    free(heap->start);
    space_free(&heap->old);
    free(heap->remembered.items);
    free(heap->slots.items);
    free(heap->work.items);
    VECTOR_FREE(&heap->roots);
    identities_free(&heap->identities);
    *heap = (struct heap){0};
}

void heap_fail(struct heap *heap, const char *format, ...) {
    char why[FAILURE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why, sizeof why, format, arguments);
    va_end(arguments);
    heap->owner.fail(heap->owner.context, why);
    __builtin_unreachable();
}

void heap_exhausted(struct heap *heap) {
    heap_fail(heap, HEAP_EXHAUSTED);
}

static struct header *allocate_old(struct heap *heap, enum cell_kind kind, size_t words) {
    struct header *cell = space_allocate(&heap->old, words);
    if (!cell)
        heap_exhausted(heap);
    *cell = (struct header){(uint8_t)kind, 0, words <= UINT16_MAX ? (uint16_t)words : 0, 0};
    heap->statistics.allocated_words += words;
    return cell;
}

void *heap_allocate(struct heap *heap, enum cell_kind kind, size_t words) {
    if (LIKELY(words <= YOUNG_MAX_WORDS && heap->middle - heap->next >= (ptrdiff_t)words)) {
        struct header *cell = (struct header *)heap->next;
        heap->next += words;
        if (words > TRIFLING_WORDS)
            heap->owner.worked(heap->owner.context, words * sizeof(value));
        *cell = (struct header){(uint8_t)kind, 0, (uint16_t)words, 0};
        return cell;
    }
    if (words <= YOUNG_MAX_WORDS)
        request_collection(heap);
    return heap_allocate_fixed(heap, kind, words);
}

void *heap_allocate_fixed(struct heap *heap, enum cell_kind kind, size_t words) {
    if (words > heap->max_words)
        heap_fail(heap, "a value of %zu bytes does not fit in the heap limit of %zu bytes",
                  words * sizeof(value), heap->max_words * sizeof(value));
    struct header *cell = allocate_old(heap, kind, words);
    heap_remember(heap, (struct cell *)cell);
    heap->owner.worked(heap->owner.context, words * sizeof(value));
    if (heap->old.words > heap->full_at_words || heap->stress)
        request_collection(heap);
    return cell;
}

uint64_t heap_identity(struct heap *heap, value cell) {
    return identity_of(&heap->identities, cell_of(cell), heap_is_young(heap, cell_of(cell)));
}

void heap_charge(struct heap *heap, ptrdiff_t bytes) {
    heap->charged_bytes += (size_t)bytes;
    if (bytes <= 0 || heap_words(heap) <= heap->max_words)
        return;
    if (heap->charged_bytes / sizeof(value) > heap->max_words)
        heap_fail(heap, "the input that is being read does not fit in the heap limit of %zu bytes",
                  heap->max_words * sizeof(value));
    heap_request_collection(heap, true);
}

void heap_add_root(struct heap *heap, void *address_of_pointer) {
    VECTOR_PUSH(&heap->roots, address_of_pointer);
}

void heap_add_queue(struct heap *heap, struct queue *queue) {
    heap_add_root(heap, &queue->first);
    heap_add_root(heap, &queue->last);
}

void heap_remember(struct heap *heap, struct cell *cell) {
    cell->header.flags &= (uint8_t)~FLAG_CLEAN;
    cell_stack_push(heap, &heap->remembered, cell);
    if (heap->remembered.count > heap->remembered_max)
        request_collection(heap);
}

void heap_store(struct heap *heap, const struct header *array, value *slot, value item) {
    *slot = item;
    if (array->flags & FLAG_CLEAN && value_is_cell(item) && heap_is_young(heap, cell_of(item))) {
        cell_stack_push(heap, &heap->slots, slot);
        if (heap->slots.count > heap->remembered_max)
            request_collection(heap);
    }
}

void heap_remember_list(struct heap *heap, struct cell *first) {
    for (struct cell *cell = first; cell; cell = cell->next) {
        heap->remembered_max++;
        heap_barrier(heap, cell);
    }
}

void cell_stack_grow(struct heap *heap, struct cell_stack *stack) {
    size_t capacity = stack->capacity ? stack->capacity * 2 : 16;
    struct cell **items = realloc(stack->items, capacity * sizeof(struct cell *));
    if (!items)
        heap_exhausted(heap);
    stack->items = items;
    stack->capacity = capacity;
}

void queue_append(struct heap *heap, struct queue *queue, struct queue more) {
    if (!more.first)
        return;
    if (queue->first) {
        heap_barrier(heap, queue->last);
        queue->last->next = more.first;
    } else {
        queue->first = more.first;
    }
    queue->last = more.last;
}

void queue_push(struct heap *heap, struct queue *queue, void *cell) {
    ((struct cell *)cell)->next = NULL;
    queue_append(heap, queue, (struct queue){cell, cell});
}

void *queue_take(struct queue *queue) {
    struct cell *cell = queue->first;
    queue->first = cell->next;
    if (!queue->first)
        queue->last = NULL;
    cell->next = NULL;
    return cell;
}
