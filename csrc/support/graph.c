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

int *etsp_number_depth_first(etsp_context *context, const etsp_graph *graph) {
    int n = graph->points, count = 0, *place = ETSP_SCRATCH(context, int, n);
    int *path = ETSP_SCRATCH(context, int, n), *tried = ETSP_SCRATCH(context, int, n);
    for (int p = 0; p < n; p++) place[p] = -1;
    for (int root = 0; root < n; root++) {
        if (place[root] >= 0) continue;
        place[path[0] = root] = count++;
        for (int depth = 0; depth >= 0;) {
            int p = path[depth];
            if (tried[p] == etsp_degree(graph, p)) {
                depth--;
                continue;
            }
            int next = graph->arcs[graph->start[p] + tried[p]++].to;
            if (place[next] < 0) place[path[++depth] = next] = count++;
        }
    }
    etsp_free_from(&context->scratch, path);
    etsp_tick(context, 10 * (int64_t)graph->edges);
    return place;
}
