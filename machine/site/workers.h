/* The threads that run sites. The first is the one that has started the machine; others are started
 * when there is work for them, and have ended by the time that workers_run returns.
 *
 * A worker that leaves a site takes the next one itself, and rouses another only if work is left
 * over. So two sites that call each other stay on one thread, and no call waits for a thread to
 * wake. One idle worker waits for the world outside, and the rest sleep. */
#ifndef MACHINE_SITE_WORKERS_H
#define MACHINE_SITE_WORKERS_H

#include "machine/site/site.h"

/* It lies in the current pool. */
struct workers *workers_new(struct sites *sites, size_t threads);

/* Returns false if memory has run out. */
bool workers_prepare(struct workers *workers);

/* Runs sites until the program ends, as machine_run does. */
enum stop workers_run(struct workers *workers, uint64_t steps, int milliseconds);
uint64_t workers_steps_left(const struct workers *workers); /* of the last run */

/* For any thread, with the lock: sees to it that a worker looks for ready sites. */
void workers_alert(struct workers *workers);

void workers_free(struct workers *workers);

#endif
