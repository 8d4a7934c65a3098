/* The site that serves the cluster module: it joins the broker (hub.c), keeps what is exported and
 * finds who exports a name (names.c), and sends and receives plain messages (plain.c).
 *
 * A request that waits for an answer is an errand. Its number is part of the subject that the
 * answer comes to, and it has a deadline. */
#ifndef MACHINE_CLUSTER_HUB_H
#define MACHINE_CLUSTER_HUB_H

#include "machine/cluster/agents.h"
#include "machine/cluster/cluster.h"
#include "machine/cluster/slots.h"

/* An errand's slot has its number for a key and its deadline for a number. Its value is a bundle
 * that starts with the channel to reply to. */
enum hub_slot {
    SLOT_JOINING = 1,
    SLOT_PUBLISHER, /* the reply to a Publish, until the broker has caught up */
    SLOT_EXPORT,    /* a bundle of the primitive's arguments; the number is its place in `slots` */
    SLOT_SUBSCRIPTION, /* the channel; the key is its tag */
    ERRAND_CONFIRM,    /* that the broker has what was sent before */
    ERRAND_REQUEST,
    ERRAND_FIND,  /* who exports a name; the bundle goes on with that name, and the type */
    ERRAND_FETCH, /* the channel from there */
};

/* A slot ends with the site that has asked for it, or with that of the channel which it keeps. */
enum tie { TIE_CALLER, TIE_CHANNEL, TIES };

/* A name that is exported. */
struct offering {
    struct ring member;
    struct offering *next; /* with the same hash */
    VECTOR(uint32_t) slots;
    size_t turn;
    struct subscription *subscription; /* NULL unless the broker has been told */
    char subject[];
};

/* Other programs' requests for a collection, which are put off so that they take little time. */
struct wanted_collection {
    bool is_young;
    unsigned reach;             /* 0 if no full one is wanted */
    uint64_t young_at, full_at; /* when the last ones were started */
};

struct hub {
    struct machine *m;
    struct cluster *cluster;
    const struct broker_calls *calls;
    struct broker *broker; /* NULL until it has joined */
    struct slots slots;
    uint32_t joining;     /* a slot plus one */
    struct table errands; /* from a number to its slot, plus one */
    uint64_t numbered, soonest;
    struct table ties; /* from a slot and a tie to its ticket */
    struct ring offerings;
    struct table by_subject;    /* from a hash to the first offering that has it */
    struct table listeners;     /* from a subscription's tag to its slot, plus one */
    struct table subscriptions; /* from that slot to the broker's subscription */
    uint32_t last_tag;
    VECTOR(uint32_t) publishers; /* their slots, oldest first */
    size_t anchors;              /* exports and subscriptions */
    struct wanted_collection wanted;
    struct buffer subject;
};

extern const struct agent hub_agent;

/* Answers a primitive whose reply is only why it has failed, or one that has a value before that.
 * `why` is NULL if it has not. */
void hub_answer(struct hub *hub, value reply, const char *why);
void hub_answer_with(struct hub *hub, value reply, value result, const char *why);

/* Has the slot ended when the site of that channel ends. */
void hub_tie(struct hub *hub, uint32_t slot, enum tie tie, value channel);

/* Removes a slot, with its ties. */
void hub_remove(struct hub *hub, uint32_t slot);

/* Starts an errand, and returns its slot. */
uint32_t hub_add_errand(struct hub *hub, enum hub_slot kind, const value *values, size_t count,
                        int64_t milliseconds);

/* Publishes a message whose answer is for that errand, and ends the errand if it can't. */
void hub_ask(struct hub *hub, uint32_t errand, const char *subject, struct piece text);

void hub_end_errand(struct hub *hub, uint32_t errand, value result, const char *why);

/* Replies once the broker has all that it has been told, so that others can count on it. */
void hub_confirm(struct hub *hub, value reply);

/* From names.c. */
void names_export(struct hub *hub, const value *arguments);
void names_import(struct hub *hub, const value *arguments);
void names_look_up(struct hub *hub, const value *arguments);
void names_withdraw(struct hub *hub, uint32_t slot);
void names_announce(struct hub *hub);
void names_answer(struct hub *hub, const struct delivery *question);
void names_fetch(struct hub *hub, uint32_t errand, const struct delivery *answer);

/* From plain.c. */
void plain_publish(struct hub *hub, const value *arguments);
void plain_subscribe(struct hub *hub, const value *arguments);
void plain_unsubscribe(struct hub *hub, uint32_t slot);
void plain_request(struct hub *hub, const value *arguments);
void plain_deliver(struct hub *hub);
void plain_release_publishers(struct hub *hub);

#endif
