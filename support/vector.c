#include "support/vector.h"

#include "support/memory.h"

void *vector_grow(void *items, size_t *capacity, size_t wanted, size_t size) {
    size_t doubled = *capacity ? *capacity * 2 : 4;
    *capacity = wanted > doubled ? wanted : doubled;
    return memory_resize(items, *capacity, size);
}
