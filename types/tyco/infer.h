/* The typing rules that need no tasks, for check.c to call once the calls and objects in their
 * operands have types. */
#ifndef TYPES_TYCO_INFER_H
#define TYPES_TYCO_INFER_H

#include "types/tyco/checker.h"

/* expression.c. After an error, the first two return a fresh variable, which fits anywhere and so
 * causes no other. */

struct type *infer_variable(struct checker *c, const struct tyco_use *use);
struct type *infer_expression(struct checker *c, const struct tyco_node *expression);

/* Infers an operand that must be a bool. `whole` is the `if`, `and`, `or` or wait that has it. */
void infer_test(struct checker *c, const struct tyco_node *whole, const struct tyco_node *test);
void infer_site(struct checker *c, const struct tyco_node *site);

/* Applies the annotations of `(e: T)` to the type of its value, unless that has been done. */
void infer_annotated(struct checker *c, const struct tyco_node *e, struct type *type);

/* The type of a field of `record`, whose type is `type`. NULL after an error. */
struct type *infer_field(struct checker *c, const struct tyco_node *record, struct type *type,
                         const struct tyco_label *label);

/* Fresh types for the parameters of a definition that `use` names. NULL if a limit is met. */
struct type **infer_instance(struct checker *c, const struct definition *definition,
                             struct span use);

/* At the end of the program, says what each operator is used on. */
void infer_undecided(struct checker *c);

/* call.c */

/* `origin` has the place of the call, and says what adds `reply`, unless that is NULL. */
void infer_call(struct checker *c, const struct tyco_node *n, struct type_origin origin,
                struct type *reply, bool is_tail);

/* The node answers on `reply` with the value, or with nothing if that is NULL. */
void infer_answer(struct checker *c, const struct tyco_node *n, const struct tyco_node *value,
                  struct type *reply);

/* For `!label[values]`. */
void infer_labelled_answer(struct checker *c, const struct tyco_node *n, struct type *reply);

/* For a `let` that passes a failure on. `why` is the type of its value, or NULL if it has none. */
void infer_failure(struct checker *c, const struct tyco_node *wait, struct type *why,
                   struct type *reply);

/* literal.c */

/* The type of a variant, a tuple, a record or a list. */
struct type *infer_literal(struct checker *c, const struct tyco_node *e);

/* Checks an item of a list against those before it. */
void infer_item(struct checker *c, const struct tyco_node *list, const struct tyco_node *item);

#endif
