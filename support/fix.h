/* Changes to a source that would mend an error, for an editor to offer. Each function here adds a
 * fix to the error or warning that is reported next, so call it only when one is sure to follow. */
#ifndef SUPPORT_FIX_H
#define SUPPORT_FIX_H

#include "support/diagnostic.h"

/* `edits` are in the order of their places, and do not overlap. Everything is copied. */
void fix_offer(struct diagnostics *d, const char *title, const struct fix_edit *edits,
               size_t count);

/* Offers `meant` for `wrong`, if that is written just once within the span. Either may be NULL. */
void fix_spelling(struct diagnostics *d, struct span span, const char *wrong, const char *meant);

#endif
