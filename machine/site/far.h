/* Using a channel that lives in another site.
 *
 * Messages go out at once. After each batch of them goes a probe, which the channel's home keeps
 * while the queue is long, just as it would hold back a sender of its own. With too many probes
 * out, senders here are held back.
 *
 * An object stays here, in a queue of the import. For each one a ticket goes to the home, and waits
 * in the channel's queue in its place (home.h). */
#ifndef MACHINE_SITE_FAR_H
#define MACHINE_SITE_FAR_H

#include "machine/site/links.h"

/* The first sends a ticket, for that cell, to wait at a channel. The second withdraws one, unless a
 * message has met it already. Either way it is then let go of. */
struct ticket *far_send_ticket(struct machine *m, struct import *channel, void *cell);
void far_cancel(struct machine *m, struct ticket *ticket);

/* The ticket of the RECORD_CANCEL that has just been unpacked. It may have been freed. */
static inline const struct link *far_cancelled(const struct machine *m) {
    return cell_of((uintptr_t)integer_of(m->arguments[0]));
}

/* For a site that ends: withdraws all its tickets from the channels of others. */
void far_cancel_all(struct machine *m);

/* Starts a procedure in a site, in a frame of so many words. */
void far_launch(struct machine *m, value site, const union code *entry, size_t words,
                const value *arguments, size_t count);

/* Has the main site send to an object of the host. */
void far_send_to_host(struct machine *m, const struct channel *service, const value *arguments,
                      size_t count);

/* A message has come for an object that waits at this proxy. */
void far_receive(struct machine *m, struct proxy *proxy, int32_t selector, size_t count);

/* A probe or a wait's ticket for this proxy has been let go of. */
void far_answer(struct machine *m, struct proxy *proxy, enum link_kind ticket);

/* Whether those who send there are to be held back. */
bool far_is_crowded(const struct proxy *proxy);

/* This site's proxy for a link, which something else must be holding meanwhile. */
value far_proxy(struct machine *m, struct link *link);

/* The value of a site that this one holds a link of, or of this one or the main one. */
static inline value far_site_value(struct machine *m, struct site *site) {
    return far_proxy(m, &site->self);
}

extern const struct far_hooks far_hooks;

#endif
