/* Allocation that does not return on failure: it says so and exits with status 2. The machine's
 * heap does not use it, because running out there is a located run-time error. */
#ifndef SUPPORT_MEMORY_H
#define SUPPORT_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

_Noreturn void memory_exhausted(void);

/* Returns `count` zeroed items, to be released with free. Never NULL, even for no items. */
void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));

void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

#endif
