/* Writing the records that a peer sends, and reading those that come, of which nothing is trusted.
 *
 * A value says by itself what it is. Its type is only needed to check, later, what comes for the
 * channels in it. As in a parcel, arrays and data are numbered as they are met, and filled in
 * afterwards, so sharing and cycles survive. */
#ifndef MACHINE_CLUSTER_RECORDS_H
#define MACHINE_CLUSTER_RECORDS_H

#include "machine/cluster/peer.h"

/* A record is added to the peer's `out` between these two. */
void encode_begin(struct peer *peer, enum wire_record kind);
void encode_end(struct peer *peer);

void encode_number(struct peer *peer, uint64_t number);
void encode_bytes(struct peer *peer, struct piece bytes);

/* Adds a count and the values. If `types` is NULL, none is known. */
void encode_values(struct peer *peer, const value *values, const uint32_t *types, size_t count);

/* A whole record of two numbers. */
void encode_pair(struct peer *peer, enum wire_record kind, uint64_t first, uint64_t second);

/* Once it is `malformed`, it gives only zeros and empty pieces. */
struct reader {
    const char *next, *end;
    bool malformed;
};

uint64_t decode_number(struct reader *r);
size_t decode_count(struct reader *r); /* of things that each take at least a byte */
struct piece decode_bytes(struct reader *r);

#define MISTYPED "its values do not have the types that its channel takes"

/* The values with which a record ends. */
struct wanted {
    size_t count;
    const uint32_t *types; /* NULL if none is known */
    bool are_passed_on;    /* they are checked, but then made as if no type were known */
};

/* Checks the values and makes them; they must all be packed for another site before the next
 * collection. Or else it returns why not, and has done as decode_refuse does. */
const char *decode_values(struct peer *peer, struct reader r, struct wanted wanted, value *values);

/* For values that are dropped: gives their channels back, as far as it can read them. */
void decode_refuse(struct peer *peer, struct reader r, size_t count);

/* A cell for one of the other program's channels or tickets. */
struct remote *remote_new(struct peer *peer, uint32_t number, uint32_t type);

#endif
