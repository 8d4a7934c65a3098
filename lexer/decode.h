/* Turns the bytes of a source file, however it was saved, into the text that scanners read. */
#ifndef LEXER_DECODE_H
#define LEXER_DECODE_H

#include "support/session.h"

/* Adds the text to the session's sources. Returns NULL after reporting an error, such as more than
 * LIMIT_SOURCE_BYTES bytes. */
const struct source *decode_source(struct session *session, const char *name, const char *bytes,
                                   size_t length);

#endif
