/* The real system's broker: a connection to NATS, over nats.c.
 *
 * Any call of nats.c may wait for as long as a broker, a name server or a TLS handshake likes. So
 * callers only add to queues, and these threads do the rest:
 *
 *     ticker        loads nats.c, starts the keeper, tells the listener that it has joined, and
 *                   from then on calls its `tick`
 *     keeper        starts one connection after another, and cuts the socket of any that is overdue
 *     connection    logs in, and then runs nats.c's event loop and empties the queues
 *     pinger        one for each connection; learns how much the broker has read
 *
 * Nothing waits, or calls nats.c or the listener, under the broker's lock. */
#include "machine/system/posix.h"

#include "machine/system/broker_library.h"
#include "machine/system/broker_socket.h"
#include "machine/system/broker_url.h"
#include "support/clock.h"
#include "support/ring.h"

#include <fcntl.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    ATTEMPT_MS = 3000, /* to look up, connect, shake hands and log in */
    MOST_DISCOVERED = 64,
    BROKER_STACK_BYTES = 1 << 20,
};

#define OVERDUE "the broker has not answered in time"
#define NO_THREAD "no thread can be started for the connection"

/* Something to tell the broker: a message, or that a subscription begins or ends. */
struct command {
    struct ring member;
    struct subscription *subscription; /* NULL for a message */
    const char *subject, *reply, *bytes;
    size_t length;
    size_t size; /* in memory */
    bool is_plain;
};

/* Its command is queued unless it is made, and again once it is dropped. */
struct subscription {
    struct command command;
    struct ring made; /* on the present connection */
    struct broker *broker;
    const char *group;
    uint32_t tag;
    bool is_for_packets, is_dropped;
    natsSubscription *own; /* only the connection's thread uses it */
};

struct queue {
    struct ring commands;
    size_t bytes, plain; /* of its messages */
};

/* Counts from the start of a connection. */
struct tally {
    uint64_t bytes;
    uint64_t ordered_bytes; /* those that were not in packets */
    uint64_t plain;         /* messages */
};

/* A broker to try. One that another has told of takes that one's credentials and, if it has no name
 * of its own, is expected to have that one's certificate. */
struct server {
    struct endpoint endpoint;
    const struct url *origin;
    bool is_discovered;
};

enum stage { STAGE_CONNECTING, STAGE_UP, STAGE_OVER };

/* What follows `server` is under the broker's lock. */
struct connection {
    struct broker *broker;
    struct server server;
    enum stage stage;
    int holds;
    int socket; /* a copy of nats.c's, which it may close at any time; or -1 */
    bool is_cut;
    const char *failure;
    bool is_refused; /* the failure is one that somebody must mend */

    /* A command is taken from its queue, then given to nats.c, and then confirmed by a ping. */
    struct tally taken, given, confirmed;
    bool is_pinging;
    int64_t confirmed_at;
    uint64_t rate; /* the bytes that were confirmed in about the last second */

    /* Only its own threads use these. */
    natsConnection *own;
    natsSubscription *packets;
    uint32_t packet_tag;
    atomic_bool wants_write;
    atomic_uint reads;
};

struct broker {
    struct nats nats;
    struct urls urls;
    atomic_size_t holds, most_bytes;
    int wake[2];           /* a pipe to the connection's thread */
    atomic_bool sleeps;    /* that thread wants a byte in it */
    atomic_bool needs_tls; /* a URL asks for it, or a connection has had it */
    pthread_t ticker, keeper;
    bool has_ticker, has_keeper;
    atomic_bool leaves; /* tells the ticker to end */

    pthread_mutex_t listening; /* held while the listener is called */
    struct broker_listener listener;
    bool is_deaf;

    pthread_mutex_t lock; /* for the rest */
    pthread_cond_t changed, ping_due;
    struct connection *connection; /* the one that is up, or NULL */
    size_t connection_count;       /* with those that are given up, but have not yet noticed */
    natsOptions *options;          /* NULL while an attempt has borrowed them */
    struct server discovered[MOST_DISCOVERED];
    size_t discovered_count;
    const char *refusal; /* why the first connection has failed */

    struct queue renewals, packets, ordered; /* in order of priority */
    struct ring made;
    int64_t flowed_at; /* when more was last confirmed */
    bool has_connected, is_crowded, has_forbidden;
    bool hurries;       /* somebody waits for all to be confirmed */
    bool closes, stops; /* before and after that wait */
    size_t doubtful;    /* plain messages lost while it closes */
};

/* It needs the lock, and lets go of it while it waits. */
static void broker_wait(struct broker *b, pthread_cond_t *condition, int milliseconds) {
    struct timespec until;
#ifdef __APPLE__
    clock_gettime(CLOCK_REALTIME, &until);
#else
    clock_gettime(CLOCK_MONOTONIC, &until);
#endif
    int64_t nanoseconds = until.tv_nsec + (int64_t)milliseconds * 1000000;
    until.tv_sec += nanoseconds / 1000000000;
    until.tv_nsec = nanoseconds % 1000000000;
    pthread_cond_timedwait(condition, &b->lock, &until);
}

static void condition_init(pthread_cond_t *condition) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
#ifndef __APPLE__
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
#endif
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

