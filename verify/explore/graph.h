/* The states that have been found, and the edges between them.
 *
 * A state is a mixture of molecules, kept as bytes. States are numbered as they are found and
 * expanded in that order, so the edges of one state are consecutive. */
#ifndef VERIFY_EXPLORE_GRAPH_H
#define VERIFY_EXPLORE_GRAPH_H

#include "support/components.h"
#include "verify/explore/reaction.h"

struct portion {
    uint32_t molecule, count;
};

/* A state, unpacked. Once a run has ended it has only a status and faults. */
struct mixture {
    int status;
    uint32_t faults; /* that are certain already */
    uint32_t input;
    VECTOR(struct portion) portions; /* by rising molecule */
};

/* A state that has been put forward, in `pending`. */
struct proposal {
    uint64_t hash;
    uint32_t length, reaction;
};

typedef VECTOR(uint32_t) edge_path;

struct graph {
    struct buffer bytes;
    VECTOR(size_t) starts;       /* by state, and one more: in `bytes` */
    VECTOR(uint32_t) way_in;     /* by state: the edge that found it, and so ends a shortest path */
    VECTOR(uint32_t) first_edge; /* by state that has been expanded, and one more */
    VECTOR(uint32_t) targets, reasons; /* by edge: a state, and a reaction */
    uint64_t *slots;                   /* a hash table: half of a hash, then a state plus one */
    size_t slot_count;
    struct buffer pending;
    VECTOR(struct proposal) proposals;
};

void graph_init(struct graph *g, uint32_t molecule);

static inline uint32_t graph_states(const struct graph *g) {
    return (uint32_t)g->way_in.count;
}

static inline uint32_t graph_expanded(const struct graph *g) {
    return (uint32_t)g->first_edge.count - 1;
}

size_t graph_bytes(const struct graph *g);

void graph_unpack(const struct graph *g, uint32_t state, struct mixture *mixture);

/* Only the status and the faults. */
struct mixture graph_summary(const struct graph *g, uint32_t state);

/* Puts forward an edge from the next state to expand, whose molecules are these. The first leads to
 * what the reaction makes of them, and the second to the end of a run. */
void graph_propose(struct graph *g, const struct mixture *from, const struct chemistry *c,
                   uint32_t reaction, uint32_t faults);
void graph_propose_end(struct graph *g, uint32_t reaction, int status, uint32_t faults);

/* Expands that state, with the edges that have been put forward. */
void graph_accept(struct graph *g);

/* Adds a shortest path to the state. */
void graph_add_way_in(const struct graph *g, uint32_t state, edge_path *path);

/* A state that has not been expanded has no edges. It lasts until the graph changes. */
struct digraph graph_digraph(struct graph *g);

#endif
