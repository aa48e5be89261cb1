/* The bound of Held and Karp (1970, 1971), without an LP.
 *
 * A 1-tree is a spanning tree of all points but the last, and two edges at the last. Every tour is
 * one. Potentials add the same to the weight of every tour, twice their sum. So for any potentials,
 * the least weight of a 1-tree that has the fixed edges and no forbidden one, less twice their sum,
 * is a lower bound. The ascent looks for good potentials on a sparse graph and in floating point,
 * and proves nothing. The bound comes from one exact 1-tree over all pairs, in integers. */
#ifndef ETSP_HELD_KARP_H
#define ETSP_HELD_KARP_H

#include "bound/nearest.h"

typedef struct {
    const etsp_graph *graph;
    const int64_t *costs; /* of its edges, none of which is forbidden */
    int fixed;            /* so many of its first edges are; they form disjoint paths */
    int steps;
    double first, last; /* the length of a step, as a share of the distances around a point */
    double largest;     /* no potential may be larger in size */
} etsp_ascent;

/* Improves the potentials, which are in costs. Sets each edge's `usage` to the number of late
 * 1-trees that had it. */
etsp_status etsp_ascend(etsp_context *context, const etsp_ascent *task, double *potentials,
                        int64_t *usage);

typedef struct {
    bool exists;     /* if not, there is no tour, and the other fields are not set */
    int64_t bound;   /* shifted as the costs are */
    int *cycle;      /* if the 1-tree is a tour, the ends of its edges; else NULL */
    etsp_ints ends;  /* the graph's edges in their order, then the 1-tree's and other light ones */
    int64_t *excess; /* for each of those: its alpha-nearness (Helsgaun, 2000), which is by how much
                      * the least 1-tree that has it is heavier */
    /* On request, for a certificate: all points but the last in a row, and a height between each
     * two, such that no pair weighs less than a height between its ends. */
    int *row;
    int64_t *heights;
} etsp_one_tree;

/* The graph and `fixed` are as for the ascent. There must be at least 4 points. No shifted cost
 * or potential may pass 2^60 / points in size, forbidden pairs aside. The result is in scratch
 * memory. */
etsp_status etsp_least_one_tree(etsp_context *context, const etsp_weights *weights,
                                const etsp_graph *graph, int fixed, int nearest, bool with_row,
                                etsp_one_tree *result);

#endif
