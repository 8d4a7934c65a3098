/* Saves a soup as strings of bytes, called molecules, and restores it from them.
 *
 * Some differences between soups don't affect what can happen next: which address a channel has,
 * the order of items that are in no queue, and garbage. The encoding leaves these out, so such
 * soups nearly always get the same bytes. When they don't, the explorer merely does some work
 * twice. Soups that can behave differently never get the same bytes.
 *
 * A channel that many processes use would join them all into one molecule. So such a channel is
 * pinned: it gets a number that it keeps for good. A molecule is then a group of items that share
 * nothing but pinned channels with any others. A process that a step does not touch keeps its
 * bytes, and identical processes have the same ones.
 *
 * A soup is a graph of heap cells. To encode it, it is first copied into flat lists:
 *
 *   record   an item of the soup, the contents of one tuple or array, or the home of a channel
 *            that is not the main site's. A frame's last token may be its site
 *   token    one value in a record: a plain value, a pinned channel, or a reference to a node
 *   node     any other channel, a tuple or an array: something that several records can refer to
 *
 * canonical.c then orders the records and numbers the nodes without looking at any address. The
 * bytes are these numbers:
 *
 *   whether it is a whole soup, node count, shapes..., record count, records...
 *   record: kind, detail, token count, tokens...
 */
#ifndef VERIFY_EXPLORE_CODEC_H
#define VERIFY_EXPLORE_CODEC_H

#include "verify/explore/faults.h"

/* A record's kind is an item_kind, or one of these. */
enum { RECORD_DATA = ITEM_TIMER + 1, RECORD_HOME };

/* A node's shape is one of these, and above it the count of its items. */
enum { SHAPE_CHANNEL, SHAPE_INTERNAL, SHAPE_TUPLE, SHAPE_ARRAY, SHAPE_BITS = 2 };

enum token_kind {
    TOKEN_NODE,
    TOKEN_PLAIN,
    TOKEN_STRING,
    TOKEN_REAL,
    TOKEN_SERVICE,
    TOKEN_PINNED,
    TOKEN_KIND_BITS = 3
};

struct token {
    enum token_kind kind;
    uint64_t number;
};

/* The soup's items are the first records, in their own order. */
struct record {
    uint32_t kind;
    uint32_t rank;         /* in its ordered queue */
    uint64_t detail;       /* a frame's place in the code and its size, or a message's site */
    uint32_t first, count; /* its tokens; unless it is a ready frame, the first is where it is */
    uint64_t hash;
    bool live, listed;
    bool forgivable; /* it is no fault yet, even if it is garbage */
};

struct node {
    value cell;
    uint32_t messages, objects;
    uint32_t own;         /* its first record plus one; codec.next leads on from there */
    uint32_t uses, count; /* its part of codec.uses */
    uint32_t number;      /* in its molecule, plus one */
    uint64_t colour;
    bool live, internal;
};

/* A place where a record refers to a node. `key` is a hash that depends on no address. */
struct use {
    uint64_t key;
    uint32_t record;
};

/* One molecule of the soup: where its share of each of the codec's lists ends. */
struct part {
    uint32_t order, numbered, items;
    size_t bytes;
};

enum division {
    ENCODE_WHOLE, /* as one molecule */
    ENCODE_SPLIT,
    ENCODE_PINNING, /* split, after choosing channels to pin */
};

struct codec {
    struct soup *soup;
    struct faults *faults;
    struct catalogue strings;
    VECTOR(struct token) tokens;
    VECTOR(struct record) records;
    VECTOR(struct node) nodes;
    VECTOR(uint32_t) next; /* by record: another of the same node, plus one */
    VECTOR(struct use) uses, starts;
    struct table data;  /* from the address of a tuple or array to its node, plus one */
    struct table sites; /* from a slot to the one site that stands for all messages with it */

    VECTOR(struct part) parts;
    VECTOR(uint32_t) order;    /* records */
    VECTOR(uint32_t) numbered; /* nodes */
    VECTOR(uint32_t) items;    /* of the soup, in the order that decoding gives them */
    struct buffer bytes;

    VECTOR(value) cells;  /* of the molecule being decoded, by node */
    VECTOR(value) pinned; /* by pin: its channel in this soup, or 0 */
};

/* Fills in `parts` and their lists. Returns the faults of the objects that have become garbage. */
uint32_t codec_encode(struct codec *c, enum division division);

/* Only finds those faults. */
uint32_t codec_census(struct codec *c);

/* Empties the soup. Nothing on the heap is in use then, so this is where it is collected. */
void codec_clear(struct codec *c);

/* Adds a molecule's items to the soup. */
void codec_decode(struct codec *c, const char *in);

/* Makes ordinary channels of the pinned ones, for a soup that holds every molecule of a state. */
void codec_unpin(struct codec *c);

static inline bool molecule_is_whole(const char *bytes) {
    return bytes[0];
}

/* From flatten.c: makes the records, and marks those that are not garbage. */
void codec_flatten(struct codec *c);

/* From canonical.c. The first makes colours tell more nodes apart. The second fills in `order` and
 * `numbered`, with a part for each group of records that are connected. */
void codec_refine(struct codec *c);
void codec_order(struct codec *c, bool whole);
void uses_sort(struct use *uses, size_t count);

/* From pins.c. It spoils the flat lists. */
void codec_pin(struct codec *c);

#endif