/* Gives the listener a warning. Any thread may. */
static void broker_complain(struct broker *b, const char *why) {
    pthread_mutex_lock(&b->listening);
    if (!b->is_deaf)
        b->listener.complain(b->listener.context, why);
    pthread_mutex_unlock(&b->listening);
}

/* Calls the listener's `tick` or `relieve`. */
static void broker_tell(struct broker *b, void (*callback)(void *context)) {
    pthread_mutex_lock(&b->listening);
    if (!b->is_deaf)
        callback(b->listener.context);
    pthread_mutex_unlock(&b->listening);
}

/* ---- The queues: what waits to go to the broker, and the order in which it goes. */

enum {
    CROWD_BYTES = 1 << 20,
    MOST_BYTES = 64 << 20,
    MOST_BYTES_WHILE_AWAY = 8 << 20,
    MOST_PACKET_BYTES = 8 << 20,
    SMALL_PACKET_BYTES = 256, /* these have as much room again, since they keep sessions alive */
    WINDOW_BYTES = 128 << 10,
};

/* Wakes the connection's thread. */
static void broker_wake(struct broker *b) {
    if (atomic_exchange(&b->sleeps, false))
        descriptor_write(b->wake[1], "", 1);
}

static void queue_add(struct queue *queue, struct command *command) {
    ring_append(&queue->commands, &command->member);
    if (!command->subscription) {
        queue->bytes += command->size;
        queue->plain += command->is_plain;
    }
}

static struct command *queue_take(struct queue *queue) {
    struct ring *first = ring_first(&queue->commands);
    if (!first)
        return NULL;
    struct command *command = OWNER_OF(first, struct command, member);
    ring_remove(first);
    if (!command->subscription) {
        queue->bytes -= command->size;
        queue->plain -= command->is_plain;
    }
    return command;
}

/* A subscription starts with its command. */
static void queue_clear(struct queue *queue) {
    RING_EACH (link, &queue->commands)
        free(OWNER_OF(link, struct command, member));
    *queue = (struct queue){0};
}

/* Buffers along the way can hold minutes of a slow link's traffic, and no packet can overtake what
 * is in them. So only about a second's worth of other messages is let out. */
static bool has_window(const struct connection *c) {
    return c->taken.ordered_bytes - c->confirmed.ordered_bytes < WINDOW_BYTES + c->rate;
}

/* This and the three functions after it need the lock. */
static bool queues_are_due(const struct broker *b, const struct connection *c) {
    return !c->is_cut && (ring_first(&b->renewals.commands) || ring_first(&b->packets.commands) ||
                          (ring_first(&b->ordered.commands) && has_window(c)));
}

/* Returns NULL if nothing is due. */
static struct command *queues_take(struct broker *b, struct connection *c) {
    if (!queues_are_due(b, c))
        return NULL;
    struct command *command = queue_take(&b->renewals);
    command = command ? command : queue_take(&b->packets);
    if (!command && (command = queue_take(&b->ordered)))
        c->taken.ordered_bytes += command->size;
    if (!command)
        return NULL;
    struct subscription *s = command->subscription;
    c->taken.bytes += command->size;
    c->taken.plain += !s && command->is_plain;
    if (s && s->is_dropped)
        ring_remove(&s->made);
    else if (s)
        ring_append(&b->made, &s->made);
    return command;
}

/* Returns whether the listener must be told that publishers need be held back no longer. */
static bool queues_relieve(struct broker *b) {
    bool is_relieved = b->is_crowded && (!b->connection || b->ordered.bytes < CROWD_BYTES / 2);
    b->is_crowded &= !is_relieved;
    return is_relieved;
}

/* Has the subscription made again on the next connection, unless it is dropped. */
static void queues_renew(struct subscription *s) {
    ring_remove(&s->made);
    if (s->is_dropped) {
        ring_remove(&s->command.member);
        free(s);
    } else {
        queue_add(&s->broker->renewals, &s->command);
    }
}

static const char *copy_text(char **room, const char *text) {
    const char *copy = text ? *room : NULL;
    if (text)
        *room = stpcpy(*room, text) + 1;
    return copy;
}

/* Makes a struct of `head` bytes that starts with a command, and is followed by its texts. */
static void *command_new(size_t head, const char *subject, const char *reply, const char *bytes,
                         size_t length) {
    size_t size = head + strlen(subject) + (reply ? strlen(reply) : 0) + 2 + length;
    struct command *command = malloc(size);
    if (!command)
        return NULL;
    memset(command, 0, head);
    char *room = (char *)command + head;
    command->subject = copy_text(&room, subject);
    command->reply = copy_text(&room, reply);
    command->bytes = length ? memcpy(room, bytes, length) : "";
    command->length = length;
    command->size = size;
    return command;
}

static size_t broker_most_bytes(struct broker *b) {
    return atomic_load(&b->most_bytes);
}

