/* Channels between programs. tyco-wire(7) describes what goes over the wire.
 *
 *     a site <-parcels-> peer <-records-> session <-packets-> broker <-> another program
 *     a site <-parcels-> hub  <------ letters, published ---> broker <-> any NATS client
 *
 * Each other program is a site here, called a peer, whose agent turns parcels into bytes and back
 * (peer.h). So a channel of another program is just a channel of another site, with all that sites
 * do about order, waiting, back-pressure, freeing and failure. One more such site, the hub, serves
 * the cluster module's requests (hub.h).
 *
 * A peer's bytes go through a session, which delivers them once and in order (session.h), over the
 * system's broker, which promises neither.
 *
 * The cluster has no thread of its own, but the broker may call its listener on any. So what
 * follows `lock` below, and every session, needs that lock. It may be held while taking the lock of
 * the sites, but not the other way round. Nothing that is done under it can run out of memory by a
 * longjmp. */
#ifndef MACHINE_CLUSTER_CLUSTER_H
#define MACHINE_CLUSTER_CLUSTER_H

#include "bytecode/labels.h"
#include "machine/cluster/types.h"
#include "machine/site/site.h"

enum { HOST_CHARS = 32 };

#define HOST_SUBJECT "tyco.1.host."
#define NAME_SUBJECT "tyco.1.name."
#define ANSWER_SUBJECT "_INBOX."

/* What a subscription is for. The program's own have tags from TAG_FIRST_PLAIN up. */
enum { TAG_PACKETS, TAG_ANSWERS, TAG_NAMES, TAG_FIRST_PLAIN };

/* A message from the broker that waits for the hub. Its texts follow it in memory. */
struct letter {
    struct letter *next;
    struct delivery delivery;
    size_t bytes;
};

struct letters {
    struct letter *first, *last;
    size_t bytes;
    bool overflows; /* some have been dropped, and the user has been told */
};

/* The constructors that have been written to the spare words of the code; see constructors.h. */
struct learnt {
    size_t count, words, name_bytes;
    int32_t places[SPARE_CODE_WORDS / CONSTRUCTOR_WORDS];
};

struct cluster {
    const struct system *system;
    struct sites *sites;
    struct site *hub;
    uint32_t patience;       /* for a silent peer, in milliseconds */
    struct wire_types types; /* set by the hub, under the lock, before there is a peer */
    atomic_size_t awaiting;  /* peers that keep the program alive */

    pthread_mutex_t lock;
    char host[HOST_CHARS + 1]; /* this program's name on the wire */
    struct broker *joining;    /* the connection, until it has joined or is closed */
    struct broker *broker;     /* the same, afterwards */
    const char *refusal;       /* why it has failed to */
    struct letters answers;    /* to the hub's requests, and questions of who exports a name */
    struct letters plain;      /* for the program's own subscriptions */
    struct ring sessions;
    size_t session_count;
    char *packet; /* room to build one in */
    struct learnt learnt;
};

/* For the main site's machine. The second passes on what has been sent, waits a while for it to
 * arrive, and frees the cluster if there is one. It must come before sites_free. */
void cluster_start(struct machine *m);
void cluster_end(struct machine *m);

static inline struct cluster *cluster_of(const struct machine *m) {
    return m->site->sites->cluster;
}

/* Has the main site print a line on standard error. Any thread may. */
void cluster_report(struct cluster *cluster, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Starts to join the broker, and returns NULL, or why it cannot. The hub is woken once `broker` or
 * `refusal` is set. After a refusal it must call cluster_leave. */
const char *cluster_join(struct cluster *cluster, const char *urls);

/* Closes the connection, if there is one. Returns whether plain messages may have been lost. */
bool cluster_leave(struct cluster *cluster);

/* Fills the room with hexadecimal digits that nobody can guess. Returns false if it can't. */
bool cluster_make_name(const struct cluster *cluster, char *name, size_t length);

/* Returns the oldest letter, or NULL; but first frees that one, if it `is_read`. A letter stays in
 * its queue while it is being read, so that it is freed even if memory runs out. */
const struct letter *letters_next(struct cluster *cluster, struct letters *letters, bool is_read);

#endif
