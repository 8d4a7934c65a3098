/* The start and end of a cluster, and its primitives, which only pass requests to the hub. */
#include "machine/cluster/cluster.h"

#include "machine/cluster/hub.h"
#include "machine/cluster/peer.h"
#include "machine/primitives/primitives.h"
#include "machine/site/family.h"
#include "machine/site/sites.h"

#include <stdarg.h>
#include <stdio.h>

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

/* The broker's threads may add sessions meanwhile, but none goes until its own site closes it. */
static void drain_peers(struct cluster *cluster) {
    pthread_mutex_lock(&cluster->lock);
    RING_EACH (link, &cluster->sessions) {
        pthread_mutex_unlock(&cluster->lock);
        sites_drain(OWNER_OF(link, struct session, member)->site);
        pthread_mutex_lock(&cluster->lock);
    }
    pthread_mutex_unlock(&cluster->lock);
}

/* The bytes that may yet be confirmed. */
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

/* It waits for as long as they go on arriving, however slowly. */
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
    free(cluster->packet);
    pthread_mutex_destroy(&cluster->lock);
}

void cluster_report(struct cluster *cluster, const char *format, ...) {
    char text[REPORT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    struct fate *fate =
        fate_new(cluster->sites, &(struct buffer){text, strlen(text), sizeof text}, false);
    family_lock(cluster->sites);
    family_report(cluster->sites, fate);
    family_unlock(cluster->sites);
    fate_release(fate);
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
