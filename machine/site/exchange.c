#include "machine/site/exchange.h"

#include "machine/memory/shared.h"
#include "machine/outside/children.h"
#include "machine/site/garbage.h"
#include "machine/site/locked.h"
#include "machine/site/parcel.h"
#include "machine/site/runqueue.h"
#include "machine/site/tree.h"

/* Returns the links that have lost their last holder, less any that have been handed out again
 * since. */
static struct link *take_dropped(struct site *site) {
    struct link *taken = NULL, **end = &taken;
    for (struct link *link = locked(site)->dropped; link; link = link->next) {
        link->listed = false;
        if (!link->holders) {
            *end = link;
            end = &link->next;
        }
    }
    *end = NULL;
    locked(site)->dropped = NULL;
    return taken;
}

void exchange_take(struct site *site) {
    struct sites *sites = site->sites;
    locked(site)->woken = false;
    site->agenda =
        (struct slice_agenda){.parcels = locked(site)->inbox,
                              .dropped = take_dropped(site),
                              .sites = sites->count,
                              .shared_bytes = sites->garbage.shared_bytes,
                              .exit_reason = locked(site)->exit_reason,
                              .closes = locked(site)->exit_reason || locked(site)->unreachable,
                              .gone = locked(site)->gone};
    garbage_before_slice(site);
    locked(site)->inbox = (struct parcels){0};
    if (site_is_main(site)) {
        site->agenda.reports = sites->reports;
        site->agenda.readers_ended = sites->readers_ended;
        sites->reports = NULL;
        sites->readers_ended = false;
    }
}

/* Frees a parcel, and gives back the cargo in it that no site has unpacked.
 * `keeper` is as for parcel_free. */
static void discard(struct parcel *parcel, struct site *keeper) {
    for (size_t i = 0; i < parcel->cargo_count; i++) {
        const struct cargo *cargo = &parcel->cargo[i];
        if (cargo->link) {
            link_drop(cargo->link);
        } else if (cargo->cell && cell_is_shared(cargo->cell)) {
            garbage_note_shared(parcel->to->sites, -shared_drop(cargo->cell));
        } else if (cargo->cell) {
            space_discard(cargo->cell);
        } else if (cargo->descriptor != NO_DESCRIPTOR) {
            const struct system *system = parcel->to->sites->first->options.system;
            if (cargo->child && locked(parcel->to)->exit_reason)
                children_terminate(system, cargo->child, cargo->descriptor);
            system->close(system, cargo->descriptor);
        }
    }
    parcel_free(parcel, keeper);
}

static void discard_all(struct parcels *parcels, struct site *keeper) {
    for (struct parcel *parcel = parcels->first, *next; parcel; parcel = next) {
        next = parcel->next;
        discard(parcel, keeper);
    }
    *parcels = (struct parcels){0};
}

/* Each link in the parcel gains a holder: the parcel, until its receiver makes a proxy or drops it.
 */
static void post(struct parcel *parcel) {
    for (size_t i = 0; i < parcel->cargo_count; i++) {
        struct link *link = parcel->cargo[i].link;
        if (link)
            link_hold(link);
        if (link && link->home == parcel->from)
            link->unposted = false;
    }
    if (locked(parcel->to)->gone) {
        discard(parcel, NULL);
    } else {
        parcels_append(&locked(parcel->to)->inbox, parcel);
        runqueue_wake(parcel->to);
    }
}

/* Oldest first, so that messages keep their order. */
static void post_outbox(struct site *site) {
    struct parcel *oldest = NULL;
    for (struct parcel *parcel; (parcel = site->outbox); oldest = parcel) {
        site->outbox = parcel->next;
        parcel->next = oldest;
    }
    for (struct parcel *parcel = oldest, *next; parcel; parcel = next) {
        next = parcel->next;
        post(parcel);
    }
    VECTOR_EACH (request, &site->watch_requests)
        tree_watch(*request);
    site->watch_requests.count = 0;
}

static void drop_imports(struct site *site) {
    for (struct entry *entry; (entry = site->drops);) {
        site->drops = entry->next;
        link_drop(import_at(entry)->link);
        memory_free(import_at(entry));
    }
}

static void release_exports(struct site *site) {
    ENTRIES_EACH (entry, &site->exports) {
        struct link *link = link_at(entry);
        if (link->kind != LINK_CHANNEL)
            tree_take_back(ticket_of(link));
        if (!link->holders)
            link_free(link);
    }
    site->exports = (struct entries){0};
    locked(site)->dropped = NULL;
}

/* The tables of imports and exports are not freed here: they lie in the machine's pool, and go with
 * it. */
void exchange_release(struct site *site) {
    discard_all(&locked(site)->inbox, NULL);
    ENTRIES_EACH (entry, &site->imports)
        link_drop(import_at(entry)->link);
    site->imports = (struct entries){0};
    release_exports(site);
    if (site->spare)
        parcel_free(site->spare, NULL);
    site->spare = NULL;
    locked(site)->gone = true;
}

static void add_statistics(struct sites *sites, const struct machine *m) {
    sites->reductions += scheduler_reductions(&m->scheduler);
    heap_add_statistics(&m->heap, &sites->statistics);
}

/* For a site whose machine has stopped. If that was by Exit there is no failure: the site has asked
 * the main one to end the program. */
static void note_halt(struct site *site) {
    const struct machine *m = site->machine;
    if (m && !m->failure.length && !m->out_of_memory)
        return;
    struct exit_reason *reason = exit_reason_new(site->sites, m ? &m->failure : &(struct buffer){0},
                                                 m ? &m->callers : NULL, !m || m->out_of_memory);
    tree_fail(site, reason);
    exit_reason_release(reason);
}

static bool has_run_out(const struct site *site) {
    const struct slice_result *result = &site->result;
    return !locked(site)->holders && !locked(site)->woken && !result->runnable && !result->awaits &&
           !result->listens && !result->holding;
}

/* Takes a site other than the main one through the steps of its ending; see tree.h. */
static void move_on(struct site *site) {
    locked(site)->has_processes = site->result.has_processes;
    if (locked(site)->gone) {
        locked(site)->lingers = site->machine != NULL;
    } else if (site->agenda.closes) {
        if (site->machine)
            add_statistics(site->sites, site->machine);
        exchange_release(site);
        locked(site)->woken = locked(site)->lingers = site->machine != NULL;
    } else if (site->result.halted || has_run_out(site)) {
        if (site->result.halted)
            note_halt(site);
        locked(site)->woken = locked(site)->unreachable = true;
    }
}

void exchange_give(struct site *site) {
    struct sites *sites = site->sites;
    post_outbox(site);
    discard_all(&site->agenda.parcels, site);
    drop_imports(site);
    if (site_is_main(site))
        sites->main_reads = site->result.reading;
    else
        move_on(site);
    if (sites->main_reads && sites->readers_ended)
        runqueue_wake(sites->main);
    garbage_after_slice(site);
}
