/* The state of ABCL/ST's checker, which check.c keeps and report.c tells of. */
#ifndef TYPES_ABCL_CHECKER_H
#define TYPES_ABCL_CHECKER_H

#include "types/abcl/facts.h"
#include "types/names.h"

/* A name that could be written at the place that tyco_inspect asks about. */
struct abcl_visible {
    const struct abcl_node *node;
    struct span binder;
};

/* What is known of the name at that place. */
struct abcl_here {
    const struct abcl_node *binder; /* or, if it has none, */
    struct abcl_type *type;
    bool is_reply; /* it names a sync2's reply destination */
    VECTOR(struct abcl_visible) scope;
    const struct abcl_node *tagged; /* if it is a tag */
    struct abcl_type *demanded;     /* of that node, or NULL */
    struct buffer text;
};

struct abcl_checker {
    struct abcl_types *types;
    struct effort *effort;
    struct session *session;
    struct diagnostics *diagnostics;
    struct abcl_program *program;
    const struct sink *output;                    /* for the types of the definitions, or NULL */
    struct names variables, replies, definitions; /* each to its node */
    struct abcl_node *class;                      /* being checked, or NULL */
    VECTOR(struct abcl_node *) tips;              /* whose common type is yet to be settled */
    VECTOR(struct abcl_node *) assigned;          /* variables, in the order of their assignments */
    VECTOR(struct abcl_node *) bound;             /* by the pattern being checked */
    struct table places;                          /* (place, item or tag) to the place within */
    struct table seen;                            /* by node or type: the last walk to meet it */
    struct table cases;                           /* by key: the cases of the decision being made */
    uint32_t age;                                 /* counts the variables bound so far */
    uint32_t passes;                              /* counts the walks that use `seen` */
    uint32_t place_count;
    struct abcl_here here;
};

/* The type that a place needs, and the source that says so. `type` is NULL if any will do. */
struct abcl_demand {
    struct abcl_type *type;
    struct span origin; /* may be empty */
};

static inline struct abcl_type *abcl_basic(const struct abcl_checker *c, enum abcl_form form) {
    return c->types->basic[form];
}

#endif
