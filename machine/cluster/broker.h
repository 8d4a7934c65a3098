/* A connection to NATS. Its client library is loaded only when a program joins a cluster.
 *
 * The connection mends itself for as long as it takes, but what is on its way when it breaks is
 * lost. Any thread may use it, under any lock: the client library is called only on the broker's
 * own threads, and no function waits unless it says so. One that can fail returns NULL, or why it
 * has: a constant text, which never shows the URL. */
#ifndef MACHINE_CLUSTER_BROKER_H
#define MACHINE_CLUSTER_BROKER_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct broker;
struct subscription;

struct delivery {
    uint32_t tag;    /* of its subscription */
    bool is_unheard; /* it only says that nobody has subscribed to a request's subject */
    const char *subject, *reply;
    const char *bytes;
    size_t length;
};

struct broker_listener {
    /* These are called on the broker's threads, one at a time, until broker_close returns. */
    void (*deliver)(void *context, const struct delivery *delivery);
    void (*complain)(void *context, const char *why);
    void (*relieve)(void *context); /* broker_is_crowded has become false */

    /* Whether a message or subscription is the program's own, so that its loss needs a warning.
     * It is called by the thread that publishes or subscribes. */
    bool (*is_plain)(void *context, const char *subject, const char *bytes, size_t length);
    void *context;
};

/* `urls` may be several, with commas between them. It waits a few seconds at most for each, and
 * gives up once `stops` is set. */
const char *broker_connect(const char *urls, struct broker_listener listener,
                           const atomic_bool *stops, struct broker **broker);

/* Waits for what is left to write, while that goes on arriving, and frees the broker and its
 * subscriptions. Returns the number of plain messages that may not have arrived. */
size_t broker_close(struct broker *broker);

size_t broker_most_bytes(struct broker *broker);

/* Waits a while for the broker to read what was sent, and tells whether it has refused some
 * subject. */
bool broker_has_forbidden(struct broker *broker);

/* Messages and subscriptions reach the broker in order, and are kept for it while it is away, up to
 * a limit. `reply` may be NULL. */
const char *broker_publish(struct broker *broker, const char *subject, const char *reply,
                           const char *bytes, size_t length);

/* Whether publishers are outrunning the connection, and should be held back. */
bool broker_is_crowded(struct broker *broker);

/* Of the subscribers in one `group`, only one gets each message. It may be NULL. */
const char *broker_subscribe(struct broker *broker, const char *subject, const char *group,
                             uint32_t tag, struct subscription **subscription);

/* Frees it. Messages that are on their way may still be delivered with its tag. */
void broker_unsubscribe(struct subscription *subscription);

/* Packets are messages whose sender repeats them if they are lost. They overtake others, so that
 * signs of life are not held up, and none is kept while the broker is away. The first returns false
 * if the packet has certainly not gone. The second may be called once. */
bool broker_send_packet(struct broker *broker, const char *subject, const char *bytes,
                        size_t length);
const char *broker_receive_packets(struct broker *broker, const char *subject, uint32_t tag);

/* Fills the room with hexadecimal digits that nobody can guess. Returns false if it can't. */
bool broker_make_name(char *name, size_t length);

#endif
