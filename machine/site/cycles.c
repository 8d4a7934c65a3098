/* This is a trial deletion. `outer` starts as the number of references to a site, and those from
 * idle sites are taken off. What has any left is reached from a site that can run, and so is all
 * that it reaches in turn. A child refers to its parent, since it can make that fail. */
#include "machine/site/cycles.h"

#include "machine/site/links.h"

/* Nobody runs such a site while the lock is held, so its own fields can be read. */
static bool is_idle(const struct site *site) {
    return site->state == SITE_IDLE && !site->awaits && !site->holding.after && !site_is_main(site);
}

typedef void reference_visitor(struct site *to, struct site **pending);

static void each_reference(const struct site *site, reference_visitor *visit,
                           struct site **pending) {
    ENTRIES_EACH (entry, &site->imports)
        visit(import_at(entry)->link->home, pending);
    RING_EACH (member, &site->watchers)
        visit(ticket_in(member)->link.home, pending);
    if (site->parent)
        visit(site->parent, pending);
}

static void discount(struct site *to, struct site **pending) {
    (void)pending;
    to->outer--;
}

static void reach(struct site *to, struct site **pending) {
    if (to->outer || !is_idle(to))
        return;
    to->outer = 1;
    to->marked = *pending;
    *pending = to;
}

static void count_references(struct sites *sites) {
    SITES_EACH (site, sites)
        site->outer = site->holders;
    SITES_EACH (site, sites)
        if (site->parent)
            site->parent->outer++;
    SITES_EACH (site, sites)
        if (is_idle(site))
            each_reference(site, discount, NULL);
}

void cycles_find(struct sites *sites, void (*found)(struct site *site)) {
    struct site *pending = NULL;
    count_references(sites);
    SITES_EACH (site, sites)
        if (site->outer && is_idle(site)) {
            site->marked = pending;
            pending = site;
        }
    for (struct site *site; (site = pending);) {
        pending = site->marked;
        each_reference(site, reach, &pending);
    }
    SITES_EACH (site, sites)
        if (!site->outer && !site->gone && is_idle(site)) {
            site->unreachable = true;
            found(site);
        }
}
