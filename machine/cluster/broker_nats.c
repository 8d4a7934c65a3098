/* The threads of one connection: the one that runs nats.c's event loop, and the one that pings. */
#include "machine/cluster/broker_state.h"

#include "machine/outside/thread.h"
#include "support/clock.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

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

void broker_complain(struct broker *b, const char *why) {
    pthread_mutex_lock(&b->listening);
    if (!b->is_deaf)
        b->listener.complain(b->listener.context, why);
    pthread_mutex_unlock(&b->listening);
}

static void relieve(struct broker *b) {
    pthread_mutex_lock(&b->listening);
    if (!b->is_deaf)
        b->listener.relieve(b->listener.context);
    pthread_mutex_unlock(&b->listening);
}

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
static bool subscribe(struct connection *c, struct subscription *s) {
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
        return subscribe(c, s);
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
        relieve(b);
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
        relieve(b);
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

void *connection_run(void *connection) {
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