static const char *broker_publish(struct broker *b, const char *subject, const char *reply,
                                  const char *bytes, size_t length) {
    if (length > broker_most_bytes(b))
        return "the text is longer than the broker allows";
    struct command *command = command_new(sizeof *command, subject, reply, bytes, length);
    if (!command)
        return NO_MEMORY;
    command->is_plain = b->listener.is_plain(b->listener.context, subject, bytes, length);
    const char *why = NULL;
    pthread_mutex_lock(&b->lock);
    if (!b->connection && b->ordered.bytes >= MOST_BYTES_WHILE_AWAY)
        why = "the broker is out of reach, and too much waits for it";
    else if (b->ordered.bytes >= MOST_BYTES)
        why = "too much waits for the broker";
    else
        queue_add(&b->ordered, command);
    b->is_crowded |= b->connection && b->ordered.bytes > CROWD_BYTES;
    pthread_mutex_unlock(&b->lock);
    if (why)
        free(command);
    broker_wake(b);
    return why;
}

static bool broker_is_crowded(struct broker *b) {
    pthread_mutex_lock(&b->lock);
    bool is_crowded = b->is_crowded;
    pthread_mutex_unlock(&b->lock);
    return is_crowded;
}

static bool broker_send_packet(struct broker *b, const char *subject, const char *bytes,
                               size_t length) {
    struct command *command = command_new(sizeof *command, subject, NULL, bytes, length);
    size_t room = MOST_PACKET_BYTES * (length > SMALL_PACKET_BYTES ? 1 : 2);
    pthread_mutex_lock(&b->lock);
    bool goes = command && b->connection && b->packets.bytes < room;
    if (goes)
        queue_add(&b->packets, command);
    pthread_mutex_unlock(&b->lock);
    if (!goes)
        free(command);
    broker_wake(b);
    return goes;
}

/* The group is kept where a message has its reply. */
static struct subscription *subscribe(struct broker *b, const char *subject, const char *group,
                                      uint32_t tag, bool is_for_packets) {
    struct subscription *s = command_new(sizeof *s, subject, group, NULL, 0);
    if (!s)
        return NULL;
    s->command.subscription = s;
    s->command.is_plain = b->listener.is_plain(b->listener.context, subject, "", 0);
    s->broker = b;
    s->group = s->command.reply;
    s->tag = tag;
    s->is_for_packets = is_for_packets;
    pthread_mutex_lock(&b->lock);
    queue_add(&b->ordered, &s->command);
    pthread_mutex_unlock(&b->lock);
    broker_wake(b);
    return s;
}

static const char *broker_subscribe(struct broker *b, const char *subject, const char *group,
                                    uint32_t tag, struct subscription **subscription) {
    *subscription = subscribe(b, subject, group, tag, false);
    return *subscription ? NULL : NO_MEMORY;
}

static const char *broker_receive_packets(struct broker *b, const char *subject, uint32_t tag) {
    return subscribe(b, subject, NULL, tag, true) ? NULL : NO_MEMORY;
}

static void broker_unsubscribe(struct subscription *s) {
    struct broker *b = s->broker;
    pthread_mutex_lock(&b->lock);
    s->is_dropped = true;
    if (ring_first(&s->made)) {
        queue_add(&b->ordered, &s->command);
    } else {
        ring_remove(&s->command.member);
        free(s);
    }
    pthread_mutex_unlock(&b->lock);
    broker_wake(b);
}

/* The broker is freed by the last of the threads and callbacks that hold it. */
static void broker_release(struct broker *b) {
    if (atomic_fetch_sub(&b->holds, 1) > 1)
        return;
    queue_clear(&b->renewals);
    queue_clear(&b->ordered);
    urls_free(&b->urls);
    pthread_cond_destroy(&b->changed);
    pthread_cond_destroy(&b->ping_due);
    pthread_mutex_destroy(&b->listening);
    pthread_mutex_destroy(&b->lock);
    free(b);
}

/* Makes whatever call of nats.c waits on the socket return. This and the next need the lock. */
static void connection_cut(struct connection *c) {
    c->is_cut = true;
    if (c->socket >= 0)
        shutdown(c->socket, SHUT_RDWR);
}

static void connection_release(struct connection *c) {
    if (--c->holds)
        return;
    c->broker->connection_count--;
    free(c);
}

/* ---- One attempt to connect to a server and log in. */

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

/* Frees the options that attempts have kept. */
static void login_forget(struct broker *b) {
    b->nats.natsOptions_Destroy(swap_options(b, NULL));
}

/* nats.c 3.4 takes a signature whose first byte is zero for an empty one, and leaves it out. So one
 * login in 256 with good credentials is refused. Each login signs another nonce. */
static natsStatus log_in(struct connection *c, natsOptions *options,
                         struct socket_observer *observer) {
    enum { SIGNED_LOGINS = 4 };
    natsStatus status = NATS_CONNECTION_AUTH_FAILED;
    for (int left = variable("NATS_CREDS") ? SIGNED_LOGINS : 1;
         left && status == NATS_CONNECTION_AUTH_FAILED; left--)
        status = nats_connect(&c->broker->nats, &c->own, options, observer);
    return status;
}

/* Returns NULL, or why it has failed.
 *
 * The options are kept between attempts, since certificates are slow to read and may have come from
 * a pipe. But nats.c forgets the certificates of used options if it is given a name to expect, so
 * such an attempt makes its own. */
static const char *login_attempt(struct connection *c, bool *is_refused) {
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
        why = explain(b, log_in(c, options, &observer), is_refused);
        if (!why && observer.uses_tls)
            atomic_store(&b->needs_tls, true);
        options = borrows_name ? options : swap_options(b, options);
    }
    b->nats.natsOptions_Destroy(options);
    if (!why)
        atomic_fetch_add(&b->holds, 1); /* for on_closed */
    return why;
}

