/* What ABCL/ST's checker tells of its findings: errors to the user, and names to an editor. */
#ifndef TYPES_ABCL_REPORT_H
#define TYPES_ABCL_REPORT_H

#include "types/abcl/checker.h"

/* What a message calls a form that gives no value. */
const char *abcl_valueless_subject(const struct abcl_node *node);

/* Reports an error unless `type`, which the node has, fits the demand. */
void abcl_require(struct abcl_checker *c, const struct abcl_node *node, struct abcl_type *type,
                  struct abcl_demand demand);
void abcl_report_tag(struct abcl_checker *c, const struct abcl_node *tagged,
                     struct abcl_demand demand);

/* Reports "this has type TYPE, but NEED", unless it is the error type, which is returned. */
struct abcl_type *abcl_misfit(struct abcl_checker *c, const struct abcl_node *node,
                              struct abcl_type *type, const char *need);

/* These tell the session's recorder about names, and do nothing if it has none. They pass over the
 * names that the parser has made up. */
void abcl_note_binder(struct abcl_checker *c, const struct names *names,
                      const struct abcl_node *node);
void abcl_note_use(struct abcl_checker *c, const struct names *names, const struct symbol *name,
                   struct span span, bool only_classes);
void abcl_note_own_messages(struct abcl_checker *c, struct span span); /* for `mymsgtype` */

/* `keyword` is the node's type, and `demanded` that of its place. Either may be NULL. */
void abcl_note_tag(struct abcl_checker *c, const struct abcl_node *tagged,
                   struct abcl_type *keyword, struct abcl_type *demanded);
void abcl_report_place(struct abcl_checker *c);

#endif
