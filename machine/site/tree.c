#include "machine/site/tree.h"

#include "machine/site/garbage.h"
#include "machine/site/links.h"
#include "machine/site/locked.h"
#include "machine/site/runqueue.h"

#include <assert.h>
#include <string.h>

void sites_lock(struct sites *sites) {
    pthread_mutex_lock(&sites->lock);
}

void sites_unlock(struct sites *sites) {
    tree_review(sites);
    pthread_mutex_unlock(&sites->lock);
}

static struct exit_reason *exit_reason_share(struct exit_reason *reason) {
    if (reason)
        atomic_fetch_add(&reason->holders, 1);
    return reason;
}

struct exit_reason *exit_reason_new(struct sites *sites, const struct buffer *why,
                                    const struct callers *callers, bool out_of_memory) {
    struct explained {
        struct exit_reason reason;
        struct callers callers;
        char why[];
    } *block = why->length ? malloc(sizeof *block + why->length) : NULL;
    struct exit_reason *reason = block ? &block->reason : NULL;
    if (!reason)
        return exit_reason_share(&sites->exhausted);
    *reason = (struct exit_reason){
        .holders = 1,
        .failed = true,
        .out_of_memory = out_of_memory,
        .length = why->length,
        .why = memcpy(block->why, why->bytes, why->length),
        .callers = callers ? memcpy(&block->callers, callers, sizeof *callers) : NULL};
    return reason;
}

void exit_reason_release(struct exit_reason *reason) {
    if (reason && atomic_fetch_sub(&reason->holders, 1) == 1)
        free(reason);
}

void tree_note(struct site *site) {
    if (locked(site)->gone)
        ring_append(&site->sites->reviews, &locked(site)->reviewed);
}

/* For a site whose links or watchers have changed. A live one gets a slice to act on that, and one
 * that is gone gets a review. */
static void alert(struct site *site) {
    if (locked(site)->gone)
        tree_note(site);
    else
        runqueue_wake(site);
}

void link_hold(struct link *link) {
    link->holders++;
    locked(link->home)->holders++;
}

void link_drop(struct link *link) {
    struct site *home = link->home;
    /* A site's link to itself lies in its record, so it is never freed on its own. */
    bool last = --link->holders == 0 && link->kind != LINK_SITE;
    if (--locked(home)->holders == 0 || last) {
        alert(home);
        garbage_note_drop(link);
    }
    if (last && locked(home)->gone) {
        link_free(link);
    } else if (last && !link->listed) {
        link->listed = true;
        link->next = locked(home)->dropped;
        locked(home)->dropped = link;
    }
}

static void attach(struct site *child, struct site *parent) {
    locked(child)->parent = parent;
    ring_append(&locked(parent)->children, &locked(child)->sibling);
    locked(parent)->unguarded_children += !child->guarded;
}

static void detach(struct site *child) {
    if (!locked(child)->parent)
        return;
    ring_remove(&locked(child)->sibling);
    locked(locked(child)->parent)->unguarded_children -= !child->guarded;
    tree_note(locked(child)->parent);
    locked(child)->parent = NULL;
}

static struct site *first_child(const struct site *site) {
    struct ring *first = ring_first(&locked(site)->children);
    return first ? SITE_IN(first, sibling) : NULL;
}

/* In a walk of the tree under `top`, the site that follows `site` and all below it. */
static struct site *next_beside(struct site *site, const struct site *top) {
    while (site != top && locked(site)->sibling.after == &locked(locked(site)->parent)->children)
        site = locked(site)->parent;
    return site == top ? NULL : SITE_IN(locked(site)->sibling.after, sibling);
}

/* Step 1 for a site and all below it. A subtree that has an exit reason keeps it, and is skipped. A
 * site that is gone needs one more slice if it has child processes to terminate, and the main site
 * needs one to forget these sites' requests for standard input. */
static void end_tree(struct site *top, struct exit_reason *reason) {
    struct sites *sites = top->sites;
    for (struct site *site = top; site;) {
        struct site *below = locked(site)->exit_reason ? NULL : first_child(site);
        if (!locked(site)->exit_reason) {
            locked(site)->exit_reason = exit_reason_share(reason);
            atomic_store_explicit(&site->ended, true, memory_order_relaxed);
            alert(site);
            if (locked(site)->has_processes)
                runqueue_wake(site);
        }
        site = below ? below : next_beside(site, top);
    }
    sites->readers_ended = true;
    if (sites->main_reads)
        runqueue_wake(sites->main);
}

struct site *tree_add(struct sites *sites, struct site *parent, bool guarded) {
    struct locked_site *record = runqueue_reserve(sites) ? calloc(1, sizeof *record) : NULL;
    if (!record)
        return NULL;
    struct site *site = &record->site;
    site->sites = sites;
    site->self = (struct link){.home = site, .era = sites->garbage.number, .kind = LINK_SITE};
    site->number = sites->made++;
    site->guarded = guarded;
    locked(site)->usage.bytes = sizeof *record;
    sites->garbage.usage.bytes += locked(site)->usage.bytes;
    sites->count++;
    ring_append(&sites->all, &locked(site)->member);
    if (parent)
        attach(site, parent);
    if (parent && locked(parent)->exit_reason)
        end_tree(site, locked(parent)->exit_reason);
    return site;
}

