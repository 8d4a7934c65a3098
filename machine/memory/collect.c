/* The collector. A minor collection copies what is live in the nursery to the old generation. When
 * that has doubled, a full one follows, which marks and sweeps. Both trace with the same code and a
 * stack of their own, and see only a frame's live registers. */
#include "machine/memory/heap.h"

#include <string.h>

enum {
    MIN_GROWTH_WORDS = (4 << 20) / sizeof(value),
    LARGE_WORDS = (16 << 20) / sizeof(value),
    SMALL_GROWTH_NURSERIES = 2,
    PROBE_CELLS = 4096,
    STRESS_POISON = 0xDC,
    STRESS_GROWTH_DIVISOR = 64,
};

struct tracer {
    struct heap *heap;
    uintptr_t young, young_bytes;
    const struct channel *longest; /* among the channels marked */
};

ALWAYS_INLINE struct cell *promote(struct tracer *t, struct cell *cell) {
    if ((uintptr_t)cell - t->young >= t->young_bytes)
        return cell;
    if (cell->header.kind == CELL_MOVED)
        return cell->next;
    size_t words = cell->header.words;
    struct cell *copy = space_allocate(&t->heap->old, words);
    if (UNLIKELY(!copy))
        heap_exhausted(t->heap);
    for (size_t i = 0; i < words; i++)
        ((value *)copy)[i] = ((value *)cell)[i];
    *cell = (struct cell){{.kind = CELL_MOVED}, copy};
    cell_stack_push(t->heap, &t->heap->work, copy);
    return copy;
}

ALWAYS_INLINE void visit_cell(struct tracer *t, struct cell **field, bool full) {
    struct cell *cell = *field;
    if (!full) {
        *field = promote(t, cell);
    } else if (cell && !(cell->header.flags & FLAG_MARKED)) {
        cell->header.flags |= FLAG_MARKED;
        cell_stack_push(t->heap, &t->heap->work, cell);
    }
}

ALWAYS_INLINE void visit_values(struct tracer *t, value *field, size_t count, bool full) {
    for (; count > 0; count--, field++)
        if (value_is_cell(*field)) {
            struct cell *cell = cell_of(*field);
            visit_cell(t, &cell, full);
            if (!full)
                *field = value_of_cell(cell);
        }
}

ALWAYS_INLINE void scan_frame(struct tracer *t, struct frame *frame, bool full) {
    const union code *mask = frame->pc + CODE_LIVE;
    size_t count = frame->header.words - FRAME_WORDS;
    visit_cell(t, &frame->next, full);
    for (size_t base = 0; base < count; base += LIVE_BITS, mask--)
        for (uint64_t live = mask->constant; live; live &= live - 1)
            visit_values(t, &frame->registers[base + (size_t)__builtin_ctzll(live)], 1, full);
}

ALWAYS_INLINE void scan_channel(struct tracer *t, struct channel *channel, bool full) {
    int32_t count = channel->header.extra;
    if (count == 0)
        return;
    visit_cell(t, &channel->last, full);
    if (full && count < CHANNEL_DATA && (!t->longest || abs(count) > abs(t->longest->header.extra)))
        t->longest = channel;
}

ALWAYS_INLINE void scan_queue(struct tracer *t, struct queue *queue, bool full) {
    visit_cell(t, &queue->first, full);
    visit_cell(t, &queue->last, full);
}

ALWAYS_INLINE void scan(struct tracer *t, struct cell *cell, bool full) {
    if (cell->header.kind == CELL_FRAME) {
        scan_frame(t, (struct frame *)cell, full);
    } else if (cell->header.kind == CELL_CHANNEL) {
        scan_channel(t, (struct channel *)cell, full);
    } else if (cell->header.kind == CELL_MESSAGE) {
        visit_cell(t, &cell->next, full);
        visit_values(t, ((struct message *)cell)->arguments, cell->header.words - MESSAGE_WORDS,
                     full);
    } else if (cell->header.kind == CELL_ARRAY) {
        visit_values(t, ((struct tuple *)cell)->items, (size_t)cell->header.extra, full);
    } else if (cell->header.kind == CELL_HANDLE) {
        scan_queue(t, &((struct handle *)cell)->reads, full);
        scan_queue(t, &((struct handle *)cell)->writes, full);
    } else if (cell->header.kind < CELL_STRING) {
        visit_values(t, ((struct tuple *)cell)->items, cell->header.words - 1U, full);
    }
    if (!full)
        cell->header.flags |= FLAG_CLEAN;
}

