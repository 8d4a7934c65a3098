#include "machine/site/sites.h"

#include "machine/outside/children.h"
#include "machine/outside/loop.h"
#include "machine/site/exchange.h"
#include "machine/site/garbage.h"
#include "machine/site/locked.h"
#include "machine/site/runqueue.h"
#include "machine/site/slice.h"
#include "machine/site/tree.h"
#include "machine/site/workers.h"

#include <errno.h>
#include <string.h>

/* The exit reasons `stopped` and `exhausted` lie in the struct, so each starts with a holder that
 * never lets go. */
void sites_start(struct machine *m, struct machinery machinery) {
    struct sites *sites = memory_allocate(1, sizeof *sites);
    *sites =
        (struct sites){.lock = PTHREAD_MUTEX_INITIALIZER,
                       .slice_ended = PTHREAD_COND_INITIALIZER,
                       .machinery = machinery,
                       .first = m,
                       .reads_content = program_uses(m->image.program, TRAIT_READS_CONTENT),
                       .shares = !m->observer && !program_uses(m->image.program, TRAIT_CLUSTER),
                       .shares_records = !program_uses(m->image.program, TRAIT_SEES_IDENTITY),
                       .stopped = {.holders = 1, .why = ""},
                       .exhausted = {.holders = 1,
                                     .failed = true,
                                     .out_of_memory = true,
                                     .length = strlen(HEAP_EXHAUSTED),
                                     .why = HEAP_EXHAUSTED}};
    m->site = sites->main = tree_add(sites, NULL, false);
    if (!m->site) {
        free(sites->sleepers);
        memory_exhausted();
    }
    m->site->machine = m;
    garbage_init(sites);
    sites->workers = workers_new(sites, m->options.cores);
    if (!workers_prepare(sites->workers))
        memory_exhausted();
    sites->relay = relay_new(m->options.system);
    if (!sites->relay)
        machine_refuse(m, "cannot start sites: %s", strerror(errno));
    slice_connect(m);
    runqueue_wake(m->site);
}

bool sites_run(struct machine *m, uint64_t steps, int milliseconds) {
    enum stop why = workers_run(m->site->sites->workers, steps, milliseconds);
    m->scheduler.stop = why;
    return !m->site->result.halted;
}

uint64_t sites_steps_left(const struct machine *m) {
    return workers_steps_left(m->site->sites->workers);
}

uint64_t sites_due(const struct machine *m) {
    struct sites *sites = m->site->sites;
    sites_lock(sites);
    uint64_t due = runqueue_soonest(sites);
    sites_unlock(sites);
    return due;
}

struct site *sites_add_agent(struct sites *sites, struct site *parent, const struct agent *agent,
                             void *agency) {
    sites_lock(sites);
    struct site *site = tree_add(sites, parent, !parent);
    if (site) {
        site->agent = agent;
        site->agency = agency;
        link_hold(&site->self);
    }
    sites_unlock(sites);
    return site;
}

void sites_wake(struct site *site) {
    struct sites *sites = site->sites;
    sites_lock(sites);
    if (!locked(site)->gone)
        runqueue_wake(site);
    workers_alert(sites->workers);
    sites_unlock(sites);
}

void sites_drain(struct site *site) {
    struct sites *sites = site->sites;
    sites_lock(sites);
    bool runs = !locked(site)->exit_reason && !locked(site)->gone;
    if (runs)
        exchange_take(site);
    sites_unlock(sites);
    if (!runs)
        return;
    site->agenda.steps = SCHEDULER_FUEL;
    slice_run(site, &(struct workbench){sites->first->arguments, sites->first->awaiting});
    sites_lock(sites);
    exchange_give(site);
    sites_unlock(sites);
}

void sites_add_statistics(const struct machine *m, uint64_t *reductions,
                          struct heap_statistics *statistics) {
    const struct sites *sites = m->site->sites;
    *reductions += sites->reductions;
    heap_statistics_add(statistics, &sites->statistics);
    SITES_EACH (site, sites)
        if (site->machine && site->machine != m && !locked(site)->gone) {
            *reductions += scheduler_reductions(&site->machine->scheduler);
            heap_add_statistics(&site->machine->heap, statistics);
        }
    if (sites->count > 1 || sites->reductions)
        statistics->peak_words = sites->garbage.peak_bytes / sizeof(value);
}

static void release_reasons(struct exit_reason *reason) {
    for (struct exit_reason *next; reason; reason = next) {
        next = reason->next;
        exit_reason_release(reason);
    }
}

/* All sites let go of their links before any record is freed, since a link points to its home. A
 * run-time error in the main site ends the others, as it would in any site. */
void sites_free(struct machine *m) {
    struct sites *sites = m->site->sites;
    if (m->failure.length)
        tree_stop(sites->main);
    SITES_EACH (site, sites) {
        if (!locked(site)->gone)
            exchange_release(site);
        if (site->machine && site->machine != m && locked(site)->exit_reason)
            children_terminate_all(site->machine);
        if (site->machine && site->machine != m)
            sites->machinery.free(site->machine);
    }
    release_reasons(sites->reports);
    release_reasons(m->site->agenda.reports);
    RING_EACH (link, &sites->all)
        tree_free(SITE_IN(link, member));
    if (sites->workers)
        workers_free(sites->workers);
    relay_free(sites->relay);
    free(sites->sleepers);
    pthread_cond_destroy(&sites->slice_ended);
    pthread_mutex_destroy(&sites->lock);
}
