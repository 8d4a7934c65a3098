/* Watching and steering a run: traces, charts, --stuck and --seed (observe/), and searching and
 * replaying schedules (explore/). */
#ifndef VERIFY_VERIFY_H
#define VERIFY_VERIFY_H

#include "machine/core/options.h"
#include "verify/options.h"

/* Sets a machine's options up for that, if `watch` asks for any of it. */
void verify_attach(struct machine_options *options, const struct watch_options *watch);

#endif
