/* The state of Pict's checker, which check.c keeps and report.c tells of. */
#ifndef TYPES_PICT_CHECKER_H
#define TYPES_PICT_CHECKER_H

#include "parser/pict/syntax.h"
#include "types/names.h"
#include "types/pict/subtype.h"

struct pict_binding {
    const struct pict_node *node; /* what binds the name; NULL for a built-in type */
    struct pict_type *type;
    bool is_definition;
};

/* What is known of the name at the place that tyco_inspect asks about. */
struct pict_here {
    uint32_t start;
    bool is_type;
    struct pict_type *type;
    VECTOR(struct name_entry) scope; /* the names that could stand there */
    struct pict_type *record;        /* or the type whose labels could, */
    const struct pict_node *fields;  /* apart from those of this list */
};

struct pict_checker {
    struct pict_types types;
    struct session *session;
    struct diagnostics *diagnostics;
    struct pict_program *program;
    struct names values, type_names;     /* each to its binding */
    VECTOR(struct pict_binding *) found; /* variables of patterns, not yet in scope */
    struct table seen; /* from (group, name) to its first node; see require_distinct */
    uint32_t groups;
    uint32_t opened; /* the age of the last type variable that a pattern has bound */
    uint64_t visits; /* values checked; the function of a '>' or '<' counts each time */
    struct pict_type *integer, *character, *boolean, *string, *nothing;
    struct pict_type *real, *handle, *timer, *array; /* of the primitives */
    uint32_t prelude_age;                            /* what is older was not made by the user */
    const struct sink *output;
    bool showing, show_all, in_main;
    size_t shown; /* bytes of types printed */
    struct buffer text;
    struct pict_here here;
};

/* A type that a value must have, and the phrase that says so. With no type, any will do. */
struct pict_demand {
    struct pict_type *type;
    const struct pict_node *by;
};

#endif
