/* The nearest points in weights, which add the potentials of its ends to an edge's cost.
 *
 * The search is exact. It goes through a k-d tree whose nodes know their least potential, or, for a
 * matrix or many dimensions, through blocks of rows. The last point is left out of it. */
#ifndef ETSP_NEAREST_H
#define ETSP_NEAREST_H

#include "instance/kd_tree.h"

typedef struct {
    const etsp_costs *costs;
    const double *positions; /* as for etsp_neighbour_edges */
    int dimension;
    int shift; /* costs are shifted left by this */
    const int64_t *potentials;
} etsp_weights;

static inline int64_t etsp_weigh(const etsp_weights *weights, int64_t cost, int p, int q) {
    return cost * ((int64_t)1 << weights->shift) + weights->potentials[p] + weights->potentials[q];
}

typedef struct {
    etsp_context *context;
    const etsp_weights *weights;
    int n, wanted;
    const int *group;  /* only points of another group count, and no forbidden pair does */
    etsp_keyed *lists; /* `wanted` for each point, by weight, of which `found` are filled */
    int *found;
    int64_t *radius; /* every point that counts and is not listed weighs at least this */
    etsp_kd_tree tree;
    int64_t *least; /* for each node: its least potential; NULL without a tree */
    int *sole;      /* and the group of all its points, or -1 */
    int64_t *rows;
} etsp_nearest;

void etsp_nearest_init(etsp_nearest *nearest, etsp_context *context, const etsp_weights *weights,
                       int wanted, const int *group);

/* Makes the lists of these points anew. Unless `reach` is NULL, it has for each group a weight from
 * which on nothing is wanted, and is lowered to the least weight that is found. */
void etsp_find_nearest(etsp_nearest *nearest, const int *points, int count, int64_t *reach);

#endif
