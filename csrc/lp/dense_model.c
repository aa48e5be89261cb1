/* Editing the dense linear program between solves. */
#include "lp/dense.h"

#define UNSET(heap, array, count) ((array) = NULL, ETSP_RESIZE(heap, array, count))

void etsp_dense_init(etsp_dense *lp, etsp_heap *heap, int points, int most_cuts, int most_columns,
                     const double *duals) {
    /* An odd number of cache lines for each column spreads a row of the inverse over the cache. */
    int rows = (points + most_cuts + 7) / 8 * 8 | 8, columns = (most_columns + 7) / 8 * 8;
    int variables = rows + columns, cuts = rows - points;
    if (columns > ETSP_MOST_DENSE_COLUMNS) etsp_fail(heap->context, ETSP_INVALID);
    *lp = (etsp_dense){
        .heap = heap, .points = points, .rows = points, .row_room = rows, .column_room = columns};
    double *next = ETSP_NEW(heap, double, 5 * variables + 7 * rows + 8);
    next += -(uintptr_t)next / sizeof *next % 8;
    double **arrays[] = {&lp->reduced,     &lp->lower,  &lp->upper,   &lp->direction,
                         &lp->tableau_row, &lp->value,  &lp->floor,   &lp->ceiling,
                         &lp->weight,      &lp->column, &lp->overlap, &lp->spare};
    for (int k = 0; k < 12; k++) {
        *arrays[k] = next;
        next += k < 5 ? variables : rows;
    }
    int *numbers = ETSP_NEW(heap, int, 4 * variables + 5 * rows);
    int **lists[] = {&lp->ends,  &lp->place, &lp->candidates, &lp->basic,
                     &lp->label, &lp->age,   &lp->nonzero,    &lp->entry_count};
    for (int k = 0; k < 8; k++) {
        *lists[k] = numbers;
        numbers += k == 0 ? 2 * columns : k < 3 ? variables : rows;
    }
    UNSET(heap, lp->inverse, rows);
    UNSET(heap, lp->coefficients, rows);
    UNSET(heap, lp->entries, rows);
    UNSET(heap, next, rows * rows + 8);
    next += -(uintptr_t)next / sizeof *next % 8;
    uint16_t *entries;
    int8_t *coefficients;
    UNSET(heap, entries, cuts * columns);
    UNSET(heap, coefficients, cuts * columns);
    for (int i = 0; i < rows; i++) {
        lp->inverse[i] = next + i * rows;
        lp->entries[i] = i < points ? NULL : entries + (i - points) * columns;
        lp->coefficients[i] = i < points ? NULL : coefficients + (i - points) * columns;
    }
    for (int p = 0; p < points; p++) {
        ETSP_CLEAR(lp->inverse[p], points);
        lp->inverse[p][p] = lp->weight[p] = 1;
        lp->basic[p] = lp->place[p] = p;
        lp->value[p] = 2;
        lp->reduced[p] = -duals[p];
        lp->objective += 2 * duals[p];
    }
    heap->context->work += points * points / 8;
}

int etsp_dense_add_column(etsp_dense *lp, int a, int b, double cost) {
    if (lp->columns == lp->column_room) etsp_fail(lp->heap->context, ETSP_INVALID);
    int column = lp->columns++, j = lp->row_room + column;
    lp->ends[2 * column] = a;
    lp->ends[2 * column + 1] = b;
    lp->reduced[j] = cost + lp->reduced[a] + lp->reduced[b];
    lp->lower[j] = 0;
    lp->upper[j] = lp->direction[j] = 1;
    lp->place[j] = -1;
    for (int i = lp->points; i < lp->rows; i++) lp->coefficients[i][column] = 0;
    return column;
}

void etsp_dense_enter(etsp_dense *lp, int first) {
    double *reduced = lp->reduced + lp->row_room;
    for (int i = lp->points; i < lp->rows; i++)
        for (int column = first; column < lp->columns; column++) {
            if (!lp->coefficients[i][column]) continue;
            reduced[column] += lp->coefficients[i][column] * lp->reduced[i];
            lp->entries[i][lp->entry_count[i]++] = (uint16_t)column;
        }
    for (int column = first; column < lp->columns; column++) {
        if (reduced[column] >= 0) continue;
        etsp_dense_shift(lp, lp->row_room + column, 1);
        lp->direction[lp->row_room + column] = -1;
    }
    lp->heap->context->work += (lp->rows - lp->points + 5) * (lp->columns - first);
}

static void move_variable(etsp_dense *lp, int to, int from) {
    lp->reduced[to] = lp->reduced[from];
    lp->lower[to] = lp->lower[from];
    lp->upper[to] = lp->upper[from];
    lp->direction[to] = lp->direction[from];
    if ((lp->place[to] = lp->place[from]) >= 0) lp->basic[lp->place[to]] = to;
}

