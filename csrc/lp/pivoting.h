/* The choice of a pivot, for both simplex methods: dual steepest-edge pricing (Forrest and
 * Goldfarb, 1992), and a ratio test that flips bounds and passes near-ties together (Harris, 1973;
 * Koberstein, 2005). The loops are written so that the compiler can use vectors. */
#ifndef ETSP_PIVOTING_H
#define ETSP_PIVOTING_H

#include <math.h>

#include "support/context.h"
#include "support/vector.h"

/* Values lie between 0 and 1 and costs are near 1, so absolute tolerances serve. */
#define ETSP_PRIMAL_TOLERANCE 1e-7
#define ETSP_SMALLEST_PIVOT 1e-7
#define ETSP_SMALLEST_WEIGHT 1e-4 /* rounding in its update could make a weight negative */

/* The place in the basis that is furthest out of its bounds for its weight, or -1 if none is.
 * `merit` is working memory. */
static inline int etsp_choose_leaving(int rows, const double *restrict value,
                                      const double *restrict floor, const double *restrict ceiling,
                                      const double *restrict weight, double *restrict merit) {
    for (int i = 0; i < rows; i++) {
        double below = floor[i] - value[i], above = value[i] - ceiling[i];
        double excess = below > above ? below : above;
        merit[i] = (excess - ETSP_PRIMAL_TOLERANCE) * fabs(excess) / weight[i];
    }
    int best = -1;
    double best_merit = 0;
    for (int i = 0; i < rows; i++)
        if (merit[i] > best_merit) best_merit = merit[best = i];
    return best;
}

typedef struct {
    /* For each variable. One that is not basic can move in its direction: 1, -1, or 0. */
    const double *row, *direction, *reduced, *lower, *upper;
    double tolerance; /* of the reduced costs */
    double slope;     /* of the dual objective: at first, how far the leaving variable is out */
    int *candidates, count;
    int passed;  /* so many of the first candidates are to flip to their other bound */
    double step; /* of the duals, past those */
} etsp_ratio_test;

/* Those variables from `begin` up to `end` that can bring the leaving one back. `sign` is 1 if that
 * is above its bounds, and -1 if below. */
static inline void etsp_add_candidates(const etsp_context *context, etsp_ratio_test *t, double sign,
                                       int begin, int end) {
    t->count += etsp_list_products(context->vector, sign, t->row, t->direction, ETSP_SMALLEST_PIVOT,
                                   begin, end, t->candidates + t->count);
}

/* Passes groups of near-equal ratios while the dual objective still rises, and picks the largest
 * pivot of the last group. With -1, the duals can move on without end, at the slope that is left.
 */
static inline int etsp_choose_entering(etsp_context *context, etsp_ratio_test *t) {
    const double *row = t->row, *direction = t->direction, *reduced = t->reduced;
    int *candidates = t->candidates, count = t->count;
    while (t->passed < count) {
        double least = HUGE_VAL;
        for (int k = t->passed; k < count; k++) {
            int j = candidates[k];
            double ratio = (reduced[j] * direction[j] + t->tolerance) / fabs(row[j]);
            least = ratio < least ? ratio : least;
        }
        int end = t->passed, best = -1;
        for (int k = t->passed; k < count; k++) {
            int j = candidates[k];
            if (reduced[j] * direction[j] > least * fabs(row[j]) * (1 + 1e-15)) continue;
            ETSP_SWAP(int, candidates[k], candidates[end]);
            end++;
            t->slope -= fabs(row[j]) * (t->upper[j] - t->lower[j]);
            if (best < 0 || fabs(row[j]) > fabs(row[best])) best = j;
        }
        context->work += 3 * count;
        if (best < 0) break; /* only rounding in huge numbers gets here */
        if (t->slope <= ETSP_PRIMAL_TOLERANCE) return best;
        t->passed = end;
        t->step = least;
    }
    return -1;
}

/* After that, how far the duals must move for the objective to pass the cutoff. */
static inline double etsp_step_past(const etsp_ratio_test *t, double objective, double cutoff) {
    return t->step + (ETSP_MAX(cutoff - objective, 0) + 1) / t->slope;
}

#endif
