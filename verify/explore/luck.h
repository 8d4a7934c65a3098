/* --fair-luck: a draw that comes up in one state for ever takes each of its ways.
 *
 * The edges that leave a node for one step differ in the forks that they have taken (state.h). A
 * fork is either luck's or the scheduler's. A run can stay in an SCC with a probability above 0
 * only by steps that stay there whatever luck does. What remains when all other edges are gone is
 * known as the maximal end components. */
#ifndef VERIFY_EXPLORE_LUCK_H
#define VERIFY_EXPLORE_LUCK_H

#include "verify/explore/explorer.h"

/* A graph whose edges follow those between states, and in the same order. */
struct luck_graph {
    struct explorer *e;
    uint32_t count;            /* of nodes */
    uint32_t *first, *targets; /* as in a digraph */
    uint32_t *steps;           /* by edge: the edge between states */
};

/* Leaves only the edges by which a run can go on for ever. Returns false if it has had to give up.
 */
bool luck_prune(struct luck_graph g);

/* Lengthens a loop through the pruned graph, from that node, until it takes every way of each draw
 * that it makes. */
void luck_complete_loop(struct luck_graph g, uint32_t start, edge_path *loop);

#endif
