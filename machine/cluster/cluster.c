#include "machine/cluster/cluster.h"

#include "machine/cluster/hub.h"
#include "machine/cluster/peer.h"
#include "machine/cluster/session.h"
#include "machine/primitives/primitives.h"
#include "machine/site/sites.h"
#include "machine/site/tree.h"

#include <stdarg.h>
#include <stdio.h>

/* ---- Joining the broker, and listening to it. */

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

/* Plain NATS has no way to slow a publisher down, so a full queue drops what comes. */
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
        add_letter(cluster, d->tag < TAG_FIRST_PLAIN ? &cluster->answers : &cluster->plain, d);
    pthread_mutex_unlock(&cluster->lock);
}

/* What goes wrong while joining needs no warning, since JoinCluster answers with it. */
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

/* Every message is the program's own, except those that tyco-wire(7) lists: sessions' packets,
 * questions for names, the answers that come to this program, and its own answer to such a
 * question, which is its host name. */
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

static uint64_t next_tick(void *context) {
    struct cluster *cluster = context;
    pthread_mutex_lock(&cluster->lock);
    uint64_t time = sessions_next_tick(cluster);
    pthread_mutex_unlock(&cluster->lock);
    return time;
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
    struct broker_listener listener = {joined,  tick,      deliver,  complain,
                                       relieve, next_tick, is_plain, cluster};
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

/* ---- The start and end of a cluster, and its primitives, which only pass requests to the hub. */

enum { USUAL_PATIENCE = 10000, LEAST_PATIENCE = 100, MOST_PATIENCE = 86400000, REPORT_BYTES = 512 };

static uint32_t read_patience(struct machine *m) {
    const char *text = m->options.system->variable(m->options.system, "TYCO_PEER_TIMEOUT");
    if (!text || !*text)
        return USUAL_PATIENCE;
    char *end;
    long milliseconds = strtol(text, &end, 10);
    if (*end || milliseconds < LEAST_PATIENCE || milliseconds > MOST_PATIENCE)
        machine_refuse(m, "TYCO_PEER_TIMEOUT must be a number of milliseconds, from %d to %d",
                       LEAST_PATIENCE, MOST_PATIENCE);
    return (uint32_t)milliseconds;
}

void cluster_start(struct machine *m) {
    struct sites *sites = m->site->sites;
    struct cluster *cluster = memory_allocate(1, sizeof *cluster);
    *cluster = (struct cluster){.system = m->options.system,
                                .sites = sites,
                                .patience = read_patience(m),
                                .lock = PTHREAD_MUTEX_INITIALIZER};
    cluster->hub = sites_add_agent(sites, sites->main, &hub_agent, NULL);
    if (!cluster->hub)
        memory_exhausted();
    sites->cluster = cluster;
}

/* Gives each peer a last slice, to pass on what it has been sent. The broker's listener may add
 * sessions meanwhile, but none goes until its own site closes it. */
static void drain_peers(struct cluster *cluster) {
    pthread_mutex_lock(&cluster->lock);
    RING_EACH (link, &cluster->sessions) {
        pthread_mutex_unlock(&cluster->lock);
        sites_drain(OWNER_OF(link, struct session, member)->site);
        pthread_mutex_lock(&cluster->lock);
    }
    pthread_mutex_unlock(&cluster->lock);
}

/* Counts the bytes that other programs may yet confirm, and notes if a silent one has left some
 * unconfirmed. */
static uint64_t count_unconfirmed(struct cluster *cluster, bool *is_lost) {
    uint64_t bytes = 0;
    pthread_mutex_lock(&cluster->lock);
    RING_EACH (link, &cluster->sessions) {
        const struct session *session = OWNER_OF(link, struct session, member);
        if (session_is_behind(session) && !session->ending)
            bytes += session->needed - session->confirmed;
        *is_lost |= session_is_behind(session) && session->ending == ENDING_SILENCE;
    }
    pthread_mutex_unlock(&cluster->lock);
    return bytes;
}

/* Waits for the last messages to be confirmed, for as long as they go on arriving, however
 * slowly. */
static void await_arrival(struct machine *m, struct cluster *cluster) {
    uint64_t until = 0, fewest = UINT64_MAX, bytes;
    bool is_lost = false;
    while ((bytes = count_unconfirmed(cluster, &is_lost))) {
        if (bytes < fewest) {
            fewest = bytes;
            until = system_nanoseconds(cluster->system) + (uint64_t)cluster->patience * 1000000;
        } else if (system_nanoseconds(cluster->system) > until) {
            is_lost = true;
            break;
        }
        system_sleep(cluster->system, 1);
    }
    if (is_lost)
        sink_text(&m->options.messages, "warning: the program has ended, and another has not "
                                        "confirmed the last messages sent to it\n");
}

void cluster_end(struct machine *m) {
    struct cluster *cluster = cluster_of(m);
    if (!cluster)
        return;
    sites_drain(cluster->hub);
    pthread_mutex_lock(&cluster->lock);
    bool has_joined = cluster->broker;
    pthread_mutex_unlock(&cluster->lock);
    if (has_joined) {
        drain_peers(cluster);
        await_arrival(m, cluster);
    }
    pthread_mutex_lock(&cluster->lock);
    RING_EACH (link, &cluster->sessions)
        session_say_goodbye(OWNER_OF(link, struct session, member),
                            m->ended && m->status == STATUS_OK);
    pthread_mutex_unlock(&cluster->lock);
    if (cluster_leave(cluster))
        sink_text(&m->options.messages, "warning: the program has ended, and the broker has not "
                                        "confirmed the last plain messages sent to it\n");
    RING_EACH (link, &cluster->sessions)
        peer_free(OWNER_OF(OWNER_OF(link, struct session, member), struct peer, session));
    while (letters_next(cluster, &cluster->answers, true) ||
           letters_next(cluster, &cluster->plain, true))
        continue;
    wire_types_free(&cluster->types);
    constructors_free(cluster, &m->image);
    free(cluster->packet);
    pthread_mutex_destroy(&cluster->lock);
}

void cluster_report(struct cluster *cluster, const char *format, ...) {
    char text[REPORT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    struct exit_reason *reason = exit_reason_new(
        cluster->sites, &(struct buffer){text, strlen(text), sizeof text}, NULL, false);
    sites_lock(cluster->sites);
    tree_report(cluster->sites, reason);
    sites_unlock(cluster->sites);
    exit_reason_release(reason);
    sites_wake(cluster->sites->main);
}

static value ask_hub(struct machine *m, enum primitive primitive, enum verb verb,
                     const value *arguments) {
    agent_tell(m, cluster_of(m)->hub, verb, arguments, primitive_arity(primitive));
    return 0;
}

value primitive_cluster_join(struct machine *m, const value *arguments) {
    return ask_hub(m, PRIMITIVE_cluster_join, VERB_JOIN, arguments);
}

value primitive_cluster_export(struct machine *m, const value *arguments) {
    return ask_hub(m, PRIMITIVE_cluster_export, VERB_EXPORT, arguments);
}

value primitive_cluster_import(struct machine *m, const value *arguments) {
    return ask_hub(m, PRIMITIVE_cluster_import, VERB_IMPORT, arguments);
}

value primitive_cluster_publish(struct machine *m, const value *arguments) {
    return ask_hub(m, PRIMITIVE_cluster_publish, VERB_PUBLISH, arguments);
}

value primitive_cluster_subscribe(struct machine *m, const value *arguments) {
    return ask_hub(m, PRIMITIVE_cluster_subscribe, VERB_SUBSCRIBE, arguments);
}

value primitive_cluster_request(struct machine *m, const value *arguments) {
    return ask_hub(m, PRIMITIVE_cluster_request, VERB_REQUEST, arguments);
}
