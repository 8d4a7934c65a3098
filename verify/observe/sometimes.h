/* Which calls of Sometimes have had a true condition. They are known by their texts. That is no
 * part of any state: whatever body has run, in whatever run, adds to one table. */
#ifndef VERIFY_OBSERVE_SOMETIMES_H
#define VERIFY_OBSERVE_SOMETIMES_H

#include "support/symbol.h"
#include "verify/observe/observer.h"

typedef VECTOR(const struct symbol *) text_list;

/* For the primitive, whose arguments are the machine's. */
void sometimes_note(struct observer *o);

/* These hand what one observer has seen to another, of the same program. The first adds to the
 * bytes. */
void sometimes_save(const struct observer *o, struct buffer *bytes);
void sometimes_load(struct observer *o, const struct buffer *bytes);

/* Adds to the list the texts that have never come with a true condition, sorted. Those that are
 * constants are among them even if no run has reached their call. */
void sometimes_list_unmet(struct observer *o, text_list *texts);

#endif
