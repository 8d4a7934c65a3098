/* Lays TyCO out in the one standard way. */
#ifndef FORMAT_FORMAT_H
#define FORMAT_FORMAT_H

#include "parser/tyco/syntax.h"
#include "support/session.h"

/* Adds the whole text of a file that has parsed with no error to `out`, with LF line ends. Returns
 * false after reporting an error. */
bool format_file(struct session *session, const struct tyco_file *file, struct buffer *out);

#endif
