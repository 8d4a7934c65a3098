#include "machine/site/runqueue.h"

#include "machine/site/locked.h"

enum { MOST_DRAWN = 256 };

bool runqueue_reserve(struct sites *sites) {
    if (sites->count < sites->sleeper_room)
        return true;
    size_t room = 2 * sites->count + 16;
    struct site **sleepers = realloc(sites->sleepers, room * sizeof(struct site *));
    if (!sleepers)
        return false;
    sites->sleepers = sleepers;
    sites->sleeper_room = room;
    return true;
}

static void put(struct sites *sites, struct site *site, size_t place) {
    sites->sleepers[place] = site;
    locked(site)->sleep_place = place + 1;
}

/* Fills a vacant place of the heap, moving up or down from it as far as need be. */
static void settle(struct sites *sites, struct site *site, size_t place) {
    struct site **heap = sites->sleepers;
    for (; place > 0 && locked(site)->due < locked(heap[(place - 1) / 2])->due;
         place = (place - 1) / 2)
        put(sites, heap[(place - 1) / 2], place);
    for (size_t child; (child = 2 * place + 1) < sites->sleeper_count; place = child) {
        child += child + 1 < sites->sleeper_count &&
                 locked(heap[child + 1])->due < locked(heap[child])->due;
        if (locked(heap[child])->due >= locked(site)->due)
            break;
        put(sites, heap[child], place);
    }
    put(sites, site, place);
}

static void end_sleep(struct site *site) {
    struct sites *sites = site->sites;
    if (!locked(site)->sleep_place)
        return;
    struct site *last = sites->sleepers[--sites->sleeper_count];
    if (last != site)
        settle(sites, last, locked(site)->sleep_place - 1);
    locked(site)->sleep_place = 0;
}

void runqueue_wake(struct site *site) {
    struct sites *sites = site->sites;
    locked(site)->woken = true;
    if (locked(site)->state != SITE_IDLE)
        return;
    end_sleep(site);
    ring_remove(&locked(site)->holding);
    sites->awaiting -= locked(site)->awaits;
    locked(site)->awaits = false;
    locked(site)->state = SITE_READY;
    locked(site)->turn = sites->turns++;
    if (!site_is_main(site))
        ring_append(&sites->ready, &locked(site)->queued);
}

/* Any of the first few ready sites, or the main one. With a lottery there is only one thread. */
static struct site *draw_site(struct sites *sites, const struct lottery *lottery) {
    struct site *ready[MOST_DRAWN];
    size_t count = 0;
    if (locked(sites->main)->state == SITE_READY)
        ready[count++] = sites->main;
    RING_EACH (link, &sites->ready) {
        if (count == MOST_DRAWN)
            break;
        ready[count++] = SITE_IN(link, queued);
    }
    return count ? ready[count > 1 ? lottery->draw(lottery->context, count) : 0] : NULL;
}

struct site *runqueue_take(struct sites *sites, bool may_run_main) {
    struct ring *first = ring_first(&sites->ready);
    struct site *site = first ? SITE_IN(first, queued) : NULL;
    if (may_run_main && locked(sites->main)->state == SITE_READY &&
        (!site || locked(sites->main)->turn < locked(site)->turn))
        site = sites->main;
    if (UNLIKELY(sites->first->options.lottery))
        site = draw_site(sites, sites->first->options.lottery);
    if (!site)
        return NULL;
    ring_remove(&locked(site)->queued);
    locked(site)->state = SITE_RUNNING;
    sites->running++;
    return site;
}

void runqueue_park(struct site *site) {
    struct sites *sites = site->sites;
    const struct slice_result *result = &site->result;
    sites->running--;
    locked(site)->state = SITE_IDLE;
    if (result->runnable || locked(site)->woken) {
        runqueue_wake(site);
        return;
    }
    locked(site)->awaits = result->awaits;
    sites->awaiting += locked(site)->awaits;
    if (result->holding)
        ring_append(&sites->holding, &locked(site)->holding);
    if (result->milliseconds != WAIT_FOR_EVER) {
        locked(site)->due = system_nanoseconds(sites->first->options.system) +
                            (uint64_t)result->milliseconds * 1000000;
        settle(sites, site, sites->sleeper_count++);
    }
}

void runqueue_wake_due(struct sites *sites, uint64_t now) {
    while (runqueue_soonest(sites) <= now)
        runqueue_wake(sites->sleepers[0]);
}

uint64_t runqueue_soonest(const struct sites *sites) {
    return sites->sleeper_count ? locked(sites->sleepers[0])->due : UINT64_MAX;
}

bool runqueue_is_quiet(const struct sites *sites, size_t running) {
    return sites->running <= running && !ring_first(&sites->ready) &&
           locked(sites->main)->state == SITE_IDLE;
}
