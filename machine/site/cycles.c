/* This is a trial deletion. `outer` starts as the number of references to a site, and those from
 * idle sites are taken off. What has any left is reached from a site that can run, and so is all
 * that it reaches in turn. A child refers to its parent, since it can make that fail. */
#include "machine/site/cycles.h"

#include "machine/site/links.h"
#include "machine/site/locked.h"

/* Nobody runs such a site while the lock is held, so its own fields can be read. */
static bool is_idle(const struct site *site) {
    return locked(site)->state == SITE_IDLE && !locked(site)->awaits && !site->result.listens &&
           !locked(site)->holding.after && !site_is_main(site);
}

typedef void reference_visitor(struct site *to, struct site **pending);

static void each_reference(const struct site *site, reference_visitor *visit,
                           struct site **pending) {
    ENTRIES_EACH (entry, &site->imports)
        visit(import_at(entry)->link->home, pending);
    RING_EACH (member, &locked(site)->watchers)
        visit(ticket_in(member)->link.home, pending);
    if (locked(site)->parent)
        visit(locked(site)->parent, pending);
}

static void discount(struct site *to, struct site **pending) {
    (void)pending;
    locked(to)->outer--;
}

static void reach(struct site *to, struct site **pending) {
    if (locked(to)->outer || !is_idle(to))
        return;
    locked(to)->outer = 1;
    locked(to)->marked = *pending;
    *pending = to;
}

static void count_references(struct sites *sites) {
    SITES_EACH (site, sites)
        locked(site)->outer = locked(site)->holders;
    SITES_EACH (site, sites)
        if (locked(site)->parent)
            locked(locked(site)->parent)->outer++;
    SITES_EACH (site, sites)
        if (is_idle(site))
            each_reference(site, discount, NULL);
}

void cycles_find(struct sites *sites, void (*found)(struct site *site)) {
    struct site *pending = NULL;
    count_references(sites);
    SITES_EACH (site, sites)
        if (locked(site)->outer && is_idle(site)) {
            locked(site)->marked = pending;
            pending = site;
        }
    for (struct site *site; (site = pending);) {
        pending = locked(site)->marked;
        each_reference(site, reach, &pending);
    }
    SITES_EACH (site, sites)
        if (!locked(site)->outer && !locked(site)->gone && is_idle(site)) {
            locked(site)->unreachable = true;
            found(site);
        }
}
