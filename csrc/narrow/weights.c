#include "narrow/weights.h"

static bool weigh_plainly(etsp_context *context, const etsp_weighing *w, int point, int64_t *row) {
    int n = w->costs->points;
    int64_t forbidden = w->costs->forbidden ? w->costs->forbidden : INT64_MAX;
    int64_t own = w->extra + w->potentials[point], signs = 0;
    etsp_cost_row(context, w->costs, point, n, row);
    row[point] = forbidden;
    ETSP_EACH_ARC(arc, w->fixed, point) row[arc->to] = forbidden;
    for (int q = 0; q < n; q++) {
        row[q] = row[q] >= forbidden ? ETSP_NO_PAIR : row[q] + own + w->potentials[q];
        signs |= row[q];
    }
    etsp_tick(context, 50 + n * etsp_row_work(w->costs));
    return signs >= 0;
}

bool etsp_weigh_row(etsp_context *context, const etsp_weighing *w, int point, int64_t *row) {
    const etsp_graph *fixed = w->fixed;
    bool fits = weigh_plainly(context, w, point, row) && w->fixed_weight >= 0;
    for (int k = 0; k < 2 * fixed->edges; k++)
        if (etsp_degree(fixed, fixed->ends[k]) > 1) row[fixed->ends[k]] = ETSP_NO_PAIR;
    for (int q = 0; q < fixed->points && etsp_degree(fixed, point) > 1; q++) row[q] = ETSP_NO_PAIR;
    ETSP_EACH_ARC(arc, fixed, point) row[arc->to] = w->fixed_weight;
    return fits;
}

static void find_ways(etsp_context *context, const etsp_weighing *w, int count, int source,
                      int64_t *distances) {
    if (source < 0 || source >= count || count > w->costs->points) etsp_fail(context, ETSP_INVALID);
    int64_t *row = ETSP_SCRATCH(context, int64_t, w->costs->points);
    bool *settled = ETSP_SCRATCH(context, bool, count);
    for (int p = 0; p < count; p++) distances[p] = p == source ? 0 : ETSP_NO_PAIR;
    for (int point = source, next; point >= 0; point = next) {
        settled[point] = true;
        if (!weigh_plainly(context, w, point, row)) {
            for (int p = 0; p < count; p++) distances[p] = ETSP_NO_PAIR;
            return;
        }
        int64_t least = ETSP_NO_PAIR;
        next = -1;
        for (int q = 0; q < count; q++) {
            distances[q] = ETSP_MIN(distances[q], distances[point] + row[q]);
            if (!settled[q] && distances[q] < least) least = distances[next = q];
        }
    }
}

etsp_status etsp_shortest_ways(etsp_context *context, const etsp_weighing *weights, int count,
                               int source, int64_t *distances) {
    ETSP_GUARD(context, find_ways(context, weights, count, source, distances));
}
