/* Quoting for reports, so that a program's text stays text. */
#ifndef VERIFY_OBSERVE_QUOTE_H
#define VERIFY_OBSERVE_QUOTE_H

#include "machine/core/options.h"

/* Adds a JSON string. Bytes that are not UTF-8 become U+FFFD. */
void quote_json(struct buffer *out, const struct buffer *text);

/* Adds, as words for a shell, the end of a command that runs the same program again. */
void quote_arguments(struct buffer *out, const struct machine_options *options);

#endif
