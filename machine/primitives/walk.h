/* What the walks over a value share: a stack that is not C's, the cells of lists, and a way to cope
 * with sharing.
 *
 * A value with sharing can have exponentially more parts than cells, so a walk must remember the
 * cells that it has been through. That costs far more than a step does. So a walk starts with some
 * credit, spends one for each cell, and looks at its memory only when it has none. Each new cell
 * that it then remembers earns a little more. Thus a small value is never looked up, a large one
 * seldom, and no walk opens more than a fixed multiple of the cells that there are. */
#ifndef MACHINE_PRIMITIVES_WALK_H
#define MACHINE_PRIMITIVES_WALK_H

#include "machine/core/data.h"
#include "support/memory.h"

#include <string.h>

enum {
    WALK_FIRST_CREDIT = 256,
    WALK_EARNED_CREDIT = 16,
    WALK_STEP_BYTES = 32, /* a step takes as long as copying so many bytes */
    STACK_FIRST_ITEMS = 64,
};

/* Like a VECTOR, and read with its macros, but it allocates nothing until it is deep. */
#define STACK(type)                    \
    struct {                           \
        type *items;                   \
        size_t count, capacity;        \
        type first[STACK_FIRST_ITEMS]; \
    }

static inline void *stack_grow(void *items, size_t *capacity, size_t size) {
    bool is_first = *capacity == STACK_FIRST_ITEMS;
    void *grown = memory_resize(is_first ? NULL : items, *capacity *= 2, size);
    return is_first ? memcpy(grown, items, STACK_FIRST_ITEMS * size) : grown;
}

#define STACK_START(s) ((s)->items = (s)->first, (s)->count = 0, (s)->capacity = STACK_FIRST_ITEMS)

#define STACK_PUSH(s, ...)                                                           \
    do {                                                                             \
        if ((s)->count == (s)->capacity)                                             \
            (s)->items = stack_grow((s)->items, &(s)->capacity, sizeof *(s)->items); \
        (s)->items[(s)->count++] = (__typeof__(*(s)->items))__VA_ARGS__;             \
    } while (0)

#define STACK_FREE(s) ((s)->items == (s)->first ? (void)0 : memory_free((s)->items))

static inline bool value_is_boolean(value v) {
    return v == VALUE_FALSE || v == VALUE_TRUE;
}

/* The items of a `#cons`. */
enum { LIST_HEAD, LIST_TAIL, LIST_ITEMS };

static inline bool value_has_shape(const struct image *image, value v, enum data_shape shape) {
    const struct constructor *c = value_constructor(image, v);
    return c && constructor_shape(c) == shape;
}

/* The first thing that is no `#cons`, from a value on through its tails. Adds to `steps`. */
static inline value list_end(const struct image *image, value v, size_t *steps) {
    for (; value_has_shape(image, v, DATA_SHAPE_CONS); ++*steps)
        v = value_content(data_items(v)[LIST_TAIL]);
    return v;
}

#endif
