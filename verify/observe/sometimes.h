/* Which calls of Sometimes have had a true condition. They are known by their texts. That is no
 * part of any state: whatever body has run, in whatever run, adds to one table. */
#ifndef VERIFY_OBSERVE_SOMETIMES_H
#define VERIFY_OBSERVE_SOMETIMES_H

#include "support/symbol.h"
#include "verify/observe/observer.h"

typedef VECTOR(const struct symbol *) text_list;

/* A zeroed one is empty. */
struct sometimes {
    struct symbols symbols;
    text_list texts;
    struct table seen; /* from a text to its flags */
};

/* These add a call with its arguments, the constant texts of all calls in a machine's program, and
 * another table. */
void sometimes_add(struct sometimes *s, struct machine *m, const value *arguments);
void sometimes_add_constants(struct sometimes *s, struct machine *m);
void sometimes_merge(struct sometimes *s, const struct sometimes *more);

/* Adds to the list the texts that have never come with a true condition, sorted. */
void sometimes_list(const struct sometimes *s, text_list *texts);

/* The rest are for an observer's table. This is for the primitive, whose arguments are the
 * machine's. */
void sometimes_note(struct observer *o);

/* These hand what one observer has seen to another, of the same program. The first adds to the
 * bytes. */
void sometimes_save(const struct observer *o, struct buffer *bytes);
void sometimes_load(struct observer *o, const struct buffer *bytes);

/* As sometimes_list, with the constant texts even if no run has reached their call. */
void sometimes_list_unmet(struct observer *o, text_list *texts);

#endif
