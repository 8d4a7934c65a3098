/* Sites in an observed run, which has one heap and one thread.
 *
 * Each frame is marked with its site, and each channel with its home. The main site is MAIN_SITE
 * there, and any other is an array, so the explorer keeps it in a state like any value. A site that
 * has ended only says so: what belongs to it is dropped when it is next met. */
#ifndef VERIFY_OBSERVE_SITES_H
#define VERIFY_OBSERVE_SITES_H

#include "verify/observe/observer.h"

#define MAIN_SITE ((value)0)

/* What an observer keeps for a program that uses sites. */
struct observed_sites {
    bool can_end;   /* some site may end without the program ending */
    bool any_ended; /* in any run so far */
    bool changed;   /* a site has been written to, or an array has been copied */
    bool ended;     /* a site has; the explorer clears both before each step */
    uint32_t count;
    struct tuple *all; /* a list that keeps them alive, unless the run is explored; a root */
    bool *watching;    /* by instruction: a wait for a Watch */
    VECTOR(struct site_pending {
        value site;
        uint32_t instruction;
        int64_t count;
    }) pending;
    struct table pending_index;
};

void observed_sites_init(struct observer *o);

bool value_is_site(value v);

/* From 1, in the order they were made; 0 for the main one. */
uint32_t site_number(value site);

/* The site that a value of type `site` stands for. */
value site_named(value v);

/* Its ancestor that the main site has made, or itself. */
value site_top(value site);

bool site_is_over(const struct observer *o, value site);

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

/* Returns false if the primitive is not about sites, or is left to the soup. */
bool sites_primitive(struct observer *o, enum primitive primitive, value *result);

/* What Stop does. */
void sites_stop(struct observer *o, value site, value reply);

/* Ends the sites that the machine's failure in this one ends, and clears it. Returns false if it is
 * the program's. */
bool sites_contain_failure(struct observer *o, value site);

/* From crossing.c. Replaces the values by what arrives of them in a site. */
void sites_cross(struct observer *o, value to, value *values, size_t count);

/* Whether a copy of the value would arrive. */
bool sites_copies(value v);

/* Gives any handles among a primitive's answers to the site. */
void sites_give_handles(value site, const value *values, size_t count);

/* Closes the handles, and drops the timers and reads, of the sites that are over. */
void sites_close_outside(struct observer *o);

/* From pending.c. Counts a message or a wait, which is no longer pending once its site is over. */
void pending_count(struct observer *o, value site, int32_t word, int change);

/* Adds those of the sites that are still alive to the observer's `pending`. */
void pending_gather(struct observer *o);

/* Whether a wait is for a reply that should come. One for a Watch need not. */
bool pending_is_awaited(const struct observer *o, const struct instruction *wait);
void pending_find_watching(struct observer *o);

#endif
