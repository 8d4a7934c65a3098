/* Making a text file, however it was saved, into UTF-8 with LF line ends. An encoding that cannot
 * be told for sure, such as a code page, is refused rather than guessed. */
#ifndef MACHINE_OUTSIDE_ENCODING_H
#define MACHINE_OUTSIDE_ENCODING_H

#include "machine/outside/stream.h"

/* Returns 0 or an error. If the bytes are no text, it says why in the stream's `bad_text` and
 * `bad_line`. */
int encoding_normalise(struct stream *stream, value bytes, value *text);

#endif
