/* The loops have no branches, so that vectors can do them. */
#include "small/short_edges.h"

#include "support/vector.h"

enum { NEAREST = 5, OUTPOSTS = 3 }; /* of each point */
#define NO_RANK INT32_MAX

_Static_assert((int)ETSP_MOST_SMALL_POINTS <= ETSP_NUMBER_MASK,
               "a rank must hold a point's number");

typedef struct {
    const etsp_small_task *task;
    etsp_near_points near;
    int nearest;
    int32_t *sizes; /* of all pairs: their ranks without a number */
    int32_t *row;
} finder;

static inline void measure_pairs(const finder *f) {
    const int64_t *matrix = f->task->exchange_costs->matrix;
    int64_t fixed = f->task->lowest - 1;
    int n = f->near.n;
    int32_t *restrict sizes = f->sizes;
    for (int k = 0; k < n * n; k++) {
        float size = (float)ETSP_MAX(matrix[k] - fixed, 0);
        int32_t bits;
        memcpy(&bits, &size, sizeof bits);
        sizes[k] = bits & ~ETSP_NUMBER_MASK;
    }
    for (int p = 0; p < n; p++) sizes[p * n + p] = 0;
}

/* The lists of all points grow side by side. */
static inline void find_nearest(const finder *f) {
    int n = f->near.n;
    int32_t *restrict ranks = f->row;
    for (int q = 0; q < n; q++) {
        for (int p = 0; p < n; p++) ranks[p] = f->sizes[q * n + p] | q;
        ranks[q] = NO_RANK;
        for (int k = 0; k < f->nearest; k++) {
            int32_t *restrict list = f->near.ranks + k * n;
            for (int p = 0; p < n; p++) {
                int32_t lower = ETSP_MIN(list[p], ranks[p]);
                ranks[p] = ETSP_MAX(list[p], ranks[p]);
                list[p] = lower;
            }
        }
    }
}

/* One that is among the nearest is not listed again. */
static inline void find_outposts(const finder *f, int p) {
    int n = f->near.n;
    int32_t *restrict ranks = f->row, *listed = f->near.ranks + p;
    for (int q = 0; q < n; q++) ranks[q] = f->sizes[p * n + q] | q;
    ranks[p] = NO_RANK;
    int32_t least = listed[0];
    for (int k = f->nearest; k < f->near.each && least != NO_RANK; k++) {
        const int32_t *from_last = f->sizes + (least & ETSP_NUMBER_MASK) * n;
        least = NO_RANK;
        for (int q = 0; q < n; q++) {
            int32_t rank = ranks[q] |= from_last[q] <= ranks[q] ? NO_RANK : 0;
            least = ETSP_MIN(least, rank);
        }
        if (least > listed[(f->nearest - 1) * n]) listed[k * n] = least;
    }
}

static void find(const finder *f) {
    measure_pairs(f);
    find_nearest(f);
    for (int p = 0; p < f->near.n; p++) find_outposts(f, p);
}

ETSP_FOR_VECTORS static void find_with_vectors(const finder *f) { find(f); }

etsp_near_points etsp_find_near_points(etsp_context *context, const etsp_small_task *task) {
    int n = task->costs->points, nearest = ETSP_MIN(NEAREST, n - 1);
    finder f = {.task = task, .near = {.n = n, .each = nearest + OUTPOSTS}, .nearest = nearest};
    ETSP_RESIZE(&context->scratch, f.near.ranks, f.near.each * n);
    ETSP_RESIZE(&context->scratch, f.sizes, n * n + n);
    f.row = f.sizes + n * n;
    for (int k = 0; k < f.near.each * n; k++) f.near.ranks[k] = NO_RANK;
    (context->vector ? find_with_vectors : find)(&f);
    etsp_free(&context->scratch, f.sizes);
    etsp_tick(context, n * (2 * n + 100));
    return f.near;
}

int etsp_list_short_edges(etsp_context *context, const etsp_small_task *task, etsp_near_points near,
                          int *ends) {
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, near.each * near.n + 1);
    int count = 0;
    for (int k = 0; k < near.each; k++)
        for (int p = 0; p < near.n; p++) {
            int rank = near.ranks[k * near.n + p], q = rank & ETSP_NUMBER_MASK;
            if (rank == NO_RANK) continue;
            bool repeated = (q < p) & etsp_is_near(near, q, p);
            order[count] = (etsp_keyed){rank, p};
            count += !repeated & !etsp_is_forbidden(task->costs, p, q);
        }
    etsp_sort(order, count);
    for (int k = 0; k < count; k++) {
        ends[2 * k] = order[k].index;
        ends[2 * k + 1] = (int)(order[k].key & ETSP_NUMBER_MASK);
    }
    return count;
}
