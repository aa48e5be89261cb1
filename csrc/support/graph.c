#include "support/graph.h"

void etsp_graph_build(etsp_heap *heap, etsp_graph *graph, int points, int edges, const int *ends) {
    int *start = ETSP_NEW(heap, int, points + 2);
    etsp_arc *arcs = etsp_resize(heap, NULL, 2 * (size_t)edges, sizeof *arcs);
    for (int i = 0; i < 2 * edges; i++) {
        if (ends[i] < 0 || ends[i] >= points || ends[i] == ends[i ^ 1])
            etsp_fail(heap->context, ETSP_INVALID);
        start[ends[i] + 2]++;
    }
    for (int p = 0; p < points; p++) start[p + 2] += start[p + 1];
    for (int i = 0; i < 2 * edges; i++) arcs[start[ends[i] + 1]++] = (etsp_arc){ends[i ^ 1], i / 2};
    *graph = (etsp_graph){points, edges, ends, start, arcs};
    heap->context->work += 8 * (int64_t)edges;
}

etsp_status etsp_graph_create(etsp_heap *heap, etsp_graph *graph, int points, int edges,
                              const int *ends) {
    ETSP_GUARD(heap->context, etsp_graph_build(heap, graph, points, edges, ends));
}
