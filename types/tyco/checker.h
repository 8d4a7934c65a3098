/* The state that the parts of the checker share. */
#ifndef TYPES_TYCO_CHECKER_H
#define TYPES_TYCO_CHECKER_H

#include "types/tyco/alias.h"
#include "types/tyco/facts.h"
#include "types/tyco/print.h"
#include "types/tyco/scope.h"

enum base_type {
    BASE_INT,
    BASE_BOOL,
    BASE_STRING,
    BASE_FLOAT,
    BASE_HANDLE,
    BASE_TIMER,
    BASE_SITE,
    BASE_COUNT
};

struct definition {
    const struct tyco_file *file;
    const struct tyco_binding *binding;
    struct group *group;
    struct signature signature;         /* zeroed until inference reaches its group */
    const struct tyco_binding *request; /* see wire_request; set once it is generalised */
    bool generalised;                   /* false while inside its own group */
};

/* A variable has a type, and so has an expression once it has been taken out of the one round it.
 * A method or a binding with `=>` has that of its reply channel. */
union meaning {
    struct type *type;
    struct definition *definition;
    const struct tyco_type_declaration *declaration; /* of the name that a `type` gives */
    const struct run *run;                           /* of its first `def` */
};

/* An operation on operands whose type is not known yet. */
struct undecided {
    const struct tyco_node *operation;
    struct type *type;
};

/* An Export or an Import, and the type of its channel. */
struct wired {
    const struct tyco_node *call;
    struct type *type;
    bool exports;
};

struct checker {
    struct diagnostics *diagnostics;
    struct tyco_facts *facts;
    struct type_graph graph;
    struct unifier unifier;
    struct scope scope;
    union meaning *meanings; /* by id */
    struct type *bases[BASE_COUNT];
    uint32_t level;
    bool stopped; /* by a limit */
    bool core_only;

    VECTOR(struct task) tasks;
    tyco_plan_steps steps;
    VECTOR(const struct definition *) definitions; /* of the current file, in written order */
    tyco_binder_list binders;
    struct table annotated; /* the expressions whose annotations have been applied */
    const struct tyco_node *wider_comparison; /* the first that --core forbids */
    struct usage *usage;
    VECTOR(struct visit) visits;
    VECTOR(struct type *) operands;
    VECTOR(struct undecided) undecided;
    VECTOR(struct wired) wired;
    struct match *matches; /* the latest first */
    const struct tyco_binder *io;
    const struct symbol *val, *nil, *cons;
    struct annotations *annotations;
    struct aliases aliases; /* the types that are declared */
    struct notes *notes;    /* NULL unless names are recorded */

    struct arena phrases;                                     /* pieces of messages */
    struct table blamed_places, blamed_names, blamed_replies; /* one mistake gets one error */
    unsigned repeats;                                         /* errors held back for that reason */
};

/* A call, with the types of its arguments. An answer is checked as a call too, since it is a
 * message to a reply channel. */
struct typed_call {
    const struct tyco_node *node;
    const struct tyco_call *written; /* NULL for an answer */
    struct span span;
    const struct tyco_node *arguments;
    const struct definition *definition; /* NULL for a message */
    struct type_field given;             /* includes any reply channel that is added */
    bool is_tail;                        /* that channel is the one on which its caller answers */
};

/* NULL if the name is unknown. */
static inline const struct tyco_binder *binder_of(const struct checker *c,
                                                  const struct tyco_use *use) {
    return c->facts->by_id[use->id].binder;
}

#endif
