/* Sites, and who owns what.
 *
 * A site is a machine of its own, with a heap that no other touches, and a record that the others
 * can reach. Worker threads run sites a slice at a time. During a slice a site takes no lock for
 * its messages: it packs them into parcels. Between slices the worker holds the one lock of
 * `struct sites`, posts those parcels, and takes what has arrived (exchange.h).
 *
 * Fields are marked "own" if only the site's current worker may touch them, and "locked" if they
 * need that lock. */
#ifndef MACHINE_SITE_SITE_H
#define MACHINE_SITE_SITE_H

#include "machine/core/machine.h"
#include "machine/site/entries.h"
#include "support/ring.h"

#include <pthread.h>
#include <stdatomic.h>

/* How a site has ended. All the sites that end with it share one. */
struct fate {
    atomic_size_t holders;
    struct fate *next; /* locked: among those that are yet to be reported */
    bool failed, out_of_memory;
    size_t length;
    const char *why;
};

/* All but the first two are tickets. A ticket has one holder, and answers by being let go of. So
 * the answer comes even if that holder dies. */
enum link_kind {
    LINK_CHANNEL,
    LINK_SITE,
    LINK_PROBE, /* held until a channel has room for more messages */
    LINK_WAIT,  /* held while an object waits at a channel; it may be sent one message */
    LINK_REACH, /* held until it has arrived; its cell is the channel to tell */
    LINK_WATCH, /* held until a site has ended */
    LINK_STOP,  /* the same */
    LINK_TIE,   /* the same, for an agent that keeps something for that site */
};

/* What other sites hold in place of a cell. It keeps that cell alive in its home. */
struct link {
    struct entry entry; /* own */
    struct site *home;
    uint32_t era; /* the number of the latest global collection, when it was made */
    enum link_kind kind : 8;
    bool unposted;     /* own: it is in a parcel that has yet to be counted among its holders */
    bool taken_afar;   /* own: an object of another site has waited at the channel */
    bool listed;       /* locked: it is in its home's `dropped` */
    size_t holders;    /* locked, like the next */
    struct link *next; /* in `dropped` */
};

/* A link of a ticket's kind starts one of these. */
struct ticket {
    struct link link;
    /* A wait's ticket is in the `tickets` of its import, and is own. One that awaits the end of a
     * site is among that site's `watchers`, and is locked. */
    struct ring member;
    struct link *channel; /* at which it waits */
    struct site *watched; /* NULL once it has been let go of */
    struct fate *fate;    /* how that site has ended; NULL if it has merely run out of work */
};

static inline struct ticket *ticket_of(const struct link *link) {
    return OWNER_OF(link, struct ticket, link);
}

static inline struct ticket *ticket_in(const struct ring *member) {
    return OWNER_OF(member, struct ticket, member);
}

struct parcels {
    struct parcel *first, *last;
};

/* A Watch or a Stop, which takes effect when the slice ends. */
struct order {
    struct site *site;
    struct link *ticket;
};

enum site_state { SITE_IDLE, SITE_READY, SITE_RUNNING };

struct usage {
    size_t bytes, descriptors;
};

enum extent { COLLECT_NOTHING, COLLECT_YOUNG, COLLECT_ALL };

/* What a site is to do for a global collection; see garbage.h. */
struct collection_orders {
    enum extent extent;
    uint32_t number;
    unsigned reach;
    bool pauses; /* it must run no code, because of a shortage */
    bool lacks_descriptors;
    bool has_helped; /* descriptors were closed during the last such shortage */
    bool is_victim;  /* of the heap limit */
};

/* What a worker takes into a slice. */
struct slice_agenda {
    struct parcels parcels;
    struct link *dropped;
    struct fate *reports; /* for the main site to print */
    uint64_t steps;
    size_t sites;
    struct collection_orders collection;
    bool closes, gone, readers_ended;
};

/* What it brings out. */
struct slice_result {
    uint64_t steps;
    struct usage usage;
    size_t traced_bytes;    /* for a global collection, */
    uint64_t collection_ns; /* and how long that took */
    int milliseconds;       /* until the site must be looked at again, or WAIT_FOR_EVER */
    bool runnable;
    bool awaits;       /* something outside */
    bool holding;      /* senders, who are let go as time passes */
    bool reading;      /* the standard input */
    bool halted;       /* by an error or by Exit */
    bool pauses;       /* until a shortage is over */
    bool starves;      /* it has run out of descriptors */
    bool has_children; /* processes, which still run although the site is gone */
};

struct heading;

/* A site with an agent runs none of the program. It stands for something outside, and these
 * functions do its work. */
