#include "machine/site/crew.h"

#include "machine/outside/loop.h"
#include "machine/site/exchange.h"
#include "machine/site/family.h"
#include "machine/site/garbage.h"
#include "machine/site/locked.h"
#include "machine/site/roster.h"
#include "machine/site/slice.h"

#include <limits.h>

enum {
    SLICES_IN_A_ROW = 4, /* for a site, before the next ready one has the thread */
    POLL_EVERY_NS = 200000,
    STACK_BYTES = 8 << 20,
};

struct worker {
    struct crew *crew;
    struct thread *thread;
    pthread_cond_t alarm;
    struct ring asleep; /* locked */
    struct workbench bench;
};

/* All that changes is locked. */
struct crew {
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
    struct worker workers[];
};

struct crew *crew_new(struct sites *sites, size_t threads) {
    struct crew *crew = memory_allocate(1, sizeof *crew + threads * sizeof *crew->workers);
    crew->system = sites->first->options.system;
    crew->sites = sites;
    crew->most = threads;
    for (size_t i = 0; i < threads; i++) {
        crew->workers[i].crew = crew;
        pthread_cond_init(&crew->workers[i].alarm, NULL);
    }
    return crew;
}

void crew_free(struct crew *crew) {
    for (size_t i = 0; i < crew->most; i++) {
        pthread_cond_destroy(&crew->workers[i].alarm);
        free(crew->workers[i].bench.arguments);
        free(crew->workers[i].bench.awaiting);
    }
}

static bool equip(struct worker *w) {
    size_t procedures = w->crew->sites->first->image.program->procedures.count;
    if (!w->bench.arguments)
        w->bench.arguments = malloc(MACHINE_ARGUMENTS * sizeof(value));
    if (!w->bench.awaiting)
        w->bench.awaiting = calloc(procedures, sizeof(uint32_t));
    return w->bench.arguments && w->bench.awaiting;
}

static void recall_poller(struct crew *crew) {
    if (!crew->poller || !crew->polls_until)
        return;
    crew->polls_until = 0;
    relay_interrupt(crew->sites->relay);
}

static void rouse(struct worker *w) {
    if (w->asleep.after) {
        ring_remove(&w->asleep);
        pthread_cond_signal(&w->alarm);
    } else if (w == w->crew->poller) {
        recall_poller(w->crew);
    }
}

/* Wakes the first worker if it can, since only that one may run the main site. */
void crew_alert(struct crew *crew) {
    if (crew->workers->asleep.after || crew->poller == crew->workers)
        rouse(crew->workers);
    else if (ring_first(&crew->asleep))
        rouse(OWNER_OF(ring_first(&crew->asleep), struct worker, asleep));
    else
        recall_poller(crew);
}

static void stop(struct crew *crew, enum stop why) {
    if (!crew->stopping || why == STOP_ENDED)
        crew->stop = why;
    crew->stopping = true;
    for (size_t i = 0; i < crew->started; i++)
        rouse(&crew->workers[i]);
}

static void *work(void *worker);

/* Starts one more thread. If none can be had, the work is only done later. */
static bool hire(struct crew *crew) {
    struct worker *w = &crew->workers[crew->started];
    if (crew->started == crew->most || crew->stopping || !equip(w) ||
        !(w->thread = crew->system->start_thread(crew->system, STACK_BYTES, work, w)))
        return false;
    crew->started++;
    return true;
}

/* For a worker that is about to run a site or to sleep: wakes another for the sites that are left
 * ready. */
static void share_work(struct crew *crew) {
    struct sites *sites = crew->sites;
    if (locked(sites->main)->state == SITE_READY)
        rouse(crew->workers);
    if (roster_soonest(sites) < crew->polls_until)
        recall_poller(crew);
    if (!ring_first(&sites->ready))
        return;
    if (ring_first(&crew->asleep))
        rouse(OWNER_OF(ring_first(&crew->asleep), struct worker, asleep));
    else if (crew->poller)
        recall_poller(crew);
    else
        hire(crew);
}

static void poll_until(struct worker *w, uint64_t until, uint64_t now) {
    struct crew *crew = w->crew;
    uint64_t milliseconds = until <= now ? 0 : (until - now - 1) / 1000000 + 1;
    crew->poller = w;
    crew->polls_until = milliseconds ? until : 0;
    family_unlock(crew->sites);
    relay_wait(crew->sites->relay, until == UINT64_MAX      ? WAIT_FOR_EVER
                                   : milliseconds > INT_MAX ? INT_MAX
                                                            : (int)milliseconds);
    family_lock(crew->sites);
    crew->poller = NULL;
    crew->polls_until = 0;
}

