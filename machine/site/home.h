/* What a site does for the others: it opens their parcels, and lets their objects wait at its
 * channels.
 *
 * A far object is represented by a stand-in, which holds its ticket. A channel with a stand-in in
 * its queue is mixed: its count is CHANNEL_MIXED, which keeps the fast paths away, and `last` is a
 * hidden channel that holds the queue. It turns back once the last stand-in has left.
 *
 * A stand-in that is withdrawn only loses its ticket, since finding it in the queue would take a
 * search. Such empty ones are cleared away together, once they are half of the queue. */
#ifndef MACHINE_SITE_HOME_H
#define MACHINE_SITE_HOME_H

#include "machine/site/site.h"

/* Acts on the parcels and dropped links of the site's agenda. */
void home_receive(struct machine *m);

/* These three take a mixed channel. */
void home_deliver(struct machine *m, struct channel *channel, int32_t selector,
                  const value *arguments, size_t count);
void home_wait(struct machine *m, struct frame *frame, struct channel *channel);
bool home_withdraw(struct machine *m, struct channel *channel, value token);

/* The channel whose queue holds what waits at this one: itself, unless it is mixed. */
static inline const struct channel *home_queue(const struct channel *channel) {
    return channel->header.extra == CHANNEL_MIXED ? (const struct channel *)channel->last : channel;
}

/* Queues a stand-in, unless there is a message for it already. */
void home_add_stand_in(struct machine *m, struct channel *channel, value ticket);

/* Withdraws the stand-in for a ticket, unless it has left the queue. */
void home_cancel(struct machine *m, struct channel *channel, const struct link *ticket);

void home_launch(struct machine *m, const union code *entry, size_t words, const value *arguments,
                 size_t count);

/* For the backlog: lets go of a probe. */
void home_release(void *machine, value probe);

#endif
