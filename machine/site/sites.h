/* Running a program that may make sites; site.h says how. */
#ifndef MACHINE_SITE_SITES_H
#define MACHINE_SITE_SITES_H

#include "machine/site/site.h"

/* Makes a machine that is ready to run the main site of its program. */
void sites_start(struct machine *m, struct machinery machinery);

/* Runs all sites, and sets the `stop` of the main one's scheduler. Returns false if that site has
 * halted, as machine_attempt does. */
bool sites_run(struct machine *m, uint64_t steps, int milliseconds);

/* As machine_steps_left and machine_due. */
uint64_t sites_steps_left(const struct machine *m);
uint64_t sites_due(const struct machine *m);

/* These three are for sites with an agent. The first makes one, with a hold on it that is the
 * caller's; it returns NULL if memory has run out. It and the second may be called on any thread.
 */
struct site *sites_add_agent(struct sites *sites, struct site *parent, const struct agent *agent,
                             void *agency);
void sites_wake(struct site *site);

/* Gives one a slice after the program has ended, to pass on what it has been sent. */
void sites_drain(struct site *site);

/* Adds the other sites' figures to the main one's. */
void sites_add_statistics(const struct machine *m, uint64_t *reductions,
                          struct heap_statistics *statistics);

/* Frees all sites but the main one's machine, whose outside must be freed first. */
void sites_free(struct machine *m);

#endif
