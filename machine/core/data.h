/* Reading and making values at run time: variants, tuples, list cells and records.
 *
 * Each is a CELL_DATA, whose constructor says what it is. The cells that the optimiser makes of
 * hand-written objects are data too, but no values: they equal only themselves, as the channels do
 * that they stand for. So does a variant once an object has been put in it, which thaws it. */
#ifndef MACHINE_CORE_DATA_H
#define MACHINE_CORE_DATA_H

#include "machine/load/code.h"
#include "machine/memory/heap.h"

/* The constructor of a variant or a record, or NULL for anything else. */
static inline const struct constructor *value_constructor(const struct image *image, value v) {
    if (!value_is_cell(v) || header_of(v)->kind != CELL_DATA)
        return NULL;
    const struct constructor *c = data_constructor(image->code, header_of(v));
    return c->kind.number == DATA_OBJECT ? NULL : c;
}

static inline bool constructor_is_record(const struct constructor *c) {
    return c->kind.number == DATA_RECORD;
}

/* Whether its cells cross to other sites as links, and not by copy. */
static inline bool constructor_stays(const struct constructor *c) {
    return c->kind.number == DATA_STAYING;
}

static inline enum data_shape constructor_shape(const struct constructor *c) {
    return (enum data_shape)c->shape.number;
}

static inline size_t constructor_count(const struct constructor *c) {
    return (size_t)c->count.number;
}

/* Of a variant. A tuple has LABEL_REPLY. */
static inline uint32_t constructor_label(const struct constructor *c) {
    return (uint32_t)c->label.number;
}

static inline const char *constructor_name(const struct constructor *c) {
    return *(const char *const *)c->names.body;
}

/* The name of a record's item. The items are in the order of their names' bytes. */
static inline const char *constructor_field(const struct constructor *c, size_t index) {
    return ((const char *const *)c->names.body)[index];
}

/* Whether two values' constructors are the same to `=`, which ignores whether they stay. */
static inline bool constructors_are_same(const struct constructor *a, const struct constructor *b) {
    return a == b || (a->label.number == b->label.number && a->count.number == b->count.number &&
                      !constructor_is_record(a) && !constructor_is_record(b));
}

/* The constructors of all the values that the program can hold, for `index` below
 * image->constructor_count. */
static inline const struct constructor *image_constructor(const struct image *image, size_t index) {
    return (const struct constructor *)&image->code[image->constructors[index]];
}

/* These return NULL if the program has no such constructor; see ir_require_variant. They look at
 * each in turn, so keep what they return. The first prefers one that does not stay. The second
 * takes the names in the order of their bytes. */
const struct constructor *image_find_variant(const struct image *image, uint32_t label,
                                             size_t count);
const struct constructor *image_find_record(const struct image *image, const char *const *names,
                                            size_t count);

static inline value *data_items(value v) {
    return ((struct tuple *)cell_of(v))->items;
}

/* Makes a cell whose items are all zero. They may be filled in until this body ends. */
value data_new(struct heap *heap, const struct image *image, const struct constructor *c);

#endif