/* Ends a subtree, and tells any observer, which may then have a line for the main site to print. */
static void end_from(struct site *top, struct exit_reason *reason) {
    struct machine *main = top->sites->first;
    end_tree(top, reason);
    if (main->observer && !main->ended) {
        main->options.observation.hooks->note_ending(main, top);
        runqueue_wake(top->sites->main);
    }
}

void tree_fail(struct site *site, struct exit_reason *reason) {
    if (locked(site)->exit_reason)
        return;
    while (!site->guarded && locked(site)->parent)
        site = locked(site)->parent;
    locked(site)->reports = site->guarded;
    end_from(site, reason);
}

void tree_stop(struct site *site) {
    if (!locked(site)->exit_reason)
        end_from(site, &site->sites->stopped);
}

bool tree_is_watched(const struct site *site) {
    return ring_first(&locked(site)->watchers);
}

void tree_watch(struct watch_request request) {
    link_hold(request.ticket);
    ticket_of(request.ticket)->watched = request.site;
    ring_append(&locked(request.site)->watchers, &ticket_of(request.ticket)->member);
    if (request.ticket->kind == LINK_STOP)
        tree_stop(request.site);
    else if (request.site->agent) /* being watched may keep it waiting */
        alert(request.site);
    tree_note(request.site);
}

static void let_go(struct ticket *ticket) {
    ring_remove(&ticket->member);
    ticket->watched = NULL;
    link_drop(&ticket->link);
}

void tree_take_back(struct ticket *ticket) {
    if (!ticket->watched)
        return;
    if (ticket->watched->agent ||
        locked(ticket->watched)->gone) /* being watched may have kept it */
        alert(ticket->watched);
    let_go(ticket);
}

/* Returns whether a Watch was among them, of a site that can still hear it. The newest goes first,
 * since a site takes its dropped links in the reverse order. */
static bool tell_watchers(struct site *site) {
    bool heard = false;
    while (ring_first(&locked(site)->watchers)) {
        struct ticket *ticket = ticket_in(locked(site)->watchers.before);
        heard |= ticket->link.kind == LINK_WATCH && !locked(ticket->link.home)->exit_reason;
        ticket->exit_reason = exit_reason_share(locked(site)->exit_reason);
        let_go(ticket);
    }
    return heard;
}

/* Sites that run out of memory may share one exit reason, which can be in the list only once. */
void tree_report(struct sites *sites, struct exit_reason *reason) {
    if (reason->next || (sites->reports && reason == sites->last_report))
        return;
    *(sites->reports ? &sites->last_report->next : &sites->reports) = exit_reason_share(reason);
    sites->last_report = reason;
    runqueue_wake(sites->main);
}

/* Whether a site that has merely run out of work may forget its watchers. It must keep them if a
 * site above it could yet be stopped while a watcher lives on, since that watcher is then owed an
 * answer. That cannot happen to the site's own parent, which is the usual watcher, nor just below
 * the main site. */
static bool may_forget_watchers(const struct site *site) {
    RING_EACH (member, &locked(site)->watchers)
        if (ticket_in(member)->link.home != locked(site)->parent &&
            !site_is_main(locked(site)->parent))
            return false;
    return true;
}

/* Whether a site that has merely run out of work must stay in the tree: because the failure of a
 * child would stop at it, or because a watcher would hear if it ended along with its parent or a
 * child. */
static bool must_stay_in_tree(const struct site *site) {
    return (locked(site)->unguarded_children && site->guarded) ||
           (ring_first(&locked(site)->watchers) &&
            (locked(site)->unguarded_children || !may_forget_watchers(site)));
}

void tree_free(struct site *site) {
    struct sites *sites = site->sites;
    ring_remove(&locked(site)->member);
    ring_remove(&locked(site)->reviewed);
    sites->count--;
    sites->garbage.usage.bytes -= locked(site)->usage.bytes;
    exit_reason_release(locked(site)->exit_reason);
    free(site->copies_wanted);
    free(locked(site));
}

/* Steps 3 and 4 for a site that is gone. Any sites below it move up to its parent. While its child
 * processes, those of the operating system, still run, it stays in the tree, so that a Stop from
 * above reaches them. A site that can't go yet is noted again when what keeps it has changed. */
__attribute__((noinline)) static void review(struct site *site) {
    if (locked(site)->has_processes ||
        (locked(site)->exit_reason ? first_child(site) != NULL : must_stay_in_tree(site)))
        return;
    if (!tell_watchers(site) && locked(site)->reports && locked(site)->exit_reason)
        tree_report(site->sites, locked(site)->exit_reason);
    locked(site)->reports = false;
    for (struct site *child; (child = first_child(site));) {
        detach(child);
        attach(child, locked(site)->parent);
    }
    detach(site);
    if (!locked(site)->holders && locked(site)->state == SITE_IDLE && !locked(site)->lingers)
        tree_free(site);
}

void tree_review(struct sites *sites) {
    for (struct ring *first; (first = ring_first(&sites->reviews));) {
        struct ring *rest = first->after;
        ring_remove(first);
        /* This shows the static analyser that the site, which may be freed, has left the list. */
        assert(sites->reviews.after == rest && rest != first);
        review(SITE_IN(first, reviewed));
    }
}
