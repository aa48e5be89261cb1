/* The loops of Algorithm 1.
 *
 * A subproblem (P, B) is given by each point's *demand*, the number of edges that it needs: 1 in B,
 * 2 in the rest of P, and 0 outside P. A solution is a set of disjoint paths with those degrees.
 */
#ifndef ETSP_COVER_H
#define ETSP_COVER_H

#include "instance/costs.h"
#include "support/arrays.h"

/* A weight that no pair may have, and a limit that limits nothing. */
#define ETSP_UNLIMITED ((int64_t)1 << 61)

typedef struct {
    const etsp_costs *costs; /* judge conflicts */
    const int64_t *weights;  /* n by n; ETSP_UNLIMITED for a pair that may not be used */
    int64_t largest_potential;
    int64_t margin; /* a conflict must gain more than this */
} etsp_cover;

/* A lower bound on the weight of every solution, or ETSP_UNLIMITED if there is none.
 *
 * A solution is a forest with half as many edges as the total demand. Adding a potential to all the
 * weights at a point changes every solution alike, so the lightest such forest gives a bound for
 * any potentials. Up to `steps` subgradient steps improve `potentials` in place; they end early
 * once the bound is above `limit`. If `slack` is not NULL it gets, for each pair of points with
 * demand, a number such that a solution weighs at least the bound plus the sum over its edges. */
etsp_status etsp_forest_bound(etsp_context *context, const etsp_cover *cover, const uint8_t *demand,
                              int64_t *potentials, int steps, int64_t limit, int64_t *slack,
                              int64_t *bound);

/* The same with no steps, for use inside a guard. `room` has 3n numbers. */
int64_t etsp_quick_forest_bound(etsp_context *context, const etsp_cover *cover,
                                const uint8_t *demand, const int64_t *potentials, int64_t *room);

typedef struct {
    const uint8_t *demand;
    const bool *inside;
    bool even;      /* list only the sets that leave each side an even boundary */
    int64_t limit;  /* on a solution's weight; the rest is read only if it is limited */
    int64_t budget; /* on a solution's slack */
    const int64_t *slack, *potentials;
    int most; /* fail as ETSP_NO_MEMORY rather than list more */
} etsp_candidate_task;

typedef struct {
    etsp_ints start, ends; /* set k has ends[start[k]] up to ends[start[k + 1]], inside first */
    ETSP_ARRAY(int64_t) weights; /* three for each set: its own, and bounds inside and outside */
} etsp_candidates;

/* Lists the admissible sets of segments that cross a separator and respect the demands. Subsets of
 * admissible sets are admissible, so backtracking visits nothing else. Results are in scratch. */
etsp_status etsp_list_candidates(etsp_context *context, const etsp_cover *cover,
                                 const etsp_candidate_task *task, etsp_candidates *candidates);

/* Join. The boundary points of a matching are listed in ascending order, and its mates are places
 * in that list. Returns false if the matchings and the segments are not compatible: if they close a
 * cycle. `mate` is room for n numbers. */
typedef struct {
    int count;
    const int *points;
    const uint8_t *mates;
} etsp_boundary;

bool etsp_join_matchings(etsp_boundary inside, etsp_boundary outside, int segments, const int *ends,
                         int count, const int *points, uint8_t *mates, int *mate);

#endif
