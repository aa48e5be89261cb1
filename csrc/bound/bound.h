/* Lower bounds that hold whatever the LP returned, in integer arithmetic, as Applegate, Bixby,
 * Chvatal and Cook (2006) recompute theirs.
 *
 * Take any potential for each point, and any price of 0 or more for each cut. An edge's reduced
 * cost is its cost, less the potentials of its ends, less each price times its coefficient in that
 * cut. Then every tour has
 *
 *     length = constant + reduced costs of its edges + each price * (left side - right side),
 *
 * where the constant is twice the potentials plus each price times its right side. So the constant
 * plus all negative reduced costs is a lower bound, and the rest of a tour's length, its *slack*,
 * is a sum of terms that are never negative.
 *
 * All of this is in fine units: a cost is first capped at `ceiling` and then shifted left. Capping
 * only lowers costs, so bounds stay valid.
 */
#ifndef ETSP_BOUND_H
#define ETSP_BOUND_H

#include "cuts/cuts.h"
#include "instance/costs.h"

/* Stands for minus infinity in a bound. */
#define ETSP_NO_BOUND (-((int64_t)1 << 62))

static inline int64_t etsp_add_to_bound(int64_t bound, int64_t term) {
    /* Saturating upwards only weakens a bound; once it saturates downwards it stays there. */
    if (bound <= ETSP_NO_BOUND) return ETSP_NO_BOUND;
    return ETSP_MIN(ETSP_MAX(bound + term, ETSP_NO_BOUND), -ETSP_NO_BOUND);
}

typedef struct {
    const etsp_cuts *cuts;
    int64_t ceiling; /* no capped cost may pass 2^60 in size when shifted */
    int shift;
    int64_t *duals; /* the potentials, then the prices */
    int64_t constant;
    const int *order; /* of the points. Any is correct, and that of a good tour is quick */
} etsp_duals;

/* Sets `ceiling` and `shift`. No tour costs less than `least`, so one that has an edge of the
 * ceiling's cost is far beyond the target. */
void etsp_choose_fine_units(etsp_duals *duals, int64_t target, int64_t least);

/* Fills `duals` and `constant` from any numbers at all, times `unit`. A price that is negative
 * becomes 0. If sums could overflow, or a number is not finite, everything becomes 0. */
void etsp_round_duals(etsp_duals *duals, const double *numbers, double unit);

/* Marks the cuts that have a price, and their descendants, in scratch memory. */
bool *etsp_cuts_that_count(etsp_context *context, const etsp_duals *duals);

static inline int64_t etsp_in_fine_units(const etsp_duals *duals, int64_t cost) {
    return ETSP_MIN(cost, duals->ceiling) * ((int64_t)1 << duals->shift);
}

/* `costs` and `reduced` may be the same array. */
etsp_status etsp_price_edges(etsp_context *context, const etsp_duals *duals,
                             const etsp_graph *graph, const int64_t *costs, int64_t *reduced);

typedef struct {
    int64_t bound;
    int64_t threshold; /* every pair whose reduced cost is at most this is listed */
    etsp_ints ends;    /* in scratch memory, least reduced cost first */
    int64_t *reduced;  /* of those, in scratch memory too */
} etsp_priced_pairs;

/* Prices all pairs of points that are not forbidden. Lists those up to `threshold`, which is
 * lowered if there would be more than about `most`. With `positions`, as for etsp_neighbour_edges,
 * it skips the pairs that are too far apart to matter; they may be NULL. No cut may be a decision,
 * and they must not be settled. */
etsp_status etsp_price_pairs(etsp_context *context, const etsp_duals *duals,
                             const etsp_costs *costs, const double *positions, int dimension,
                             int64_t threshold, int most, etsp_priced_pairs *result);

typedef enum { ETSP_DROPPED = -1, ETSP_FREE = 0, ETSP_FIXED = 1 } etsp_edge_state;

/* The bound for tours that use every fixed edge and no dropped one. */
int64_t etsp_bound(int64_t constant, int edges, const int64_t *reduced, const int8_t *states);

/* Moves each potential to the middle of the range in which it gives the best bound. That never
 * lowers the bound, and spreads slack to edges that the LP's vertex left at 0. */
void etsp_centre_potentials(etsp_duals *duals, const etsp_graph *graph, const int8_t *states,
                            int64_t *reduced, int sweeps);

/* Drops the edges that no tour with at most `budget` slack uses, and fixes those that all use.
 * Sets `possible` to false if it finds that there is no such tour. */
etsp_status etsp_thin(etsp_context *context, const etsp_graph *graph, const int64_t *reduced,
                      int64_t budget, int8_t *states, bool *possible);

#endif
