#include "support/arrays.h"
#include "tours/tours.h"

/* Appends the path that starts at `point`; returns its other end. */
static int walk(const int *links, int point, int *tour, int *size) {
    for (int previous = -1;;) {
        tour[(*size)++] = point;
        int next = links[2 * point] == previous ? links[2 * point + 1] : links[2 * point];
        if (next < 0) return point;
        previous = point;
        point = next;
    }
}

static void greedy(etsp_context *context, const etsp_costs *costs, const etsp_graph *graph,
                   bool carefully, int *tour) {
    int n = graph->points;
    int *links = ETSP_SCRATCH(context, int, 2 * n), *degree = ETSP_SCRATCH(context, int, n);
    int *piece = etsp_identity(context, n);
    for (int i = 0; i < 2 * n; i++) links[i] = -1;
    for (int e = 0; e < graph->edges; e++) {
        int p = graph->ends[2 * e], q = graph->ends[2 * e + 1];
        if (degree[p] == 2 || degree[q] == 2) continue;
        int a = etsp_find(piece, p), b = etsp_find(piece, q);
        if (a == b) continue;
        piece[a] = b;
        links[2 * p + degree[p]++] = q;
        links[2 * q + degree[q]++] = p;
    }
    int *loose = ETSP_SCRATCH(context, int, n), *place = ETSP_SCRATCH(context, int, n), count = 0;
    for (int p = 0; p < n; p++)
        if (degree[p] < 2) loose[place[p] = count++] = p;
    for (int size = 0, from = loose[0]; count > 0;) {
        int ends[2] = {from, walk(links, from, tour, &size)};
        for (int i = 0; i < 1 + (ends[0] != ends[1]); i++) {
            int moved = loose[--count];
            loose[place[moved] = place[ends[i]]] = moved;
        }
        from = loose[0];
        if (!carefully || etsp_should_stop(context, 4 * count * (int64_t)costs->dimension))
            continue;
        int64_t best = INT64_MAX;
        for (int i = 0; i < count; i++) {
            int64_t cost = etsp_cost(costs, ends[1], loose[i]);
            if (cost < best) best = cost, from = loose[i];
        }
    }
}

etsp_status etsp_greedy_tour(etsp_context *context, const etsp_costs *costs,
                             const etsp_graph *graph, bool carefully, int *tour) {
    ETSP_GUARD(context, greedy(context, costs, graph, carefully, tour));
}
