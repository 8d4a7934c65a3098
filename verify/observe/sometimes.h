/* Which calls of Sometimes have had a true condition. They are known by their texts. That is no
 * part of any state: whatever body has run, in whatever run, adds to one table. */
#ifndef VERIFY_OBSERVE_SOMETIMES_H
#define VERIFY_OBSERVE_SOMETIMES_H

#include "support/symbol.h"
#include "verify/observe/observer.h"

typedef VECTOR(const struct symbol *) text_list;

/* For the primitive, whose arguments are the machine's. */
void sometimes_note(struct observer *o);

/* Adds what an observer of the same program has seen. */
void sometimes_merge(struct observer *into, const struct observer *from);

/* Adds to the list the texts that have never come with a true condition, sorted. Those that are
 * constants are among them even if no run has reached their call. */
void sometimes_list_unmet(struct observer *o, text_list *texts);

#endif
