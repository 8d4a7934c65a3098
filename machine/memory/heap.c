#include "machine/memory/heap.h"

#include "machine/memory/shared.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* ---- Allocation from C, and the write barrier. */

enum {
    NURSERY_MIN_WORDS = (256 << 10) / sizeof(value), /* stays in the second-level cache */
    NURSERY_MAX_WORDS = (6 << 20) / sizeof(value),
    NURSERY_SHARE = 8, /* of the heap limit */
    COMPACT_NURSERY_WORDS = (512 << 10) / sizeof(value),
    SMALL_NURSERY_WORDS = 256,
    LOOSE_WORDS = (64 << 10) / sizeof(value),
    CALM_COLLECTIONS = 8,
    FIRST_FULL_WORDS = (4 << 20) / sizeof(value),
    YOUNG_MAX_WORDS = 512, /* larger cells are not worth copying */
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
    value *start = total <= SIZE_MAX / sizeof(value)
                       ? space_allocate_pages(heap->system, total * sizeof(value))
                       : NULL;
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
        smaller(heap->max_words / NURSERY_SHARE, heap->small       ? SMALL_NURSERY_WORDS
                                                 : options.compact ? COMPACT_NURSERY_WORDS
                                                                   : NURSERY_MAX_WORDS);
    heap->full_at_words = heap->stress || heap->small || options.max_bytes ? 0 : FIRST_FULL_WORDS;
    heap->old.loose_words = heap->small ? LOOSE_WORDS : 0;
    size_t words = smaller(heap->young_max_words, NURSERY_MIN_WORDS);
    if (!replace_nursery(heap, words))
        heap_exhausted(heap);
    use_nursery(heap, words);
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
    bool replaces = heap->small ? words != before : words + heap->body_words > heap->nursery_words;
    if (replaces && !replace_nursery(heap, heap->small ? words : heap->young_max_words))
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

/* Lets go of the holds from one place in their list up to another. */
static void drop_holds(struct heap *heap, size_t from, size_t to) {
    struct cell_stack *holds = &heap->holds;
    for (size_t i = to; i > from; i--) {
        heap->shared_bytes -= shared_drop(&holds->items[i - 1]->header);
        holds->items[i - 1] = holds->items[--holds->count];
    }
}

void heap_free(struct heap *heap) {
    drop_holds(heap, 0, heap->holds.count);
    free(heap->holds.items);
    free(heap->start);
    space_free(&heap->old);
    free(heap->remembered.items);
    free(heap->slots.items);
    free(heap->work.items);
    VECTOR_FREE(&heap->roots);
    identities_free(&heap->identities);
    *heap = (struct heap){.shared_bytes = heap->shared_bytes};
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

void *heap_allocate_slowly(struct heap *heap, enum cell_kind kind, size_t words) {
    if (LIKELY(words <= YOUNG_MAX_WORDS && heap->middle - heap->next >= (ptrdiff_t)words)) {
        heap->owner.worked(heap->owner.context, words * sizeof(value));
        return heap_bump(heap, kind, words);
    }
    if (words <= YOUNG_MAX_WORDS)
        request_collection(heap);
    return heap_allocate_fixed(heap, kind, words);
}

static bool is_full_due(const struct heap *heap) {
    return heap->old.words + heap->held_words >= heap->full_at_words;
}

void *heap_allocate_fixed(struct heap *heap, enum cell_kind kind, size_t words) {
    if (words > heap->max_words)
        heap_fail(heap, "a value of %zu bytes does not fit in the heap limit of %zu bytes",
                  words * sizeof(value), heap->max_words * sizeof(value));
    struct header *cell = allocate_old(heap, kind, words);
    heap_remember(heap, (struct cell *)cell);
    heap->owner.worked(heap->owner.context, words * sizeof(value));
    if (is_full_due(heap) || heap->stress)
        request_collection(heap);
    return cell;
}

void heap_adopt(struct heap *heap, struct header *array) {
    array->flags = FLAG_CLEAN;
    space_adopt(&heap->old, array);
    heap->statistics.allocated_words += data_words(cell_item_count(array));
    if (is_full_due(heap) || heap->stress)
        request_collection(heap);
}

void heap_reserve_hold(struct heap *heap) {
    if (heap->holds.count == heap->holds.capacity)
        cell_stack_grow(heap, &heap->holds);
}

void heap_take_hold(struct heap *heap, struct header *shared) {
    cell_stack_push(heap, &heap->holds, shared);
    heap->held_words += shared_bytes(shared) / sizeof(value);
    if (is_full_due(heap) || heap->stress)
        request_collection(heap);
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

/* ---- The collector. A minor collection copies what is live in the nursery to the old generation.
 * When that has doubled, a full one follows, which marks and sweeps. Both trace with the same code
 * and a stack of their own, and see only a frame's live registers. */

enum {
    MIN_GROWTH_WORDS = (4 << 20) / sizeof(value),
    LARGE_WORDS = (16 << 20) / sizeof(value),
    SMALL_GROWTH_NURSERIES = 2,
    PROBE_CELLS = 4096,
    PROBE_LOOK_FACTOR = 8,
    AHEAD = 16, /* so many cells are on their way into the cache while one is worked on */
    STRESS_POISON = 0xDC,
    STRESS_GROWTH_DIVISOR = 64,
};

/* It is a local variable, so that its fields can stay in registers while cells are written. That is
 * why it borrows the heap's `work` for as long as it runs. */
struct tracer {
    struct heap *heap;
    struct cell_stack work;
    uintptr_t young, young_bytes;
    const struct channel *longest; /* among the channels marked */
};

ALWAYS_INLINE struct tracer start_tracer(struct heap *heap) {
    return (struct tracer){.heap = heap,
                           .work = heap->work,
                           .young = (uintptr_t)heap->start,
                           .young_bytes = heap->nursery_words * sizeof(value)};
}

ALWAYS_INLINE void end_tracer(const struct tracer *t) {
    t->heap->work.count = t->work.count;
}

ALWAYS_INLINE void push_work(struct tracer *t, struct cell *cell) {
    if (UNLIKELY(t->work.count == t->work.capacity)) {
        cell_stack_grow(t->heap, &t->heap->work);
        t->work.items = t->heap->work.items;
        t->work.capacity = t->heap->work.capacity;
    }
    t->work.items[t->work.count++] = cell;
}

/* Every cell has at least two words, so it goes in pairs, of which the last may overlap. */
ALWAYS_INLINE void copy_words(value *to, const value *from, size_t words) {
    for (size_t i = 0; i + 2 < words; i += 2)
        memcpy(to + i, from + i, 2 * sizeof(value));
    memcpy(to + words - 2, from + words - 2, 2 * sizeof(value));
}

ALWAYS_INLINE struct cell *promote(struct tracer *t, struct cell *cell) {
    if ((uintptr_t)cell - t->young >= t->young_bytes)
        return cell;
    if (cell->header.kind == CELL_MOVED)
        return cell->next;
    size_t words = cell->header.words;
    struct cell *copy = space_allocate(&t->heap->old, words);
    if (UNLIKELY(!copy))
        heap_exhausted(t->heap);
    copy_words((value *)copy, (const value *)cell, words);
    *cell = (struct cell){{.kind = CELL_MOVED}, copy};
    push_work(t, copy);
    return copy;
}

__attribute__((noinline)) static void hold_again(struct heap *heap, struct cell *shared) {
    cell_stack_push(heap, &heap->holds, shared);
    shared_hold(&shared->header);
}

ALWAYS_INLINE void visit_cell(struct tracer *t, struct cell **field, bool full) {
    struct cell *cell = *field;
    if (!full) {
        *field = promote(t, cell);
    } else if (cell && !(cell->header.flags & FLAG_MARKED)) {
        cell->header.flags |= FLAG_MARKED;
        push_work(t, cell);
    } else if (cell && UNLIKELY(cell_is_shared(&cell->header))) {
        hold_again(t->heap, cell);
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

/* Prefetching a word that is no address costs a walk of the page tables. Fetching something `near`
 * instead needs no branch. */
ALWAYS_INLINE void fetch(value word, const void *near) {
    __builtin_prefetch(value_is_cell(word) ? cell_of(word) : near);
}

/* What a long array holds is seldom in the cache. */
ALWAYS_INLINE void scan_array(struct tracer *t, struct tuple *array, bool full) {
    size_t count = (size_t)array->header.extra, i = 0;
    for (; i + AHEAD < count; i++)
        if (value_is_cell(array->items[i])) {
            fetch(array->items[i + AHEAD], array);
            visit_values(t, &array->items[i], 1, full);
        }
    visit_values(t, array->items + i, count - i, full);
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
    if (cell->header.kind == CELL_DATA) {
        visit_values(t, ((struct tuple *)cell)->items, cell->header.words - 1U, full);
    } else if (cell->header.kind == CELL_FRAME) {
        scan_frame(t, (struct frame *)cell, full);
    } else if (cell->header.kind == CELL_CHANNEL) {
        scan_channel(t, (struct channel *)cell, full);
    } else if (cell->header.kind == CELL_MESSAGE) {
        visit_cell(t, &cell->next, full);
        visit_values(t, ((struct message *)cell)->arguments, cell->header.words - MESSAGE_WORDS,
                     full);
    } else if (cell->header.kind == CELL_ARRAY) {
        scan_array(t, (struct tuple *)cell, full);
    } else if (cell->header.kind == CELL_HANDLE) {
        scan_queue(t, &((struct handle *)cell)->reads, full);
        scan_queue(t, &((struct handle *)cell)->writes, full);
    } else if (cell->header.kind < CELL_STRING) {
        visit_values(t, ((struct tuple *)cell)->items, cell->header.words - 1U, full);
    } else if (cell->header.kind == CELL_PROXY) {
        visit_values(t, &((struct proxy *)cell)->content, 1, full);
    }
    if (!full)
        cell->header.flags |= FLAG_CLEAN;
}

/* Copies the data that the newest copy leads to before anything else, so that a list and its items,
 * which the program will read together, lie together. */
ALWAYS_INLINE void follow_data(struct tracer *t) {
    while (t->work.count && t->work.items[t->work.count - 1]->header.kind == CELL_DATA)
        scan(t, t->work.items[--t->work.count], false);
}

/* The cells that a cell's first two words may lead to are fetched when it leaves the stack, and it
 * is scanned only some cells later, so that many misses of the cache overlap. */
ALWAYS_INLINE void trace(struct tracer *t, bool full) {
    VECTOR_EACH (root, &t->heap->roots)
        visit_cell(t, *root, full);
    struct cell *waiting[AHEAD];
    for (size_t in = 0, out = 0; t->work.count || in != out;) {
        struct cell *next;
        if (t->work.count == 1 && in == out) { /* in a chain there is nothing to overlap */
            next = t->work.items[--t->work.count];
        } else if (t->work.count && in - out < AHEAD) {
            struct tuple *cell = (struct tuple *)t->work.items[--t->work.count];
            fetch(cell->items[0], cell);
            fetch(cell->items[cell->header.words > 2], cell);
            waiting[in++ % AHEAD] = (struct cell *)cell;
            continue;
        } else {
            next = waiting[out++ % AHEAD];
        }
        scan(t, next, full);
        if (!full)
            follow_data(t);
    }
    end_tracer(t);
}

void heap_keep(struct heap *heap, struct cell **field) {
    struct tracer t = start_tracer(heap);
    visit_cell(&t, field, false);
    end_tracer(&t);
}

static void trace_young(struct heap *heap) {
    struct tracer t = start_tracer(heap);
    value **slots = (value **)heap->slots.items;
    for (size_t i = 0, count = heap->slots.count; i < count; i++) {
        if (i + AHEAD < count) {
            __builtin_prefetch(slots[i + AHEAD]);
            __builtin_prefetch(cell_of(*slots[i + AHEAD / 2]));
        }
        visit_values(&t, slots[i], 1, false);
        follow_data(&t);
    }
    heap->slots.count = 0;
    trace(&t, false);
}

__attribute__((noinline)) static void collect_young(struct heap *heap) {
    struct cell_stack empty = heap->work;
    heap->work = heap->remembered;
    heap->remembered = empty;
    size_t old_words = heap->old.words;
    heap->owner.keep_young(heap->owner.context);
    trace_young(heap);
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
    struct tracer t = start_tracer(heap);
    visit_cell(&t, &(struct cell *){cell}, true);
    end_tracer(&t);
}

void heap_probe(struct heap *heap, bool (*look)(void *context, bool complete), void *context) {
    size_t holds = heap->holds.count;
    heap->owner.mark(heap->owner.context);
    struct tracer t = start_tracer(heap);
    struct cell_stack *marked = &t.work;
    for (size_t scanned = 0, seen = 0, most = PROBE_LOOK_FACTOR;; most *= PROBE_LOOK_FACTOR) {
        for (; scanned < marked->count; scanned++) {
            size_t size = 1 + cell_item_count(&marked->items[scanned]->header);
            if (seen + size > most)
                break;
            seen += size;
            scan(&t, marked->items[scanned], true);
        }
        bool complete = scanned == marked->count;
        if (look(context, complete) || complete || most >= PROBE_CELLS)
            break;
    }
    while (marked->count)
        marked->items[--marked->count]->header.flags &= (uint8_t)~FLAG_MARKED;
    end_tracer(&t);
    drop_holds(heap, holds, heap->holds.count);
}

__attribute__((noinline)) static void collect_all(struct heap *heap) {
    size_t holds = heap->holds.count;
    heap->owner.mark(heap->owner.context);
    struct tracer t = start_tracer(heap);
    trace(&t, true);
    heap->owner.sweep(heap->owner.context);
    identities_sweep(&heap->identities);
    size_t before = heap->old.words;
    space_sweep(&heap->old);
    drop_holds(heap, 0, holds);
    heap->held_words = 0;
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
    if (in_full || is_full_due(heap))
        collect_all(heap);
    uint64_t pause = system_nanoseconds(heap->system) - started;
    if (pause > statistics->longest_pause_ns)
        statistics->longest_pause_ns = pause;
}