ALWAYS_INLINE void trace(struct tracer *t, bool full) {
    struct heap *heap = t->heap;
    VECTOR_EACH (root, &heap->roots)
        visit_cell(t, *root, full);
    while (heap->work.count)
        scan(t, heap->work.items[--heap->work.count], full);
}

static struct tracer young_tracer(struct heap *heap) {
    return (struct tracer){heap, (uintptr_t)heap->start, heap->nursery_words * sizeof(value), NULL};
}

void heap_keep(struct heap *heap, struct cell **field) {
    struct tracer t = young_tracer(heap);
    visit_cell(&t, field, false);
}

static void collect_young(struct heap *heap) {
    struct tracer t = young_tracer(heap);
    struct cell_stack empty = heap->work;
    heap->work = heap->remembered;
    heap->remembered = empty;
    size_t old_words = heap->old.words;
    while (heap->slots.count)
        visit_values(&t, (value *)heap->slots.items[--heap->slots.count], 1, false);
    heap->owner.keep_young(heap->owner.context);
    trace(&t, false);
    heap->owner.sweep_young(heap->owner.context);
    identities_follow(&heap->identities);
    size_t used = (size_t)(heap->next - heap->start);
    if (heap->stress)
        memset(heap->start, STRESS_POISON, used * sizeof(value));
    heap->statistics.allocated_words += used;
    heap->statistics.collections++;
    heap_reset_nursery(heap, heap->old.words - old_words);
}

/* When to collect in full again: soon enough to notice the limit, but not so often near it that the
 * program crawls. */
static size_t next_full_words(const struct heap *heap, size_t before) {
    size_t live = heap->old.words;
    size_t room = heap->max_words > heap_words(heap) ? heap->max_words - heap_words(heap) : 0;
    size_t least = SMALL_GROWTH_NURSERIES * (size_t)(heap->middle - heap->start);
    if (!heap->small || least > MIN_GROWTH_WORDS)
        least = MIN_GROWTH_WORDS;
    size_t growth = live > least ? live : least;
    if (live >= LARGE_WORDS && before - live < live / 16) /* only growing: marking gains nothing */
        growth = 2 * live;
    if (heap->stress)
        growth = live / STRESS_GROWTH_DIVISOR;
    if (growth > room)
        growth = room > live / 16 ? room : live / 16;
    return live + growth;
}

void heap_mark(struct heap *heap, void *cell) {
    visit_cell(&(struct tracer){.heap = heap}, &(struct cell *){cell}, true);
}

void heap_probe(struct heap *heap, void (*look)(void *context, bool complete), void *context) {
    struct tracer t = {.heap = heap};
    struct cell_stack *marked = &heap->work;
    size_t scanned = 0;
    heap->owner.mark(heap->owner.context);
    for (size_t seen = 0; scanned < marked->count; scanned++) {
        seen += 1 + cell_item_count(&marked->items[scanned]->header);
        if (seen > PROBE_CELLS)
            break;
        scan(&t, marked->items[scanned], true);
    }
    look(context, scanned == marked->count);
    while (marked->count)
        marked->items[--marked->count]->header.flags &= (uint8_t)~FLAG_MARKED;
}

static void collect_all(struct heap *heap) {
    struct tracer t = {.heap = heap};
    heap->owner.mark(heap->owner.context);
    trace(&t, true);
    heap->owner.sweep(heap->owner.context);
    identities_sweep(&heap->identities);
    size_t before = heap->old.words;
    space_sweep(&heap->old);
    heap->statistics.full_collections++;
    if (heap_words(heap) > heap->max_words)
        heap->owner.fail_limit(heap->owner.context, t.longest);
    heap->full_at_words = next_full_words(heap, before);
}

void heap_collect(struct heap *heap, bool in_full) {
    struct heap_statistics *statistics = &heap->statistics;
    uint64_t started = system_nanoseconds(heap->system);
    collect_young(heap);
    if (heap_words(heap) > statistics->peak_words)
        statistics->peak_words = heap_words(heap);
    if (in_full || heap->old.words >= heap->full_at_words)
        collect_all(heap);
    uint64_t pause = system_nanoseconds(heap->system) - started;
    if (pause > statistics->longest_pause_ns)
        statistics->longest_pause_ns = pause;
}