struct agent {
    /* Takes a record, whose values are the machine's arguments. */
    void (*take)(struct machine *m, const struct heading *heading);
    /* Is told of a link that nobody holds. If this is NULL, links are treated as in any site. */
    void (*forget)(struct machine *m, struct link *link);
    /* Ends each slice, and may change its result. */
    void (*work)(struct machine *m);
    void (*close)(struct machine *m); /* may be NULL */
};

struct site {
    struct sites *sites;
    struct link self;
    uint32_t number;           /* in the order of their making; the main site is 0 */
    const struct agent *agent; /* NULL for an ordinary site */
    bool guarded;              /* its failure goes no further up */
    atomic_bool ended; /* whether it has a fate, for those who would rather not take the lock */

    /* Own. */
    void *agency;            /* the agent's state */
    struct machine *machine; /* NULL until it first has work, and once it is gone */
    struct entries exports, imports;
    size_t collect_at;     /* so many imports call for a full collection */
    struct entry *drops;   /* imports that it has let go of */
    struct parcel *outbox; /* newest first */
    struct parcel *spare;
    VECTOR(struct order) orders;
    struct cell *main_proxy; /* a root */
    VECTOR(value) printers;  /* of the main site: probes that wait for the output's reader */
    uint64_t random, made;
    struct slice_agenda agenda;
    struct slice_result result;

    /* Locked. */
    enum site_state state;
    bool woken; /* since its slice began */
    struct parcels inbox;
    struct link *dropped; /* its links that have lost their last holder */
    size_t holders;       /* of all its links together */
    struct site *parent;
    struct ring children, sibling;
    size_t unguarded_children;
    struct ring watchers;
    struct fate *fate;
    bool reports;     /* the failure has stopped here */
    bool unreachable; /* it can never run again */
    bool gone;        /* it holds no link any more, and takes no parcel */
    bool awaits, lingers, has_children, starves;
    bool has_run;         /* since it has last collected for a global collection */
    enum extent collects; /* after its next slice */
    struct ring member, queued, holding, reviewed, paused;
    uint64_t turn;      /* orders the ready sites */
    uint64_t due;       /* in nanoseconds, while it sleeps */
    size_t sleep_place; /* in `sleepers`, plus one */
    struct usage usage;
    size_t outer; /* see cycles.c */
    struct site *marked;
};

/* How this folder makes and runs machines, which is the business of those above it. */
struct machinery {
    struct machine *(*make)(const struct machine *main); /* NULL if memory has run out */
    void (*prepare)(struct machine *m);
    void (*run)(struct machine *m);
    void (*free)(struct machine *m);
};

/* The state of garbage.c. */
struct garbage {
    struct usage usage, collect_at;
    size_t peak_bytes;
    size_t tolerated_bytes; /* which may be a little past the heap limit */
    size_t sites_then;      /* at the last search for cycles */
    struct site *victim;    /* of the heap limit, until it is gone */
    /* Of the global collection that is under way, or else the last. */
    uint32_t number;
    bool is_running;
    bool is_own;    /* it is not only for another program's sake */
    unsigned reach; /* how many programs away others are asked to collect */
    size_t pending; /* collections by sites that are due or unfinished */
    int64_t budget; /* bytes that may yet be traced */
    uint64_t nanoseconds;
    /* Of a shortage. */
    bool lacks_memory, lacks_descriptors, has_helped;
    size_t descriptors_then;
    struct ring paused;
};

/* All the sites of one program. Everything that changes is locked. */
struct sites {
    pthread_mutex_t lock;
    struct machinery machinery;
    struct machine *first; /* the main site's machine, which does all standard input and output */
    struct site *main;
    struct relay *relay;
    struct cluster *cluster; /* NULL unless the program talks to others */
    struct ring all, ready, holding, reviews;
    size_t count, running, awaiting;
    uint64_t turns;
    uint32_t made;
    struct site **sleepers; /* a binary heap, soonest first, with room for all sites */
    size_t sleeper_count, sleeper_room;
    struct crew *crew;
    struct fate stopped, exhausted; /* two that need no memory */
    struct fate *reports, *last_report;
    bool main_reads, readers_ended;
    struct garbage garbage;
    uint64_t reductions; /* this and the next are of the sites that are gone */
    struct heap_statistics statistics;
};

#define SITES_EACH(site, sites)     \
    RING_EACH (link, &(sites)->all) \
        for (struct site *site = OWNER_OF(link, struct site, member); site; site = NULL)

static inline bool site_is_main(const struct site *site) {
    return site == site->sites->main;
}

static inline bool site_has_ended(const struct site *site) {
    return atomic_load_explicit(&site->ended, memory_order_relaxed);
}

#endif
