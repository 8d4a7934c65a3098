/* Names what people, and the programs that they use, often take for JSON. */
#ifndef MACHINE_PRIMITIVES_JSON_HINT_H
#define MACHINE_PRIMITIVES_JSON_HINT_H

#include "machine/primitives/json_text.h"

/* What to add to the reader's fault, which lies outside any string; or "". It is `nested` if an
 * array or object is open there. */
const char *json_hint(const struct json_reader *r, bool nested);

#endif
