/* The iterations. The loops are written so that the compiler can use vectors, and sum nothing
 * across their lanes, so every build gives the same bits. */
#include <math.h>

#include "lp/dense.h"
#include "lp/pivoting.h"
#include "support/vector.h"

#define DUAL_TOLERANCE 1e-12 /* the duals must prove a tour optimal to nine digits */
#define NEGLIGIBLE 1e-11     /* a smaller entry of the inverse is rounding error */

static inline void add_multiple(double *restrict to, const double *restrict from, double multiple,
                                int count) {
    for (int i = 0; i < count; i++) to[i] += multiple * from[i];
}

/* Adds a multiple of the inverse times the variable's column. */
static inline void add_solved(etsp_dense *lp, double *to, int variable, double multiple) {
    int rows = lp->rows, column = variable - lp->row_room, lines = 2;
    if (column < 0) {
        add_multiple(to, lp->inverse[variable], multiple, rows);
        return;
    }
    for (int k = 0; k < 2; k++)
        add_multiple(to, lp->inverse[lp->ends[2 * column + k]], multiple, rows);
    for (int i = lp->points; i < rows; i++) {
        int coefficient = lp->coefficients[i][column];
        if (!coefficient) continue;
        if (lp->place[i] >= 0) {
            to[lp->place[i]] += multiple * coefficient;
        } else {
            add_multiple(to, lp->inverse[i], multiple * coefficient, rows);
            lines++;
        }
    }
    lp->heap->context->work += rows * lines / 8 + rows - lp->points;
}

void etsp_dense_shift(etsp_dense *lp, int variable, double change) {
    add_solved(lp, lp->value, variable, -change);
    lp->objective += change * lp->reduced[variable];
}

/* Lists the rows with an entry in the inverse's row, and returns how many there are. */
static inline int compute_tableau_row(etsp_dense *lp, int place) {
    double *restrict row = lp->tableau_row, *restrict columns = row + lp->row_room;
    int rows = lp->rows, *nonzero = lp->nonzero, work = rows + lp->columns;
    for (int i = 0; i < rows; i++) row[i] = lp->inverse[i][place];
    int count = etsp_list_products(lp->heap->context->vector, 1, row, row, NEGLIGIBLE * NEGLIGIBLE,
                                   0, rows, nonzero);
    const int *ends = lp->ends;
    for (int j = 0, all = lp->columns; j < all; j++)
        columns[j] = row[ends[2 * j]] + row[ends[2 * j + 1]];
    for (int k = count - 1; k >= 0 && nonzero[k] >= lp->points; k--) {
        int i = nonzero[k];
        const int8_t *coefficients = lp->coefficients[i];
        double multiple = row[i];
        for (const uint16_t *j = lp->entries[i], *end = j + lp->entry_count[i]; j < end; j++)
            columns[*j] += multiple * coefficients[*j];
        work += lp->entry_count[i];
    }
    lp->heap->context->work += work;
    return count;
}

static inline void move_duals(etsp_dense *lp, double step) {
    add_multiple(lp->reduced, lp->tableau_row, -step, lp->rows);
    add_multiple(lp->reduced + lp->row_room, lp->tableau_row + lp->row_room, -step, lp->columns);
}

/* Two lines of the inverse at a time, which halves the traffic of the other two vectors. */
static inline void update_pair(double *restrict first, double *restrict second, const double by[2],
                               const double *restrict column, double *restrict overlap, int count) {
    double a = by[0], b = by[1];
    for (int i = 0; i < count; i++) {
        overlap[i] += a * first[i] + b * second[i];
        first[i] -= a * column[i];
        second[i] -= b * column[i];
    }
}

/* Also sets `overlap` to the old inverse times its row, whose squared length it returns. */
static inline double update_inverse(etsp_dense *lp, int count) {
    int rows = lp->rows;
    double norm = 0;
    ETSP_CLEAR(lp->overlap, rows);
    for (int k = 0; k < count; k += 2) {
        int i = lp->nonzero[k], other = k + 1 < count ? lp->nonzero[k + 1] : -1;
        double by[2] = {lp->tableau_row[i], other < 0 ? 0 : lp->tableau_row[other]};
        update_pair(lp->inverse[i], other < 0 ? lp->spare : lp->inverse[other], by, lp->column,
                    lp->overlap, rows);
        norm += by[0] * by[0] + by[1] * by[1];
    }
    lp->heap->context->work += count * rows / 6;
    return norm;
}

