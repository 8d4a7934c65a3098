/* --links: what one site sends another is delayed, but in order.
 *
 * That is a message for a channel of the other site, an object that is to wait at one, a process
 * that is to start there, or a frame whose object has met a message at this site's channel. Each
 * becomes a parcel when its step is committed. The parcels from one site to another are one item,
 * a link, which is kept as a timer; its step delivers the oldest.
 *
 *     timer --> [ parcels | from | to ]
 *                    +--> [ oldest | ... ]       each a tuple of the item's values
 *
 * So a state keeps a parcel as it does any value, and fairness is owed to each link.
 *
 * Output needs no link, since what a body prints comes before anything that it causes. Nor does a
 * Stop, since a site that is stopped drops what it has not yet opened. The news of a site's end
 * follows all that the site has sent. */
#ifndef VERIFY_EXPLORE_TRANSIT_H
#define VERIFY_EXPLORE_TRANSIT_H

#include "verify/explore/sites.h"

static inline bool transit_is_on(const struct state *state) {
    return state->sites && state->sites->delays;
}

/* Whether an item that a step has made is for another site than its own. */
static inline bool transit_is_far(const struct item *item) {
    return item->from != item->to;
}

/* Puts such an item at the back of its link, and returns true. If there is no link yet, it makes
 * the item into one, and returns false. `met` is the message that a frame has just met, or NULL. */
bool transit_post(struct state *state, struct item *item, const struct item *met);

/* Runs the step of a link, or returns false for any other timer. */
bool transit_deliver(struct state *state, const struct item *timer);

/* The two primitives of Within, at another site's channel. The first has its reply go there and
 * back. The second succeeds unless the object's message has arrived. The channel's site learns of
 * it later, and a message that it has given the object goes back to the front of the queue. */
void transit_reach(struct state *state, const struct named_channel *channel, value reply);
bool transit_withdraw(struct state *state, struct named_channel *channel, value token);

#endif
