#include "separators/smoothing.h"

#include <math.h>

enum { MOST_STEPS = 5000 };
/* Times the present frequency. All that is finer fades at the same rate. */
#define DAMPED_FROM 1.5

/* To a weighted mean of 0 and a weighted norm of 1. */
static void normalise(int n, const double *totals, double *positions, double *velocities) {
    double all = 0, sum = 0, squares = 0;
    for (int p = 0; p < n; p++) {
        all += totals[p];
        sum += totals[p] * positions[p];
    }
    for (int p = 0; p < n; p++) {
        positions[p] -= sum / all;
        squares += totals[p] * positions[p] * positions[p];
    }
    double scale = squares > 0 ? 1 / sqrt(squares) : 0;
    for (int p = 0; p < n; p++) {
        positions[p] *= scale;
        velocities[p] *= scale;
    }
}

static void smooth(etsp_context *context, const etsp_graph *graph, const double *weights,
                   double fading, double *positions) {
    int n = graph->points;
    double *totals = ETSP_SCRATCH(context, double, 3 * (size_t)n);
    double *velocities = totals + n, *pulls = velocities + n;
    for (int p = 0; p < n; p++) {
        ETSP_EACH_ARC(arc, graph, p) totals[p] += weights[arc->edge];
        if (!(totals[p] > 0)) totals[p] = 1;
    }
    for (int step = 0; step < MOST_STEPS && fading > 0; step++) {
        normalise(n, totals, positions, velocities);
        double roughness = 0;
        for (int p = 0; p < n; p++) {
            double pull = 0;
            ETSP_EACH_ARC(arc, graph, p)
                pull += weights[arc->edge] * (positions[arc->to] - positions[p]);
            roughness -= positions[p] * pull;
            pulls[p] = pull / totals[p];
        }
        double rate = ETSP_MIN(DAMPED_FROM * sqrt(ETSP_MAX(roughness, 0)), 0.5);
        for (int p = 0; p < n; p++)
            positions[p] += velocities[p] = (1 - rate) * (1 - rate) * velocities[p] + pulls[p];
        fading -= rate;
        etsp_tick(context, 2 * (int64_t)graph->edges + 12 * (int64_t)n);
    }
}

etsp_status etsp_smooth(etsp_context *context, const etsp_graph *graph, const double *weights,
                        double fading, double *positions) {
    ETSP_GUARD(context, smooth(context, graph, weights, fading, positions));
}
