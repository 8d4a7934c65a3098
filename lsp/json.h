/* Where Jansson is stricter than editors and programs are, and than JSON itself. */
#ifndef LSP_JSON_H
#define LSP_JSON_H

#include "support/buffer.h"

#include <jansson.h>

/* Takes any JSON, since to lose a message would leave a request unanswered, or put a document out
 * of step with its editor. Strings may hold zero bytes. A byte that is not UTF-8, half a surrogate
 * pair, or a zero in a key becomes U+FFFD. A number out of range becomes a huge one of the same
 * sign, and what is nested far deeper than the protocol's messages becomes null.
 *
 * If the value has a number or string as its member "id", `id` gets that as it is written, which is
 * the only form in which any id can be sent back unchanged. */
json_t *parse_json(const char *bytes, size_t length, struct buffer *id, json_error_t *fault);

/* A JSON string of any text, with U+FFFD for each byte that is not UTF-8. */
json_t *string_of(const char *text);

/* The value at a path such as "textDocument.uri", or NULL. */
json_t *member_at(const json_t *object, const char *path);

/* The same for a string. It is NULL too if the string holds a zero byte. */
const char *string_at(const json_t *object, const char *path);

#endif
