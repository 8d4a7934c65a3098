/* The guard on the formatter, whose output replaces what may be a program's only copy. */
#ifndef API_ALIKE_H
#define API_ALIKE_H

#include "parser/tyco/syntax.h"

/* Whether two files have the same tokens, comments and tree, if a comment's trailing blanks don't
 * count. Otherwise `where` is the place in `old` at which they part. Both must have parsed with no
 * error. */
bool files_are_alike(struct session *session, const struct tyco_file *old,
                     const struct tyco_file *new, struct span *where);

#endif
