/* From lengths to whole costs: their unit, their limits, and what counts as shorter.
 *
 * A checkpoint holds costs that were made by these rules, so a change needs a migration.
 */
#ifndef ETSP_SCALE_H
#define ETSP_SCALE_H

#include "instance/costs.h"
#include "instance/points.h"

/* No tour of so many points then costs 2^57, which leaves room for penalties, duals and sums. */
static inline int64_t etsp_largest_cost(int size) { return ((int64_t)1 << 57) / (size + 1); }

/* The cost of a forbidden edge, and the reward for a fixed one. An exchange involves six edges, so
 * six times the range of costs would do. Where there is room, the penalty outweighs a whole tour,
 * and the constraints become ordinary costs. */
static inline int64_t etsp_penalty(int64_t lowest, int64_t highest, int size) {
    int64_t spread = highest - lowest + 1;
    return ETSP_MAX(6 * spread, ETSP_MIN(2 * spread * size, ((int64_t)1 << 60) / size));
}

/* A unit is 2 to this power, if a tour of so many edges is at least so long. */
int etsp_unit_exponent(double length, int edges);

typedef struct {
    double tolerance;  /* as a share of the tour; 0 where the costs are exact */
    int64_t reference; /* unless 0, the share is of so many units instead */
    int edges;         /* of a tour */
} etsp_resolution;

/* By how much a tour must beat one of this cost in order to count as shorter. Rounding moves each
 * of the two by up to half a unit an edge. */
static inline int64_t etsp_step(etsp_resolution resolution, int64_t cost) {
    double size = (double)(resolution.reference ? resolution.reference : cost);
    return ETSP_MAX(1, (int64_t)(resolution.tolerance * size) - resolution.edges);
}

typedef struct {
    bool fits;           /* whether whole distances can be exact. If not, only the side is set */
    double longest_side; /* of the bounding box */
    int exponent;        /* of the unit */
    int64_t highest;     /* no cost is larger */
    bool whole_roots;    /* as in costs.h */
} etsp_point_units;

/* The coordinates are those of the rule; a sphere has this radius. `box` gets the lowest of each
 * coordinate, and then the highest. */
etsp_point_units etsp_measure_points(etsp_points points, etsp_rule rule, bool true_lengths,
                                     double radius, double *box);

bool etsp_are_whole(const double *numbers, ptrdiff_t count);

/* To the nearest unit. They are cut off at 2^62, far above what a tour needs. */
void etsp_in_units(const double *lengths, ptrdiff_t count, int exponent, int64_t *costs);

/* Lengths as floats: a matrix in which some steps may be missing, or those of a graph's edges. */
typedef struct {
    int places;
    const double *lengths;
    const bool *missing; /* or NULL */
    bool symmetric;
    const etsp_graph *graph; /* or NULL */
} etsp_lengths;

/* The weight of a least spanning forest of the lengths' sizes, and its heaviest edge. No tour or
 * path weighs less. This is Prim's method. */
etsp_status etsp_spanning_forest(etsp_context *context, const etsp_lengths *given, double *weight,
                                 double *heaviest);

#endif
