/* What the three parts of lowering share: processes (lower.c), expressions (compute.c) and matches
 * (choose.c). Each appends statements to an arm. */
#ifndef COMPILER_TYCO_LOWERING_H
#define COMPILER_TYCO_LOWERING_H

#include "compiler/ir/ir.h"
#include "compiler/tyco/desugar.h"
#include "types/tyco/match.h"

struct pending_process {
    const struct tyco_node *process;
    struct ir_arm *arm;
    const struct match_case *in_case; /* whose variables it has, with these values; or NULL */
    struct ir_value **values;
};

struct meaning {
    struct ir_value *value;
    struct ir_definition *definition;
    const struct tyco_binding *primitive; /* if the definition is one, or another name for one */
    const struct tyco_binding *request;   /* if it starts with one; see starts_with_request */
    uint32_t arity;
};

struct lowering {
    struct ir_program *ir;
    const struct desugared *program;
    bool in_library;
    struct meaning *meanings; /* by binder */
    VECTOR(struct pending_process) processes;
    VECTOR(struct pending_expression) expressions;
    VECTOR(struct ir_value *) values;
};

static inline struct meaning *meaning_of(const struct lowering *l, const struct tyco_use *use) {
    return &l->meanings[desugared_binder(l->program, use)->id];
}

static inline union tyco_fact fact_of(const struct lowering *l, const struct tyco_node *n) {
    return l->program->facts->by_id[n->id];
}

/* Appends the statements that compute it to the arm. */
struct ir_value *lower_expression(struct lowering *l, const struct tyco_node *e,
                                  struct ir_arm *arm);

/* A channel that hands each message to the definition of that name. */
struct ir_value *lower_function(struct lowering *l, const struct tyco_binder *name,
                                struct span span, struct ir_arm *arm);

/* Looks at the `roots`, and runs the one of the desugared `cases` that they match. `awaiting`
 * quotes the source, for a process that is stuck there. */
void lower_match(struct lowering *l, const struct match *match, const struct tyco_method *cases,
                 struct ir_value *const *roots, const struct symbol *awaiting, struct ir_arm *arm);

/* Gives a case's variables their values. */
void bind_case(struct lowering *l, const struct match_case *in_case,
               struct ir_value *const *values);

#endif
