/* The threads outside the sites: the courier, and what the broker's own threads call. */
#include "machine/cluster/cluster.h"

#include "machine/cluster/session.h"
#include "machine/outside/thread.h"
#include "machine/site/sites.h"

#include <stdio.h>
#include <time.h>

enum {
    TICK_NS = 25000000,
    STACK_BYTES = 1 << 20,
    MOST_LETTER_BYTES = 64 << 20, /* in one queue */
};

static const char *copy_to(char **room, const char *bytes, size_t length) {
    char *copy = memcpy(*room, bytes, length);
    copy[length] = '\0';
    *room += length + 1;
    return copy;
}

static struct letter *letter_new(const struct delivery *d) {
    size_t bytes = sizeof(struct letter) + strlen(d->subject) + strlen(d->reply) + d->length + 3;
    struct letter *letter = malloc(bytes);
    if (!letter)
        return NULL;
    char *room = (char *)(letter + 1);
    *letter = (struct letter){.delivery = *d, .bytes = bytes};
    letter->delivery.subject = copy_to(&room, d->subject, strlen(d->subject));
    letter->delivery.reply = copy_to(&room, d->reply, strlen(d->reply));
    letter->delivery.bytes = copy_to(&room, d->bytes, d->length);
    return letter;
}

/* Plain NATS has no way to slow a publisher down. */
static void add_letter(struct cluster *cluster, struct letters *letters, const struct delivery *d) {
    struct letter *letter = letters->bytes < MOST_LETTER_BYTES ? letter_new(d) : NULL;
    if (!letter) {
        if (!letters->overflows)
            cluster_report(cluster, "warning: plain NATS messages come faster than they are taken, "
                                    "and some are dropped");
        letters->overflows = true;
        return;
    }
    bool is_first = !letters->first;
    *(is_first ? &letters->first : &letters->last->next) = letter;
    letters->last = letter;
    letters->bytes += letter->bytes;
    if (is_first)
        sites_wake(cluster->hub);
}

const struct letter *letters_next(struct cluster *cluster, struct letters *letters, bool is_read) {
    pthread_mutex_lock(&cluster->lock);
    struct letter *read = is_read ? letters->first : NULL;
    if (read) {
        letters->first = read->next;
        letters->bytes -= read->bytes;
    }
    const struct letter *next = letters->first;
    letters->overflows &= next != NULL;
    pthread_mutex_unlock(&cluster->lock);
    free(read);
    return next;
}

static void deliver(void *context, const struct delivery *d) {
    struct cluster *cluster = context;
    pthread_mutex_lock(&cluster->lock);
    if (cluster->broker && d->tag == TAG_PACKETS)
        sessions_receive(cluster, d->bytes, d->length);
    else if (cluster->broker)
        add_letter(cluster, d->tag < TAG_OF_SLOT ? &cluster->answers : &cluster->plain, d);
    pthread_mutex_unlock(&cluster->lock);
}

/* What goes wrong while joining is in the answer to that. */
static void complain(void *context, const char *why) {
    struct cluster *cluster = context;
    pthread_mutex_lock(&cluster->lock);
    bool has_joined = cluster->broker != NULL;
    pthread_mutex_unlock(&cluster->lock);
    if (has_joined)
        cluster_report(cluster, "warning: %s", why);
}

static void relieve(void *context) {
    sites_wake(((struct cluster *)context)->hub);
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* All is plain but what tyco-wire(7) lists: sessions, questions for names, the answers that come to
 * this program, and its own answer to such a question, which is its name. */
static bool is_plain(void *context, const char *subject, const char *bytes, size_t length) {
    const char *host = ((const struct cluster *)context)->host;
    if (starts_with(subject, ANSWER_SUBJECT))
        return !starts_with(subject + strlen(ANSWER_SUBJECT), host) &&
               !(length == HOST_CHARS && memcmp(bytes, host, length) == 0);
    return !starts_with(subject, HOST_SUBJECT) && !starts_with(subject, NAME_SUBJECT);
}

/* The answer that it sends itself, to see whether it may, is to no errand. */
static const char *listen_to(struct broker *broker, const char *host) {
    char subject[sizeof HOST_SUBJECT + HOST_CHARS + 2];
    struct subscription *subscription;
    snprintf(subject, sizeof subject, HOST_SUBJECT "%s", host);
    const char *why = broker_receive_packets(broker, subject, TAG_PACKETS);
    snprintf(subject, sizeof subject, ANSWER_SUBJECT "%s.*", host);
    why = why ? why : broker_subscribe(broker, subject, NULL, TAG_ANSWERS, &subscription);
    snprintf(subject, sizeof subject, ANSWER_SUBJECT "%s.0", host);
    why = why ? why : broker_publish(broker, subject, NULL, "", 0);
    if (!why && broker_has_forbidden(broker))
        return "the broker does not permit the subjects that tyco-wire(7) lists";
    return why;
}

static bool join(struct cluster *cluster) {
    struct broker *broker = NULL;
    char host[HOST_CHARS + 1] = "", *packet = malloc(PACKET_BYTES);
    struct broker_listener listener = {deliver, complain, relieve, is_plain, cluster};
    const char *why = broker_connect(cluster->url, listener, &cluster->stops, &broker);
    if (!why && !(packet && broker_make_name(host, HOST_CHARS)))
        why = "the system has no memory or no random numbers";
    pthread_mutex_lock(&cluster->lock);
    memcpy(cluster->host, host, sizeof host);
    pthread_mutex_unlock(&cluster->lock);
    why = why ? why : listen_to(broker, host);
    if (why && broker)
        broker_close(broker);
    if (why) {
        free(packet);
        packet = NULL;
    }
    pthread_mutex_lock(&cluster->lock);
    cluster->packet = packet;
    cluster->broker = why ? NULL : broker;
    cluster->refusal = why;
    pthread_mutex_unlock(&cluster->lock);
    sites_wake(cluster->hub);
    return !why;
}

static void *run(void *context) {
    struct cluster *cluster = context;
    if (!join(cluster))
        return NULL;
    while (!atomic_load(&cluster->stops)) {
        nanosleep(&(struct timespec){.tv_nsec = TICK_NS}, NULL);
        pthread_mutex_lock(&cluster->lock);
        sessions_tick(cluster);
        pthread_mutex_unlock(&cluster->lock);
    }
    return NULL;
}

bool courier_start(struct cluster *cluster) {
    atomic_store(&cluster->stops, false);
    cluster->has_courier = thread_start_joinable(&cluster->courier, STACK_BYTES, run, cluster);
    return cluster->has_courier;
}

void courier_join(struct cluster *cluster) {
    atomic_store(&cluster->stops, true);
    if (cluster->has_courier)
        pthread_join(cluster->courier, NULL);
    cluster->has_courier = false;
}
