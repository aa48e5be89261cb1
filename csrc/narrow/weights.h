/* Costs under which the triangle inequality can hold, and which order the tours as the costs do.
 *
 * A pair *weighs* its cost plus `extra` and the potentials of its ends. A fixed pair weighs
 * `fixed_weight` instead. So every tour weighs its cost plus one and the same number.
 */
#ifndef ETSP_WEIGHTS_H
#define ETSP_WEIGHTS_H

#include "instance/costs.h"
#include "support/arrays.h"

/* The weight of a pair that no tour has. It can be added to any other. */
#define ETSP_NO_PAIR (INT64_MAX / 2)

typedef struct {
    const etsp_costs *costs;
    const etsp_graph *fixed;
    int64_t extra, fixed_weight;
    const int64_t *potentials;
} etsp_weighing;

/* As if the pair were free. */
static inline int64_t etsp_weigh(const etsp_weighing *weights, int p, int q) {
    if (etsp_is_forbidden(weights->costs, p, q)) return ETSP_NO_PAIR;
    int64_t potentials = weights->potentials[p] + weights->potentials[q];
    return etsp_cost(weights->costs, p, q) + weights->extra + potentials;
}

/* For use inside a guard. No tour has a forbidden pair, nor a third one at a point with two fixed.
 * Returns false if a weight is negative. */
bool etsp_weigh_row(etsp_context *context, const etsp_weighing *weights, int point, int64_t *row);

/* The least weight of a way from the source to each of the first `count` points, on free pairs of
 * those (Dijkstra, 1959). It is ETSP_NO_PAIR where there is none, and everywhere if a weight is
 * negative. */
etsp_status etsp_shortest_ways(etsp_context *context, const etsp_weighing *weights, int count,
                               int source, int64_t *distances);

#endif
