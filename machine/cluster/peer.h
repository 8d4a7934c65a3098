/* The site that stands for another program.
 *
 * A channel of that program is a cell here, called a remote, with the number that the program has
 * given it. Other sites hold links to it, and the records that they address to it go out as bytes
 * (outbound.c). A channel that this program has given to the other is a proxy in a slot, whose
 * number the other uses; what comes for it is checked against its type, and sent on (inbound.c).
 * Tickets cross in the same two ways.
 *
 * Each time that a channel is sent counts, and the other program gives the count back when it has
 * let go. So a channel that is on its way is never forgotten.
 *
 * A program may be given what it has no type for: a value whose type is a variable, or a message
 * with a label that an open type lacks. It can only pass those on. A channel among them is kept as
 * a tuple of itself and its type, and such a message has the label after the program's last, with
 * the real label and an array of the values for arguments. No object ever meets one: where there is
 * an object, the type is closed. */
#ifndef MACHINE_CLUSTER_PEER_H
#define MACHINE_CLUSTER_PEER_H

#include "machine/cluster/agents.h"
#include "machine/cluster/session.h"
#include "machine/cluster/slots.h"

enum { RECORD_LENGTH_BYTES = 4, MOST_RECORD_BYTES = 1 << 30 };

/* tyco-wire(7) says what follows each. */
enum wire_record {
    WIRE_IMPORT,
    WIRE_EXPORTED,
    WIRE_ABSENT,
    WIRE_SEND,
    WIRE_RETURN,
    WIRE_WAIT,
    WIRE_GRANT,
    WIRE_CANCEL,
    WIRE_PROBE,
    WIRE_DONE,
    WIRE_RELEASE,
    WIRE_COLLECT,
};

enum wire_tag {
    TAG_FALSE,
    TAG_TRUE,
    TAG_INTEGER,
    TAG_FLOAT,
    TAG_STRING,
    TAG_NUMBERED_STRING,
    TAG_ARRAY,
    TAG_AGAIN,
    TAG_CHANNEL,
    TAG_RETURNED_CHANNEL,
};

/* A channel's slot has its key in `given`, the `era` of the asks at which it was made, and for a
 * number how often it has been sent. A wait's has for a key the slot that keeps the remote at which
 * it waits. A probe's is empty once its ticket has been let go of; see `reaches`. */
enum peer_slot { SLOT_CHANNEL = 1, SLOT_WAIT, SLOT_WAITED_AT, SLOT_PROBE, SLOT_IMPORT };

/* Also the cell of a ticket that stands for one of the other program's. */
struct remote {
    struct channel channel;
    uint32_t number, type;
    uint64_t receipts;
};

/* When the other program is asked to collect its garbage; see asks.c. Times are in milliseconds. */
struct asks {
    uint64_t next_at, interval; /* for this program's end */
    bool holds_only_dead;       /* all that the other holds is of sites that have ended */
    uint32_t era;               /* the last global collection that has asked */
    uint64_t asked_at, again_at, rests_until;
    bool has_paid; /* the other has just let go of something that it held then */
};

struct peer {
    struct session session;
    /* The rest is the site's own. */
    struct machine *m;
    const struct wire_types *types;
    struct slots slots;
    struct table given;   /* from a channel and its type to its slot, plus one */
    struct table remotes; /* from a number and a type to the link of that remote */
    struct table waits; /* from the link of a ticket that waits over there to its slot, plus one */
    struct table tickets; /* from the number of a ticket that waits over here to its own ticket */
    /* The probes that only ask whether the other program has been reached, oldest first. Each is
     * answered here if the other is slow to, since Within waits for it. */
    VECTOR(struct reach {
        uint32_t slot;
        uint64_t due; /* in milliseconds; also the key of its slot */
    }) reaches;
    size_t reaches_done;
    struct buffer in, out;
    struct buffer title; /* says which program it is, by the first name that has been imported */
    size_t record;       /* where the one being written starts */
    bool has_message;    /* among what is in `out` */
    bool awaits, was_busy;
    struct asks asks;
    unsigned complaints;
};

/* Makes a peer, and returns its session; NULL if memory has run out. These two need the cluster's
 * lock. */
struct session *peer_new(struct cluster *cluster);
void peer_free(struct peer *peer);

/* Notes a name that is being imported, in either direction. */
void peer_note_name(struct peer *peer, struct piece name);

/* Reports that something that has come is dropped. */
void peer_complain(struct peer *peer, const char *why);

/* From asks.c. The first is for each slice, and returns whether the other program holds anything
 * that keeps this one alive. The second is told of a channel's slot that the other has let go of.
 */
bool asks_work(struct peer *peer);
void asks_note_release(struct peer *peer, const struct slot *slot);

/* From outbound.c. */
void outbound_take(struct peer *peer, const struct heading *heading);
void outbound_forget(struct peer *peer, struct link *link);
void outbound_end_late_reaches(struct peer *peer);

/* From inbound.c. */
void inbound_take(struct peer *peer, struct piece record);

#endif
