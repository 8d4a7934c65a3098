/* Follows the callers of a failure from site to site. A site's heap can be read only between its
 * slices, so the worker of the site that has failed waits for that, and holds the next slice off.
 * All of these need the lock, and may let go of it for a while. */
#ifndef MACHINE_SITE_CALLERS_H
#define MACHINE_SITE_CALLERS_H

#include "machine/site/site.h"

void callers_before_slice(struct site *site);

/* Goes on from `far_reply`, for the worker of `site`. Only the main site may call it within a
 * slice, since two that did could wait for each other. */
void callers_follow_far(struct callers *callers, struct site *site);

/* If the site has just failed, this completes the callers in its machine. */
void callers_after_slice(struct site *site);

#endif
