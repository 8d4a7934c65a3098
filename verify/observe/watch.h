/* The driver of a watched run: --trace, --diagram, --stuck and --seed. It uses the machine's own
 * channels, scheduler and sites, all on one thread. So it may look into any site, and at what other
 * threads would need the lock for.
 *
 * All sites share the one observer. Each entry from a site's machine makes that the observer's `m`.
 * What the observer allocates must outlive any site, so it comes from the main site's pool; what
 * the machine allocates meanwhile must not, so the pool is switched on the way in and out. */
#ifndef VERIFY_OBSERVE_WATCH_H
#define VERIFY_OBSERVE_WATCH_H

#include "verify/observe/observer.h"

extern const struct observer_hooks watch_hooks;

#endif
