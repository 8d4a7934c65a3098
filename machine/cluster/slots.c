#include "machine/cluster/slots.h"

#include "machine/primitives/arrays.h"

static void grow(struct machine *m, struct slots *slots) {
    size_t count = slots->all.count;
    struct tuple *longer = array_allocate(m, (int64_t)(2 * count + 8));
    memset(longer->items, 0, (size_t)longer->header.extra * sizeof(value));
    if (slots->values)
        memcpy(longer->items, slots->values->items, count * sizeof(value));
    else
        heap_add_root(&m->heap, &slots->values);
    slots->values = longer;
}

void slots_store(struct machine *m, struct slots *slots, uint32_t index, value v) {
    heap_store(&m->heap, &slots->values->header, &slots->values->items[index], v);
}

uint32_t slots_add(struct machine *m, struct slots *slots, struct slot slot, value v) {
    if (!slots->free.count) {
        if (!slots->values || slots->all.count == (size_t)slots->values->header.extra)
            grow(m, slots);
        VECTOR_PUSH(&slots->free, (uint32_t)slots->all.count);
        VECTOR_PUSH(&slots->all, {0});
    }
    uint32_t index = VECTOR_POP(&slots->free);
    slots->all.items[index] = slot;
    slots_store(m, slots, index, v);
    return index;
}

void slots_remove(struct machine *m, struct slots *slots, uint32_t index) {
    slots->all.items[index].kind = 0;
    slots_store(m, slots, index, 0);
    VECTOR_PUSH(&slots->free, index);
}

value slots_bundle(struct machine *m, const value *values, size_t count) {
    struct tuple *bundle = heap_allocate(&m->heap, CELL_TUPLE, 1 + count);
    memcpy(bundle->items, values, count * sizeof(value));
    return value_of_cell(bundle);
}
