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

typedef struct {
    int breadth; /* only edges among the first so many of each point in the graph are added */
    int64_t kicks;
    int64_t goal;   /* a length at which to end early */
    int block_size; /* of the two-level list, for tests; 0 chooses by the size */
} etsp_kicking;

/* Chained Lin-Kernighan search. Never lengthens the tour, and ends early on a stop request. */
etsp_status etsp_improve_tour(etsp_context *context, const etsp_costs *costs,
                              const etsp_graph *graph, const etsp_kicking *task, int *tour);

typedef struct {
    int breadth;  /* as for kicking */
    int fixed;    /* so many of the graph's first edges are */
    int64_t work; /* after this much it begins no further tour */
    int64_t goal; /* a length at which to end early */
} etsp_blending;

/* Crosses `tour` with greedy tours on the graph's edges, which come best first. Never lengthens
 * it, and ends early on a stop request. */
etsp_status etsp_blend_tours(etsp_context *context, const etsp_costs *costs,
                             const etsp_graph *graph, const etsp_blending *task, int *tour);

typedef struct {
    int size;       /* tours in the population, at least 2 */
    int breadth;    /* as for kicking */
    int fixed;      /* so many of the graph's first edges are, and every founder starts with them */
    int noise;      /* the most places by which a founder moves an edge down the ranks */
    double seconds; /* it converges sooner than it otherwise would in order to end by then */
} etsp_evolution;

/* Breeds a new population on the graph's edges, which come best first, and at last crosses its
 * best with `tour`. Never lengthens that, and ends early on a stop request. */
etsp_status etsp_evolve_tour(etsp_context *context, const etsp_costs *costs,
                             const etsp_graph *graph, const etsp_evolution *task, int *tour);

/* Takes into `tour` the parts of `other` that shorten it, and the other way round, and leaves the
 * better of the two. */
etsp_status etsp_cross_tours(etsp_context *context, const etsp_costs *costs,
                             const etsp_graph *graph, int breadth, const int *other, int *tour);

#endif
