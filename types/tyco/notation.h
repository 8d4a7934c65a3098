/* Types as messages and editors show them, in the notation that programs write. Each text is short
 * however large the type. A recursive type with no name reads `T1 where T1 = #next[T1] | #end[]`.
 */
#ifndef TYPES_TYCO_NOTATION_H
#define TYPES_TYCO_NOTATION_H

#include "support/recorder.h"
#include "types/tyco/checker.h"

/* Adds each type to its own buffer. They share the names of variables. */
void notation_types(struct checker *c, struct buffer *texts, struct type **types, uint32_t count);

/* Adds what a reply channel takes, as a result: `int`, `!ok[int] | !error[string]`. */
void notation_result(struct checker *c, struct buffer *text, struct type *reply);

/* Adds `(int, string): bool`. */
void notation_method(struct checker *c, struct buffer *text, const struct type_field *method);

/* Adds `(n: int, text: string): bool`. */
void notation_head(struct checker *c, struct buffer *text, const struct definition *definition);

/* The parameters of a definition or a method. */
struct head {
    struct type **types;
    uint32_t count;
    const struct tyco_binder *names; /* or NULL */
    bool answers;                    /* the last is a reply channel */
    bool spells_reply;               /* it is shown as a parameter, and not as a result */
};

struct head notation_head_of(const struct definition *definition);
struct head notation_head_of_method(struct checker *c, const struct type_field *method);

/* Adds a head, and to `places`, unless that is NULL, where each parameter is in the text. */
void notation_call(struct checker *c, struct buffer *text, struct head head, span_list *places);

/* Adds a parameter as it is written, without its annotation. */
void notation_parameter(struct checker *c, struct buffer *text,
                        const struct tyco_binder *parameter);

/* The name at that place in `a`, `b`, ... `z`, `a1`, ... */
const struct symbol *notation_letter(struct checker *c, uint32_t index);

#endif
