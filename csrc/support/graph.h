/* An undirected graph with numbered edges. */
#ifndef ETSP_GRAPH_H
#define ETSP_GRAPH_H

#include "support/context.h"

typedef struct {
    int to, edge;
} etsp_arc;

typedef struct {
    int points, edges;
    const int *ends; /* two for each edge; borrowed */
    int *start;      /* the arcs of point p are arcs[start[p]] up to arcs[start[p + 1]] */
    etsp_arc *arcs;  /* in the order of the edges */
} etsp_graph;

/* For use inside a guard. Fails as ETSP_INVALID on a loop or an end that is no point. */
void etsp_graph_build(etsp_heap *heap, etsp_graph *graph, int points, int edges, const int *ends);
etsp_status etsp_graph_create(etsp_heap *heap, etsp_graph *graph, int points, int edges,
                              const int *ends);

/* For use inside a guard. The place of each point in a depth-first order, in scratch memory. */
int *etsp_number_depth_first(etsp_context *context, const etsp_graph *graph);

#define ETSP_EACH_ARC(arc, graph, point)                                          \
    for (const etsp_arc *arc = (graph)->arcs + (graph)->start[point],             \
                        *arc##_end = (graph)->arcs + (graph)->start[(point) + 1]; \
         arc < arc##_end; arc++)

static inline int etsp_degree(const etsp_graph *graph, int point) {
    return graph->start[point + 1] - graph->start[point];
}

#endif
