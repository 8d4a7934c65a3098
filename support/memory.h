/* Allocation that never returns NULL, and leaks nothing when memory runs out.
 *
 * Work that allocates runs under memory_guard, and each block that it gets joins a pool. If the
 * system refuses a block, the work is abandoned with longjmp, and releasing the pool frees all that
 * it held. So the code in between checks nothing; it only must not hold anything but memory, such
 * as an open file, across an allocation, unless whoever set the guard can find that too.
 *
 * The innermost guard of each thread is the one piece of state in TyCO that no argument leads to.
 */
#ifndef SUPPORT_MEMORY_H
#define SUPPORT_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Stands before each block, and makes a ring of a pool's blocks. */
struct memory_link {
    _Alignas(max_align_t) struct memory_link *before;
    struct memory_link *after;
};

/* A zeroed pool is empty. It must not move once it is used, and serves one thread at a time. */
struct memory_pool {
    struct memory_link ring;
};

/* Calls `work`, whose new blocks join the pool. Returns false if memory ran out, which may leave
 * what the work was building half made. No other longjmp may cross this call. */
bool memory_guard(struct memory_pool *pool, void (*work)(void *context), void *context);

/* The pool of the innermost guard, or NULL outside any. */
struct memory_pool *memory_current_pool(void);

/* Has new blocks join another pool, until the innermost guard ends or this is called again. Returns
 * the pool that they have joined so far. */
struct memory_pool *memory_switch_pool(struct memory_pool *pool);

/* Frees every block that is still in the pool. */
void memory_release(struct memory_pool *pool);

/* Abandons the work under the innermost guard. */
_Noreturn void memory_exhausted(void);

/* Returns `count` zeroed items. Never NULL, even for no items. */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));

/* `block` may be NULL. Any other stays in the pool that it is in. */
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* Needs no guard. `block` may be NULL. */
void memory_free(void *block);

#endif
