/* The time after which a handle's reads and writes fail. A timer runs for it only while a request
 * waits, so a deadline alone does not keep the program alive. */
#ifndef MACHINE_OUTSIDE_DEADLINE_H
#define MACHINE_OUTSIDE_DEADLINE_H

#include "machine/outside/stream.h"
#include "machine/outside/timer.h"

static inline bool deadline_has_passed(const struct stream *stream) {
    return stream->deadline && timers_now(stream->m) >= stream->deadline;
}

/* Call this when a request starts or stops waiting. */
void deadline_review(struct stream *stream);

#endif
