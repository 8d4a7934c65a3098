/* The pieces of type errors. A phrase is short however large the type, and lasts as long as the
 * checker. */
#ifndef TYPES_TYCO_PHRASE_H
#define TYPES_TYCO_PHRASE_H

#include "types/tyco/checker.h"

__attribute__((format(printf, 2, 3))) const char *phrase(struct checker *c, const char *format,
                                                         ...);

/* "no arguments", "1 argument", "2 arguments". */
const char *phrase_count(struct checker *c, uint32_t count, const char *noun);

/* "an int", "a list", "a channel". */
const char *phrase_kind(struct checker *c, struct type *type);

/* "an int", "a list(int)", "a Shape", "a record of type #{x: int}". */
const char *phrase_type(struct checker *c, struct type *type);

/* What a reply channel takes: "an int", "no values", "!ok[int] | !error[string]". */
const char *phrase_result(struct checker *c, struct type *reply);

/* "'x'" or "'p.x'", and "this" for any other expression. */
const char *phrase_subject(struct checker *c, const struct tyco_node *e);

/* The name of a message's channel, or the text of a short receiver. */
const char *phrase_channel(struct checker *c, const struct tyco_call *call);

/* "'Name'", "'c!label'", "'c![...]'". */
const char *phrase_callee(struct checker *c, const struct tyco_call *call);

/* The label of the type that `wrong` most likely stands for, or NULL. */
const struct symbol *nearest_label(const struct symbol *wrong, const struct type *type);

/* "; did you mean 'meant'?", or nothing if that is NULL. It also offers the fix, at `span`. */
const char *phrase_meant(struct checker *c, struct span span, const struct symbol *wrong,
                         const struct symbol *meant);

/* The same, for the label of the type that is closest, if any is close. */
const char *phrase_suggestion(struct checker *c, struct span span, const struct symbol *wrong,
                              const struct type *type);

/* Whether the field is known from a message, rather than from a method. */
bool field_is_sent(const struct type_field *field);

/* "'let'", "'branch'", "';'" or "an expression", whichever has added a reply channel. */
const char *phrase_form(struct type_origin origin);

/* "is given 2 arguments", "takes 1 argument", as suits where the field came from. */
const char *phrase_arity(struct checker *c, const struct type_field *field);

bool lies_within(struct span inner, struct span outer);

/* Whether the place is in a part of the library that the current file imports. */
bool is_in_library(const struct checker *c, struct span span);

/* A note, unless it would point into the library, whose insides are of no use to a program. */
__attribute__((format(printf, 3, 4))) void note_origin(struct checker *c, struct span span,
                                                       const char *format, ...);

/* Notes, each at the place that made the type or the field. What is predefined has no place: a note
 * on its labels goes at `use`, and others are dropped. */
void note_type(struct checker *c, struct type *type);
void note_field(struct checker *c, const struct type_field *field);
void note_arity(struct checker *c, const struct type_field *field);
void note_labels(struct checker *c, const struct type *type, struct span use);

/* note_type, unless it would point back into the error's own place. */
void note_elsewhere(struct checker *c, struct type *type, struct span error);

#endif
