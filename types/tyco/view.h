/* A copy of part of the type graph, made for showing: flat arrays, no links, fields sorted by
 * label, and nodes that stand for the same type merged. */
#ifndef TYPES_TYCO_VIEW_H
#define TYPES_TYCO_VIEW_H

#include "types/tyco/type.h"

struct view_node {
    struct type *type;
    uint32_t first_field, field_count;
    uint32_t first_edge, edge_count; /* the arguments of all its fields, in order */
    bool cut;                        /* some fields were left out */
    bool open;                       /* it counts as one that may gain fields */
    bool may_close;                  /* a declared name fits it even if that is of a closed type */
    const struct tyco_binder *name;  /* NULL, unless the caller of view_copy sets it */
};

struct view {
    VECTOR(struct view_node) nodes;
    VECTOR(const struct type_field *) fields;
    VECTOR(uint32_t) edges; /* indices of nodes; it starts with one for each root */
};

/* Copies what the roots reach, nearest first. Past `most` fields, in all or in one type, nodes
 * are cut. */
void view_build(struct view *view, struct type_graph *graph, struct type **roots, size_t count,
                size_t most);

/* The two halves of view_build. Of the nodes that are merged, the one that is kept gets any name.
 */
void view_copy(struct view *view, struct type_graph *graph, struct type **roots, size_t count,
               size_t most);
void view_minimise(struct view *view);

void view_free(struct view *view);

#endif
