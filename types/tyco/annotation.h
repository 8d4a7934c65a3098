/* Types as a program writes them, in annotations and in `type` declarations. Each function reports
 * the errors that it finds. */
#ifndef TYPES_TYCO_ANNOTATION_H
#define TYPES_TYCO_ANNOTATION_H

#include "types/tyco/checker.h"

/* A type variable that is written in a definition. */
struct written_variable {
    const struct written_variable *next;
    struct tyco_binder binder; /* where it first stands */
    struct type *type;
    bool in_head;
};

/* Checks that a declaration stands for a type. */
void annotation_verify(struct checker *c, const struct tyco_type_declaration *declaration);

/* Says that the annotations which follow at the current level are in this definition, which so owns
 * their new type variables. It comes before those of the head, and again before the body. */
void annotation_enter(struct checker *c, const struct tyco_binding *binding);

/* Makes `type` the written one. It is the type of what stands at `span`: the variable `name`, or if
 * that is NULL a pattern or an expression. */
void annotation_apply(struct checker *c, const struct tyco_type *written, struct type *type,
                      struct span span, const struct symbol *name);

/* The same for the result of a definition, method or `fun`, given its reply channel. */
void annotation_result(struct checker *c, const struct tyco_abstraction *code, struct type *reply);

/* Checks that the definition's annotations have stayed as general as they are written. It comes
 * just before its group is generalised, at the group's level; and with NULL at the end of a file.
 */
void annotation_leave(struct checker *c, const struct tyco_binding *binding);

const struct written_variable *annotation_variables(struct checker *c,
                                                    const struct tyco_binding *binding);

void annotations_free(struct checker *c);

#endif
