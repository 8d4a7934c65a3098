/* The text of any value, as source. */
#ifndef MACHINE_PRIMITIVES_SHOW_H
#define MACHINE_PRIMITIVES_SHOW_H

#include "machine/core/machine.h"

/* Adds the text of a value that has only an identity. */
struct namer {
    void *context;
    void (*add)(void *context, value v, struct buffer *text);
};

/* For traces. It quotes even a string that is in no data, and burns no fuel. Past `limit` bytes it
 * cuts the text, and adds "...". Without a namer, a channel reads `<channel>`. */
void value_show(struct machine *m, value v, struct buffer *text, size_t limit,
                const struct namer *namer);

/* What a value is that has only an identity: "channel", "array" and so on. */
const char *identity_kind(struct machine *m, value v);

#endif
