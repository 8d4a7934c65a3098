/* Names for types, and the test of whether a type can be called by one. */
#ifndef TYPES_TYCO_ALIAS_H
#define TYPES_TYCO_ALIAS_H

#include "types/tyco/view.h"

/* A `type` declaration, written by the program or made up for it. */
struct alias {
    const char *name;
    const struct tyco_binder *binder; /* NULL if it is made up */
    const struct tyco_file *file;
    struct type *type;
    struct type **parameters; /* the variables of `type` */
    uint32_t count;
    const struct alias *next; /* with the same labels; the newest come first */
};

/* A zeroed struct is empty. */
struct aliases {
    struct table by_binder, by_name, by_labels;
};

void aliases_add(struct aliases *aliases, struct type_graph *graph, struct alias *alias);

/* NULL if the binder is NULL, or names no type. */
const struct alias *alias_named(const struct aliases *aliases, const struct tyco_binder *binder);

/* Whether any file declares a type with that name. */
bool aliases_have(const struct aliases *aliases, const struct symbol *name);

/* The first of those that have the type's own labels. A declared name for a type with none, such as
 * a pair of ints, would mislead, and is not listed. */
const struct alias *aliases_like(const struct aliases *aliases, struct type_graph *graph,
                                 struct type *type);

/* Whether the node is the alias's type, with the nodes that this puts in `arguments` for its
 * parameters. The open types in `closed` count as closed ones. */
bool alias_fits(const struct alias *alias, struct type_graph *graph, const struct table *closed,
                const struct view *view, uint32_t node, uint32_t *arguments);

void aliases_free(struct aliases *aliases);

#endif
