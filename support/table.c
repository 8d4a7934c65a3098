/* Open addressing with linear probing, at most half full. */
#include "support/table.h"

#include "support/memory.h"

#include <stdlib.h>

struct table_entry {
    uint64_t key;
    union table_value value;
    bool used;
};

uint64_t hash_number(uint64_t number) {
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15U;
    number = (number ^ number >> 32) * golden_ratio;
    number = (number ^ number >> 29) * golden_ratio;
    return number ^ number >> 32;
}

uint64_t hash_bytes(const void *bytes, size_t length) {
    const unsigned char *next = bytes;
    uint64_t hash = hash_number(length), chunk = 0;
    for (; length >= 8; length -= 8, next += 8) {
        chunk = (uint64_t)next[0] << 56 | (uint64_t)next[1] << 48 | (uint64_t)next[2] << 40 |
                (uint64_t)next[3] << 32 | (uint64_t)next[4] << 24 | (uint64_t)next[5] << 16 |
                (uint64_t)next[6] << 8 | next[7];
        hash = hash_number(hash ^ chunk) + 1;
    }
    for (size_t i = 0; i < length; i++)
        chunk = chunk << 8 | next[i];
    return hash_number(hash + chunk);
}

static struct table_entry *probe(const struct table *table, uint64_t key) {
    size_t mask = table->capacity - 1, i = (size_t)hash_number(key) & mask;
    while (table->entries[i].used && table->entries[i].key != key)
        i = (i + 1) & mask;
    return &table->entries[i];
}

static void grow(struct table *table) {
    struct table old = *table;
    table->capacity = old.capacity ? old.capacity * 2 : 8;
    table->entries = memory_allocate(table->capacity, sizeof *table->entries);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].used)
            *probe(table, old.entries[i].key) = old.entries[i];
    memory_free(old.entries);
}

union table_value *table_at(struct table *table, uint64_t key) {
    if (table->count * 2 >= table->capacity)
        grow(table);
    struct table_entry *entry = probe(table, key);
    table->count += !entry->used;
    entry->used = true;
    entry->key = key;
    return &entry->value;
}

union table_value table_get(const struct table *table, uint64_t key) {
    return table->capacity ? probe(table, key)->value : (union table_value){0};
}

/* The entries after it, up to the next gap, may have passed over its place. So they go in again. */
void table_remove(struct table *table, uint64_t key) {
    struct table_entry *entry = table->capacity ? probe(table, key) : NULL;
    if (!entry || !entry->used)
        return;
    *entry = (struct table_entry){0};
    table->count--;
    size_t mask = table->capacity - 1;
    for (size_t i = ((size_t)(entry - table->entries) + 1) & mask; table->entries[i].used;
         i = (i + 1) & mask) {
        struct table_entry moved = table->entries[i];
        table->entries[i] = (struct table_entry){0};
        *probe(table, moved.key) = moved;
    }
}

void table_free(struct table *table) {
    memory_free(table->entries);
    *table = (struct table){0};
}