/* ---- The threads of one connection: the one that runs the event loop, and the pinger. */

enum {
    BATCH_BYTES = 64 << 10, /* given to nats.c for one write */
    PING_BYTES = 32 << 10,  /* so much is confirmed at once */
    PLAIN_PING_MS = 100,    /* and a plain message within this time */
    PING_MS = 1000,
    DAY_MS = 86400000,
    MOST_RATE = 16 << 20,
    WARNING_BYTES = 160,
};

/* What nats.c calls a subscription's handler with. It may outlast the subscription. */
struct receiver {
    struct broker *broker;
    uint32_t tag;
};

static void deliver(struct broker *b, uint32_t tag, natsMsg *message) {
    const struct nats *nats = &b->nats;
    const char *reply = nats->natsMsg_GetReply(message), *bytes = nats->natsMsg_GetData(message);
    struct delivery delivery = {.tag = tag,
                                .is_unheard = nats->natsMsg_IsNoResponders(message),
                                .subject = nats->natsMsg_GetSubject(message),
                                .reply = reply ? reply : "",
                                .bytes = bytes ? bytes : "",
                                .length = (size_t)nats->natsMsg_GetDataLength(message)};
    pthread_mutex_lock(&b->listening);
    if (!b->is_deaf)
        b->listener.deliver(b->listener.context, &delivery);
    pthread_mutex_unlock(&b->listening);
    nats->natsMsg_Destroy(message);
}

static void on_message(natsConnection *own, natsSubscription *subscription, natsMsg *message,
                       void *receiver) {
    const struct receiver *r = receiver;
    (void)own, (void)subscription;
    deliver(r->broker, r->tag, message);
}

static void on_complete(void *receiver) {
    broker_release(((struct receiver *)receiver)->broker);
    free(receiver);
}

/* Packets are delivered by the thread that reads them, which saves waking another. Other messages
 * go through nats.c's thread, which alone knows their order across subscriptions. */
static void deliver_packets(struct connection *c) {
    const struct nats *nats = &c->broker->nats;
    uint64_t count = 0;
    if (c->packets)
        nats->natsSubscription_QueuedMsgs(c->packets, &count);
    for (natsMsg *message; count; count--)
        if (nats->natsSubscription_NextMsg(&message, c->packets, 0) == NATS_OK)
            deliver(c->broker, c->packet_tag, message);
}

static bool subscribe_with_handler(struct connection *c, struct subscription *s) {
    const struct nats *nats = &c->broker->nats;
    const char *subject = s->command.subject;
    struct receiver *r = malloc(sizeof *r);
    if (!r)
        return false;
    *r = (struct receiver){c->broker, s->tag};
    natsStatus status =
        s->group
            ? nats->natsConnection_QueueSubscribe(&s->own, c->own, subject, s->group, on_message, r)
            : nats->natsConnection_Subscribe(&s->own, c->own, subject, on_message, r);
    if (status != NATS_OK || nats->natsSubscription_SetOnCompleteCB(s->own, on_complete, r)) {
        free(r);
        return false;
    }
    atomic_fetch_add(&c->broker->holds, 1);
    return true;
}

/* The listener never waits long, and bounds what it keeps, so the library need drop nothing. */
static bool make_subscription(struct connection *c, struct subscription *s) {
    const struct nats *nats = &c->broker->nats;
    if (s->is_for_packets) {
        if (nats->natsConnection_SubscribeSync(&s->own, c->own, s->command.subject) != NATS_OK)
            return false;
        c->packets = s->own;
        c->packet_tag = s->tag;
    } else if (!subscribe_with_handler(c, s)) {
        return false;
    }
    nats->natsSubscription_SetPendingLimits(s->own, -1, -1);
    return true;
}

/* A message may have been queued for another server, which allowed longer ones. */
static bool publish(struct connection *c, const struct command *m) {
    const struct nats *nats = &c->broker->nats;
    natsStatus status =
        m->reply ? nats->natsConnection_PublishRequest(c->own, m->subject, m->reply, m->bytes,
                                                       (int)m->length)
                 : nats->natsConnection_Publish(c->own, m->subject, m->bytes, (int)m->length);
    if (status == NATS_MAX_PAYLOAD && m->is_plain)
        broker_complain(c->broker, "a plain message is lost, being longer than the broker allows");
    return status == NATS_OK || status == NATS_MAX_PAYLOAD || status == NATS_INVALID_SUBJECT;
}

/* Returns false if nats.c has run out of memory, or has closed the connection. */
static bool carry_out(struct connection *c, struct command *command, bool is_dropped) {
    struct subscription *s = command->subscription;
    if (s && !is_dropped)
        return make_subscription(c, s);
    if (s)
        c->broker->nats.natsSubscription_Destroy(s->own);
    bool is_done = s || publish(c, command);
    free(command);
    return is_done;
}

static bool is_ping_due(const struct connection *c) {
    uint64_t bytes = c->given.bytes - c->confirmed.bytes;
    return bytes >= PING_BYTES || (bytes && c->broker->hurries);
}

