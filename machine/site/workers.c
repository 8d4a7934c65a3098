#include "machine/site/workers.h"

#include "machine/outside/loop.h"
#include "machine/site/callers.h"
#include "machine/site/exchange.h"
#include "machine/site/garbage.h"
#include "machine/site/locked.h"
#include "machine/site/runqueue.h"
#include "machine/site/slice.h"
#include "machine/site/tree.h"

#include <limits.h>

enum {
    SLICES_IN_A_ROW = 4, /* for a site, before the next ready one has the thread */
    POLL_EVERY_NS = 200000,
    STACK_BYTES = 8 << 20,
};

struct worker {
    struct workers *workers;
    struct thread *thread;
    pthread_cond_t alarm;
    struct ring asleep; /* locked */
    struct workbench bench;
};

/* All that changes is locked. */
struct workers {
    const struct system *system;
    struct sites *sites;
    size_t most, started;
    struct ring asleep;
    struct worker *poller; /* who waits for the world outside, if anyone does */
    uint64_t polls_until;  /* 0 once the poller has been told to come back */
    uint64_t next_poll;    /* by a busy worker */
    uint64_t steps, until; /* what is left to this run */
    bool stopping;
    enum stop stop;
    struct worker all[];
};

struct workers *workers_new(struct sites *sites, size_t threads) {
    struct workers *workers = memory_allocate(1, sizeof *workers + threads * sizeof *workers->all);
    workers->system = sites->first->options.system;
    workers->sites = sites;
    workers->most = threads;
    for (size_t i = 0; i < threads; i++) {
        workers->all[i].workers = workers;
        pthread_cond_init(&workers->all[i].alarm, NULL);
    }
    return workers;
}

void workers_free(struct workers *workers) {
    for (size_t i = 0; i < workers->most; i++) {
        pthread_cond_destroy(&workers->all[i].alarm);
        free(workers->all[i].bench.arguments);
        free(workers->all[i].bench.awaiting);
    }
}

static bool equip(struct worker *w) {
    size_t procedures = w->workers->sites->first->image.program->procedures.count;
    if (!w->bench.arguments)
        w->bench.arguments = malloc(MACHINE_ARGUMENTS * sizeof(value));
    if (!w->bench.awaiting)
        w->bench.awaiting = calloc(procedures, sizeof(uint32_t));
    return w->bench.arguments && w->bench.awaiting;
}

static void recall_poller(struct workers *workers) {
    if (!workers->poller || !workers->polls_until)
        return;
    workers->polls_until = 0;
    relay_interrupt(workers->sites->relay);
}

static void rouse(struct worker *w) {
    if (w->asleep.after) {
        ring_remove(&w->asleep);
        pthread_cond_signal(&w->alarm);
    } else if (w == w->workers->poller) {
        recall_poller(w->workers);
    }
}

/* Wakes the first worker if it can, since only that one may run the main site. */
void workers_alert(struct workers *workers) {
    if (workers->all->asleep.after || workers->poller == workers->all)
        rouse(workers->all);
    else if (ring_first(&workers->asleep))
        rouse(OWNER_OF(ring_first(&workers->asleep), struct worker, asleep));
    else
        recall_poller(workers);
}

static void stop(struct workers *workers, enum stop why) {
    if (!workers->stopping || why == STOP_ENDED)
        workers->stop = why;
    workers->stopping = true;
    for (size_t i = 0; i < workers->started; i++)
        rouse(&workers->all[i]);
}

static void *work(void *worker);

/* Starts one more thread. If none can be had, the work is only done later. */
static bool hire(struct workers *workers) {
    struct worker *w = &workers->all[workers->started];
    if (workers->started == workers->most || workers->stopping || !equip(w) ||
        !(w->thread = workers->system->start_thread(workers->system, STACK_BYTES, work, w)))
        return false;
    workers->started++;
    return true;
}

/* For a worker that is about to run a site or to sleep: wakes another for the sites that are left
 * ready. */
static void share_work(struct workers *workers) {
    struct sites *sites = workers->sites;
    if (locked(sites->main)->state == SITE_READY)
        rouse(workers->all);
    if (runqueue_soonest(sites) < workers->polls_until)
        recall_poller(workers);
    if (!ring_first(&sites->ready))
        return;
    if (ring_first(&workers->asleep))
        rouse(OWNER_OF(ring_first(&workers->asleep), struct worker, asleep));
    else if (workers->poller)
        recall_poller(workers);
    else
        hire(workers);
}

static void poll_until(struct worker *w, uint64_t until, uint64_t now) {
    struct workers *workers = w->workers;
    uint64_t milliseconds = until <= now ? 0 : (until - now - 1) / 1000000 + 1;
    workers->poller = w;
    workers->polls_until = milliseconds ? until : 0;
    sites_unlock(workers->sites);
    relay_wait(workers->sites->relay, until == UINT64_MAX      ? WAIT_FOR_EVER
                                      : milliseconds > INT_MAX ? INT_MAX
                                                               : (int)milliseconds);
    sites_lock(workers->sites);
    workers->poller = NULL;
    workers->polls_until = 0;
}

