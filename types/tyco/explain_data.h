/* Type errors about records, and about answers that have labels. */
#ifndef TYPES_TYCO_EXPLAIN_DATA_H
#define TYPES_TYCO_EXPLAIN_DATA_H

#include "types/tyco/checker.h"

/* `e` has the type, and is asked for the field. With no field, it is copied. */
void explain_not_record(struct checker *c, const struct tyco_node *e, struct type *type,
                        const struct tyco_label *field);
void explain_no_field(struct checker *c, const struct tyco_node *e, struct type *record,
                      const struct tyco_label *field);

/* An answer has a label that its reply channel is closed to. */
void explain_unawaited(struct checker *c, const struct tyco_label *label, const struct type *reply);

/* The failure that a `let` passes on is the unifier's found side, and the reply channel the other.
 */
void explain_failure(struct checker *c, const struct tyco_node *wait, const struct symbol *label);

/* `(e: T)` does not answer with one value on `reply`, which is NULL if e is a process. */
void explain_no_value(struct checker *c, const struct tyco_node *e, const struct type *reply);

#endif
