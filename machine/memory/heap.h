/* The heap: a nursery that is filled by bumping a pointer, and an old generation behind it.
 *
 * Collection happens only between bodies, when every live value is in a frame. So steps allocate
 * without a check, since the nursery extends past its limit by what any one body can need, and C
 * code may hold cells without registering them.
 *
 *     start                 next               middle
 *       | the nursery's cells |        free       | room for one more body's steps |
 *
 * `limit` is where a collection falls due. To ask for one, it is moved below `next`. What survives
 * is copied to the old generation (space.h), where it never moves again. */
#ifndef MACHINE_MEMORY_HEAP_H
#define MACHINE_MEMORY_HEAP_H

#include "machine/memory/identity.h"
#include "machine/memory/space.h"
#include "support/vector.h"

/* The heap knows nothing of what runs on it. It reaches its owner through these. */
struct heap_owner {
    void *context;
    void (*fail)(void *context, const char *why); /* does not return */
    /* Returns only if others may yet let go of a part of the heap. `longest` is the live channel
     * with the longest queue, or NULL. */
    void (*fail_limit)(void *context, const struct channel *longest);
    /* Is told of each allocation or copy that is large enough to take noticeable time. */
    void (*worked)(void *context, size_t bytes);
    /* In a full collection, the first calls heap_mark on what waits for the world outside, and the
     * second lets go of what has stayed unmarked. */
    void (*mark)(void *context);
    void (*sweep)(void *context);
    /* The same for a minor collection, with heap_keep. */
    void (*keep_young)(void *context);
    void (*sweep_young)(void *context);
    /* Is told when a collection falls due, unless it is NULL. */
    void (*due)(void *context);
};

/* A stack that reports a lack of memory to the heap's owner. */
struct cell_stack {
    struct cell **items;
    size_t count, capacity;
};

struct heap_statistics {
    uint64_t allocated_words, collections, full_collections, longest_pause_ns;
    size_t peak_words;
};

struct heap {
    value *next;
    value *limit;           /* a collection is due once `next` is past it */
    value *start, *middle;  /* C code allocates up to `middle`; the rest is for steps */
    size_t young_max_words; /* how far `middle` may move out */
    size_t nursery_words, body_words;
    bool small;    /* it starts with next to nothing, and its nursery is replaced at each size */
    unsigned calm; /* collections in a row that few cells have survived */
    struct space old;
    size_t full_at_words; /* the old generation's size that calls for a full collection */
    size_t max_words;
    bool stress;
    struct cell_stack remembered; /* old cells that may point at young ones */
    size_t remembered_max;        /* more than this call for a collection */
    struct cell_stack slots;      /* the addresses of values in old arrays, which may be young */
    struct cell_stack work;
    struct cell_stack holds; /* the shared cells that it holds, some perhaps many times */
    size_t held_words;       /* of those that it has taken since the last full collection */
    size_t shared_bytes;     /* of those it has made, less those it has freed; this may wrap */
    VECTOR(struct cell **) roots;
    struct identities identities;
    size_t charged_bytes; /* see heap_charge */
    const struct system *system;
    struct heap_owner owner;
    struct heap_statistics statistics;
};

struct heap_options {
    const struct system *system;
    size_t max_bytes;  /* 0 for no limit */
    size_t body_words; /* the most that one body's steps allocate */
    bool stress;       /* every body that allocates is followed by a collection */
    bool small;        /* there may be very many such heaps */
    bool compact;      /* many such heaps come and go, so its nursery grows less */
};

void heap_init(struct heap *heap, struct heap_owner owner, struct heap_options options);
/* It may be called twice. It leaves only `shared_bytes`. */
void heap_free(struct heap *heap);

enum { TRIFLING_WORDS = 32 }; /* filling a cell of this size takes no longer than a body does */

void *heap_allocate_slowly(struct heap *heap, enum cell_kind kind, size_t words);

/* The nursery must have room. */
ALWAYS_INLINE void *heap_bump(struct heap *heap, enum cell_kind kind, size_t words) {
    struct header *cell = (struct header *)heap->next;
    heap->next += words;
    *cell = (struct header){(uint8_t)kind, 0, (uint16_t)words, 0};
    return cell;
}

/* Returns a cell with its header filled in. It may be written without the barrier until this body
 * ends. */
static inline void *heap_allocate(struct heap *heap, enum cell_kind kind, size_t words) {
    return LIKELY(words <= TRIFLING_WORDS && heap->middle - heap->next >= (ptrdiff_t)words)
               ? heap_bump(heap, kind, words)
               : heap_allocate_slowly(heap, kind, words);
}