static void give_batch(struct connection *c) {
    struct broker *b = c->broker;
    pthread_mutex_lock(&b->lock);
    uint64_t end = c->taken.bytes + BATCH_BYTES;
    for (struct command *command; c->taken.bytes < end && (command = queues_take(b, c));) {
        bool is_dropped = command->subscription && command->subscription->is_dropped;
        pthread_mutex_unlock(&b->lock);
        bool is_done = carry_out(c, command, is_dropped);
        pthread_mutex_lock(&b->lock);
        if (is_done)
            c->given = c->taken;
        else
            connection_cut(c);
    }
    if (is_ping_due(c))
        pthread_cond_signal(&b->ping_due);
    bool is_relieved = queues_relieve(b);
    pthread_mutex_unlock(&b->lock);
    if (is_relieved)
        broker_tell(b, b->listener.relieve);
}

/* Waits until there is something to do, and returns the socket's events. */
static int await_events(struct connection *c) {
    struct broker *b = c->broker;
    atomic_store(&b->sleeps, true);
    pthread_mutex_lock(&b->lock);
    bool writes = atomic_load(&c->wants_write), is_due = !writes && queues_are_due(b, c);
    pthread_mutex_unlock(&b->lock);
    struct pollfd polled[] = {{.fd = c->socket, .events = POLLIN | (writes ? POLLOUT : 0)},
                              {.fd = b->wake[0], .events = POLLIN}};
    poll(polled, 2, is_due ? 0 : -1);
    atomic_store(&b->sleeps, false);
    char bytes[64];
    if (polled[1].revents && read(b->wake[0], bytes, sizeof bytes) < 0)
        return 0;
    return polled[0].revents;
}

/* nats.c's buffer has no limit, so it gets a batch only when it has written the last. It returns
 * when nats.c has closed the connection, as it does on finding the socket cut. */
static void run_events(struct connection *c) {
    const struct nats *nats = &c->broker->nats;
    while (!nats->natsConnection_IsClosed(c->own)) {
        int events = await_events(c);
        if (events & ~POLLOUT) {
            nats->natsConnection_ProcessReadEvent(c->own);
            atomic_fetch_add(&c->reads, 1);
            deliver_packets(c);
        }
        bool is_written = !atomic_load(&c->wants_write);
        if (is_written)
            give_batch(c);
        if (atomic_load(&c->wants_write) && (is_written || events & POLLOUT))
            nats->natsConnection_ProcessWriteEvent(c->own);
    }
}

static void confirm(struct connection *c, struct tally tally) {
    int64_t now = clock_milliseconds(), passed = now - c->confirmed_at;
    uint64_t bytes = tally.bytes - c->confirmed.bytes;
    c->rate = passed < 1000 ? c->rate * (uint64_t)(1000 - passed) / 1000 + bytes
                            : bytes * 1000 / (uint64_t)passed;
    c->rate = c->rate < MOST_RATE ? c->rate : MOST_RATE;
    c->confirmed = tally;
    c->confirmed_at = now;
    if (bytes)
        c->broker->flowed_at = now;
    if (c->broker->hurries)
        pthread_cond_broadcast(&c->broker->changed);
}

/* The keeper sees to it that a ping does not wait for ever. */
static void ping(struct connection *c) {
    struct broker *b = c->broker;
    struct tally tally = c->given;
    const char *text;
    c->is_pinging = true;
    pthread_mutex_unlock(&b->lock);
    bool is_answered = b->nats.natsConnection_FlushTimeout(c->own, DAY_MS) == NATS_OK;
    bool has_forbidden = b->nats.natsConnection_GetLastError(c->own, &text) == NATS_NOT_PERMITTED;
    pthread_mutex_lock(&b->lock);
    c->is_pinging = false;
    b->has_forbidden |= has_forbidden;
    if (is_answered)
        confirm(c, tally);
    else
        connection_cut(c);
    if (queues_are_due(b, c))
        broker_wake(b);
}

static void *run_pings(void *connection) {
    struct connection *c = connection;
    struct broker *b = c->broker;
    pthread_mutex_lock(&b->lock);
    while (!c->is_cut) {
        int64_t passed = clock_milliseconds() - c->confirmed_at;
        if (is_ping_due(c) ||
            passed >= (c->given.plain > c->confirmed.plain ? PLAIN_PING_MS : PING_MS))
            ping(c);
        else
            broker_wait(b, &b->ping_due, PLAIN_PING_MS);
    }
    pthread_mutex_unlock(&b->lock);
    b->nats.nats_ReleaseThreadMemory();
    return NULL;
}

/* The list is what this server last knew of its cluster. It leaves out the server itself. */
static void note_discovered(struct connection *c) {
    struct broker *b = c->broker;
    char **urls = NULL;
    int count = 0;
    b->nats.natsConnection_GetDiscoveredServers(c->own, &urls, &count);
    pthread_mutex_lock(&b->lock);
    if (count) {
        b->discovered[0] = c->server;
        b->discovered_count = c->server.is_discovered;
    }
    for (int i = 0; i < count; i++) {
        struct server server = {.origin = c->server.origin, .is_discovered = true};
        const char *scheme_end = strstr(urls[i], "://");
        if (b->discovered_count < MOST_DISCOVERED &&
            endpoint_read(&server.endpoint, scheme_end ? scheme_end + strlen("://") : urls[i]))
            b->discovered[b->discovered_count++] = server;
        free(urls[i]);
    }
    pthread_mutex_unlock(&b->lock);
    free(urls);
}

