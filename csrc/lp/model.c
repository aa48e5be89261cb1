/* Editing the linear program between solves. */
#include <math.h>

#include "lp/simplex.h"

#define PERTURBATION 1e-6 /* breaks the ties of lattices; the duals returned are free of it */

void etsp_simplex_init(etsp_simplex *lp, etsp_context *context) {
    *lp = (etsp_simplex){.heap.context = context, .factor.heap.context = context};
    lp->perturbation = PERTURBATION;
}

void etsp_simplex_destroy(etsp_simplex *lp) {
    etsp_release(&lp->factor.heap);
    etsp_release(&lp->heap);
}

static void append_line(etsp_simplex *lp, etsp_sparse lines, int line, int offset, int limit) {
    ETSP_RESERVE(&lp->heap, lp->entries, lines.start[line + 1] - lines.start[line]);
    for (int k = lines.start[line]; k < lines.start[line + 1]; k++) {
        if (lines.index[k] < 0 || lines.index[k] >= limit)
            etsp_fail(lp->heap.context, ETSP_INVALID);
        lp->entries.at[lp->entries.size++] =
            (etsp_coefficient){offset + lines.index[k], (float)lines.value[k]};
    }
}

static void add_rows(etsp_simplex *lp, etsp_sparse rows, const double *rhs, bool equations) {
    if (!lp->row_start.size) ETSP_PUSH(&lp->heap, lp->row_start, 0);
    for (int i = 0; i < rows.lines; i++) {
        append_line(lp, rows, i, 0, lp->columns.size);
        ETSP_PUSH(&lp->heap, lp->row_start, lp->entries.size);
        etsp_variable slack = {.lower = equations ? 0 : -HUGE_VAL, .rhs = rhs[i]};
        slack.weight = equations ? 1 : 0;
        ETSP_PUSH(&lp->heap, lp->rows, slack);
    }
}

etsp_status etsp_simplex_add_rows(etsp_simplex *lp, etsp_sparse rows, const double *rhs,
                                  bool equations) {
    ETSP_GUARD(lp->heap.context, add_rows(lp, rows, rhs, equations));
}

static void add_columns(etsp_simplex *lp, int count, const double *cost, etsp_sparse rows) {
    if (rows.lines != lp->rows.size) etsp_fail(lp->heap.context, ETSP_INVALID);
    etsp_coefficient *old = lp->entries.at;
    int room = lp->entries.size + rows.start[rows.lines];
    lp->entries.at = NULL;
    lp->entries.size = lp->entries.capacity = 0;
    ETSP_RESERVE(&lp->heap, lp->entries, room);
    for (int i = 0, begin = 0; i < rows.lines; i++) {
        for (; begin < lp->row_start.at[i + 1]; begin++)
            lp->entries.at[lp->entries.size++] = old[begin];
        append_line(lp, rows, i, lp->columns.size, count);
        lp->row_start.at[i + 1] = lp->entries.size;
    }
    etsp_free(&lp->heap, old);
    for (int j = 0; j < count; j++) {
        etsp_variable column = {.cost = cost[j], .upper = 1, .state = ETSP_AT_LOWER};
        column.noise = etsp_random_unit(lp->heap.context);
        ETSP_PUSH(&lp->heap, lp->columns, column);
    }
}

etsp_status etsp_simplex_add_columns(etsp_simplex *lp, int count, const double *cost,
                                     etsp_sparse rows) {
    ETSP_GUARD(lp->heap.context, add_columns(lp, count, cost, rows));
}

/* This can leave too few or too many basic variables; the next solve repairs that. */
static void keep(etsp_simplex *lp, const bool *rows, const bool *columns) {
    int *renumbered = ETSP_SCRATCH(lp->heap.context, int, lp->columns.size), kept = 0;
    for (int j = 0; j < lp->columns.size; j++) {
        renumbered[j] = columns[j] ? kept : -1;
        if (columns[j]) lp->columns.at[kept++] = lp->columns.at[j];
    }
    lp->columns.size = kept;
    kept = lp->entries.size = 0;
    for (int i = 0, begin = 0; i < lp->rows.size; i++) {
        int end = lp->row_start.at[i + 1];
        if (rows[i]) {
            for (int k = begin; k < end; k++) {
                etsp_coefficient entry = lp->entries.at[k];
                entry.index = renumbered[entry.index];
                lp->entries.at[lp->entries.size] = entry;
                lp->entries.size += entry.index >= 0;
            }
            lp->rows.at[kept++] = lp->rows.at[i];
            lp->row_start.at[kept] = lp->entries.size;
        }
        begin = end;
    }
    if (lp->rows.size) lp->row_start.size = kept + 1;
    lp->rows.size = kept;
}

etsp_status etsp_simplex_keep(etsp_simplex *lp, const bool *rows, const bool *columns) {
    ETSP_GUARD(lp->heap.context, keep(lp, rows, columns));
}
