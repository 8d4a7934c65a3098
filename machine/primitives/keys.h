/* What makes two values one key of a map. A map is plain arrays: its keys, and slots that are
 * probed from a key's hash onwards. A slot holds -1, or a key's hash * 2^31 plus its index among
 * the keys. */
#ifndef MACHINE_PRIMITIVES_KEYS_H
#define MACHINE_PRIMITIVES_KEYS_H

#include "machine/core/machine.h"
#include "machine/memory/text.h"

#include <string.h>

enum { HASH_BITS = 31 };

/* For any key but a string: a number that equal keys share, and others seldom do. */
uint64_t key_number(struct machine *m, value key);

bool same_real_key(value a, value b);

/* Keys that have come from another program may be of different kinds. */
ALWAYS_INLINE bool same_key(struct machine *m, value a, value b) {
    if (value_is_text(a) && value_is_text(b))
        return text_length(a) == text_length(b) &&
               memcmp(text_bytes(&m->heap, a), text_bytes(&m->heap, b), text_length(a)) == 0;
    return a == b || same_real_key(a, b);
}

#endif
