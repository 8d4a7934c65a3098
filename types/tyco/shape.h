/* What an interface is meant as. Variants, lists, functions and reply channels are all channels, so
 * their types can be alike: `{val: ({val: (int)})}` is both `#[int]` and `fun(): int`. These
 * functions go by how the program made the type. They choose only words, never a meaning. */
#ifndef TYPES_TYCO_SHAPE_H
#define TYPES_TYCO_SHAPE_H

#include "types/tyco/type.h"

enum shape {
    SHAPE_OTHER, /* no interface, or one of an object or a plain channel */
    SHAPE_LIST,
    SHAPE_VARIANT,
    SHAPE_TUPLE,
    SHAPE_FUNCTION,
};

enum shape shape_of(struct type_graph *graph, struct type *type);

/* The last argument of a method, if that is its reply channel; otherwise NULL. It is an interface,
 * or a variable if nothing is known of the answer. */
struct type *shape_reply(struct type_graph *graph, const struct type_field *method);

/* The interface whose labels are the cases of a list, variant or tuple; NULL for any other type. */
struct type *shape_cases(struct type_graph *graph, struct type *type);

/* The interface's one field, if that is `val`; otherwise NULL. */
const struct type_field *shape_plain(const struct type_graph *graph, const struct type *type);

/* Whether the cases are just `nil[]` and `cons[head, tail]`. */
bool shape_is_cell(const struct type_graph *graph, struct type *cases);

#endif
