/* Turning text, as people save it, into UTF-8. A byte-order mark is dropped, and says whether what
 * follows is UTF-16. Without one, bytes pass as they are. */
#ifndef SUPPORT_UNICODE_H
#define SUPPORT_UNICODE_H

#include "support/buffer.h"

#include <stdbool.h>
#include <stdint.h>

enum encoding { ENCODING_UNKNOWN, ENCODING_BYTES, ENCODING_UTF16_LITTLE, ENCODING_UTF16_BIG };

/* A byte that is never part of UTF-8. */
enum { UNICODE_DAMAGE = 0xFF };

/* A zeroed decoder is at the start of a text. */
struct decoder {
    enum encoding encoding;
    unsigned char held[4]; /* the start of a mark or of a character, whose rest is yet to come */
    size_t count;
};

/* Decodes the next piece of a text, which may be cut anywhere. Damaged UTF-16 becomes
 * UNICODE_DAMAGE. */
void decoder_add(struct decoder *decoder, const char *bytes, size_t length, struct buffer *text);
void decoder_end(struct decoder *decoder, struct buffer *text);

#endif
