/* Nearly least 1-trees of a sparse graph, one after another, for the ascent. */
#ifndef ETSP_SPARSE_TREE_H
#define ETSP_SPARSE_TREE_H

#include "bound/held_karp.h"

/* An edge between two groups. The key's high bits sort as its weight, and the low ones number it.
 */
typedef struct {
    uint64_t key;
    int ends[2];
} etsp_bridge;

typedef struct {
    int *edges, size; /* of the last 1-tree, which is only a forest if the graph is not connected */
    etsp_context *context;
    const etsp_ascent *task;
    uint64_t numbers; /* the mask of a key's low bits */
    etsp_bridge *bridges;
    uint64_t *lightest;
    int *target, *label;
} etsp_sparse_tree;

void etsp_sparse_tree_init(etsp_sparse_tree *tree, etsp_context *context, const etsp_ascent *task);
void etsp_span_sparsely(etsp_sparse_tree *tree, const double *potentials);

#endif
