#include "machine/site/waiters.h"

#include "machine/memory/live.h"
#include "machine/primitives/queues.h"

/* Every cell that it names is in the queue, for as long as `collections` is the heap's. */
struct waiter_index {
    struct table before; /* by the address of a timer, which never moves */
    struct cell *last;   /* of the objects that have been looked at, or NULL */
    uint64_t collections;
};

static void drop_index(struct waiters *waiters) {
    if (waiters->index)
        table_free(&waiters->index->before);
    memory_free(waiters->index);
    waiters->index = NULL;
}

void waiters_clear(struct waiters *waiters) {
    drop_index(waiters);
    waiters->queue = (struct queue){0};
}

static void drop_index_if_stale(struct machine *m, struct waiters *waiters) {
    if (waiters->index && waiters->index->collections != m->heap.statistics.collections)
        drop_index(waiters);
}

/* `before` is NULL for an object that is first, or has left. */
static void note(struct waiter_index *index, const struct cell *object, struct cell *before) {
    const struct frame *frame = (const struct frame *)object;
    FRAME_EACH_LIVE (i, frame) {
        value v = frame->registers[i];
        if (!value_is_cell(v) || header_of(v)->kind != CELL_TIMER)
            continue;
        if (before)
            table_at(&index->before, v)->pointer = before;
        else
            table_remove(&index->before, v);
    }
}

static void complete_index(struct machine *m, struct waiters *waiters) {
    if (!waiters->index) {
        waiters->index = memory_allocate(1, sizeof *waiters->index);
        waiters->index->collections = m->heap.statistics.collections;
    }
    struct waiter_index *index = waiters->index;
    for (struct cell *object; (object = index->last ? index->last->next : waiters->queue.first);) {
        note(index, object, index->last);
        index->last = object;
    }
}

static struct frame *remove_after(struct machine *m, struct waiters *waiters, struct cell *before) {
    struct cell **place = before ? &before->next : &waiters->queue.first, *object = *place;
    if (before)
        heap_barrier(&m->heap, before);
    *place = object->next;
    if (!object->next)
        waiters->queue.last = before;
    if (waiters->index) {
        note(waiters->index, object, NULL);
        if (object->next)
            note(waiters->index, object->next, before);
        if (waiters->index->last == object)
            waiters->index->last = before;
    }
    object->next = NULL;
    return (struct frame *)object;
}

struct frame *waiters_take(struct machine *m, struct waiters *waiters) {
    drop_index_if_stale(m, waiters);
    return remove_after(m, waiters, NULL);
}

bool waiters_withdraw(struct machine *m, struct waiters *waiters, value timer) {
    struct cell *before = NULL;
    if (!waiters->queue.first)
        return false;
    drop_index_if_stale(m, waiters);
    if (!frame_holds((struct frame *)waiters->queue.first, timer)) {
        complete_index(m, waiters);
        before = table_get(&waiters->index->before, timer).pointer;
        if (!before)
            return false;
    }
    remove_after(m, waiters, before);
    return true;
}
