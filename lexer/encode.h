/* The reverse of decode.h, for rewriting a file: saves a text in the way that the file was saved.
 */
#ifndef LEXER_ENCODE_H
#define LEXER_ENCODE_H

#include "support/session.h"
#include "support/unicode.h"

struct saved_form {
    enum encoding encoding;
    bool has_mark;
    const char *line_end;
};

/* `source` is what decode_source has made of the bytes. Returns false after reporting that it has
 * lost some of them, as it does in damaged UTF-16. */
bool saved_form_of(struct session *session, const struct source *source, const char *bytes,
                   size_t length, struct saved_form *form);

/* `text` is UTF-8 with LF line ends. */
void encode_source(const struct saved_form *form, const struct buffer *text, struct buffer *bytes);

#endif
