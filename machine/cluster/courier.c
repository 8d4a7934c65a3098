/* Joining the broker, and listening to it. */
#include "machine/cluster/cluster.h"

#include "machine/cluster/session.h"
#include "machine/site/sites.h"

#include <stdio.h>

enum { MOST_LETTER_BYTES = 64 << 20 }; /* in one queue */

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

static void joined(void *context, const char *why_not) {
    struct cluster *cluster = context;
    pthread_mutex_lock(&cluster->lock);
    cluster->refusal = why_not;
    if (!why_not) {
        cluster->broker = cluster->joining;
        cluster->joining = NULL;
    }
    pthread_mutex_unlock(&cluster->lock);
    sites_wake(cluster->hub);
}

static void tick(void *context) {
    struct cluster *cluster = context;
    pthread_mutex_lock(&cluster->lock);
    if (cluster->broker)
        sessions_tick(cluster);
    pthread_mutex_unlock(&cluster->lock);
}

bool cluster_make_name(const struct cluster *cluster, char *name, size_t length) {
    if (cluster->system->random(cluster->system, name, length))
        return false;
    for (size_t i = 0; i < length; i++)
        name[i] = "0123456789abcdef"[name[i] & 0xF];
    return true;
}

/* Subscribes to what is addressed to this program. It also sends itself an answer, to no request,
 * so that a broker that does not permit that says so at once. */
static const char *listen_to(const struct cluster *cluster, struct broker *broker) {
    const struct broker_calls *calls = cluster->system->broker;
    char subject[sizeof HOST_SUBJECT + HOST_CHARS + 2];
    struct subscription *subscription;
    snprintf(subject, sizeof subject, HOST_SUBJECT "%s", cluster->host);
    const char *why = calls->receive_packets(broker, subject, TAG_PACKETS);
    snprintf(subject, sizeof subject, ANSWER_SUBJECT "%s.*", cluster->host);
    why = why ? why : calls->subscribe(broker, subject, NULL, TAG_ANSWERS, &subscription);
    snprintf(subject, sizeof subject, ANSWER_SUBJECT "%s.0", cluster->host);
    return why ? why : calls->publish(broker, subject, NULL, "", 0);
}

const char *cluster_join(struct cluster *cluster, const char *urls) {
    const struct system *system = cluster->system;
    struct broker_listener listener = {joined, tick, deliver, complain, relieve, is_plain, cluster};
    struct broker *broker = NULL;
    const char *why = system->broker ? system->broker->open(system, urls, listener, &broker)
                                     : system->why_no_broker;
    if (!broker)
        return why;
    pthread_mutex_lock(&cluster->lock);
    cluster->joining = broker;
    cluster->packet = cluster->packet ? cluster->packet : malloc(PACKET_BYTES);
    if (!cluster->packet || !cluster_make_name(cluster, cluster->host, HOST_CHARS))
        why = "the system has no memory or no random numbers";
    pthread_mutex_unlock(&cluster->lock);
    why = why ? why : listen_to(cluster, broker);
    why = why ? why : system->broker->join(broker);
    if (why)
        cluster_leave(cluster);
    return why;
}

bool cluster_leave(struct cluster *cluster) {
    pthread_mutex_lock(&cluster->lock);
    struct broker *broker = cluster->broker ? cluster->broker : cluster->joining;
    cluster->broker = cluster->joining = NULL;
    pthread_mutex_unlock(&cluster->lock);
    return broker && cluster->system->broker->close(broker);
}
