/* The site that stands for another program.
 *
 * A channel of that program is a cell here, called a remote, with the number that the program has
 * given it. Other sites hold links to it, and the records that they address to it go out as bytes.
 * A channel that this program has given to the other is a proxy in a slot, whose
 * number the other uses; what comes for it is checked against its type, and sent on.
 * Tickets cross in the same two ways.
 *
 *     this program                                        the other program
 *     a site's proxy --> remote 7 ----- WIRE_SEND 7 ----> slot 7 --> the channel, in its site
 *     the channel <-- slot 3 <--------- WIRE_SEND 3 ----- remote 3 <-- a site's proxy
 *
 * A slot counts how often its channel has been sent, and the other end how often it has come. When
 * its remotes are garbage that count goes back, in a WIRE_RELEASE, and the slot is freed if the two
 * agree. So a channel that is still on its way is never forgotten.
 *
 * A program may be given what it has no type for: a value whose type is a variable, or a message
 * with a label that an open type lacks. It can only pass those on. A channel among them is kept as
 * a tuple of itself and its type, and such a message has the label after the program's last, with
 * the real label and an array of the values for arguments. Only a `_` case ever meets one: where
 * there is any other object, the type is closed. Data is made whole, even at such a type.
 *
 * A variant goes out as a copy only if the other program has said that it takes one, in a
 * WIRE_COPIES_WANTED. Until then, and to a program of version 1, sites pack it as a link. */
#ifndef MACHINE_CLUSTER_PEER_H
#define MACHINE_CLUSTER_PEER_H

#include "machine/cluster/constructors.h"
#include "machine/cluster/hub.h"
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
    WIRE_COPIES_WANTED,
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
    TAG_VARIANT,
    TAG_RECORD,
    TAG_DICT,
    TAG_SET,
};

#define SPEAKS_NO_DATA "speaks only version 1 of the wire protocol"

enum peer_slot {
    /* A channel that the other program has been given. Its `key` is that in `given`, its `number`
     * is how often it has been sent, and its `era` is that of `asks` when it was made. */
    SLOT_CHANNEL = 1,
    SLOT_WAIT,      /* the ticket of an object that waits over there; `key` is its SLOT_WAITED_AT */
    SLOT_WAITED_AT, /* keeps alive the remote at which that object waits */
    SLOT_PROBE,     /* a probe's ticket, or nothing once that has been let go of; see `reaches` */
    SLOT_IMPORT,    /* the values of a VERB_FETCH, until it is answered */
};

/* The cell that stands here for a channel of the other program, or for one of its tickets. */
struct remote {
    struct channel channel;
    uint32_t number, type;
};

/* One of the other program's channels, which has a remote for each type that it is wanted at. */
struct holding {
    size_t remotes;
    uint64_t receipts;
};

/* When the other program is asked to collect its garbage. Times are in milliseconds. */
struct asks {
    uint64_t next_at, interval;  /* when to ask next so that this program can end */
    bool holds_only_dead;        /* all that the other holds is of sites that have ended */
    uint32_t era;                /* the last global collection that has asked */
    uint64_t asked_at, again_at; /* for that collection */
    uint64_t rests_until; /* a shortage of descriptors does not wait for the other until then */
    bool has_paid; /* the other has just released a channel that it held at that collection */
};

struct peer {
    struct session session;
    /* The rest is the site's own. */
    struct machine *m;
    const struct wire_types *types;
    struct slots slots;
    struct table given;    /* from a channel and its type to its slot, plus one */
    struct table remotes;  /* from a number and a type to the link of that remote */
    struct table holdings; /* from a number to its holding */
    struct table waits; /* from the link of a ticket that waits over there to its slot, plus one */
    struct table tickets; /* from the number of a ticket that waits over here to its own ticket */
    /* The probes that only ask whether the other program has been reached, oldest first. Each is
     * answered here if the other is slow to, since Within waits for it. */
    VECTOR(struct reach {
        uint32_t slot;
        uint64_t due; /* in milliseconds; also the key of its slot */
    }) reaches;
    size_t reaches_done;
    struct constructor_cache constructors;
    struct buffer in, out;
    struct buffer title; /* says which program it is, by the first name that has been imported */
    size_t record;       /* where the one being written starts */
    bool has_data;       /* the other program speaks version 2, and has been told what to copy */
    bool has_message;    /* among what is in `out` */
    bool awaits;         /* it counts among the cluster's `awaiting` */
    bool was_busy; /* something has crossed since its last slice, besides requests to collect */
    struct asks asks;
    unsigned complaints;
};

/* Makes a peer, and returns its session; NULL if memory has run out. These two need the cluster's
 * lock. */
struct session *peer_new(struct cluster *cluster);
void peer_free(struct peer *peer);

#endif
