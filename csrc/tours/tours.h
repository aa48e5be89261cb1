/* Good tours without proof. A tour is an array that lists every point once. */
#ifndef ETSP_TOURS_H
#define ETSP_TOURS_H

#include "instance/costs.h"
#include "support/graph.h"

/* Takes the graph's edges in order where they fit, then links the pieces by nearest ends, or if
 * not `carefully`, in any order.
 * A stop request makes the result worse, never incomplete. */
etsp_status etsp_greedy_tour(etsp_context *context, const etsp_costs *costs,
                             const etsp_graph *graph, bool carefully, int *tour);

/* Chained Lin-Kernighan search, which adds only edges among the first `breadth` of each point in
 * the graph. Never lengthens the tour, and ends early at a length of `goal` or less, or on a stop
 * request. */
etsp_status etsp_improve_tour(etsp_context *context, const etsp_costs *costs,
                              const etsp_graph *graph, int breadth, int64_t kicks, int64_t goal,
                              int *tour);

#endif
