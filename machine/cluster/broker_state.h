/* What the files behind broker.h share.
 *
 * Any call of nats.c may wait for as long as a broker, a name server or a TLS handshake likes. So
 * callers only add to queues (broker_queue.c). Each connection has a thread that logs in
 * (broker_login.c), and then runs nats.c's event loop and empties the queues; and a second that
 * pings, to learn how much the broker has read (broker_nats.c). The keeper's thread starts one
 * connection after another, and cuts the socket of any that is overdue (broker_keeper.c).
 *
 * Nothing waits, or calls nats.c or the listener, under the broker's lock. */
#ifndef MACHINE_CLUSTER_BROKER_STATE_H
#define MACHINE_CLUSTER_BROKER_STATE_H

#include "machine/cluster/broker.h"
#include "machine/cluster/broker_library.h"
#include "machine/cluster/broker_url.h"
#include "machine/outside/ring.h"

#include <pthread.h>

enum {
    ATTEMPT_MS = 3000, /* to look up, connect, shake hands and log in */
    MOST_DISCOVERED = 64,
    BROKER_STACK_BYTES = 1 << 20,
};

#define OVERDUE "the broker has not answered in time"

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
    pthread_t keeper;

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

/* From broker_queue.c. These need the lock. The first returns NULL if nothing is due. The second
 * tells whether the listener must be told that the crowd has gone. */
struct command *queues_take(struct broker *b, struct connection *c);
bool queues_relieve(struct broker *b);
bool queues_are_due(const struct broker *b, const struct connection *c);

/* Has the subscription made again on the next connection, unless it is dropped. */
void queues_renew(struct subscription *s);
void queue_clear(struct queue *queue);

/* Wakes the connection's thread. */
void broker_wake(struct broker *b);

/* From broker_login.c. The first returns NULL, or why it has failed. The second frees what
 * attempts have kept. */
const char *login_attempt(struct connection *c, bool *is_refused);
void login_forget(struct broker *b);

/* From broker_nats.c: the connection's thread, and a warning, which any thread may give. */
void *connection_run(void *connection);
void broker_complain(struct broker *b, const char *why);

/* From broker_keeper.c. All but the last need the lock. */
void broker_wait(struct broker *b, pthread_cond_t *condition, int milliseconds);
void connection_cut(struct connection *c);
void connection_release(struct connection *c);
void broker_release(struct broker *b);

#endif
