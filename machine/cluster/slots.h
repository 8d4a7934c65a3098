/* Numbered places in which an agent keeps values alive. A zeroed struct is empty. */
#ifndef MACHINE_CLUSTER_SLOTS_H
#define MACHINE_CLUSTER_SLOTS_H

#include "machine/core/machine.h"

/* What it means is the owner's business, but a `kind` of 0 is a free slot. */
struct slot {
    uint32_t kind, type, era;
    uint64_t key, number;
};

/* It must not move once it has been used. */
struct slots {
    struct tuple *values; /* an array, and a root */
    VECTOR(struct slot) all;
    VECTOR(uint32_t) free;
};

uint32_t slots_add(struct machine *m, struct slots *slots, struct slot slot, value v);
void slots_store(struct machine *m, struct slots *slots, uint32_t index, value v);
void slots_remove(struct machine *m, struct slots *slots, uint32_t index);

/* NULL unless there is such a slot, of that kind. */
static inline struct slot *slots_find(const struct slots *slots, uint64_t index, uint32_t kind) {
    return index < slots->all.count && slots->all.items[index].kind == kind
               ? &slots->all.items[index]
               : NULL;
}

static inline value slots_value(const struct slots *slots, uint64_t index) {
    return slots->values->items[index];
}

static inline size_t slots_used(const struct slots *slots) {
    return slots->all.count - slots->free.count;
}

/* For a slot that holds several values. */
value slots_bundle(struct machine *m, const value *values, size_t count);

static inline const value *slots_bundled(const struct slots *slots, uint64_t index) {
    return ((const struct tuple *)cell_of(slots_value(slots, index)))->items;
}

#endif
