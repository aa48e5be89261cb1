/* A dual simplex method for the relaxations of the TSP. No proof relies on its answers.
 *
 * It minimises cost.x over lower <= x <= upper, subject to rows A x = rhs or
 * A x >= rhs. Every column has two finite bounds, so any basis can be
 * made dual feasible and there is no first phase. Costs should be near 1.
 */
#ifndef ETSP_SIMPLEX_H
#define ETSP_SIMPLEX_H

#include "lp/factor.h"

enum { ETSP_AT_UPPER = -1, ETSP_BASIC = 0, ETSP_AT_LOWER = 1 };

/* A column, or the slack s = rhs - A x <= 0 of a row. */
typedef struct {
    double cost, lower, upper;
    double rhs;    /* rows only */
    double noise;  /* columns only: a fixed random number that breaks ties */
    double weight; /* while basic: the dual steepest-edge weight, or 0 if unknown */
    double value;  /* of a column, or the dual of a row, after the last solve */
    double haste;  /* rows only: how much faster than usual first-order steps move the dual */
    int state;
} etsp_variable;

typedef ETSP_ARRAY(etsp_variable) etsp_variables;

typedef struct {
    etsp_heap heap;
    etsp_variables columns, rows;
    etsp_ints row_start;
    ETSP_ARRAY(etsp_coefficient) entries;
    etsp_factor factor;
    int64_t pivots;
    int64_t recoveries; /* from stalls */
    int patience; /* for tests: if not 0, the pivots after which a solve first looks for a stall */
    double perturbation; /* of the costs, which only tests change */
} etsp_simplex;

#define ETSP_EACH_ENTRY(entry, lp, row)                                                          \
    for (const etsp_coefficient *entry = (lp)->entries.at + (lp)->row_start.at[row],             \
                                *entry##_end = (lp)->entries.at + (lp)->row_start.at[(row) + 1]; \
         entry < entry##_end; entry++)

/* Lines in compressed form; `start` has one more element than there are lines. */
typedef struct {
    int lines;
    const int *start, *index, *value;
} etsp_sparse;

void etsp_simplex_init(etsp_simplex *lp, etsp_context *context);
void etsp_simplex_destroy(etsp_simplex *lp);

etsp_status etsp_simplex_add_rows(etsp_simplex *lp, etsp_sparse rows, const double *rhs,
                                  bool equations);
/* The new columns come by rows too: one line for each row, indexed from 0 among the new. */
etsp_status etsp_simplex_add_columns(etsp_simplex *lp, int count, const double *cost,
                                     etsp_sparse rows);
etsp_status etsp_simplex_keep(etsp_simplex *lp, const bool *rows, const bool *columns);

/* Solves from the last basis, and recovers from stalls by itself. If there is no solution, `duals`
 * is a point of a ray at which the dual objective is above `cutoff`, and `feasible` is false. */
etsp_status etsp_simplex_solve(etsp_simplex *lp, double cutoff, int64_t most_pivots, double *values,
                               double *duals, double *objective, bool *feasible);

/* The same by the method of dense.h, from the start. The equations must come first, and give each
 * point the value 2. The other coefficients must fit a byte. */
etsp_status etsp_simplex_solve_densely(etsp_simplex *lp, double cutoff, int64_t most_pivots,
                                       double *values, double *duals, double *objective,
                                       bool *feasible);

/* Estimates, by a few pivots each, the objective with a column fixed at 0 and at 1: two results
 * for each column, none above `cutoff`. The basis stays as it was. */
etsp_status etsp_simplex_probe(etsp_simplex *lp, int count, const int *columns, int most_pivots,
                               double cutoff, double *objectives);

typedef struct {
    double estimate; /* of the optimum: the Lagrangian */
    double bound;    /* what the duals prove */
} etsp_approach;

/* Moves the values and the duals towards a solution. Around a column of larger scale, the
 * duals move faster and the values slower. */
etsp_status etsp_simplex_approach(etsp_simplex *lp, int steps, const double *scales,
                                  etsp_approach *result);

#endif
