/* The part of a site that any thread may touch, but only while it holds the lock of `struct sites`.
 * Code that runs within a slice does not include this file, and so cannot reach it by mistake. */
#ifndef MACHINE_SITE_LOCKED_H
#define MACHINE_SITE_LOCKED_H

#include "machine/site/site.h"

enum site_state { SITE_IDLE, SITE_READY, SITE_RUNNING };

struct locked_site {
    struct site site;
    struct ring member; /* among all sites */

    /* For runqueue.c. */
    enum site_state state;
    bool woken;  /* since its slice began, so it must have another */
    bool awaits; /* it is idle, and waits for something outside */
    struct ring queued, holding;
    uint64_t turn;      /* orders the ready sites */
    uint64_t due;       /* in nanoseconds, while it sleeps */
    size_t sleep_place; /* in `sleepers`, plus one */

    /* For exchange.c. */
    struct parcels inbox;
    struct link *dropped; /* its links that have lost their last holder */
    size_t holders;       /* of all its links together */

    /* For callers.c. */
    bool in_slice;
    unsigned readers; /* workers that wait to read its heap */

    /* For tree.c. */
    struct site *parent;
    struct ring children, sibling, reviewed;
    size_t unguarded_children;
    struct ring watchers; /* tickets, which it lets go of when it has ended */
    struct exit_reason *exit_reason;
    bool reports;       /* a failure has stopped here, and is printed unless a Watch hears of it */
    bool unreachable;   /* it can never run again */
    bool gone;          /* it holds no link any more, and takes no parcel */
    bool lingers;       /* it is gone, but keeps a machine for connections or child processes */
    bool has_processes; /* it is gone, but child processes (not `children`) still run */

    /* For garbage.c and cycles.c. */
    size_t reached_bytes; /* from the result of its last part in a global collection */
    struct usage usage;
    enum extent collects; /* after its next slice */
    bool has_run;         /* since it has last collected for a global collection */
    bool starves;         /* it waits for descriptors */
    struct ring paused;
    size_t outer;        /* references to it from sites that can still run */
    struct site *marked; /* the next of those whose references are yet to be followed */
};

static inline struct locked_site *locked(const struct site *site) {
    return OWNER_OF(site, struct locked_site, site);
}

/* The site of which `link` is that ring. */
#define SITE_IN(link, ring) (&OWNER_OF(link, struct locked_site, ring)->site)

#define SITES_EACH(site, sites)     \
    RING_EACH (link, &(sites)->all) \
        for (struct site *site = SITE_IN(link, member); site; site = NULL)

#endif
