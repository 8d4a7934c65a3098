/* Reports names to the session's recorder. Each function does nothing if there is none. */
#ifndef TYPES_TYCO_RECORD_H
#define TYPES_TYCO_RECORD_H

#include "types/tyco/checker.h"

void record_start(struct checker *c);
void record_imports(struct checker *c, const struct tyco_file *file);
void record_binder(struct checker *c, enum name_space space, const struct tyco_binder *binder);
void record_declaration(struct checker *c, const struct tyco_type_declaration *declaration);
void record_binding(struct checker *c, const struct tyco_binding *binding);

/* Call it once the use is resolved, or has failed to be. */
void record_use(struct checker *c, enum name_space space, const struct tyco_use *use);

/* The same for a use whose two halves are written at these places. */
void record_qualified(struct checker *c, enum name_space space, const struct tyco_use *use,
                      struct span qualifier, struct span last);

/* Notes the fields among these that are written as a variable alone. */
void record_shorthands(struct checker *c, const struct tyco_field *fields);

/* For a type variable, whose binder is where it first stands. */
void record_type_variable(struct checker *c, const struct tyco_use *use, struct span binder);

/* For a label or a field in a written type. */
void record_row(struct checker *c, const struct tyco_label *label);

/* For a label in a pattern, or a field there or in a record that is being made. `owner` is the
 * type to which it has been added. */
void record_label(struct checker *c, const struct tyco_label *label, struct type *owner);

void record_method(struct checker *c, const struct tyco_method *method,
                   const struct type_field *field);

/* Also for a field that is read. Returns true if the label is being completed, or the arguments
 * typed. Then the message is not to be checked. */
bool record_message(struct checker *c, const struct tyco_label *label,
                    const struct type_field *given, struct type *target);

/* Reports what has had to wait for the final types. */
void record_finish(struct checker *c);

#endif