/* Returns whether any was a plain one. It needs the lock, but lets go of it meanwhile. */
static bool end_subscriptions(struct broker *b) {
    bool has_plain = false;
    for (struct ring *first; (first = ring_first(&b->made));) {
        struct subscription *s = OWNER_OF(first, struct subscription, made);
        natsSubscription *own = s->own;
        s->own = NULL;
        has_plain |= s->command.is_plain && !s->is_dropped;
        queues_renew(s);
        pthread_mutex_unlock(&b->lock);
        b->nats.natsSubscription_Destroy(own);
        pthread_mutex_lock(&b->lock);
    }
    return has_plain;
}

static void go_down(struct connection *c) {
    struct broker *b = c->broker;
    note_discovered(c);
    pthread_mutex_lock(&b->lock);
    b->connection = NULL;
    queue_clear(&b->packets);
    bool has_listened = end_subscriptions(b), is_relieved = queues_relieve(b);
    size_t doubtful = (size_t)(c->taken.plain - c->confirmed.plain);
    b->doubtful += b->closes ? doubtful : 0;
    pthread_mutex_unlock(&b->lock);
    if (doubtful) {
        char warning[WARNING_BYTES];
        snprintf(warning, sizeof warning,
                 "the connection to the broker is lost, and with it up to %zu plain message%s",
                 doubtful, doubtful == 1 ? "" : "s");
        broker_complain(b, warning);
    }
    if (has_listened)
        broker_complain(b, "the connection to the broker is lost, and subscriptions miss plain "
                           "messages until it is back");
    if (is_relieved)
        broker_tell(b, b->listener.relieve);
}

/* Returns false if the keeper has given this attempt up meanwhile. */
static bool come_up(struct connection *c) {
    struct broker *b = c->broker;
    size_t most_bytes = (size_t)b->nats.natsConnection_GetMaxPayload(c->own);
    pthread_mutex_lock(&b->lock);
    bool is_wanted = !c->is_cut;
    if (is_wanted) {
        atomic_store(&b->most_bytes, most_bytes);
        c->stage = STAGE_UP;
        c->confirmed_at = clock_milliseconds();
        b->connection = c;
        b->has_connected = true;
        pthread_cond_broadcast(&b->changed);
    }
    pthread_mutex_unlock(&b->lock);
    return is_wanted;
}

static void cut(struct connection *c) {
    pthread_mutex_lock(&c->broker->lock);
    connection_cut(c);
    pthread_cond_signal(&c->broker->ping_due);
    pthread_mutex_unlock(&c->broker->lock);
}

static void serve(struct connection *c) {
    pthread_t pinger;
    bool pings = thread_start_joinable(&pinger, BROKER_STACK_BYTES, run_pings, c);
    if (!pings)
        cut(c);
    run_events(c);
    cut(c);
    if (pings)
        pthread_join(pinger, NULL);
    go_down(c);
}

/* The connection's thread. */
static void *connection_run(void *connection) {
    struct connection *c = connection;
    struct broker *b = c->broker;
    bool is_refused;
    const char *failure = login_attempt(c, &is_refused);
    if (!failure && come_up(c))
        serve(c);
    /* A connection that was given up must find its socket cut, or nats.c would try to flush it. */
    while (!failure && !b->nats.natsConnection_IsClosed(c->own))
        b->nats.natsConnection_ProcessReadEvent(c->own);
    b->nats.natsConnection_Destroy(c->own);
    b->nats.nats_ReleaseThreadMemory();
    pthread_mutex_lock(&b->lock);
    if (c->socket >= 0)
        close(c->socket);
    c->socket = -1;
    c->stage = STAGE_OVER;
    c->failure = failure;
    c->is_refused = is_refused;
    connection_release(c);
    pthread_cond_broadcast(&b->changed);
    pthread_mutex_unlock(&b->lock);
    broker_release(b);
    return NULL;
}

/* ---- The keeper and the ticker: which server to try, when to give one up, and the end. */

enum {
    TICK_MS = 100,
    LEAST_PAUSE_MS = 50, /* between rounds of attempts; as much again is added at random */
    MOST_PAUSE_MS = 400,
    SILENCE_MS = 3000,
    PROBE_MS = 2000,
    LEAST_RATE = 2000, /* bytes a second, of a link that is healthy */
    MOST_SLOWING = 16, /* how many times slower than before it may suddenly be */
    FLUSH_MS = 2000,
    PLAIN_FLUSH_MS = 10000,
    MOST_CONNECTIONS = 32,
};

/* Waits for a change, or a tick, and returns the milliseconds that have passed. Time for which this
 * whole program was stopped is not held against the broker. */
static int64_t tick(struct broker *b) {
    int64_t before = clock_milliseconds();
    broker_wait(b, &b->changed, TICK_MS);
    int64_t passed = clock_milliseconds() - before;
    return passed < 2 * TICK_MS ? passed : 2 * TICK_MS;
}

/* What the keeper has seen of a connection that is up. */
struct vigil {
    struct traffic traffic;
    unsigned reads;
    int64_t silence;   /* since a ping went out, or the last sign of life */
    int64_t allowance; /* for what is ahead of that ping */
    int probe;
    int64_t ungreeted; /* the part of the silence since a probe was last greeted */
};

