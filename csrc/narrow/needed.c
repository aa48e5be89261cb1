/* A pair p, q is *covered* by an edge p, r if the edge and the pair r, q together weigh no more,
 * and r, q is lighter than p, q, or as light and r is the lower point. By induction in that order,
 * every covered pair has a way. Each point takes its lightest pair that is not yet covered, until
 * none is.
 */
#include "narrow/needed.h"

enum { SPARE_EDGES = 128 }; /* beyond the allowance, for a point in the middle of a star */

typedef struct {
    etsp_context *context;
    const etsp_weighing *weights;
    int64_t discount;
    int64_t *own, *other; /* rows; a covered pair is ETSP_NO_PAIR in the first */
    int64_t taken, violations;
    etsp_numbering listed;
    etsp_needed *needed;
} finder;

static void add_edge(finder *f, int p, int r, int64_t weight) {
    etsp_heap *heap = &f->context->scratch;
    int ends[2] = {ETSP_MIN(p, r), ETSP_MAX(p, r)};
    f->taken++;
    if (!etsp_is_new(heap, &f->listed, etsp_mix((uint64_t)ends[0] << 32 | (uint64_t)ends[1])))
        return;
    ETSP_APPEND(heap, f->needed->ends, ends, 2);
    ETSP_PUSH(heap, f->needed->weights, (uint64_t)weight);
}

/* Or -1. */
static int lightest(const int64_t *row, int count) {
    int64_t least = ETSP_NO_PAIR;
    int point = -1;
    for (int q = 0; q < count; q++)
        if (row[q] < least) least = row[point = q];
    return point;
}

/* Returns false if it gives up. */
static bool cover_pairs_of(finder *f, int p, int64_t most_taken) {
    int n = f->weights->costs->points;
    int64_t *own = f->own, *other = f->other, margin = 2 * f->discount;
    if (!etsp_weigh_row(f->context, f->weights, p, own)) return false;
    for (int r; (r = lightest(own, n)) >= 0;) {
        int64_t weight = ETSP_MAX(own[r] - f->discount, 0), least_step = ETSP_MAX(weight, r > p);
        add_edge(f, p, r, weight);
        own[r] = ETSP_NO_PAIR;
        if (!etsp_weigh_row(f->context, f->weights, r, other)) return false;
        int64_t violations = 0;
        for (int q = 0; q < n; q++) {
            int64_t spare = own[q] - other[q] - least_step;
            violations += (spare > margin) & (own[q] != ETSP_NO_PAIR);
            own[q] = spare >= 0 ? ETSP_NO_PAIR : own[q];
        }
        f->context->work += 2 * n;
        if ((f->violations += violations) > n || f->taken > most_taken) return false;
    }
    return true;
}

static void find(finder *f, int most) {
    int n = f->weights->costs->points;
    f->own = ETSP_SCRATCH(f->context, int64_t, n);
    f->other = ETSP_SCRATCH(f->context, int64_t, n);
    for (int p = 0; p < n; p++) {
        /* The last point may be a hub, which needs every pair. */
        int64_t most_taken = p == n - 1 ? INT64_MAX : (int64_t)most * (p + 1) + SPARE_EDGES;
        if (cover_pairs_of(f, p, most_taken)) continue;
        *f->needed = (etsp_needed){0};
        return;
    }
}

etsp_status etsp_find_needed(etsp_context *context, const etsp_weighing *weights, int64_t discount,
                             int most, etsp_needed *needed) {
    finder f = {.context = context, .weights = weights, .discount = discount, .needed = needed};
    *needed = (etsp_needed){0};
    ETSP_GUARD(context, find(&f, most));
}