/* Timers and sockets get their share, however busy the workers are. */
static void look_outside(struct worker *w) {
    struct crew *crew = w->crew;
    bool polls = !crew->poller && relay_is_used(crew->sites->relay);
    if (!polls && !crew->sites->sleeper_count)
        return;
    uint64_t now = system_nanoseconds(crew->system);
    roster_wake_due(crew->sites, now);
    if (polls && now >= crew->next_poll) {
        crew->next_poll = now + POLL_EVERY_NS;
        poll_until(w, now, now);
    }
}

/* When no site can run and nothing outside is awaited, the program has ended, unless some site
 * holds senders back for a time. That time is only for others to catch up in, so they are let go at
 * once. */
static void end_or_hurry(struct crew *crew) {
    struct sites *sites = crew->sites;
    if (!ring_first(&sites->holding))
        stop(crew, STOP_ENDED);
    RING_EACH (link, &sites->holding)
        roster_wake(SITE_IN(link, holding));
}

/* For a worker with no site to run. One such worker waits for the outside, and the others sleep. */
static void rest(struct worker *w) {
    struct crew *crew = w->crew;
    struct sites *sites = crew->sites;
    uint64_t now = system_nanoseconds(crew->system), until = roster_soonest(sites);
    bool quiet = roster_is_quiet(sites, 0);
    if (quiet && !sites->awaiting) {
        end_or_hurry(crew);
    } else if (quiet && now >= crew->until) {
        if (!crew->poller)
            poll_until(w, now, now);
        if (roster_is_quiet(sites, 0))
            stop(crew, STOP_WAITING);
    } else if (!crew->poller && (sites->awaiting || sites->sleeper_count)) {
        poll_until(w, now < crew->until && crew->until < until ? crew->until : until, now);
    } else {
        ring_append(&crew->asleep, &w->asleep);
        while (w->asleep.after)
            pthread_cond_wait(&w->alarm, &sites->lock);
    }
}

static struct site *next_site(struct worker *w) {
    struct crew *crew = w->crew;
    for (;;) {
        family_review(crew->sites);
        look_outside(w);
        if (crew->stopping)
            return NULL;
        struct site *site = roster_take(crew->sites, w == crew->workers);
        if (site)
            return site;
        const struct observer_hooks *hooks = crew->sites->first->options.observation.hooks;
        struct site *chosen = hooks ? hooks->choose_site(crew->sites->first) : NULL;
        if (chosen) {
            roster_wake(chosen);
        } else {
            share_work(crew);
            rest(w);
        }
    }
}

static void run_slice(struct worker *w, struct site *site) {
    struct crew *crew = w->crew;
    exchange_take(site);
    site->agenda.steps = crew->steps < SCHEDULER_FUEL ? crew->steps : SCHEDULER_FUEL;
    family_review(crew->sites);
    share_work(crew);
    family_unlock(crew->sites);
    slice_run(site, &w->bench);
    family_lock(crew->sites);
    exchange_give(site);
    uint64_t steps = site->result.steps ? site->result.steps : 1;
    crew->steps -= steps < crew->steps ? steps : crew->steps;
    if (site->result.halted && site_is_main(site))
        stop(crew, STOP_ENDED);
    else if (!crew->steps)
        stop(crew, STOP_PAUSED);
}

/* A global collection hears of a site's part in it when the site is parked. */
static bool may_go_on(const struct site *site) {
    return (site->result.runnable || locked(site)->woken) &&
           site->agenda.collection.extent != COLLECT_ALL;
}

static void *work(void *worker) {
    struct worker *w = worker;
    struct crew *crew = w->crew;
    family_lock(crew->sites);
    for (struct site *site; (site = next_site(w));) {
        int slices = 0;
        do
            run_slice(w, site);
        while (may_go_on(site) && ++slices < SLICES_IN_A_ROW && !crew->stopping);
        roster_park(site);
        garbage_after_parking(site);
        family_note(site);
    }
    family_unlock(crew->sites);
    return NULL;
}

bool crew_prepare(struct crew *crew) {
    return equip(crew->workers);
}

enum stop crew_run(struct crew *crew, uint64_t steps, int milliseconds) {
    crew->steps = steps;
    crew->until = milliseconds < 0
                      ? UINT64_MAX
                      : system_nanoseconds(crew->system) + (uint64_t)milliseconds * 1000000;
    crew->stopping = false;
    crew->started = 1;
    work(crew->workers);
    for (size_t i = 1; i < crew->started; i++)
        crew->system->join_thread(crew->system, crew->workers[i].thread);
    return crew->stop;
}
