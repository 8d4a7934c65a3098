/* What the program may do with its data: compare or print it, or tell it from a copy. The checker
 * notes what it meets, and at the end the types say which of those things meet in one value. */
#ifndef TYPES_TYCO_USAGE_H
#define TYPES_TYCO_USAGE_H

#include "types/tyco/checker.h"

void usage_start(struct checker *c);

/* Says that some value of the type is so used. `uses` is a set of enum type_use. */
void usage_note(struct checker *c, struct type *type, unsigned uses);

/* An object in a channel would tell data from its copy. But most objects are put in a channel that
 * `new` has just made, at once or through definitions as in `new self Cell[self]`, and that is no
 * data whatever its type. These follow such channels. `variable` is NULL for any other value. */
void usage_note_new(struct checker *c, const struct tyco_binder *variable);
void usage_note_parameters(struct checker *c, const struct tyco_binding *binding);
void usage_note_object(struct checker *c, const struct tyco_binder *variable, struct type *type);

/* `types` has one for each parameter. `arguments` may end early, where they are not written. */
void usage_note_call(struct checker *c, const struct definition *definition,
                     const struct tyco_node *arguments, struct type *const *types);

/* Once all types are known: sets the `uses` of each, and the facts `staying` and `reads_data`. */
void usage_finish(struct checker *c);

void usage_free(struct checker *c);

/* The labels that a value of the type answers with, or NULL if it can be no variant. */
const struct type *usage_row_of(struct checker *c, struct type *type);

#endif
