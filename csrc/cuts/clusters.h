/* Subtour cuts from a spanning tree, with no LP.
 *
 * The clusters of single linkage, each priced at the gap around it, are the dual solution of the
 * least spanning tree (Edmonds, 1971). Under good potentials they are nearly that of the subtour
 * LP. */
#ifndef ETSP_CLUSTERS_H
#define ETSP_CLUSTERS_H

#include "support/arrays.h"
#include "support/graph.h"

/* The graph includes a least spanning tree under the weights. The records are in scratch memory.
 * `prices` has room for one for each point, and gets that of each cut's row. */
etsp_status etsp_cluster_cuts(etsp_context *context, const etsp_graph *graph, const double *weights,
                              etsp_ints *records, double *prices);

#endif