static int64_t time_to_carry(const struct connection *c) {
    uint64_t rate = c->rate / MOST_SLOWING > LEAST_RATE ? c->rate / MOST_SLOWING : LEAST_RATE;
    return (int64_t)((c->taken.bytes - c->confirmed.bytes) * 1000 / rate);
}

/* The system of a frozen broker goes on acknowledging until its buffer is full, so that shows life
 * only while there is a backlog. */
static bool has_stirred(const struct connection *c, struct vigil *v) {
    struct traffic before = v->traffic;
    unsigned reads = v->reads;
    v->traffic = socket_traffic(c->socket);
    v->reads = atomic_load(&c->reads);
    return v->reads != reads || v->traffic.received != before.received ||
           (before.has_backlog && v->traffic.acknowledged != before.acknowledged);
}

static void end_probe(struct vigil *v) {
    if (v->probe >= 0)
        close(v->probe);
    v->probe = -1;
    v->ungreeted = 0;
}

/* A ping waits behind the data before it, and its answer behind the data coming back. So any byte
 * that comes will do for an answer, and time is allowed for the data ahead. That can be long, so
 * meanwhile a second connection shows whether the broker is there at all. */
static bool is_dead(const struct connection *c, struct vigil *v, int64_t passed) {
    if (has_stirred(c, v) || !c->is_pinging) {
        v->silence = 0;
        end_probe(v);
        return false;
    }
    if (!v->silence)
        v->allowance = time_to_carry(c);
    v->silence += passed;
    v->ungreeted += passed;
    if (socket_is_greeted(v->probe))
        end_probe(v);
    if (v->ungreeted > SILENCE_MS && v->probe < 0)
        v->probe = socket_probe(c->socket);
    return v->silence > SILENCE_MS + v->allowance || v->ungreeted > SILENCE_MS + PROBE_MS ||
           (v->silence > SILENCE_MS && v->traffic.unanswered_ms > SILENCE_MS);
}

static void watch(struct broker *b, struct connection *c) {
    struct vigil v = {.probe = -1};
    for (int64_t passed = 0; c->stage == STAGE_UP; passed = tick(b))
        if (c->socket >= 0 && (b->stops || is_dead(c, &v, passed)))
            connection_cut(c);
    end_probe(&v);
}

struct outcome {
    const char *failure; /* NULL if it has been up */
    bool is_refused;
};

/* Returns when the connection has failed or ended. A look-up of a name cannot be broken off, so a
 * thread that is overdue is left to end by itself. */
static struct outcome try_server(struct broker *b, struct server server) {
    struct connection *c = b->connection_count < MOST_CONNECTIONS ? malloc(sizeof *c) : NULL;
    struct outcome outcome = {NO_THREAD, false};
    if (!c)
        return outcome;
    *c = (struct connection){.broker = b, .server = server, .holds = 2, .socket = -1};
    if (!thread_start(connection_run, c)) {
        free(c);
        return outcome;
    }
    atomic_fetch_add(&b->holds, 1); /* for that thread, which cannot end without the lock */
    b->connection_count++;
    for (int64_t waited = 0; c->stage == STAGE_CONNECTING && !b->stops && waited < ATTEMPT_MS;)
        waited += tick(b);
    watch(b, c);
    outcome = c->stage == STAGE_OVER ? (struct outcome){c->failure, c->is_refused}
                                     : (struct outcome){OVERDUE, false};
    connection_cut(c);
    connection_release(c);
    return outcome;
}

static size_t random_below(size_t limit) {
    uint32_t number = 0;
    return getentropy(&number, sizeof number) == 0 ? number % limit : 0;
}

static struct server server_at(const struct broker *b, size_t turn) {
    size_t index = turn % (b->urls.count + b->discovered_count);
    return index < b->urls.count
               ? (struct server){b->urls.items[index].endpoint, &b->urls.items[index], false}
               : b->discovered[index - b->urls.count];
}

/* Tries each server in turn, until one has been up. A refusal says more than any other failure. */
static struct outcome try_round(struct broker *b, size_t *turn) {
    struct outcome worst = {"the program has ended", false};
    for (size_t left = b->urls.count + b->discovered_count; left && !b->stops; left--) {
        struct outcome outcome = try_server(b, server_at(b, (*turn)++));
        if (!outcome.failure)
            return outcome;
        worst = worst.is_refused ? worst : outcome;
    }
    return worst;
}

/* Programs start at different servers, and pause for different times, to spread their load. */
static void *keep(void *broker) {
    struct broker *b = broker;
    size_t turn = random_below(b->urls.count);
    int pause = LEAST_PAUSE_MS;
    const char *told = NULL;
    pthread_mutex_lock(&b->lock);
    while (!b->stops) {
        struct outcome outcome = try_round(b, &turn);
        if (!b->has_connected) {
            b->refusal = outcome.failure;
            b->stops = true;
            pthread_cond_broadcast(&b->changed);
            break;
        }
        if (!outcome.failure) {
            told = NULL;
            pause = LEAST_PAUSE_MS;
        } else if (outcome.is_refused && outcome.failure != told) {
            told = outcome.failure;
            pthread_mutex_unlock(&b->lock);
            broker_complain(b, told);
            pthread_mutex_lock(&b->lock);
        }
        int64_t until = clock_milliseconds() + pause + (int64_t)random_below((size_t)pause);
        for (int64_t left; !b->stops && (left = until - clock_milliseconds()) > 0;)
            broker_wait(b, &b->changed, (int)left);
        pause = pause < MOST_PAUSE_MS ? 2 * pause : pause;
    }
    pthread_mutex_unlock(&b->lock);
    login_forget(b);
    return NULL;
}

