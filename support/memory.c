#include "support/memory.h"

#include <assert.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>

struct guard {
    struct memory_pool *pool;
    jmp_buf escape;
};

static _Thread_local struct guard *innermost;

bool memory_guard(struct memory_pool *pool, void (*work)(void *context), void *context) {
    struct guard guard = {.pool = pool}, *const outer = innermost;
    if (setjmp(guard.escape) != 0) {
        innermost = outer;
        return false;
    }
    innermost = &guard;
    work(context);
    innermost = outer;
    return true;
}

struct memory_pool *memory_current_pool(void) {
    return innermost ? innermost->pool : NULL;
}

struct memory_pool *memory_switch_pool(struct memory_pool *pool) {
    struct memory_pool *before = innermost->pool;
    innermost->pool = pool;
    return before;
}

void memory_exhausted(void) {
    assert(innermost && "allocation needs a guard");
    longjmp(innermost->escape, 1);
}

void memory_release(struct memory_pool *pool) {
    for (struct memory_link *link = pool->ring.after, *next; link && link != &pool->ring;
         link = next) {
        next = link->after;
        free(link);
    }
    *pool = (struct memory_pool){0};
}

static size_t bytes_with_link(size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) ||
        bytes > PTRDIFF_MAX - sizeof(struct memory_link))
        memory_exhausted();
    return sizeof(struct memory_link) + bytes;
}

/* Outside any guard, as in a test program, a block makes a ring of its own. */
static void *join_pool(struct memory_link *link) {
    if (!link)
        memory_exhausted();
    struct memory_pool *pool = memory_current_pool();
    struct memory_link *ring = pool ? &pool->ring : link;
    *link = (struct memory_link){ring, pool && ring->after ? ring->after : ring};
    link->before->after = link->after->before = link;
    return link + 1;
}

void *memory_allocate(size_t count, size_t size) {
    return join_pool(calloc(1, bytes_with_link(count, size)));
}

void *memory_resize(void *block, size_t count, size_t size) {
    size_t bytes = bytes_with_link(count, size);
    if (!block)
        return join_pool(malloc(bytes));
    struct memory_link *link = (struct memory_link *)block - 1;
    bool alone = link->after == link;
    struct memory_link *moved = realloc(link, bytes);
    if (!moved)
        memory_exhausted();
    if (alone)
        *moved = (struct memory_link){moved, moved};
    moved->before->after = moved->after->before = moved;
    return moved + 1;
}

void memory_free(void *block) {
    if (!block)
        return;
    struct memory_link *link = (struct memory_link *)block - 1;
    link->before->after = link->after;
    link->after->before = link->before;
    free(link);
}
