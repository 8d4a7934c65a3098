/* Memory and descriptors, over all sites together. Each function needs the lock.
 *
 * A site collects its own heap when it has allocated enough. That is not enough for the program: a
 * dead proxy of a few bytes can keep megabytes or an open file alive in another site, and its
 * holder may be idle. So a *global collection* starts whenever the bytes or the descriptors of all
 * sites together have doubled:
 *
 *   1. Each site that has run since it last took part collects in full, after its next slice.
 *   2. A site that thereby loses the last holder of a link collects again, and so on down the
 * chain.
 *   3. Idle sites that only hold one another are ended (cycles.h), which may lead back to 2.
 *
 * Sites go on running meanwhile. Other programs are asked to collect too, by their peers.
 *
 * A *shortage* is a global collection that somebody waits for. Past the heap limit all sites pause,
 * and the largest fails only if the sum is still too large when the collection is over. A site that
 * has run out of descriptors pauses alone, and then tries again. A shared cell counts once in the
 * sum, and in the size of each site that leads to it. */
#ifndef MACHINE_SITE_GARBAGE_H
#define MACHINE_SITE_GARBAGE_H

#include "machine/site/site.h"

/* How many programs away a collection of this one's own asks others to collect. */
enum { GARBAGE_REACH = 3 };

void garbage_init(struct sites *sites);

/* These three come before a slice, after it, and once the site has been put back on the run queue.
 * The first fills in the agenda's `collection`. */
void garbage_before_slice(struct site *site);
void garbage_after_slice(struct site *site);
void garbage_after_parking(struct site *site);

/* Shared cells have been made or freed. The change wraps if it is a fall. */
void garbage_note_shared(struct sites *sites, size_t change);

/* A site has lost the last holder of this link, or of all its links. */
void garbage_note_drop(const struct link *link);

/* For another program's sake. The first starts a global collection, which must not be under way.
 * The second only has the sites collect their nurseries, where most dead proxies are. */
void garbage_collect_all(struct sites *sites, unsigned reach);
void garbage_collect_young(struct sites *sites);

#endif
