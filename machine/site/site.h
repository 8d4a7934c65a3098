/* Sites: machines that share nothing that changes, and run side by side on a pool of threads. Start
 * here.
 *
 * A worker thread runs a site for a *slice*: up to one turn's worth of fuel. What the site sends
 * to others meanwhile is copied into parcels, which wait in its outbox. Between slices the worker
 * holds the one lock, posts those parcels, and fetches what has come. So a slice needs the lock
 * only for rarer things, such as making a site.
 *
 *         under the lock (exchange.h)          no lock (slice.h)           under the lock
 *
 *   inbox ----------+                     +--------------------+    +--> others' inboxes
 *   dropped links --+--> agenda --------> | the site's machine | ---+--> links let go of
 *   collection -----+                     +--------------------+    +--> result --> run queue
 *
 * A channel stays in the site that made it, its *home*. Others refer to it by a counted link:
 *
 *        the holder's site                                     the home
 *   proxy cell --> struct import --> struct link <-- exports     channel cell
 *                                      `entry.cell` -------------^
 *
 * Whatever a site must be told later (that a queue has room, that an object has met a message, that
 * a site has ended) is asked for by handing over a *ticket*: a link with one holder, which answers
 * by being let go of. A site that ends lets go of all it holds, so nobody waits for it in vain.
 *
 *   site.h, links.h, parcel.h   what a site's own worker may touch, and what crosses
 *   far.h, home.h               the two ends of a channel that spans sites
 *   slice.h                     one slice
 *   locked.h                    what needs the lock; only the code behind these includes it:
 *     exchange.h, runqueue.h, workers.h, tree.h (failure), garbage.h, cycles.h, sites.h
 *
 * In the few structs that both sides use, a field is marked "own" if only the worker that runs its
 * site may touch it, and "locked" if it needs the lock. */
#ifndef MACHINE_SITE_SITE_H
#define MACHINE_SITE_SITE_H

#include "machine/core/machine.h"
#include "machine/site/entries.h"
#include "support/ring.h"

#include <pthread.h>
#include <stdatomic.h>

/* Why a site has ended: it has failed, or been stopped. Sites that end together share one. */
struct exit_reason {
    atomic_size_t holders;
    struct exit_reason *next; /* locked: among those that are yet to be reported */
    bool failed, out_of_memory;
    size_t length;
    const char *why;
    const struct callers *callers; /* or NULL */
};

/* All but the first two are tickets. */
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
    uint32_t era; /* the number of the last global collection before it was made */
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
    struct exit_reason
        *exit_reason; /* how that site has ended; NULL if it has merely run out of work */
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
struct watch_request {
    struct site *site;
    struct link *ticket;
};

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
    struct link *dropped;        /* its links that nobody holds any more */
    struct exit_reason *reports; /* failures for the main site to print */
    uint64_t steps;              /* the fuel that it may use */
    size_t sites;                /* how many there are */
    size_t shared_bytes;         /* in the whole program */
    struct collection_orders collection;
    const struct exit_reason *exit_reason; /* NULL unless the site has failed or been stopped */
    bool closes;        /* it has, or nothing reaches it: it is to give back what it holds */
    bool gone;          /* it has done that already, and is left with what lingers */
    bool readers_ended; /* for the main site: some site has ended, and may have asked for input */
};

/* What a slice leaves for the worker to act on. */
struct slice_result {
    uint64_t steps;
    struct usage usage;
    size_t shared_bytes;    /* as in struct heap */
    size_t reached_bytes;   /* of the shared cells that it leads to; only in a shortage of memory */
    size_t traced_bytes;    /* for a global collection, */
    uint64_t collection_ns; /* and how long that took */
    int milliseconds;       /* until the site must be looked at again, or WAIT_FOR_EVER */
    bool runnable;
    bool awaits;        /* it waits for something outside, which keeps the program alive */
    bool listens;       /* it awaits a signal, which keeps only the site alive */
    bool holding;       /* it holds back senders, who are let go as time passes */
    bool reading;       /* it waits for standard input */
    bool halted;        /* it has stopped, by an error or by Exit */
    bool pauses;        /* it waits until a shortage of memory or descriptors is over */
    bool starves;       /* it has run out of descriptors */
    bool has_processes; /* processes, which still run although the site is gone */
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

/* What never changes of a site, and what only the worker that runs it may touch. The rest is in
 * locked.h. */
struct site {
    struct sites *sites;
    struct link self;          /* what a value of the type `site` refers to */
    uint32_t number;           /* in the order of their making; the main site is 0 */
    const struct agent *agent; /* NULL for an ordinary site */
    bool guarded;              /* it is from NewSite, so its failure goes no further up */
    atomic_bool ended;         /* it has failed or been stopped; any thread may read this */
    /* An agent gets every variant as a link while this is NULL. It may set it once, to a block
     * from malloc, which any thread may read. */
    struct copies_wanted *_Atomic copies_wanted;

    void *agency;            /* the agent's state */
    struct machine *machine; /* NULL until it first has work, and once it is gone */
    struct entries exports, imports;
    size_t collect_at;     /* so many imports call for a full collection */
    struct entry *drops;   /* imports that it has let go of during this slice */
    struct parcel *outbox; /* newest first */
    struct parcel *spare;  /* an empty one, kept to save an allocation */
    VECTOR(struct watch_request) watch_requests;
    struct cell *main_proxy; /* for the main site, once it has printed or read; a root */
    VECTOR(value) printers;  /* of the main site: probes that wait for the output's reader */
    uint64_t random, made;   /* its seed, and how many sites it has made, which gives them theirs */
    struct slice_agenda agenda;
    struct slice_result result;
};

/* How to make and run a site's machine. machine/machine.c supplies these, since they need the
 * layers above this one. */
struct machinery {
    struct machine *(*make)(const struct machine *main); /* NULL if memory has run out */
    void (*prepare)(struct machine *m);
    void (*run)(struct machine *m);
    void (*free)(struct machine *m);
};

/* The state of garbage.c. */
struct garbage {
    struct usage usage, collect_at;
    size_t shared_bytes; /* the part of the usage that is no one site's */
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
    pthread_cond_t slice_ended; /* for callers.c */
    struct machinery machinery;
    struct machine *first; /* the main site's machine, which does all standard input and output */
    struct site *main;
    struct relay *relay;
    bool reads_content;      /* the program compares or prints values by content */
    bool shares;             /* see sharing.h; other programs and observers need copies */
    bool shares_records;     /* and dicts and sets: no HashMap tells them apart by address */
    struct cluster *cluster; /* NULL unless the program talks to others */
    struct ring all, ready;
    struct ring holding; /* idle, but with senders held back */
    struct ring reviews; /* gone, and to be looked at by tree.c before the lock is released */
    size_t count, running;
    size_t awaiting; /* idle sites that wait for something outside */
    uint64_t turns;  /* counts the times that a site has become ready */
    uint32_t made;
    struct site **sleepers; /* a binary heap, soonest first, with room for all sites */
    size_t sleeper_count, sleeper_room;
    struct workers *workers;
    struct exit_reason stopped, exhausted;     /* two that need no memory */
    struct exit_reason *reports, *last_report; /* failures that no Watch has heard of */
    bool main_reads, readers_ended; /* as in the main site's result, and for its agenda */
    struct garbage garbage;
    uint64_t reductions; /* this and the next are of the sites that are gone */
    struct heap_statistics statistics;
};

static inline bool site_is_main(const struct site *site) {
    return site == site->sites->main;
}

static inline bool site_has_ended(const struct site *site) {
    return atomic_load_explicit(&site->ended, memory_order_relaxed);
}

#endif
