/* Which sites are ready to run, and which sleep until when. Each function needs the lock.
 *
 * Ready sites run in the order in which they became so. The main site runs only on the thread that
 * has started the machine, so it stands beside the queue, and its `turn` says when it is due. */
#ifndef MACHINE_SITE_RUNQUEUE_H
#define MACHINE_SITE_RUNQUEUE_H

#include "machine/site/site.h"

/* Makes room for one more site. Returns false if memory has run out. */
bool runqueue_reserve(struct sites *sites);

/* Sees to it that the site has another slice. It wakes no thread. */
void runqueue_wake(struct site *site);

/* The next site to run, now SITE_RUNNING, or NULL. */
struct site *runqueue_take(struct sites *sites, bool may_run_main);

/* Puts a site back after its slices, as its `result` says. */
void runqueue_park(struct site *site);

/* When the first sleeper is due, or UINT64_MAX. */
uint64_t runqueue_soonest(const struct sites *sites);

void runqueue_wake_due(struct sites *sites, uint64_t now);

/* Whether no site is ready, and no more than so many are running. */
bool runqueue_is_quiet(const struct sites *sites, size_t running);

#endif
