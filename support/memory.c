#include "support/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

void memory_exhausted(void) {
    fflush(stdout);
    fputs("tyco: out of memory\n", stderr);
    exit(2);
}

void *memory_allocate(size_t count, size_t size) {
    void *block = calloc(count ? count : 1, size);
    if (!block)
        memory_exhausted();
    return block;
}

void *memory_resize(void *block, size_t count, size_t size) {
    void *moved = count <= SIZE_MAX / size ? realloc(block, (count ? count : 1) * size) : NULL;
    if (!moved)
        memory_exhausted();
    return moved;
}
