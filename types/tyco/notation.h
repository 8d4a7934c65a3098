/* Types as messages and editors show them, in the notation that programs write. Each text is short
 * however large the type. A recursive type with no name reads `T1 where T1 = #next[T1] | #end[]`.
 */
#ifndef TYPES_TYCO_NOTATION_H
#define TYPES_TYCO_NOTATION_H

#include "types/tyco/checker.h"

/* Adds each type to its own buffer. They share the names of variables. */
void notation_types(struct checker *c, struct buffer *texts, struct type **types, uint32_t count);

/* Adds what a reply channel takes, as a result: `int`, `!ok[int] | !error[string]`. */
void notation_result(struct checker *c, struct buffer *text, struct type *reply);

/* Adds `(int, string): bool`. */
void notation_method(struct checker *c, struct buffer *text, const struct type_field *method);

/* Adds `(n: int, text: string): bool`. */
void notation_head(struct checker *c, struct buffer *text, const struct definition *definition);

/* Adds a parameter as it is written, without its annotation. */
void notation_parameter(struct checker *c, struct buffer *text,
                        const struct tyco_binder *parameter);

/* The name at that place in `a`, `b`, ... `z`, `a1`, ... */
const struct symbol *notation_letter(struct checker *c, uint32_t index);

#endif
