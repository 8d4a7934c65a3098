/* Type errors, one function for each place where typing can fail. Those that are not given both
 * sides read them from the unifier, whose last call must have failed. */
#ifndef TYPES_TYCO_EXPLAIN_H
#define TYPES_TYCO_EXPLAIN_H

#include "types/tyco/checker.h"

/* True once the program is rejected and checking on would only waste time. */
bool blamed_enough(const struct checker *c);

void explain_operand(struct checker *c, const struct tyco_node *operation,
                     const struct tyco_node *operand, struct type *const *types,
                     enum type_range range);

/* `whole` is the `if`, `and`, `or` or match that has the test. */
void explain_condition(struct checker *c, const struct tyco_node *whole,
                       const struct tyco_node *test);
void explain_site(struct checker *c, const struct tyco_node *site);

/* `argument` is NULL for the reply channel that is added to a call. */
void explain_argument(struct checker *c, const struct typed_call *call, uint32_t position,
                      const struct tyco_node *argument);

/* Two values must have one type. `all` names them together, and `other` the expected side. */
void explain_unlike(struct checker *c, const struct tyco_node *e, const char *all,
                    const char *other);

/* The same for two reply channels. `subject` is what answers on the found one. */
void explain_answers(struct checker *c, struct span span, const char *subject);

/* An expression answers with a label or a number of values that its reply channel does not take. */
void explain_answer(struct checker *c, const struct typed_call *call, struct type *reply);

/* `action` completes "it can't ...". */
void explain_not_channel(struct checker *c, const struct tyco_use *use, struct type *type,
                         const char *action);

/* The reply channel that `=>` adds has got the type of something else. */
void explain_not_reply(struct checker *c, struct span answer, struct type *reply);

void explain_no_method(struct checker *c, const struct tyco_use *channel,
                       const struct type_field *sent, struct type *interface);

/* Reports at `here`, with a note at `other`. */
void explain_method_arity(struct checker *c, const struct tyco_use *channel,
                          const struct type_field *here, const struct type_field *other);
void explain_definition_arity(struct checker *c, const struct typed_call *call);

/* For these the methods are the found side, and the channel is the expected side. */
void explain_object(struct checker *c, const struct tyco_use *channel);
void explain_reply(struct checker *c, const struct tyco_node *source, struct type_origin wait);

/* Warns if cases on labels meet a variant with one of those. Beside a `_` that is no error, but the
 * `_` would always be taken. */
void explain_missed_variant(struct checker *c, const struct tyco_node *source, struct type *cases,
                            struct type *reply);

/* The pattern is the found side, and its value the other. */
void explain_pattern(struct checker *c, struct span span);

/* What stands at `span`, which may have a name, is the found side, and its annotation the other. */
void explain_annotation(struct checker *c, struct span span, const struct symbol *name);

/* The result that is written at `span` is the found side, and the reply channel the other. */
void explain_result(struct checker *c, struct span span);

/* The definition's reply channel has got a label that its written result lacks. */
void explain_extra_answer(struct checker *c, const struct tyco_binding *binding, struct type *reply,
                          const struct type_field *extra);

#endif
