/* The explorer's driver (observer.h), and its model of sites, which has one heap. Tests hold the
 * model to the real sites.
 *
 * Each frame is marked with its site, and each channel with its home. The main site is MAIN_SITE
 * there, and any other is an array, so the explorer keeps it in a state like any value. A site that
 * has ended only says so: what belongs to it is dropped when it is next met. */
#ifndef VERIFY_OBSERVE_SITES_H
#define VERIFY_OBSERVE_SITES_H

#include "verify/observe/pending.h"

/* What an observer keeps for a program that uses sites. */
struct observed_sites {
    bool can_end;   /* some site may end without the program ending */
    bool any_ended; /* in any run so far */
    bool changed;   /* a site has been written to, or an array has been copied */
    bool ended;     /* a site has; the explorer clears both before each step */
    uint32_t count;
    struct tuple *all; /* a list that keeps them alive, unless the run is explored; a root */
};

extern const struct driver model_driver;

void observed_sites_init(struct observer *o);

/* Runs one body, unless its site has ended. A failure may end only that site. Returns false if the
 * body was stopped short of a primitive. */
bool observer_run_body(struct observer *o, struct frame *frame);

/* A message with room for its arguments, and after them the sender's lane. */
struct message *observe_new_message(struct observer *o, int32_t selector, size_t count);

/* These two are observe_count and observe_meet, for such a message. */
void observe_count_message(struct observer *o, const struct message *message,
                           const struct channel *channel, int change);
void observe_meeting(struct observer *o, struct frame *object, const struct message *message,
                     struct channel *channel);

bool value_is_site(value v);

/* From 1, in the order they were made; 0 for the main one. */
uint32_t site_number(value site);

/* The site that a value of type `site` stands for. */
value site_named(value v);

/* Its ancestor that the main site has made, or itself. */
value site_top(value site);

static inline bool sites_can_end(const struct observer *o) {
    return o->sites && o->sites->can_end;
}

/* Whether it may end while the program goes on. */
static inline bool site_may_end(const struct observer *o, value site) {
    return site != MAIN_SITE && o->sites->can_end;
}

static inline value channel_home(const void *channel) {
    return ((const struct named_channel *)channel)->home;
}

/* What Stop does. */
void sites_stop(struct observer *o, value site, value reply);

/* Replaces the values by what arrives of them in a site. */
void sites_cross(struct observer *o, value to, value *values, size_t count);

/* Whether a copy of the value would arrive. */
bool sites_copies(value v);

#endif
