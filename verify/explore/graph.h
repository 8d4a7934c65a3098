/* The states that the search has found, and the edges between them.
 *
 * A stored state is a multiset of components (codec.h), so identical processes are only a count.
 * It is kept as a few bytes, and is found again through a hash table. States are numbered as
 * they are found and expanded in that order, so the edges of one state are consecutive, and the
 * list of states is also the queue of the breadth-first search:
 *
 *     states        0     1     2  |  3   4          those before the bar are expanded
 *     first_edge    0     2     3  |  5
 *     targets       1  2  3     3  4                 by edge
 *     labels        t1 t2 t2    t1 t3                the transition of each edge (transitions.h) */
#ifndef VERIFY_EXPLORE_GRAPH_H
#define VERIFY_EXPLORE_GRAPH_H

#include "support/components.h"
#include "verify/explore/transitions.h"

/* A component, and how many times a state has it. */
struct element {
    uint32_t component, count;
};

/* A stored state, unpacked. Once a run has ended it has only a status and faults. */
struct state_vector {
    int status;
    uint32_t faults; /* that are certain already */
    uint32_t input;
    VECTOR(struct element) elements; /* by rising component */
};

/* The target of an edge, whose bytes are in `pending` until it has been looked up. */
struct proposal {
    uint32_t hash, transition;
    uint32_t length; /* 0 if the edge leads back to its own state */
};

typedef VECTOR(uint32_t) edge_path;

struct graph {
    struct buffer bytes;
    VECTOR(size_t) starts;       /* by state, and one more: in `bytes` */
    VECTOR(uint32_t) way_in;     /* by state: the edge that found it, and so ends a shortest path */
    VECTOR(uint32_t) first_edge; /* by state that has been expanded, and one more */
    VECTOR(uint32_t) targets, labels; /* by edge: a state, and a transition */
    uint64_t *slots;                  /* a hash table: half of a hash, then a state plus one */
    size_t slot_count;
    const struct system *system;
    struct buffer pending;
    VECTOR(struct proposal) proposals;
};

void graph_init(struct graph *g, const struct system *system, uint32_t component);

/* Empties the graph, and makes this state its first. */
void graph_restart(struct graph *g, const struct state_vector *start);

static inline uint32_t graph_states(const struct graph *g) {
    return (uint32_t)g->way_in.count;
}

static inline uint32_t graph_expanded(const struct graph *g) {
    return (uint32_t)g->first_edge.count - 1;
}

size_t graph_bytes(const struct graph *g);

void graph_unpack(const struct graph *g, uint32_t state, struct state_vector *vector);

/* Unpacks only the status and the faults. */
struct state_vector graph_summary(const struct graph *g, uint32_t state);

/* Proposes an edge from the next state to expand. The first function's leads to what the
 * transition makes of that state, which is `from`; the second's to a given state; and the third's
 * to the end of a run. */
void graph_propose(struct graph *g, const struct state_vector *from, const struct cache *c,
                   uint32_t transition, uint32_t faults);
void graph_propose_state(struct graph *g, uint32_t transition, const struct state_vector *to);
void graph_propose_end(struct graph *g, uint32_t transition, int status, uint32_t faults);

/* Expands that state: adds the proposed edges, and those of their targets that are new. */
void graph_accept(struct graph *g);

/* Adds to the path the edges of a shortest way from the start to the state. */
void graph_add_way_in(const struct graph *g, uint32_t state, edge_path *path);

/* A state that has not been expanded has no edges. It lasts until the graph changes. */
struct digraph graph_digraph(struct graph *g);

#endif
