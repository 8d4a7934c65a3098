/* Saves a state as strings of bytes, and restores it from them.
 *
 * Some differences between states don't affect what can happen next: which address a channel
 * has, the order of items that are in no queue, and garbage. The encoding leaves these out, so
 * such states nearly always get the same bytes. When they don't, the explorer merely does some
 * work twice. States that can behave differently never get the same bytes.
 *
 * Items that share a channel or an array are connected, and each connected component is saved by
 * itself. A channel that many processes use would join them all into one. So such a channel is
 * pinned: it gets a number that it keeps for good, like a global name, and connects nothing. A
 * process that a step does not touch then keeps its bytes, and identical processes have the same
 * ones. Here a lock is pinned, and two of the three components are equal:
 *
 *     [ server at lock ]    [ lock!take[r], wait at r ]    [ lock!take[s], wait at s ]
 *
 * A state is a graph of heap cells. To encode it, it is first copied into flat lists:
 *
 *     record   an item of the state, the contents of one node, or the home of a channel that is not
 *              the main site's. A frame's last token may be its site
 *     token    one value in a record: a plain value, a pinned channel, the number of a text or a
 *              value that is kept for all states (canon.h), or a reference to a node
 *     node     any other channel or value, a tuple or an array: something that several records can
 *              refer to
 *
 * The records are then ordered and the nodes numbered, without looking at any address. A
 * component's bytes are these numbers:
 *
 *     whether it is a whole state, node count, shapes..., record count, records...
 *     record: kind, detail, token count, tokens... */
#ifndef VERIFY_EXPLORE_CODEC_H
#define VERIFY_EXPLORE_CODEC_H

#include "verify/explore/canon.h"
#include "verify/explore/faults.h"

/* A record's kind is an item_kind, or one of these. */
enum { RECORD_DATA = ITEM_TIMER + 1, RECORD_HOME };

/* A node's shape is one of these, and above it the count of its items, or a channel's mark. */
enum {
    SHAPE_CHANNEL,
    SHAPE_INTERNAL,
    SHAPE_TUPLE,
    SHAPE_ARRAY,
    SHAPE_DATA,
    SHAPE_TIMER,
    SHAPE_THAWED,
    SHAPE_BITS = 3
};

enum token_kind {
    TOKEN_NODE,
    TOKEN_PLAIN,
    TOKEN_KEPT,
    TOKEN_REAL,
    TOKEN_SERVICE,
    TOKEN_PINNED,
    TOKEN_KIND_BITS = 3
};

struct token {
    enum token_kind kind;
    uint64_t number;
};

/* In the `detail` of a message, above its selector. */
#define DETAIL_ECHO (UINT64_C(1) << 32)

/* The state's items are the first records, in their own order. */
struct record {
    uint32_t kind;
    uint32_t rank;         /* in its ordered queue */
    uint64_t detail;       /* a frame's place and size, a message's selector, or a constructor */
    uint32_t first, count; /* its tokens; unless it is a ready frame, the first is where it is */
    uint64_t hash;
    bool live;       /* it is not garbage */
    bool listed;     /* in the codec's `order` */
    bool forgivable; /* it awaits a reply in a site that may yet end, so is no fault yet */
};

struct node {
    value cell;
    uint32_t messages, objects;
    uint32_t own;         /* its first record plus one; codec.next leads on from there */
    uint32_t uses, count; /* its part of codec.uses */
    uint32_t number;      /* in its component, plus one */
    uint64_t colour;
    bool live, internal;
};

/* A place where a record refers to a node. `key` is a hash that depends on no address. */
struct use {
    uint64_t key;
    uint32_t record;
};

/* One component of the state: where its share of each of the codec's lists ends. */
struct part {
    uint32_t order, numbered, items;
    size_t bytes;
};

enum division {
    ENCODE_WHOLE, /* as one component */
    ENCODE_SPLIT,
    ENCODE_PINNING, /* split, after choosing channels to pin */
};

struct codec {
    struct state *state;
    struct faults *faults;
    struct canon canon;
    VECTOR(struct token) tokens;
    VECTOR(struct record) records;
    VECTOR(struct node) nodes;
    VECTOR(uint32_t) next; /* by record: another of the same node, plus one */
    VECTOR(struct use) uses, starts;
    struct table data; /* from the address of a cell that is no channel to its node, plus one */
    struct table selectors; /* from a label's slot to the selector that stands for it, plus one */

    VECTOR(struct part) parts;
    VECTOR(uint32_t) order;    /* records */
    VECTOR(uint32_t) numbered; /* nodes */
    VECTOR(uint32_t) items;    /* of the state, in the order that decoding gives them */
    struct buffer bytes;

    VECTOR(value) cells; /* of the component being decoded, by node */
};

/* Fills in `parts` and their lists. Returns the faults of the objects that have become garbage. */
uint32_t codec_encode(struct codec *c, enum division division);

/* Only finds those faults. */
uint32_t codec_garbage_faults(struct codec *c);

/* Empties the state. Nothing on the heap is in use then, so this is where it is collected. */
void codec_clear(struct codec *c);

/* Adds a component's items to the state. */
void codec_decode(struct codec *c, const char *in);

/* Makes ordinary channels of the pinned ones, once all the components of a state have been decoded.
 */
void codec_unpin(struct codec *c);

static inline bool component_is_whole(const char *bytes) {
    return bytes[0];
}

#endif
