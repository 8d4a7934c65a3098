/* The hub: the site that serves the cluster module. It joins the broker, keeps what is exported,
 * finds who exports a name, and sends and receives plain messages. An Import goes like this:
 *
 *     importing program                              exporting program
 *     site --VERB_IMPORT--> hub ---- who has it? ----> hub
 *                           hub <--- its host name --- hub
 *     hub  --VERB_FETCH---> peer --- WIRE_IMPORT ----> peer --VERB_LOOK_UP-> hub
 *     hub <--VERB_FETCHED-- peer <-- WIRE_EXPORTED --- peer <--VERB_FOUND--- hub */
#ifndef MACHINE_CLUSTER_HUB_H
#define MACHINE_CLUSTER_HUB_H

#include "machine/memory/text.h"
#include "machine/outside/input.h"
#include "machine/site/parcel.h"

#define NOBODY_EXPORTS "nobody exports that name"

/* What the hub and the peers are asked, in records of the kind RECORD_AGENT. Each verb is followed
 * by its values. A type is a text: its node's number, and how it is printed. */
enum verb {
    /* To the hub, with the arguments of the primitive of that name. */
    VERB_JOIN,
    VERB_EXPORT,
    VERB_IMPORT,
    VERB_PUBLISH,
    VERB_SUBSCRIBE,
    VERB_REQUEST,
    /* An Import: from the hub to a peer, and back. */
    VERB_FETCH,   /* request, name, type */
    VERB_FETCHED, /* request, channel, why not */
    /* Another program's Import: from a peer to the hub, and back. */
    VERB_LOOK_UP, /* the other's ticket, name, the peer */
    VERB_FOUND,   /* the other's ticket, channel, type; only the first if there is none */
    /* From a peer to the hub. */
    VERB_COLLECT, /* how many programs further to pass the request on, as in a WIRE_COLLECT */
};

static inline void agent_tell(struct machine *m, struct site *agent, enum verb verb,
                              const value *values, size_t count) {
    pack_record(m, agent, (struct heading){RECORD_AGENT, (int32_t)verb, NULL, count}, values);
}

/* A text's bytes, which last until the next collection. */
static inline struct piece piece_of(struct machine *m, value text) {
    return (struct piece){text_bytes(&m->heap, text), text_length(text)};
}

extern const struct agent hub_agent;

#endif
