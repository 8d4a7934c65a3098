#include "machine/site/roster.h"

bool roster_reserve(struct sites *sites) {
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
    site->sleep_place = place + 1;
}

/* Fills a vacant place of the heap, moving up or down from it as far as need be. */
static void settle(struct sites *sites, struct site *site, size_t place) {
    struct site **heap = sites->sleepers;
    for (; place > 0 && site->due < heap[(place - 1) / 2]->due; place = (place - 1) / 2)
        put(sites, heap[(place - 1) / 2], place);
    for (size_t child; (child = 2 * place + 1) < sites->sleeper_count; place = child) {
        child += child + 1 < sites->sleeper_count && heap[child + 1]->due < heap[child]->due;
        if (heap[child]->due >= site->due)
            break;
        put(sites, heap[child], place);
    }
    put(sites, site, place);
}

static void end_sleep(struct site *site) {
    struct sites *sites = site->sites;
    if (!site->sleep_place)
        return;
    struct site *last = sites->sleepers[--sites->sleeper_count];
    if (last != site)
        settle(sites, last, site->sleep_place - 1);
    site->sleep_place = 0;
}

void roster_wake(struct site *site) {
    struct sites *sites = site->sites;
    site->woken = true;
    if (site->state != SITE_IDLE)
        return;
    end_sleep(site);
    ring_remove(&site->holding);
    sites->awaiting -= site->awaits;
    site->awaits = false;
    site->state = SITE_READY;
    site->turn = sites->turns++;
    if (!site_is_main(site))
        ring_append(&sites->ready, &site->queued);
}

struct site *roster_take(struct sites *sites, bool may_run_main) {
    struct ring *first = ring_first(&sites->ready);
    struct site *site = first ? OWNER_OF(first, struct site, queued) : NULL;
    if (may_run_main && sites->main->state == SITE_READY &&
        (!site || sites->main->turn < site->turn))
        site = sites->main;
    if (!site)
        return NULL;
    ring_remove(&site->queued);
    site->state = SITE_RUNNING;
    sites->running++;
    return site;
}

void roster_park(struct site *site) {
    struct sites *sites = site->sites;
    const struct slice_result *result = &site->result;
    sites->running--;
    site->state = SITE_IDLE;
    if (result->runnable || site->woken) {
        roster_wake(site);
        return;
    }
    site->awaits = result->awaits;
    sites->awaiting += site->awaits;
    if (result->holding)
        ring_append(&sites->holding, &site->holding);
    if (result->milliseconds != WAIT_FOR_EVER) {
        site->due = system_nanoseconds(sites->first->options.system) +
                    (uint64_t)result->milliseconds * 1000000;
        settle(sites, site, sites->sleeper_count++);
    }
}

void roster_wake_due(struct sites *sites, uint64_t now) {
    while (roster_soonest(sites) <= now)
        roster_wake(sites->sleepers[0]);
}