/* Plain messages are worth a longer wait than packets, whose sessions have had their own, and are
 * worth waiting for a broker that is away. */
static bool is_worth_waiting(const struct broker *b, int64_t waited) {
    const struct connection *c = b->connection;
    if (!c)
        return b->ordered.plain && waited < FLUSH_MS;
    if (b->ordered.plain || c->taken.plain > c->confirmed.plain)
        return waited < PLAIN_FLUSH_MS + time_to_carry(c);
    return waited < FLUSH_MS &&
           (c->taken.bytes > c->confirmed.bytes || ring_first(&b->ordered.commands) ||
            ring_first(&b->packets.commands));
}

/* Waits while there is something to confirm, and the broker goes on confirming. */
static void flush(struct broker *b) {
    b->flowed_at = clock_milliseconds();
    b->hurries = true;
    pthread_cond_signal(&b->ping_due);
    while (is_worth_waiting(b, clock_milliseconds() - b->flowed_at))
        tick(b);
    b->hurries = false;
}

/* Returns NULL once the first connection is up, or else why there is none. nats.c is loaded here,
 * so that its threads inherit this one's blocked signals. */
static const char *connect_first(struct broker *b) {
    const char *why = nats_load(&b->nats);
    if (why)
        return why;
    b->has_keeper = thread_start_joinable(&b->keeper, BROKER_STACK_BYTES, keep, b);
    if (!b->has_keeper)
        return NO_THREAD;
    pthread_mutex_lock(&b->lock);
    while (!b->has_connected && !b->refusal && !atomic_load(&b->leaves))
        tick(b);
    if (b->has_connected)
        flush(b);
    why = b->has_forbidden   ? "the broker does not permit the subjects that tyco-wire(7) lists"
          : b->has_connected ? NULL
          : b->refusal       ? b->refusal
                             : "the program has ended";
    pthread_mutex_unlock(&b->lock);
    return why;
}

static void stop_keeper(struct broker *b) {
    if (!b->has_keeper)
        return;
    pthread_mutex_lock(&b->lock);
    b->closes = true;
    flush(b);
    b->stops = true;
    pthread_cond_broadcast(&b->changed);
    pthread_mutex_unlock(&b->lock);
    pthread_join(b->keeper, NULL);
    b->has_keeper = false;
}

/* The ticker's thread. After a failure it stops the keeper itself, so that the listener's call of
 * broker_close, on a thread that runs sites, has nothing to wait for. */
static void *join_and_tick(void *broker) {
    struct broker *b = broker;
    const char *why = connect_first(b);
    if (why)
        stop_keeper(b);
    pthread_mutex_lock(&b->listening);
    if (!b->is_deaf)
        b->listener.joined(b->listener.context, why);
    pthread_mutex_unlock(&b->listening);
    while (!why && !atomic_load(&b->leaves)) {
        system_sleep(&real_system, BROKER_TICK_MS);
        broker_tell(b, b->listener.tick);
    }
    return NULL;
}

static const char *broker_open(STATELESS, const char *urls, struct broker_listener listener,
                               struct broker **broker) {
    struct broker *b = malloc(sizeof *b);
    if (!b)
        return NO_MEMORY;
    *b = (struct broker){.holds = 1,
                         .listener = listener,
                         .listening = PTHREAD_MUTEX_INITIALIZER,
                         .lock = PTHREAD_MUTEX_INITIALIZER};
    condition_init(&b->changed);
    condition_init(&b->ping_due);
    const char *why = urls_read(&b->urls, urls);
    b->needs_tls = b->urls.wants_tls;
    if (!why && !descriptor_pipe(b->wake))
        why = "too many files are open";
    if (why)
        broker_release(b);
    else
        *broker = b;
    return why;
}

static const char *broker_join(struct broker *b) {
    b->has_ticker = thread_start_joinable(&b->ticker, BROKER_STACK_BYTES, join_and_tick, b);
    return b->has_ticker ? NULL : NO_THREAD;
}

static size_t broker_close(struct broker *b) {
    pthread_mutex_lock(&b->listening);
    b->is_deaf = true;
    pthread_mutex_unlock(&b->listening);
    atomic_store(&b->leaves, true);
    if (b->has_ticker)
        pthread_join(b->ticker, NULL);
    stop_keeper(b);
    size_t doubtful = b->doubtful + b->ordered.plain;
    close(b->wake[0]);
    close(b->wake[1]);
    broker_release(b);
    return doubtful;
}

const struct broker_calls nats_broker = {
    .open = broker_open,
    .join = broker_join,
    .close = broker_close,
    .most_bytes = broker_most_bytes,
    .publish = broker_publish,
    .is_crowded = broker_is_crowded,
    .subscribe = broker_subscribe,
    .unsubscribe = broker_unsubscribe,
    .send_packet = broker_send_packet,
    .receive_packets = broker_receive_packets,
};
