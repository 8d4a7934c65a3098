/* Messages over a pair of descriptors. Each is a header that gives a length, and then JSON. */
#ifndef LSP_TRANSPORT_H
#define LSP_TRANSPORT_H

#include "support/buffer.h"

#include <jansson.h>
#include <stdbool.h>
#include <sys/types.h>

struct transport {
    int input, output;
    struct buffer arrived;
    size_t taken;     /* of the bytes that have arrived */
    struct buffer id; /* the text of the id, if the message last taken has one */
    bool broken;      /* a write has failed */
    pid_t editor;     /* the process whose end also ends the input, or 0 */
};

/* Takes the next message, or returns false if it has not all arrived. A malformed one is NULL, and
 * then `fault` says why. */
bool transport_take(struct transport *t, json_t **message, json_error_t *fault);

/* Whether transport_read would return at once. */
bool transport_is_ready(const struct transport *t);

/* Waits for more bytes. Returns false at the end of the input. */
bool transport_read(struct transport *t);

/* Makes that process the editor, unless there is one. A process that cannot be seen is passed over,
 * as it may be running outside the server's container. */
void transport_watch(struct transport *t, json_int_t process);

/* These three take over the reference to the JSON. `id` is JSON text. */
void transport_send(struct transport *t, json_t *message);
void transport_notify(struct transport *t, const char *method, json_t *params);
void transport_reply(struct transport *t, const char *id, const char *member, json_t *value);

#endif