void etsp_dense_drop_columns(etsp_dense *lp, bool *unwanted) {
    int *renumbered = lp->candidates, kept = 0;
    for (int column = 0, j = lp->row_room; column < lp->columns; column++, j++) {
        unwanted[column] &= lp->place[j] < 0 && etsp_dense_resting(lp, j) == 0;
        renumbered[column] = kept;
        if (unwanted[column]) continue;
        move_variable(lp, lp->row_room + kept, j);
        lp->ends[2 * kept] = lp->ends[2 * column];
        lp->ends[2 * kept++ + 1] = lp->ends[2 * column + 1];
    }
    if (kept == lp->columns) return;
    int8_t *values = (int8_t *)lp->tableau_row;
    for (int i = lp->points; i < lp->rows; i++) {
        uint16_t *entries = lp->entries[i];
        int8_t *coefficients = lp->coefficients[i];
        int count = 0;
        for (int k = 0, all = lp->entry_count[i]; k < all; k++) {
            int column = entries[k];
            values[count] = coefficients[column];
            entries[count] = (uint16_t)renumbered[column];
            count += !unwanted[column];
        }
        ETSP_CLEAR(coefficients, kept);
        for (int k = 0; k < count; k++) coefficients[entries[k]] = values[k];
        lp->heap->context->work += 2 * lp->entry_count[i];
        lp->entry_count[i] = count;
    }
    lp->columns = kept;
}

void etsp_dense_fix(etsp_dense *lp, int column, double value) {
    int j = lp->row_room + column, place = lp->place[j];
    if (place >= 0) lp->floor[place] = lp->ceiling[place] = value;
    else if (etsp_dense_resting(lp, j) != value)
        etsp_dense_shift(lp, j, value - etsp_dense_resting(lp, j));
    lp->lower[j] = lp->upper[j] = value;
    lp->direction[j] = 0;
}

bool etsp_dense_add_row(etsp_dense *lp, const int *columns, int count, const int *coefficient,
                        int rhs, int label) {
    int row = lp->rows, entries = 0, basics = 0, *places = lp->nonzero;
    if (row == lp->row_room) return false;
    double slack = rhs, least = ETSP_MIN(rhs, 0) - 1, *factors = lp->column, weight = 1;
    ETSP_CLEAR(lp->coefficients[row], lp->columns);
    for (int k = 0; k < count; k++) {
        int column = columns[k], value = coefficient[column];
        if (!value) continue;
        if (value < INT8_MIN || value > INT8_MAX) return false;
        lp->entries[row][entries++] = (uint16_t)column;
        lp->coefficients[row][column] = (int8_t)value;
        slack -= value * etsp_dense_value(lp, column);
        least -= ETSP_MAX(value, 0);
        places[basics] = lp->place[lp->row_room + column];
        factors[basics] = value;
        basics += places[basics] >= 0;
    }
    /* Four lines at a time share the reading of the places and their factors. */
    for (int i = 0; i < row; i += 4) {
        double *lines[4], sums[4] = {0};
        for (int k = 0; k < 4; k++) lines[k] = lp->inverse[ETSP_MIN(i + k, row - 1)];
        for (int b = 0; b < basics; b++)
            for (int k = 0; k < 4; k++) sums[k] -= factors[b] * lines[k][places[b]];
        for (int k = 0; k < ETSP_MIN(4, row - i); k++) {
            lines[k][row] = sums[k];
            weight += sums[k] * sums[k];
        }
    }
    ETSP_CLEAR(lp->inverse[row], row);
    lp->inverse[row][row] = 1;
    lp->entry_count[row] = entries;
    lp->label[row] = label;
    lp->age[row] = 0;
    lp->basic[row] = lp->place[row] = lp->rows++;
    lp->value[row] = slack;
    lp->weight[row] = weight;
    lp->lower[row] = lp->floor[row] = least; /* No solution reaches it. */
    lp->upper[row] = lp->ceiling[row] = lp->reduced[row] = lp->direction[row] = 0;
    etsp_tick(lp->heap->context, 5 * count + row * (4 + basics) / 2);
    return true;
}

/* The slack's column of the inverse is a unit vector, so what remains is the inverse of the rest.
 */
void etsp_dense_drop_row(etsp_dense *lp, int row) {
    int last = --lp->rows, place = lp->place[row];
    ETSP_ASSERT(row >= lp->points && place >= 0);
    if (place != last) {
        for (int i = 0; i <= last; i++) lp->inverse[i][place] = lp->inverse[i][last];
        lp->place[lp->basic[place] = lp->basic[last]] = place;
        lp->value[place] = lp->value[last];
        lp->floor[place] = lp->floor[last];
        lp->ceiling[place] = lp->ceiling[last];
        lp->weight[place] = lp->weight[last];
    }
    if (row != last) {
        move_variable(lp, row, last);
        ETSP_SWAP(double *, lp->inverse[row], lp->inverse[last]);
        ETSP_SWAP(int8_t *, lp->coefficients[row], lp->coefficients[last]);
        ETSP_SWAP(uint16_t *, lp->entries[row], lp->entries[last]);
        lp->entry_count[row] = lp->entry_count[last];
        lp->label[row] = lp->label[last];
        lp->age[row] = lp->age[last];
    }
    lp->direction[last] = 0;
    lp->heap->context->work += 2 * last;
}
