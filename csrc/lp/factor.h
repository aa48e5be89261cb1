/* A sparse LU factorisation of a simplex basis, kept current by the updates of Forrest and
 * Tomlin (1972).
 *
 * Pivots are numbered in elimination order. An update retires one pivot and appends a new one
 * instead of editing U: a retired pivot has the inverse 0, so whatever is written to its place
 * is never used. Undoing updates is therefore a truncation. */
#ifndef ETSP_FACTOR_H
#define ETSP_FACTOR_H

#include "support/arrays.h"

/* Between two factorisations. Each update makes the solves slower and less accurate. */
enum { ETSP_MOST_UPDATES = 100 };

/* A smaller entry is rounding error, and is dropped to keep the factors sparse. */
#define ETSP_NEGLIGIBLE 1e-13

typedef struct {
    int index;
    float value; /* a small whole number, so exact */
} etsp_coefficient;

/* Rows or columns: line i is entries[start[i]] up to entries[start[i + 1]]. */
typedef struct {
    int *start;
    etsp_coefficient *entries;
} etsp_lines;

typedef struct {
    double value;
    int index;
} etsp_entry;

typedef ETSP_ARRAY(etsp_entry) etsp_entries;

typedef struct {
    int pivot, begin, end;
} etsp_eta;

typedef struct {
    etsp_heap heap;
    int size, updates;
    int *pivot_of_row, *pivot_of_place; /* a place is a column of the basis */
    double *inverse;                    /* of each pivot */
    ETSP_ARRAY(etsp_eta) lower;
    etsp_entries lower_entries;
    int *column_start, *row_start; /* of U; the rows leave out the columns of updates */
    etsp_entries columns, rows;
    etsp_eta eta[ETSP_MOST_UPDATES]; /* each update's row operation; `pivot` is the retired one */
    etsp_entries eta_entries;
    double retired_inverse[ETSP_MOST_UPDATES];
    int replaced_place[ETSP_MOST_UPDATES];
    double *work, *spike, *pivot_row; /* the last two are kept from the solves for the update */
} etsp_factor;

/* Factorises the columns basic[0..size). Returns false if they are dependent; then the rows and
 * places without a pivot, equally many, are those with -1 in pivot_of_row and pivot_of_place. */
bool etsp_factorise(etsp_factor *factor, int size, const etsp_lines *columns, const int *basic);

/* Solves B x = b in place for two right sides, which may be the same array: by row on entry, by
 * place on return. The first is the one that can be kept. */
void etsp_solve_forward(etsp_factor *factor, double *first, double *second, bool keep_for_update);
/* Solves y B = c in place: by place on entry, by row on return. */
void etsp_solve_backward(etsp_factor *factor, double *vector, bool keep_for_update);

/* Puts the column of the kept forward solve at `place`, whose unit vector was the kept backward
 * solve. `pivot` is the forward result at that place. */
void etsp_factor_update(etsp_factor *factor, int place, double pivot);
void etsp_factor_undo_updates(etsp_factor *factor);

static inline int etsp_factor_entries(const etsp_factor *factor) {
    return factor->lower_entries.size + factor->columns.size + factor->eta_entries.size;
}

#endif
