#include "machine/site/garbage.h"

#include "machine/site/cycles.h"
#include "machine/site/locked.h"
#include "machine/site/runqueue.h"

enum {
    LEAST_BYTES = 16 << 20, /* of growth between two global collections */
    LEAST_DESCRIPTORS = 64,
    LEAST_SITES = 256, /* between two searches for cycles */
    /* Following a chain of links that goes to and fro takes a collection for each link. So a global
     * collection stops following once it has traced so many times the memory that there was. */
    BUDGET = 6,
    SHORTAGE_BUDGET = 64,
    SLACK_SHARE = 16,
};

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static void lower(size_t *threshold, size_t most) {
    if (most < *threshold)
        *threshold = most;
}

/* The usage that calls for the next global collection. */
static struct usage doubled(struct usage usage) {
    return (struct usage){usage.bytes + larger(usage.bytes, LEAST_BYTES),
                          2 * usage.descriptors + LEAST_DESCRIPTORS};
}

static size_t heap_limit(const struct sites *sites) {
    return sites->first->options.max_heap ? sites->first->options.max_heap : SIZE_MAX;
}

void garbage_init(struct sites *sites) {
    sites->garbage.collect_at = doubled(sites->garbage.usage);
}

static void call_on(struct site *site) {
    site->sites->garbage.pending += locked(site)->collects != COLLECT_ALL;
    locked(site)->collects = COLLECT_ALL;
    runqueue_wake(site);
}

static bool has_shortage(const struct garbage *g) {
    return g->lacks_memory || g->lacks_descriptors;
}

static bool may_hold_garbage(const struct site *site) {
    const struct garbage *g = &site->sites->garbage;
    if (locked(site)->gone)
        return locked(site)->lingers && g->lacks_descriptors;
    if (g->lacks_memory && g->shared_bytes) /* each must say how much of those it leads to */
        return true;
    return locked(site)->has_run || locked(site)->state != SITE_IDLE || (site->agent && g->reach);
}

/* One that is under way starts afresh, and keeps what it was for. */
static void start(struct sites *sites, unsigned reach, bool is_own) {
    struct garbage *g = &sites->garbage;
    g->number++;
    g->is_running = true;
    g->is_own |= is_own;
    g->reach = reach;
    g->budget = (has_shortage(g) ? SHORTAGE_BUDGET : BUDGET) * (int64_t)g->usage.bytes;
    g->nanoseconds = 0;
    SITES_EACH (site, sites)
        if (may_hold_garbage(site))
            call_on(site);
    if (!g->pending) /* somebody must be there to finish it */
        call_on(sites->main);
}

void garbage_collect_all(struct sites *sites, unsigned reach) {
    start(sites, reach, false);
}

void garbage_collect_young(struct sites *sites) {
    SITES_EACH (site, sites)
        if (!locked(site)->collects && !locked(site)->gone &&
            (locked(site)->state == SITE_RUNNING || site->imports.young.count)) {
            locked(site)->collects = COLLECT_YOUNG;
            runqueue_wake(site);
        }
}

/* A link that was made during the collection is passed over, or a busy program would never finish
 * one. */
void garbage_note_drop(const struct link *link) {
    const struct garbage *g = &link->home->sites->garbage;
    if (g->is_running && g->budget > 0 && link->era != g->number && !locked(link->home)->gone)
        call_on(link->home);
}

void garbage_note_shared(struct sites *sites, size_t change) {
    sites->garbage.shared_bytes += change;
    sites->garbage.usage.bytes += change;
}

static bool must_pause(const struct site *site) {
    const struct garbage *g = &site->sites->garbage;
    return g->lacks_memory || (g->lacks_descriptors && (locked(site)->starves || site->agent));
}

void garbage_before_slice(struct site *site) {
    struct garbage *g = &site->sites->garbage;
    site->agenda.collection.number = g->number;
    site->agenda.collection.has_helped = g->has_helped;
    if (LIKELY(!g->is_running && !g->victim && !locked(site)->collects && !locked(site)->starves))
        return;
    ring_remove(&locked(site)->paused);
    site->agenda.collection = (struct collection_orders){.extent = locked(site)->collects,
                                                         .number = g->number,
                                                         .reach = g->reach,
                                                         .pauses = must_pause(site),
                                                         .lacks_descriptors = g->lacks_descriptors,
                                                         .has_helped = g->has_helped,
                                                         .is_victim = site == g->victim};
    locked(site)->collects = COLLECT_NOTHING;
    locked(site)->starves &= g->lacks_descriptors;
}

static void resume(struct garbage *g) {
    RING_EACH (link, &g->paused) {
        ring_remove(link);
        runqueue_wake(SITE_IN(link, paused));
    }
}

/* After a shortage that has passed, the next waits for some growth, or a program near the limit
 * would crawl. */
