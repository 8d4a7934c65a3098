/* The explorer's model of sites. Real sites have heaps and queues of their own, which a state
 * could not hold; here all share one heap and one list of items. Tests hold the model to the
 * real sites.
 *
 * Each frame is marked with its site, and each channel with its home. The main site is
 * MAIN_SITE. Any other is an array, so a state keeps it as it does any value:
 *
 *     [ tag | number | parent | guarded | ending | watchers ]
 *                        |                           |
 *                        v                           v
 *                      a site           [ site | reply | next ] -> ...
 *
 * When a site ends, only its `ending` is set. That holds for its descendants too, and the next
 * commit drops the items that belong to them. */
#ifndef VERIFY_EXPLORE_SITES_H
#define VERIFY_EXPLORE_SITES_H

#include "verify/explore/state.h"

struct site_model {
    bool can_end;   /* some site may end without the program ending */
    bool delays;    /* what one site sends another takes time; see transit.h */
    bool any_ended; /* in any run so far */
    bool changed;   /* the step has written to a site, or has copied an array from one to another */
    bool ended;     /* the step has ended a site */
    uint32_t count; /* of the sites that a replay has made */
    struct tuple *all; /* a list that keeps those alive; a root */
};

struct site_model *sites_new(struct observer *o);

/* Whether a value stands for a site, and if so for which. */
bool site_of_value(value v, value *site);

/* "site" or "timer" for what stands for one in the model, and otherwise NULL. */
const char *kind_modelled(value v);

/* From 1, in the order they were made; 0 for the main one. */
uint32_t site_number(value site);

/* The site that a value of type `site` stands for. */
value site_named(value v);

/* Its ancestor that the main site has made, or itself. */
value site_top(value site);

/* For a site other than the main one. */
bool site_has_ended(const struct observer *o, value site);

static inline bool sites_can_end(const struct observer *o) {
    return o->state->sites && o->state->sites->can_end;
}

/* Whether it may end while the program goes on. */
static inline bool site_may_end(const struct observer *o, value site) {
    return site != MAIN_SITE && o->state->sites->can_end;
}

static inline value channel_home(const void *channel) {
    return ((const struct named_channel *)channel)->home;
}

/* Whether it is an object that waits at another site's channel. */
static inline bool item_is_foreign(const struct item *item) {
    return item->kind == ITEM_OBJECT && frame_marks(item->cell)->site != item->channel->home;
}

/* Runs one body, unless its site has ended. A failure in it may end only that site. Returns false
 * if a trial has stopped the body. */
bool sites_run_body(struct observer *o, struct frame *frame);

/* Runs a primitive that makes, finds or watches a site. Returns false for any other. */
bool sites_primitive(struct observer *o, enum primitive primitive, value *result);

/* The site in which a value answers. That is whichever holds it, unless it has crossed as a link.
 */
value value_home(const struct observer *o, value cell);

/* Replaces values of the site `from` by what arrives of them in another. Tuples, arrays and most
 * values are copied. A value that crosses as a link gets its home noted, in one more word. */
void sites_cross(struct observer *o, value from, value *values, size_t count);

/* Whether the item is a message that holds something to copy, in a program where the moment of
 * copying matters. */
bool message_is_copied(const struct state *state, const struct item *item);

/* For the item that the running step has just made, in such a program. */
void sites_note_send(struct state *state);

/* The objects that wait at a channel, counted from the oldest. NULL if they are too few. */
struct item *sites_object_at(struct state *state, const struct named_channel *channel, size_t rank,
                             bool only_foreign);

/* A request to stop a site is kept as a timer. The first function makes one. The second carries one
 * out, or returns false for a real timer. */
void sites_ask_stop(struct state *state, value site, value reply);
bool sites_take_stop(struct state *state, const struct item *timer);

/* For a step that has ended a site: lets what it has made find partners before they are dropped. */
void sites_meet_before_ending(struct state *state, struct choice step);

#endif
