/* The dual simplex method for a few hundred points. No proof relies on its answers.
 *
 * It solves the programs of simplex.h, where the first rows give each point the value 2 and each
 * column is an edge. It keeps the inverse of the basis as a dense matrix. While that fits in the
 * cache, a pivot is a few straight loops, and a row comes or goes without a factorisation.
 * All functions are for use inside a guard.
 */
#ifndef ETSP_DENSE_H
#define ETSP_DENSE_H

#include "support/arrays.h"

enum { ETSP_MOST_DENSE_COLUMNS = UINT16_MAX };

typedef enum { ETSP_SOLVED, ETSP_CUT_OFF, ETSP_OUT_OF_PIVOTS } etsp_dense_outcome;

/* Variable i is the slack s = rhs - A x <= 0 of row i, and variable row_room + j is column j. */
typedef struct {
    etsp_heap *heap;
    int points, rows, columns, row_room, column_room;
    double objective;
    int64_t pivots;
    double **inverse; /* for each row, its column of the inverse, by place in the basis */
    /* For each variable. A row's dual is minus the reduced cost of its slack. */
    double *reduced, *lower, *upper;
    double *direction; /* in which it can move if it is not basic: 1, -1, or 0 */
    int *place;        /* or -1 */
    /* For each place. */
    int *basic;
    double *value, *floor, *ceiling, *weight;
    /* For each column. */
    int *ends;
    /* For each row after the points': all its coefficients, and the columns that have one. */
    int8_t **coefficients;
    uint16_t **entries;
    int *entry_count;
    int *label, *age; /* for the caller */
    /* Working memory. */
    double *tableau_row, *column, *overlap, *spare;
    int *nonzero, *candidates;
} etsp_dense;

/* Starts without columns, from the given duals of the points. */
void etsp_dense_init(etsp_dense *lp, etsp_heap *heap, int points, int most_cuts, int most_columns,
                     const double *duals);

/* Makes room for a column between 0 and 1. Once the caller has set the coefficients of all new
 * columns, it calls etsp_dense_enter with the first of them. */
int etsp_dense_add_column(etsp_dense *lp, int a, int b, double cost);
void etsp_dense_enter(etsp_dense *lp, int first);
/* Deletes those of the unwanted columns that are not basic and rest at 0. Clears the others' marks.
 */
void etsp_dense_drop_columns(etsp_dense *lp, bool *unwanted);
void etsp_dense_fix(etsp_dense *lp, int column, double value);

/* Adds A x >= rhs, with coefficient[j] for each listed column j. Returns false if it does not fit.
 */
bool etsp_dense_add_row(etsp_dense *lp, const int *columns, int count, const int *coefficient,
                        int rhs, int label);
/* Its slack must be basic. The last row takes its number. */
void etsp_dense_drop_row(etsp_dense *lp, int row);

/* Moves a variable that is not basic by `change`, and the basic ones with it. */
void etsp_dense_shift(etsp_dense *lp, int variable, double change);

/* Ends once the objective passes `cutoff`, as it does where there is no solution. In that case
 * only the duals are left in a state to be used. */
etsp_dense_outcome etsp_dense_solve(etsp_dense *lp, double cutoff, int most_pivots);

static inline double etsp_dense_resting(const etsp_dense *lp, int variable) {
    return lp->direction[variable] > 0 ? lp->lower[variable] : lp->upper[variable];
}

static inline double etsp_dense_value(const etsp_dense *lp, int column) {
    int variable = lp->row_room + column, place = lp->place[variable];
    return place < 0 ? etsp_dense_resting(lp, variable) : lp->value[place];
}

#endif
