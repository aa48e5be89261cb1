/* The integer cost of every pair of points. Costs are symmetric. */
#ifndef ETSP_COSTS_H
#define ETSP_COSTS_H

#include <math.h>

#include "support/graph.h"

#define ETSP_GEO_RADIUS 6378.388 /* TSPLIB's, in kilometres */

typedef enum {
    ETSP_ROUNDED, /* the Euclidean length times `scale`, halves rounded up */
    ETSP_SPHERE,  /* the angle between unit vectors, each less (0, 0, 1), scaled and rounded too */
    ETSP_CEILING, /* the remaining rules are TSPLIB's */
    ETSP_ATT,
    ETSP_GEO, /* coordinates are latitude and longitude in radians */
    ETSP_MANHATTAN,
    ETSP_MAXIMUM,
    ETSP_MATRIX /* every cost is in `given`, or else in `listed` */
} etsp_rule;

typedef struct {
    int points, dimension;
    etsp_rule rule;
    double scale;
    const double *coordinates; /* point by point; borrowed */
    double *axes;         /* the same, axis by axis, for whole rows; NULL if there are very many */
    double *vectors;      /* for GEO: the points on the unit sphere, or NULL */
    const int64_t *given; /* the matrix of ETSP_MATRIX; borrowed */
    const etsp_graph *listed; /* in its place: the only pairs that do not cost `absent`; borrowed */
    const int64_t *listed_costs;
    int64_t absent;
    const int64_t *matrix; /* every cost, where that is small or given; else NULL */
    int planar; /* the ordinary costs among so many first points are just rounded lengths in 2-D */
    bool whole_roots;          /* the coordinates are whole, and roots are to be rounded exactly */
    bool hub;                  /* the last point costs nothing to reach, and so ends an open path */
    const etsp_graph *special; /* pairs that have a cost of their own, or NULL */
    const int64_t *special_costs;
    int64_t forbidden; /* unless 0, a cost of this much means that no tour may use the pair */
    /* Ties can be broken: each cost is shifted up by `tie_bits`, and gets a small extra. The extras
     * of a tour add up to less than one whole cost, so the best tour in these costs is a shortest
     * one. The extra is concave in the cost, so that along a line one long edge and many short ones
     * beat edges that leapfrog. */
    int tie_bits;
    double highest; /* no ordinary cost is larger */
} etsp_costs;

/* Gives the `barred` pairs the cost `forbidden`, and the `fixed` ones minus that. No exchange that
 * shortens a tour then adds one of the first or removes one of the second. It comes before
 * etsp_costs_prepare. */
etsp_status etsp_constrain(etsp_heap *heap, etsp_costs *costs, const int *barred, int barred_count,
                           const int *fixed, int fixed_count);

/* Completes a structure whose other fields are set: `axes`, `vectors`, `planar` and, on request,
 * `matrix`. It does not heed a stop request. */
etsp_status etsp_costs_prepare(etsp_heap *heap, etsp_costs *costs, bool with_matrix);

/* Fills `matrix` later on. After a stop request the costs are as they were. */
etsp_status etsp_costs_tabulate(etsp_heap *heap, etsp_costs *costs);

int64_t etsp_compute_cost(const etsp_costs *costs, int p, int q);

static inline bool etsp_is_planar_pair(const etsp_costs *costs, int p, int q) {
    return ETSP_MAX(p, q) < costs->planar && !(costs->special && etsp_degree(costs->special, p));
}

static inline int64_t etsp_planar_length(const etsp_costs *costs, int p, int q) {
    const double *a = costs->coordinates + 2 * (ptrdiff_t)p;
    const double *b = costs->coordinates + 2 * (ptrdiff_t)q;
    double across = a[0] - b[0], along = a[1] - b[1];
    return (int64_t)(sqrt(across * across + along * along) * costs->scale + 0.5);
}

static inline int64_t etsp_cost(const etsp_costs *costs, int p, int q) {
    if (costs->matrix) return costs->matrix[(ptrdiff_t)p * costs->points + q];
    if (costs->tie_bits || !etsp_is_planar_pair(costs, p, q)) return etsp_compute_cost(costs, p, q);
    return etsp_planar_length(costs, p, q);
}

int64_t etsp_tour_cost(const etsp_costs *costs, const int *tour);

/* The work that one call of etsp_cost takes. */
static inline int64_t etsp_cost_work(const etsp_costs *costs) {
    if (costs->matrix) return 4;
    if (costs->listed) return 12;
    return costs->rule == ETSP_GEO || costs->rule == ETSP_SPHERE ? 60 : 4 + 2 * costs->dimension;
}

/* About what one entry of etsp_cost_rows takes, with a look at it. */
static inline int64_t etsp_row_work(const etsp_costs *costs) {
    if (costs->matrix || costs->listed) return 3;
    bool quick = costs->rule == ETSP_ROUNDED && !costs->whole_roots;
    return quick ? 6 + costs->dimension / 5 : etsp_cost_work(costs);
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

/* Whether that gain is above 0. It is quicker, since it breaks ties only where there is one. */
bool etsp_edges_conflict(const etsp_costs *costs, int p, int q, int r, int s);

/* No ordinary pair costs less whose positions are this far apart in the norm of the rule, squared
 * if that is Euclidean. Positions are the coordinates, or for GEO vectors of length 1. Each case
 * rounds as the cost does, and rounding keeps the order of numbers, or it leaves a margin. */
static inline int64_t etsp_least_cost(const etsp_costs *costs, double distance) {
    if (costs->rule == ETSP_MANHATTAN || costs->rule == ETSP_MAXIMUM)
        return (int64_t)(distance + 0.5);
    double length = sqrt(costs->rule == ETSP_ATT ? distance / 10.0 : distance);
    if (costs->whole_roots) return ETSP_MAX((int64_t)length - 2, 0);
    if (costs->rule == ETSP_ROUNDED) return (int64_t)(length * costs->scale + 0.5);
    /* An arc is longer than its chord. */
    if (costs->rule == ETSP_SPHERE) return (int64_t)(length * costs->scale * (1 - 1e-12));
    if (costs->rule == ETSP_GEO) return (int64_t)(length * ETSP_GEO_RADIUS + 0.99);
    return (int64_t)length + ((double)(int64_t)length < length);
}

/* The costs from p to the first `count` points. */
void etsp_cost_row(const etsp_context *context, const etsp_costs *costs, int p, int count,
                   int64_t *row);

enum { ETSP_BLOCK_ROWS = 32 }; /* so many share one reading of all the coordinates */

/* The same for several points, in rows that start `stride` apart. It counts its work, and is for
 * use inside a guard. In many dimensions it is much quicker than one row at a time. */
void etsp_cost_rows(etsp_context *context, const etsp_costs *costs, const int *points, int rows,
                    int count, int64_t *block, ptrdiff_t stride);

#endif
