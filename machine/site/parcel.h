/* What one site sends to another in one slice: a list of records, as words that belong to no heap.
 *
 *   record   kind, count and word;  target;  the values;  the contents of their containers
 *
 * A value that is no cell, or is a constant of the program, is its own word. Any other is a token,
 * which no address can be, and then what that says. Containers (arrays, tuples, data, handles and
 * timers) are numbered as they are first met, and filled in later in that order. So sharing and
 * cycles are kept, and nothing recurses.
 *
 * Data that stays (copying.h) goes as a link. If the program compares or prints values, a copy goes
 * along, which becomes the `content` of the proxy and serves only those.
 *
 * A long array is copied only once, to a cell that the receiver's heap adopts. Its contents among
 * the words are only the items that are cells, each after its index. Long strings and large data
 * may not be copied at all (sharing.h).
 *
 * Those, links and descriptors must be accounted for even if the parcel is never opened, so they
 * travel beside the words, as cargo, in the order of their use. */
#ifndef MACHINE_SITE_PARCEL_H
#define MACHINE_SITE_PARCEL_H

#include "machine/site/links.h"

#include <string.h>

/* Each says what its target is. The messages come first, and then the others that have a link. */
enum record_kind {
    RECORD_SEND,      /* a link: a message */
    RECORD_QUESTION,  /* the same, to data whose content the sender has, with a reply of its own */
    RECORD_ANSWER,    /* the same, in answer to that */
    RECORD_RETURN,    /* a link: a message that came for an object which has been withdrawn */
    RECORD_WAIT,      /* a link: an object waits there; with a ticket */
    RECORD_CANCEL,    /* a link: one no longer does; with its ticket's address, as an integer */
    RECORD_PROBE,     /* a link: is there room for more? with a ticket */
    RECORD_LAUNCH,    /* a procedure's entry; `word` is the size of its frame */
    RECORD_PRIMITIVE, /* a function, for the main site to call */
    RECORD_AGENT,     /* nothing: `word` says what an agent is to do */
    RECORD_HOST,      /* an object of the host, for the main site to send to */
};

struct heading {
    enum record_kind kind;
    int32_t word; /* a selector, or the word of the call to blame */
    const void *target;
    size_t count;
};

enum packed {
    PACKED_SEEN = 8,
    PACKED_LINK = 16,
    PACKED_REAL = 24,
    PACKED_STRING = 32,
    PACKED_LONG_STRING = 40, /* which is numbered too */
    PACKED_ARRAY = 48,
    PACKED_TUPLE = 56,
    PACKED_HANDLE = 64,
    PACKED_TIMER = 72,
    PACKED_DATA = 80,
    PACKED_LINK_AND_CONTENT = 88,
    PACKED_STAND_IN = 96, /* an empty container, as the content of an array, handle or timer */
    PACKED_LONG_ARRAY = 104,
    PACKED_SHARED = 112,
    PACKED_LAST = PACKED_SHARED,
};

struct cargo {
    struct link *link;   /* or NULL */
    struct header *cell; /* a long array or a shared cell, or NULL */
    int descriptor;      /* or -1 */
    int child;           /* the process that the descriptor reports on, or 0 */
};

struct parcel {
    struct parcel *next;
    struct site *from, *to;
    value *words;
    size_t length, room;
    size_t complete; /* words of whole records */
    struct cargo *cargo;
    size_t cargo_count, cargo_room;
};

/* Frees a parcel whose cargo is accounted for, or keeps it for `keeper`, if that is not NULL. */
void parcel_free(struct parcel *parcel, struct site *keeper);

void parcels_append(struct parcels *parcels, struct parcel *parcel);

/* Adds a record for another site, and returns its size in words, with its cargo. */
size_t pack_record(struct machine *m, struct site *to, struct heading heading, const value *values);

/* The same for a RECORD_SEND, and quicker. Returns 0, and adds nothing, if a value is a cell. */
size_t pack_plain_send(struct site *from, const struct link *link, int32_t selector,
                       const value *values, size_t count);

/* Adds a record for the heading's target, a link. Its one value is a new ticket for the cell, which
 * it returns. */
struct ticket *pack_with_ticket(struct machine *m, struct heading heading, enum link_kind kind,
                                void *cell);

struct unpacker {
    struct machine *m;
    struct parcel *parcel;
    const value *next;
    size_t cargo;
    VECTOR(value) seen;
};

enum { HEADING_WORDS = 2 };

static inline struct heading heading_at(const value *words) {
    return (struct heading){(enum record_kind)(words[0] & UINT8_MAX), (int32_t)(words[0] >> 32),
                            cell_of(words[1]), (uint32_t)words[0] >> 8};
}

/* Whether none of the words is a cell, or a token. */
static inline bool words_are_plain(const value *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (value_is_cell(words[i]))
            return false;
    return true;
}

/* Most messages have a word or two, for which a loop would become a call of memmove. */
ALWAYS_INLINE void copy_few(value *to, const value *from, size_t count) {
    if (count > 2) {
        memcpy(to, from, count * sizeof(value));
    } else if (count) {
        to[0] = from[0];
        to[count - 1] = from[count - 1];
    }
}

/* Reads the next record, and puts its values in the machine's `arguments`. */
struct heading unpack_record(struct unpacker *u);

#endif
