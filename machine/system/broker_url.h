/* Brokers' URLs: [scheme://][user[:password]@]host[:port]. They are read here because nats.c takes
 * any scheme for its own, and neither decodes nor escapes credentials. */
#ifndef MACHINE_SYSTEM_BROKER_URL_H
#define MACHINE_SYSTEM_BROKER_URL_H

#include <stdbool.h>
#include <stddef.h>

enum { HOST_NAME_BYTES = 256 };

#define NO_MEMORY "there is no memory"

struct endpoint {
    char host[HOST_NAME_BYTES]; /* an IPv6 address may be in brackets */
    int port;
};

/* The credentials are the insides of JSON strings, since nats.c pastes them into JSON as they are.
 * A user with no password is a token. Either may be NULL. */
struct url {
    struct endpoint endpoint;
    char *user, *password;
};

struct urls {
    struct url *items;
    size_t count;
    bool wants_tls; /* if one does, all must have it */
};

/* Returns NULL, or why the list is refused. It must be freed either way. */
const char *urls_read(struct urls *urls, const char *list);
void urls_free(struct urls *urls);

/* Reads what follows a URL's scheme and credentials. Returns false if it is malformed. */
bool endpoint_read(struct endpoint *endpoint, const char *text);

/* Whether its host is an address, as opposed to a name. */
bool endpoint_is_numeric(const struct endpoint *endpoint);

#endif
