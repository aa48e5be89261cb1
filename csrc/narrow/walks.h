/* The lightest closed walk through all points of a graph, by tables over a hierarchy (Ratliff and
 * Rosenthal, 1983; Cambazard and Catusse, 2018).
 *
 * Edges make a closed walk if they are connected and every degree is even. So all that matters of a
 * choice within a node is which boundary points are odd, and which are connected. */
#ifndef ETSP_WALKS_H
#define ETSP_WALKS_H

#include "support/graph.h"

typedef struct {
    const etsp_graph *graph;
    const int64_t *weights; /* none is negative, and their sum is below 2^61 */
    const int *children;    /* as for the tables */
    int64_t most_work;
    bool prunes; /* if not, it keeps every state, as a checker does */
} etsp_walk_task;

typedef struct {
    bool
        found; /* if not, there is no walk, or the hierarchy is too wide, or the work has run out */
    int64_t weight, states, removed_by_reduce;
    int largest_table, widest_boundary;
} etsp_walk_result;

/* Sets how often the walk uses each edge. */
etsp_status etsp_find_walk(etsp_context *context, const etsp_walk_task *task, int8_t *uses,
                           etsp_walk_result *result);

#endif
