/* The integer cost of every pair of points. Costs are symmetric. */
#ifndef ETSP_COSTS_H
#define ETSP_COSTS_H

#include "support/graph.h"

typedef enum {
    ETSP_ROUNDED, /* the Euclidean length times `scale`, halves rounded up */
    ETSP_SPHERE,  /* the angle between unit vectors, each less (0, 0, 1), scaled and rounded too */
    ETSP_CEILING, /* the remaining rules are TSPLIB's */
    ETSP_ATT,
    ETSP_GEO, /* coordinates are latitude and longitude in radians */
    ETSP_MANHATTAN,
    ETSP_MAXIMUM,
    ETSP_MATRIX /* every cost is in `given` */
} etsp_rule;

typedef struct {
    int points, dimension;
    etsp_rule rule;
    double scale;
    const double *coordinates; /* point by point; borrowed */
    double *axes;              /* the same, axis by axis */
    const int64_t *given;      /* the matrix of ETSP_MATRIX; borrowed */
    const int64_t *matrix;     /* every cost, where that is small or given; else NULL */
    bool whole_roots;          /* the coordinates are whole, and roots are to be rounded exactly */
    bool hub;                  /* the last point costs nothing to reach, and so ends an open path */
    const etsp_graph *special; /* pairs that have a cost of their own, or NULL; borrowed */
    const int64_t *special_costs;
    int64_t forbidden; /* unless 0, a cost of this much means that no tour may use the pair */
    /* Ties can be broken: each cost is shifted up by `tie_bits`, and gets a small extra. The extras
     * of a tour add up to less than one whole cost, so the best tour in these costs is a shortest
     * one. The extra is concave in the cost, so that along a line one long edge and many short ones
     * beat edges that leapfrog. */
    int tie_bits;
    double highest; /* no ordinary cost is larger */
} etsp_costs;

/* Completes a structure whose other fields are set: `axes` and, on request, `matrix`. */
etsp_status etsp_costs_prepare(etsp_heap *heap, etsp_costs *costs, bool with_matrix);

int64_t etsp_compute_cost(const etsp_costs *costs, int p, int q);

static inline int64_t etsp_cost(const etsp_costs *costs, int p, int q) {
    return costs->matrix ? costs->matrix[(ptrdiff_t)p * costs->points + q]
                         : etsp_compute_cost(costs, p, q);
}

static inline bool etsp_is_forbidden(const etsp_costs *costs, int p, int q) {
    return costs->forbidden && etsp_cost(costs, p, q) >= costs->forbidden;
}

/* The directed edges p->q and r->s of one tour can be exchanged for p-r and q-s. They conflict if
 * that gains anything. */
static inline int64_t etsp_exchange_gain(const etsp_costs *costs, int p, int q, int r, int s) {
    return etsp_cost(costs, p, q) + etsp_cost(costs, r, s) - etsp_cost(costs, p, r) -
           etsp_cost(costs, q, s);
}

/* The costs from p to the first `count` points. */
void etsp_cost_row(const etsp_context *context, const etsp_costs *costs, int p, int count,
                   int64_t *row);

#endif