static void review_memory(struct sites *sites) {
    struct garbage *g = &sites->garbage;
    size_t limit = heap_limit(sites), bytes = g->usage.bytes, slack = limit / SLACK_SHARE;
    g->peak_bytes = larger(g->peak_bytes, bytes);
    lower(&g->collect_at.bytes, doubled(g->usage).bytes);
    lower(&g->tolerated_bytes, bytes + slack);
    if (g->lacks_memory && bytes <= limit) {
        g->lacks_memory = false;
        g->tolerated_bytes = bytes + slack;
        resume(g);
    } else if (bytes > larger(limit, g->tolerated_bytes) && !g->lacks_memory && !g->victim &&
               (sites->count > 1 || g->shared_bytes)) {
        g->lacks_memory = true;
        start(sites, GARBAGE_REACH, true);
    }
}

static void review_descriptors(struct site *site) {
    struct garbage *g = &site->sites->garbage;
    locked(site)->starves |= site->result.starves;
    if (site->result.starves && !g->lacks_descriptors) {
        g->lacks_descriptors = true;
        g->has_helped = false;
        g->descriptors_then = g->usage.descriptors;
        start(site->sites, GARBAGE_REACH, true);
    } else if (g->lacks_descriptors && g->usage.descriptors < g->descriptors_then) {
        g->lacks_descriptors = false;
        g->has_helped = true;
        resume(g);
    }
}

static void find_cycles(struct sites *sites, void (*found)(struct site *site)) {
    cycles_find(sites, found);
    sites->garbage.sites_then = sites->count;
}

void garbage_after_slice(struct site *site) {
    struct sites *sites = site->sites;
    struct garbage *g = &sites->garbage;
    struct slice_result *result = &site->result;
    result->usage.bytes += sizeof(struct locked_site);
    locked(site)->has_run = site->machine && site->agenda.collection.extent != COLLECT_ALL;
    garbage_note_shared(sites, result->shared_bytes);
    if (site->agenda.collection.extent == COLLECT_ALL)
        locked(site)->reached_bytes = result->reached_bytes;
    if (LIKELY(!g->is_running && !locked(site)->gone && !result->starves && !result->shared_bytes &&
               result->usage.bytes == locked(site)->usage.bytes &&
               result->usage.descriptors == locked(site)->usage.descriptors))
        return;
    g->usage.bytes += result->usage.bytes - locked(site)->usage.bytes;
    g->usage.descriptors += result->usage.descriptors - locked(site)->usage.descriptors;
    locked(site)->usage = result->usage;
    g->budget -= (int64_t)result->traced_bytes;
    g->nanoseconds += result->collection_ns;
    if (locked(site)->gone && g->victim == site)
        g->victim = NULL;
    review_memory(sites);
    review_descriptors(site);
    lower(&g->sites_then, sites->count);
    if (g->is_running || sites->count == 1)
        return;
    if (g->usage.bytes > g->collect_at.bytes || g->usage.descriptors > g->collect_at.descriptors)
        start(sites, GARBAGE_REACH, true);
    else if (sites->count > 2 * g->sites_then + LEAST_SITES)
        find_cycles(sites, runqueue_wake);
}

static size_t size_of(const struct site *site) {
    return locked(site)->usage.bytes + locked(site)->reached_bytes;
}

static void pick_victim(struct sites *sites) {
    struct site *victim = sites->main;
    SITES_EACH (site, sites)
        if (!locked(site)->gone && size_of(site) > size_of(victim))
            victim = site;
    sites->garbage.victim = victim;
    runqueue_wake(victim);
}

/* A collection for another program's sake does not put this one's next off: the programs that hold
 * this one's garbage have not been asked. */
static void finish(struct sites *sites) {
    struct garbage *g = &sites->garbage;
    if (g->is_own)
        g->collect_at = doubled(g->usage);
    lower(&g->collect_at.descriptors, doubled(g->usage).descriptors);
    if (g->lacks_memory && g->usage.bytes > heap_limit(sites))
        pick_victim(sites);
    g->is_running = g->is_own = g->lacks_memory = g->lacks_descriptors = false;
    resume(g);
}

/* A site is not done while it is about to let go of all that it holds, nor a peer while it awaits
 * the other program. */
void garbage_after_parking(struct site *site) {
    struct garbage *g = &site->sites->garbage;
    if (LIKELY(!site->result.pauses && site->agenda.collection.extent != COLLECT_ALL))
        return;
    bool is_paused = site->result.pauses && must_pause(site);
    if (is_paused)
        ring_append(&g->paused, &locked(site)->paused);
    else if (site->result.pauses)
        runqueue_wake(site);
    if (site->agenda.collection.extent != COLLECT_ALL)
        return;
    if (is_paused && site->agent && locked(site)->collects != COLLECT_ALL) {
        locked(site)->collects = COLLECT_ALL;
        return;
    }
    if ((locked(site)->unreachable || locked(site)->exit_reason) && !locked(site)->gone)
        call_on(site);
    if (--g->pending == 0)
        find_cycles(site->sites, call_on);
    if (g->pending == 0)
        finish(site->sites);
}
