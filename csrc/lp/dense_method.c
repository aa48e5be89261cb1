/* The dense method on the program that simplex.h holds, so that it can stand in for the other. */
#include <limits.h>

#include "lp/dense.h"
#include "lp/simplex.h"

static void load_columns(etsp_dense *dense, const etsp_simplex *lp) {
    etsp_context *context = lp->heap.context;
    int columns = lp->columns.size, *ends = ETSP_SCRATCH(context, int, 3 * columns);
    int *found = ends + 2 * columns;
    for (int point = 0; point < dense->points; point++) ETSP_EACH_ENTRY(entry, lp, point) {
            if (found[entry->index] == 2 || entry->value != 1) etsp_fail(context, ETSP_INVALID);
            ends[2 * entry->index + found[entry->index]++] = point;
        }
    for (int j = 0; j < columns; j++) {
        const etsp_variable *column = &lp->columns.at[j];
        if (found[j] != 2) etsp_fail(context, ETSP_INVALID);
        etsp_dense_add_column(dense, ends[2 * j], ends[2 * j + 1],
                              column->cost + lp->perturbation * column->noise);
    }
    etsp_dense_enter(dense, 0);
    for (int j = 0; j < columns; j++)
        if (lp->columns.at[j].lower == lp->columns.at[j].upper)
            etsp_dense_fix(dense, j, lp->columns.at[j].lower);
}

static void load_cuts(etsp_dense *dense, const etsp_simplex *lp) {
    etsp_context *context = lp->heap.context;
    int *columns = ETSP_SCRATCH(context, int, 2 * lp->columns.size);
    int *coefficients = columns + lp->columns.size;
    for (int row = dense->points; row < lp->rows.size; row++) {
        int count = 0;
        ETSP_EACH_ENTRY(entry, lp, row) {
            if (count == lp->columns.size) etsp_fail(context, ETSP_INVALID);
            coefficients[columns[count++] = entry->index] = (int)entry->value;
        }
        if (!etsp_dense_add_row(dense, columns, count, coefficients, (int)lp->rows.at[row].rhs,
                                row))
            etsp_fail(context, ETSP_INVALID);
    }
}

static void solve(etsp_simplex *lp, double cutoff, int most_pivots, double *values, double *duals,
                  double *objective, bool *feasible) {
    etsp_context *context = lp->heap.context;
    etsp_dense dense;
    int points = 0, rows = lp->rows.size;
    while (points < rows && lp->rows.at[points].lower == 0) points++;
    etsp_dense_init(&dense, &context->scratch, points, rows - points, lp->columns.size,
                    ETSP_SCRATCH(context, double, points));
    load_columns(&dense, lp);
    load_cuts(&dense, lp);
    *feasible = etsp_dense_solve(&dense, cutoff, most_pivots) != ETSP_CUT_OFF;
    *objective = dense.objective;
    lp->pivots += dense.pivots;
    for (int j = 0; j < lp->columns.size; j++) {
        lp->columns.at[j].value = values[j] = etsp_dense_value(&dense, j);
        lp->columns.at[j].state = dense.place[dense.row_room + j] < 0 ? ETSP_AT_LOWER : ETSP_BASIC;
    }
    for (int i = 0; i < rows; i++) {
        lp->rows.at[i].value = duals[i] = -dense.reduced[i];
        lp->rows.at[i].state = dense.place[i] < 0 ? ETSP_AT_UPPER : ETSP_BASIC;
    }
}

etsp_status etsp_simplex_solve_densely(etsp_simplex *lp, double cutoff, int64_t most_pivots,
                                       double *values, double *duals, double *objective,
                                       bool *feasible) {
    ETSP_GUARD(lp->heap.context, solve(lp, cutoff, (int)ETSP_MIN(most_pivots, INT_MAX), values,
                                       duals, objective, feasible));
}
