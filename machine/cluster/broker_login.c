/* One attempt to connect to a server and log in, with nats.c. */
#include "machine/cluster/broker_state.h"

#include "machine/outside/descriptor.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

enum { READ_BYTES = 128 << 10 };

static const char *variable(const char *name) {
    const char *text = getenv(name);
    return text && *text ? text : NULL;
}

static const char *set_files(const struct nats *nats, natsOptions *options) {
    const char *creds = variable("NATS_CREDS"), *authority = variable("NATS_CA");
    const char *certificate = variable("NATS_CERT"), *key = variable("NATS_KEY");
    if (creds && (access(creds, R_OK) != 0 ||
                  nats->natsOptions_SetUserCredentialsFromFiles(options, creds, NULL) != NATS_OK))
        return "cannot read the file that NATS_CREDS names";
    if (authority && nats->natsOptions_LoadCATrustedCertificates(options, authority) != NATS_OK)
        return "cannot read certificates from the file that NATS_CA names";
    if (certificate && nats->natsOptions_LoadCertificatesChain(options, certificate,
                                                               key ? key : certificate) != NATS_OK)
        return "cannot read the certificate and key that NATS_CERT and NATS_KEY name";
    return NULL;
}

/* nats.c's own reconnecting gives up too soon, and its own pings drop a link that is only slow. */
static const char *make_options(struct broker *b, natsOptions **made) {
    const struct nats *nats = &b->nats;
    if (nats->natsOptions_Create(made) != NATS_OK)
        return NO_MEMORY;
    natsOptions *options = *made;
    nats->natsOptions_SetName(options, "tyco");
    nats->natsOptions_SetAllowReconnect(options, false);
    nats->natsOptions_SetPingInterval(options, 0);
    nats->natsOptions_SetTimeout(options, ATTEMPT_MS);
    nats->natsOptions_SetSendAsap(options, true);
    nats->natsOptions_SetIOBufSize(options, READ_BYTES);
    nats->natsOptions_UseGlobalMessageDelivery(options, true);
    return set_files(nats, options);
}

/* Keeps a copy of the socket, by which the keeper can cut the connection. */
static bool copy_socket(void *connection, int socket) {
    struct connection *c = connection;
    pthread_mutex_lock(&c->broker->lock);
    if (c->socket >= 0)
        close(c->socket);
    c->socket = c->is_cut ? -1 : fcntl(socket, F_DUPFD_CLOEXEC, FIRST_OWN_DESCRIPTOR);
    bool is_copied = c->socket >= 0;
    pthread_mutex_unlock(&c->broker->lock);
    return is_copied;
}

/* Without ELF, this is the first that is seen of the socket. */
static natsStatus on_attach(void **data, void *connection, natsConnection *own, natsSock socket) {
    struct connection *c = *data = connection;
    (void)own;
    fcntl(socket, F_SETFD, FD_CLOEXEC);
    return c->socket >= 0 || copy_socket(c, socket) ? NATS_OK : NATS_SYS_ERROR;
}

static natsStatus on_read_wanted(void *connection, bool is_wanted) {
    (void)connection, (void)is_wanted;
    return NATS_OK;
}

static natsStatus on_write_wanted(void *connection, bool is_wanted) {
    struct connection *c = connection;
    atomic_store(&c->wants_write, is_wanted);
    if (is_wanted)
        broker_wake(c->broker);
    return NATS_OK;
}

static natsStatus on_detach(void *connection) {
    (void)connection;
    return NATS_OK;
}

static void on_error(natsConnection *own, natsSubscription *subscription, natsStatus status,
                     void *broker) {
    (void)own, (void)subscription;
    if (status == NATS_NOT_PERMITTED)
        broker_complain(broker, "the broker does not permit the use of a subject");
}

/* It is the connection's last callback. */
static void on_closed(natsConnection *own, void *broker) {
    (void)own;
    broker_release(broker);
}