/* Timers and sockets get their share, however busy the workers are. */
static void look_outside(struct worker *w) {
    struct workers *workers = w->workers;
    bool polls = !workers->poller && relay_is_used(workers->sites->relay);
    if (!polls && !workers->sites->sleeper_count)
        return;
    uint64_t now = system_nanoseconds(workers->system);
    runqueue_wake_due(workers->sites, now);
    if (polls && now >= workers->next_poll) {
        workers->next_poll = now + POLL_EVERY_NS;
        poll_until(w, now, now);
    }
}

/* When no site can run and nothing outside is awaited, the program has ended, unless some site
 * holds senders back for a time. That time is only for others to catch up in, so they are let go at
 * once. */
static void end_or_hurry(struct workers *workers) {
    struct sites *sites = workers->sites;
    if (!ring_first(&sites->holding))
        stop(workers, STOP_ENDED);
    RING_EACH (link, &sites->holding)
        runqueue_wake(SITE_IN(link, holding));
}

/* For a worker with no site to run. One such worker waits for the outside, and the others sleep. */
static void rest(struct worker *w) {
    struct workers *workers = w->workers;
    struct sites *sites = workers->sites;
    uint64_t now = system_nanoseconds(workers->system), until = runqueue_soonest(sites);
    bool quiet = runqueue_is_quiet(sites, 0);
    if (quiet && !sites->awaiting) {
        end_or_hurry(workers);
    } else if (quiet && now >= workers->until) {
        if (!workers->poller)
            poll_until(w, now, now);
        if (runqueue_is_quiet(sites, 0))
            stop(workers, STOP_WAITING);
    } else if (!workers->poller && (sites->awaiting || sites->sleeper_count)) {
        poll_until(w, now < workers->until && workers->until < until ? workers->until : until, now);
    } else {
        ring_append(&workers->asleep, &w->asleep);
        while (w->asleep.after)
            pthread_cond_wait(&w->alarm, &sites->lock);
    }
}

static struct site *next_site(struct worker *w) {
    struct workers *workers = w->workers;
    for (;;) {
        tree_review(workers->sites);
        look_outside(w);
        if (workers->stopping)
            return NULL;
        struct site *site = runqueue_take(workers->sites, w == workers->all);
        if (site)
            return site;
        const struct observer_hooks *hooks = workers->sites->first->options.observation.hooks;
        struct site *chosen = hooks ? hooks->choose_site(workers->sites->first) : NULL;
        if (chosen) {
            runqueue_wake(chosen);
        } else {
            share_work(workers);
            rest(w);
        }
    }
}

static void run_slice(struct worker *w, struct site *site) {
    struct workers *workers = w->workers;
    const struct lottery *lottery = workers->sites->first->options.lottery;
    uint64_t fuel = lottery ? lottery->turn(lottery->context) : SCHEDULER_FUEL;
    callers_before_slice(site);
    exchange_take(site);
    site->agenda.steps = workers->steps < fuel ? workers->steps : fuel;
    tree_review(workers->sites);
    share_work(workers);
    sites_unlock(workers->sites);
    slice_run(site, &w->bench);
    sites_lock(workers->sites);
    callers_after_slice(site);
    exchange_give(site);
    uint64_t steps = site->result.steps ? site->result.steps : 1;
    workers->steps -= steps < workers->steps ? steps : workers->steps;
    if (site->result.halted && site_is_main(site))
        stop(workers, STOP_ENDED);
    else if (!workers->steps)
        stop(workers, STOP_PAUSED);
}

/* A global collection hears of a site's part in it when the site is parked. */
static bool may_go_on(const struct site *site) {
    return (site->result.runnable || locked(site)->woken) &&
           site->agenda.collection.extent != COLLECT_ALL;
}

static void *work(void *worker) {
    struct worker *w = worker;
    struct workers *workers = w->workers;
    sites_lock(workers->sites);
    for (struct site *site; (site = next_site(w));) {
        int slices = workers->sites->first->options.lottery ? 1 : SLICES_IN_A_ROW;
        do
            run_slice(w, site);
        while (may_go_on(site) && --slices && !workers->stopping);
        runqueue_park(site);
        garbage_after_parking(site);
        tree_note(site);
    }
    sites_unlock(workers->sites);
    return NULL;
}

bool workers_prepare(struct workers *workers) {
    return equip(workers->all);
}

enum stop workers_run(struct workers *workers, uint64_t steps, int milliseconds) {
    workers->steps = steps;
    workers->until = milliseconds < 0
                         ? UINT64_MAX
                         : system_nanoseconds(workers->system) + (uint64_t)milliseconds * 1000000;
    workers->stopping = false;
    workers->started = 1;
    work(workers->all);
    for (size_t i = 1; i < workers->started; i++)
        workers->system->join_thread(workers->system, workers->all[i].thread);
    return workers->stop;
}

uint64_t workers_steps_left(const struct workers *workers) {
    return workers->steps;
}
