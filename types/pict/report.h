/* What Pict's checker tells of its findings: errors to the user, and names to an editor. */
#ifndef TYPES_PICT_REPORT_H
#define TYPES_PICT_REPORT_H

#include "types/pict/checker.h"

/* Texts last as long as the session. */
const char *pict_show(struct pict_checker *c, struct pict_type *type);
const char *pict_show_kind(struct pict_checker *c, const struct type_kind *kind);
const char *pict_subject(struct pict_checker *c,
                         const struct pict_node *value); /* "'x'" or "this value" */
void pict_note_origin(struct pict_checker *c, const struct pict_node *value);

/* Reports an error at `node`, a value or a pattern, unless `type` fits the demand. */
void pict_require(struct pict_checker *c, const struct pict_node *node, struct pict_type *type,
                  struct pict_demand demand);

/* Returns the type, unless it holds a variable made at or after `level`, whose scope is ending.
 * That is reported, and gives the error type. */
struct pict_type *pict_keep_in_scope(struct pict_checker *c, struct span span,
                                     struct pict_type *type, uint32_t level);

/* These tell the session's recorder about names, and do nothing if it has none. */
void pict_note_binder(struct pict_checker *c, const struct pict_binding *binding);
void pict_note_body(struct pict_checker *c, const struct pict_node *binder, uint32_t end);
void pict_note_use(struct pict_checker *c, const struct names *names, const struct symbol *name,
                   struct span span);

/* For a field or a projection, of that type. The labels of `record`, which may be NULL, could be
 * written in its place, except those that the list `fields` has. */
void pict_note_label(struct pict_checker *c, const struct pict_node *node, struct pict_type *type,
                     struct pict_type *record, const struct pict_node *fields);

/* Whether the label is still being typed, so that nothing should be inferred from it. */
bool pict_is_completing(const struct pict_checker *c, const struct pict_node *label);
void pict_report_place(struct pict_checker *c);

#endif