static bool aim_options(struct connection *c, natsOptions *options) {
    const struct nats *nats = &c->broker->nats;
    const struct url *origin = c->server.origin;
    char url[sizeof "nats://:65535" + HOST_NAME_BYTES];
    snprintf(url, sizeof url, "nats://%s:%d", c->server.endpoint.host, c->server.endpoint.port);
    nats->natsOptions_SetErrorHandler(options, on_error, c->broker);
    nats->natsOptions_SetClosedCB(options, on_closed, c->broker);
    nats->natsOptions_SetEventLoop(options, c, on_attach, on_read_wanted, on_write_wanted,
                                   on_detach);
    return nats->natsOptions_SetURL(options, url) == NATS_OK &&
           nats->natsOptions_SetToken(options, origin->password ? NULL : origin->user) == NATS_OK &&
           nats->natsOptions_SetUserInfo(options, origin->password ? origin->user : NULL,
                                         origin->password) == NATS_OK;
}

/* The library has only its most general statuses for some of these. A broker that wants a
 * certificate says so after the handshake, by hanging up. */
static const char *explain(const struct broker *b, natsStatus status, bool *is_refused) {
    *is_refused = true;
    switch (status) {
    case NATS_CONNECTION_AUTH_FAILED:
        return "the broker has refused the credentials";
    case NATS_ERR:
        return variable("NATS_CREDS")
                   ? "the credentials in the file that NATS_CREDS names have not been accepted"
                   : "the broker has refused the connection";
    case NATS_SSL_ERROR:
        return "TLS has failed; is the broker's certificate from an authority in NATS_CA?";
    case NATS_SECURE_CONNECTION_REQUIRED:
        return "the broker requires TLS; use a tls:// URL";
    case NATS_SECURE_CONNECTION_WANTED:
        return "the broker does not offer TLS";
    default:
        *is_refused = false;
    }
    switch (status) {
    case NATS_OK:
        return NULL;
    case NATS_NO_SERVER:
        return "no broker answers at that address";
    case NATS_TIMEOUT:
        return OVERDUE;
    case NATS_PROTOCOL_ERROR:
    case NATS_IO_ERROR:
    case NATS_CONNECTION_CLOSED:
        return atomic_load(&b->needs_tls)
                   ? "TLS has failed; does the broker want a certificate, or another, in NATS_CERT?"
                   : "what is at that address has hung up, or is not a broker";
    default:
        return b->nats.natsStatus_GetText(status);
    }
}

/* Returns those that were kept. None are once the broker stops. */
static natsOptions *swap_options(struct broker *b, natsOptions *options) {
    pthread_mutex_lock(&b->lock);
    natsOptions *kept = options;
    if (!options || !b->stops) {
        kept = b->options;
        b->options = options;
    }
    pthread_mutex_unlock(&b->lock);
    return kept;
}

void login_forget(struct broker *b) {
    b->nats.natsOptions_Destroy(swap_options(b, NULL));
}

/* The options are kept between attempts, since certificates are slow to read and may have come
 * from a pipe. But nats.c forgets the certificates of used options if it is given a name to expect,
 * so such an attempt makes its own. */
const char *login_attempt(struct connection *c, bool *is_refused) {
    struct broker *b = c->broker;
    const struct endpoint *origin = &c->server.origin->endpoint;
    bool borrows_name = endpoint_is_numeric(&c->server.endpoint) && !endpoint_is_numeric(origin);
    natsOptions *options = borrows_name ? NULL : swap_options(b, NULL);
    const char *why = options ? NULL : make_options(b, &options);
    *is_refused = why != NULL;
    if (!why && borrows_name)
        b->nats.natsOptions_SetExpectedHostname(options, origin->host);
    if (!why && atomic_load(&b->needs_tls) && b->nats.natsOptions_SetSecure(options, true))
        why = "the NATS client cannot use TLS";
    if (!why && !aim_options(c, options))
        why = NO_MEMORY;
    if (!why) {
        struct socket_observer observer = {.opened = copy_socket, .context = c};
        why = explain(b, nats_connect(&b->nats, &c->own, options, &observer), is_refused);
        if (!why && observer.uses_tls)
            atomic_store(&b->needs_tls, true);
        options = borrows_name ? options : swap_options(b, options);
    }
    b->nats.natsOptions_Destroy(options);
    if (!why)
        atomic_fetch_add(&b->holds, 1); /* for on_closed */
    return why;
}