static inline void exchange(etsp_dense *lp, int place, int entering, bool below, int count) {
    double *restrict column = lp->column, *restrict value = lp->value,
                     *restrict weight = lp->weight;
    const double *overlap = lp->overlap;
    int rows = lp->rows, leaving = lp->basic[place];
    ETSP_ASSERT(lp->place[leaving] == place && lp->place[entering] < 0);
    ETSP_CLEAR(column, rows);
    add_solved(lp, column, entering, 1);
    double pivot = column[place], inverse = 1 / pivot;
    double excess = value[place] - (below ? lp->floor[place] : lp->ceiling[place]);
    /* A reduced cost that is wrong within the tolerance counts as 0, so no step goes backwards. */
    double dual_step =
        lp->reduced[entering] * lp->direction[entering] > 0 ? lp->reduced[entering] * inverse : 0;
    move_duals(lp, dual_step);
    lp->objective += dual_step * excess;
    for (int i = 0; i < rows; i++) {
        double entry = column[i] * inverse;
        column[i] = fabs(entry) > NEGLIGIBLE ? entry : 0;
    }
    column[place] = 1 - inverse;
    double norm = update_inverse(lp, count);
    for (int i = 0; i < rows; i++) {
        double updated = weight[i] + column[i] * (column[i] * norm - 2 * overlap[i]);
        value[i] -= excess * column[i];
        weight[i] = updated > ETSP_SMALLEST_WEIGHT ? updated : ETSP_SMALLEST_WEIGHT;
    }
    value[place] = etsp_dense_resting(lp, entering) + excess * inverse;
    weight[place] = ETSP_MAX(norm * inverse * inverse, ETSP_SMALLEST_WEIGHT);
    lp->floor[place] = lp->lower[entering];
    lp->ceiling[place] = lp->upper[entering];
    lp->reduced[entering] = lp->direction[entering] = 0;
    lp->direction[leaving] = lp->lower[leaving] == lp->upper[leaving] ? 0 : below ? 1 : -1;
    lp->place[leaving] = -1;
    lp->place[lp->basic[place] = entering] = place;
}

static inline etsp_dense_outcome iterate(etsp_dense *lp, double cutoff, int most_pivots) {
    for (; lp->objective <= cutoff; most_pivots--) {
        int place = etsp_choose_leaving(lp->rows, lp->value, lp->floor, lp->ceiling, lp->weight,
                                        lp->overlap);
        if (place < 0) return ETSP_SOLVED;
        if (!most_pivots) return ETSP_OUT_OF_PIVOTS;
        bool below = lp->value[place] < lp->floor[place];
        double sign = below ? -1 : 1;
        double excess = sign * (lp->value[place] - (below ? lp->floor : lp->ceiling)[place]);
        int count = compute_tableau_row(lp, place);
        etsp_ratio_test test = {.row = lp->tableau_row,
                                .direction = lp->direction,
                                .reduced = lp->reduced,
                                .lower = lp->lower,
                                .upper = lp->upper,
                                .tolerance = DUAL_TOLERANCE,
                                .slope = excess,
                                .candidates = lp->candidates};
        etsp_add_candidates(lp->heap->context, &test, sign, lp->points, lp->rows);
        etsp_add_candidates(lp->heap->context, &test, sign, lp->row_room,
                            lp->row_room + lp->columns);
        int entering = etsp_choose_entering(lp->heap->context, &test);
        if (entering < 0) {
            move_duals(lp, sign * etsp_step_past(&test, lp->objective, cutoff));
            lp->objective = cutoff + 1;
            break;
        }
        for (int k = 0; k < test.passed; k++) {
            int j = lp->candidates[k];
            double change = lp->direction[j] * (lp->upper[j] - lp->lower[j]);
            add_solved(lp, lp->value, j, -change);
            lp->objective += change * lp->reduced[j];
            lp->direction[j] = -lp->direction[j];
        }
        exchange(lp, place, entering, below, count);
        lp->pivots++;
        etsp_tick(lp->heap->context, 150 + 2 * lp->rows + lp->columns / 2);
    }
    return ETSP_CUT_OFF;
}

ETSP_FOR_VECTORS static etsp_dense_outcome iterate_with_vectors(etsp_dense *lp, double cutoff,
                                                                int most_pivots) {
    return iterate(lp, cutoff, most_pivots);
}

etsp_dense_outcome etsp_dense_solve(etsp_dense *lp, double cutoff, int most_pivots) {
    return (lp->heap->context->vector ? iterate_with_vectors : iterate)(lp, cutoff, most_pivots);
}
