/* What the hub and the peers ask of one another, in records of the kind RECORD_AGENT. */
#ifndef MACHINE_CLUSTER_AGENTS_H
#define MACHINE_CLUSTER_AGENTS_H

#include "machine/memory/text.h"
#include "machine/outside/input.h"
#include "machine/site/parcel.h"

#define NOBODY_EXPORTS "nobody exports that name"

/* Each is followed by its values. A type is a text: its node's number, and how it is printed. */
enum verb {
    /* To the hub, with the arguments of the primitive of that name. */
    VERB_JOIN,
    VERB_EXPORT,
    VERB_IMPORT,
    VERB_PUBLISH,
    VERB_SUBSCRIBE,
    VERB_REQUEST,
    /* An Import: from the hub to a peer, and back. */
    VERB_FETCH,   /* errand, name, type */
    VERB_FETCHED, /* errand, channel, why not */
    /* Another program's Import: from a peer to the hub, and back. */
    VERB_LOOK_UP, /* the other's ticket, name, the peer */
    VERB_FOUND,   /* the other's ticket, channel, type; only the first if there is none */
    /* From a peer to the hub. */
    VERB_COLLECT, /* the reach, as in a WIRE_COLLECT */
};

static inline void agent_tell(struct machine *m, struct site *agent, enum verb verb,
                              const value *values, size_t count) {
    pack_record(m, agent, (struct heading){RECORD_AGENT, (int32_t)verb, NULL, count}, values);
}

/* It lasts until the next collection. */
static inline struct piece piece_of(struct machine *m, value text) {
    return (struct piece){text_bytes(&m->heap, text), text_length(text)};
}

#endif