/* The same, for a cell that does not move, so that C can point at it. */
void *heap_allocate_fixed(struct heap *heap, enum cell_kind kind, size_t words);

/* Takes over an array from space_make_large. It may be written only with the barrier. */
void heap_adopt(struct heap *heap, struct header *array);

/* The second takes over one hold on a shared cell. After the first, it cannot fail. */
void heap_reserve_hold(struct heap *heap);
void heap_take_hold(struct heap *heap, struct header *shared);

/* A number that no other cell has, and that stays when the cell moves. */
uint64_t heap_identity(struct heap *heap, value cell);

/* Counts memory that is held for the program outside the heap, such as an input buffer, against the
 * heap's limit. A negative amount gives it back. Passing the limit is noticed at the next
 * collection, which this asks for; it fails at once only if the charges alone pass it. */
void heap_charge(struct heap *heap, ptrdiff_t bytes);

/* What counts against the limit. */
static inline size_t heap_words(const struct heap *heap) {
    return heap->old.words + (size_t)(heap->middle - heap->start) +
           heap->charged_bytes / sizeof(value);
}

void heap_add_root(struct heap *heap, void *address_of_pointer);
void heap_add_queue(struct heap *heap, struct queue *queue);

void heap_remember(struct heap *heap, struct cell *cell) __attribute__((cold, nothrow));

/* Call this for any cell that is about to be written. */
ALWAYS_INLINE void heap_barrier(struct heap *heap, void *cell) {
    if (UNLIKELY(((struct header *)cell)->flags & FLAG_CLEAN))
        heap_remember(heap, cell);
}

/* Writes to an array, remembering only that slot: the rest may be long. */
void heap_store(struct heap *heap, const struct header *array, value *slot, value item)
    __attribute__((nothrow));

/* The barrier for a whole list, straight after a collection. */
void heap_remember_list(struct heap *heap, struct cell *first);

static inline bool heap_is_due(const struct heap *heap) {
    return (uintptr_t)heap->next > (uintptr_t)heap->limit;
}

/* Call this only between bodies. The old generation is collected if it is due, or `in_full`. */
void heap_collect(struct heap *heap, bool in_full);

void heap_request_collection(struct heap *heap, bool in_full);

/* From the next collection on, a small heap's nursery has no more than about so many bytes. */
void heap_limit_nursery(struct heap *heap, size_t bytes);

static inline bool heap_is_young(const struct heap *heap, const void *cell) {
    return (uintptr_t)cell - (uintptr_t)heap->start < heap->nursery_words * sizeof(value);
}

/* Adds one heap's figures, with what is in its nursery, or the sums of several, to a sum. */
void heap_add_statistics(const struct heap *heap, struct heap_statistics *sum);
void heap_statistics_add(struct heap_statistics *sum, const struct heap_statistics *more);

/* Keeps a cell alive during a minor collection, and updates the field, which may be NULL. */
void heap_keep(struct heap *heap, struct cell **field);

/* Keeps an old cell alive, during a full collection. */
void heap_mark(struct heap *heap, void *cell);

/* Marks what the owner's `mark` leads to, calls `look`, and takes the marks off again. It gives up
 * after a few thousand cells, so that it is always quick; `look` is told whether it got to the end.
 * It is also called on the way, and returns true if it has seen all that it looks for. */
void heap_probe(struct heap *heap, bool (*look)(void *context, bool complete), void *context);

/* For the collector: empties the nursery, and fits its size to the words that survived. */
void heap_reset_nursery(struct heap *heap, size_t survivors);

#define HEAP_EXHAUSTED "out of memory"

_Noreturn void heap_fail(struct heap *heap, const char *format, ...)
    __attribute__((format(printf, 2, 3), cold));
_Noreturn void heap_exhausted(struct heap *heap);
void cell_stack_grow(struct heap *heap, struct cell_stack *stack);

ALWAYS_INLINE void cell_stack_push(struct heap *heap, struct cell_stack *stack, void *cell) {
    if (UNLIKELY(stack->count == stack->capacity))
        cell_stack_grow(heap, stack);
    stack->items[stack->count++] = cell;
}

/* Appends a whole list, whose last cell's `next` is NULL. */
void queue_append(struct heap *heap, struct queue *queue, struct queue more);
void queue_push(struct heap *heap, struct queue *queue, void *cell);

/* The queue must not be empty. */
void *queue_take(struct queue *queue);

#endif
