/* The supervision tree: which site has made which, who holds whose links, and how failure spreads.
 *
 *              main                 A failure in D climbs to B, the nearest guarded site (one from
 *             /    \                NewSite), and ends B, C and D. One in A would climb to the main
 *            A      B (guarded)     site, and end the program. Stop[B] ends the same three sites.
 *                  / \
 *                 C   D
 *
 * A site ends in four steps:
 *
 *   1. It is given an exit reason, by a failure or a Stop; or it is found `unreachable`, because
 *      it has nothing to do and nobody holds a link of it.
 *   2. In its next slice it closes its handles, withdraws its waits and watches, and lets go of its
 *      links. Now it is `gone`.
 *   3. Its watchers are told, and it leaves the tree. With an exit reason, it first waits for the
 *      sites below it to leave. Without one, it hands them to its parent, since they live on.
 *   4. Its record is freed when nobody holds a link of it.
 *
 * exchange.c takes step 2, and steps 3 and 4 are a *review*. Unless it says otherwise, each
 * function here needs the lock. */
#ifndef MACHINE_SITE_TREE_H
#define MACHINE_SITE_TREE_H

#include "machine/site/site.h"

/* Take and release the lock. The second calls tree_review first. */
void sites_lock(struct sites *sites);
void sites_unlock(struct sites *sites);

/* Reviews each site that has been noted. That may free it. */
void tree_review(struct sites *sites);

/* Returns NULL if memory has run out. The main site has no `parent`. */
struct site *tree_add(struct sites *sites, struct site *parent, bool guarded);

/* Asks for a site that is gone to be looked at by the next review. */
void tree_note(struct site *site);

/* Count one holder more or less. The home hears when a link has lost its last one, and when nobody
 * holds any link of it, since it may then be unreachable. */
void link_hold(struct link *link);
void link_drop(struct link *link);

/* These two need no lock. The first returns `sites->exhausted` if `why` is empty, or there is no
 * memory to copy it. */
struct exit_reason *exit_reason_new(struct sites *sites, const struct buffer *why,
                                    const struct callers *callers, bool out_of_memory);
void exit_reason_release(struct exit_reason *reason);

/* Ends the nearest guarded site at or above this one, or else the main site, and all below that. */
void tree_fail(struct site *site, struct exit_reason *reason);

/* Ends a site and all that it has made, with no failure. */
void tree_stop(struct site *site);

/* Has the main site print a failure's message. */
void tree_report(struct sites *sites, struct exit_reason *reason);

bool tree_is_watched(const struct site *site);

/* Gives a site a ticket, which it lets go of when it has ended. The second takes one back, if it
 * has not been let go of yet. */
void tree_watch(struct watch_request request);
void tree_take_back(struct ticket *ticket);

/* Frees the record, whatever refers to it. */
void tree_free(struct site *site);

#endif
