/* Solving with the factors, and updating them. */
#include "lp/factor.h"

#include <math.h>

static inline void subtract(double *work, const etsp_entry *entries, int begin, int end,
                            double multiple) {
    for (int k = begin; k < end; k++) work[entries[k].index] -= multiple * entries[k].value;
}

static inline double dot(const double *work, const etsp_entry *entries, int begin, int end) {
    double even = 0, odd = 0;
    int k = begin;
    for (; k + 1 < end; k += 2) {
        even += work[entries[k].index] * entries[k].value;
        odd += work[entries[k + 1].index] * entries[k + 1].value;
    }
    if (k < end) even += work[entries[k].index] * entries[k].value;
    return even + odd;
}

/* Two right sides side by side, so that one pass and one vector instruction serve both. */
typedef struct {
    double first, second;
} pair;

static inline void subtract_pair(pair *work, const etsp_entry *entries, int begin, int end,
                                 pair multiple) {
    if (fabs(multiple.first) + fabs(multiple.second) <= ETSP_NEGLIGIBLE) return;
    for (int k = begin; k < end; k++) {
        pair *target = &work[entries[k].index];
        *target = (pair){target->first - multiple.first * entries[k].value,
                         target->second - multiple.second * entries[k].value};
    }
}

void etsp_solve_forward(etsp_factor *f, double *first, double *second, bool keep_for_update) {
    pair *work = (pair *)f->work;
    int size = f->size, pivots = size + f->updates;
    for (int row = 0; row < size; row++)
        work[f->pivot_of_row[row]] = (pair){first[row], second[row]};
    for (int k = 0; k < f->lower.size; k++) {
        etsp_eta eta = f->lower.at[k];
        subtract_pair(work, f->lower_entries.at, eta.begin, eta.end, work[eta.pivot]);
    }
    for (int t = 0; t < f->updates; t++) {
        etsp_eta eta = f->eta[t];
        pair sum = work[eta.pivot];
        for (const etsp_entry *e = f->eta_entries.at + eta.begin; e < f->eta_entries.at + eta.end;
             e++)
            sum = (pair){sum.first - work[e->index].first * e->value,
                         sum.second - work[e->index].second * e->value};
        work[size + t] = sum;
        work[eta.pivot] = (pair){0, 0};
    }
    for (int pivot = 0; pivot < pivots && keep_for_update; pivot++)
        f->spike[pivot] = work[pivot].first;
    for (int pivot = pivots - 1; pivot >= 0; pivot--) {
        work[pivot] =
            (pair){work[pivot].first * f->inverse[pivot], work[pivot].second * f->inverse[pivot]};
        subtract_pair(work, f->columns.at, f->column_start[pivot], f->column_start[pivot + 1],
                      work[pivot]);
    }
    for (int place = 0; place < size; place++) {
        pair result = work[f->pivot_of_place[place]];
        first[place] = result.first;
        second[place] = result.second;
    }
    f->heap.context->work += 8 * size + etsp_factor_entries(f);
}

void etsp_solve_backward(etsp_factor *f, double *vector, bool keep_for_update) {
    double *work = f->work;
    int size = f->size, pivots = size + f->updates;
    ETSP_CLEAR(work, pivots);
    for (int place = 0; place < size; place++) work[f->pivot_of_place[place]] = vector[place];
    for (int pivot = 0; pivot < size; pivot++) {
        double value = work[pivot] *= f->inverse[pivot];
        if (fabs(value) > ETSP_NEGLIGIBLE)
            subtract(work, f->rows.at, f->row_start[pivot], f->row_start[pivot + 1], value);
    }
    for (int pivot = size; pivot < pivots; pivot++) {
        double known = dot(work, f->columns.at, f->column_start[pivot], f->column_start[pivot + 1]);
        work[pivot] = (work[pivot] - known) * f->inverse[pivot];
    }
    if (keep_for_update) ETSP_COPY(f->pivot_row, work, pivots);
    for (int t = f->updates - 1; t >= 0; t--) {
        etsp_eta eta = f->eta[t];
        double value = work[eta.pivot] = work[size + t];
        if (fabs(value) > ETSP_NEGLIGIBLE)
            subtract(work, f->eta_entries.at, eta.begin, eta.end, value);
    }
    for (int k = f->lower.size - 1; k >= 0; k--) {
        etsp_eta eta = f->lower.at[k];
        work[eta.pivot] -= dot(work, f->lower_entries.at, eta.begin, eta.end);
    }
    for (int row = 0; row < size; row++) vector[row] = work[f->pivot_of_row[row]];
    f->heap.context->work += 6 * size + etsp_factor_entries(f);
}

static void append_nonzeros(etsp_heap *heap, etsp_entries *entries, const double *dense, int count,
                            double scale) {
    ETSP_RESERVE(heap, *entries, count);
    int size = entries->size;
    for (int i = 0; i < count; i++) {
        entries->at[size] = (etsp_entry){scale * dense[i], i};
        size += fabs(dense[i]) > ETSP_NEGLIGIBLE;
    }
    entries->size = size;
}

void etsp_factor_update(etsp_factor *f, int place, double pivot) {
    int t = f->updates++, old = f->pivot_of_place[place], added = f->size + t;
    f->spike[old] = f->pivot_row[old] = 0;
    append_nonzeros(&f->heap, &f->columns, f->spike, added, 1);
    f->column_start[added + 1] = f->columns.size;
    int begin = f->eta_entries.size;
    append_nonzeros(&f->heap, &f->eta_entries, f->pivot_row, added, -1 / f->inverse[old]);
    f->eta[t] = (etsp_eta){old, begin, f->eta_entries.size};
    f->retired_inverse[t] = f->inverse[old];
    f->replaced_place[t] = place;
    f->inverse[added] = f->inverse[old] / pivot;
    f->inverse[old] = 0;
    f->pivot_of_place[place] = added;
}

void etsp_factor_undo_updates(etsp_factor *f) {
    while (f->updates > 0) {
        int t = --f->updates;
        f->inverse[f->eta[t].pivot] = f->retired_inverse[t];
        f->pivot_of_place[f->replaced_place[t]] = f->eta[t].pivot;
    }
    f->columns.size = f->column_start[f->size];
    f->eta_entries.size = 0;
}
