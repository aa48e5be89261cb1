/* The shortest edges, a greedy tour on them, and the first LP. */
#include "small/state.h"
#include "support/vector.h"
#include "tours/greedy.h"

enum { NEAREST = 5 };       /* of each point, which are its first columns */
enum { NUMBER_MASK = 511 }; /* the low bits of a rank, which hold the other point */
enum { SPARE_ROWS = 16 };
enum { SPARE_COLUMNS = 5 }; /* for each point, beside the listed pairs */
#define CUTS_PER_POINT 0.7  /* room in the LP. More are seldom tight at once */
#define GREEDY_EXCESS 1.18  /* about the greedy tour over the best */

_Static_assert((int)ETSP_MOST_SMALL_POINTS <= NUMBER_MASK, "a rank must hold a point's number");

/* nearest[k * n + p] is the rank of the k-th nearest of p: the leading bits of the cost, and then
 * its number. The lists grow side by side and without branches, so that vectors can do it. */
static inline void rank_pairs(const small_search *s, int32_t *nearest, int each,
                              int32_t *restrict ranks) {
    const int64_t *matrix = s->task->exchange_costs->matrix;
    int n = s->n;
    int64_t fixed = s->task->lowest - 1;
    for (int k = 0; k < each * n; k++) nearest[k] = INT32_MAX;
    for (int q = 0; q < n; q++) {
        for (int p = 0; p < n; p++) {
            float size = (float)ETSP_MAX(matrix[q * n + p] - fixed, 0);
            int32_t bits;
            memcpy(&bits, &size, sizeof bits);
            ranks[p] = (bits & ~NUMBER_MASK) | q;
        }
        ranks[q] = INT32_MAX;
        for (int32_t *restrict list = nearest; list < nearest + each * n; list += n)
            for (int p = 0; p < n; p++) {
                int32_t lower = ETSP_MIN(list[p], ranks[p]);
                ranks[p] = ETSP_MAX(list[p], ranks[p]);
                list[p] = lower;
            }
    }
}

ETSP_FOR_VECTORS static void rank_pairs_with_vectors(const small_search *s, int32_t *nearest,
                                                     int each, int32_t *ranks) {
    rank_pairs(s, nearest, each, ranks);
}

typedef struct {
    int32_t *ranks;
    int n, each;
} neighbours;

static bool is_near(neighbours near, int p, int q) {
    bool found = false;
    for (int k = 0; k < near.each; k++) found |= (near.ranks[k * near.n + p] & NUMBER_MASK) == q;
    return found;
}

static neighbours find_neighbours(const small_search *s) {
    int n = s->n, each = ETSP_MIN(NEAREST, n - 1);
    int32_t *ranks = ETSP_SCRATCH(s->context, int32_t, (each + 1) * n);
    (s->context->vector ? rank_pairs_with_vectors : rank_pairs)(s, ranks, each, ranks + each * n);
    etsp_tick(s->context, n * (n + 100));
    return (neighbours){ranks, n, each};
}

/* Writes their ends, the fixed ones first and then the shortest, and returns how many there are. */
static int list_short_edges(const small_search *s, neighbours near, int *ends) {
    etsp_keyed *order = ETSP_SCRATCH(s->context, etsp_keyed, near.each * near.n + 1);
    int count = 0;
    for (int k = 0; k < near.each; k++)
        for (int p = 0; p < near.n; p++) {
            int rank = near.ranks[k * near.n + p], q = rank & NUMBER_MASK;
            bool repeated = (q < p) & is_near(near, q, p);
            order[count] = (etsp_keyed){rank, p};
            count += !repeated & !etsp_is_forbidden(s->task->costs, p, q);
        }
    etsp_sort(order, count);
    for (int k = 0; k < count; k++) {
        ends[2 * k] = order[k].index;
        ends[2 * k + 1] = (int)(order[k].key & NUMBER_MASK);
    }
    return count;
}

static void choose_units(small_search *s) {
    double total = 0;
    for (int p = 0; p < s->n; p++) total += fabs((double)etsp_cost(s->task->costs, p, s->next[p]));
    s->edge = ETSP_MAX(total / (GREEDY_EXCESS * s->n), 1);
    s->duals = (etsp_duals){.cuts = &s->cuts};
    etsp_choose_fine_units(&s->duals, s->target, s->task->lowest * s->n);
}

/* With half the way to its second nearest as its dual, a point has about two edges to start with.
 */
static void open_lp(small_search *s, neighbours near) {
    int n = s->n;
    double *duals = ETSP_SCRATCH(s->context, double, n);
    for (int p = 0; p < n; p++) {
        int64_t cost = etsp_cost(s->task->costs, p, near.ranks[n + p] & NUMBER_MASK);
        duals[p] = 0.5 * (double)ETSP_MIN(cost, s->duals.ceiling) / s->edge;
    }
    etsp_dense_init(&s->lp, s->heap, n, (int)(CUTS_PER_POINT * n) + SPARE_ROWS,
                    (ETSP_LISTED_PAIRS + SPARE_COLUMNS) * n, duals);
    s->duals.duals = ETSP_NEW(s->heap, int64_t, s->lp.row_room);
    ETSP_RESIZE(s->heap, s->values, s->lp.column_room);
    ETSP_RESIZE(s->heap, s->reduced, s->lp.column_room);
    ETSP_RESIZE(s->heap, s->states, s->lp.column_room);
}

bool etsp_small_start(small_search *s) {
    const etsp_small_task *task = s->task;
    if (task->first_tour) etsp_small_offer(s, task->first_tour);
    if (task->first_tour && !s->result->tour) return false;
    neighbours near = find_neighbours(s);
    int n = s->n, *ends = ETSP_SCRATCH(s->context, int, 2 * (near.each + 1) * n);
    int count = list_short_edges(s, near, ends), *tour = ETSP_SCRATCH(s->context, int, n);
    etsp_build_greedily(s->context, task->exchange_costs, count, ends, true, tour);
    etsp_small_offer(s, tour);
    etsp_small_offer(s, etsp_identity(s->context, n));
    if (!s->result->tour) return false;
    tour = s->result->tour;
    s->next = ETSP_NEW(s->heap, int, n);
    for (int i = 0; i < n; i++) {
        int p = ends[2 * count] = tour[i ? i - 1 : n - 1], q = ends[2 * count + 1] = tour[i];
        s->next[p] = q;
        count += !is_near(near, p, q) && !is_near(near, q, p);
    }
    choose_units(s);
    open_lp(s, near);
    etsp_small_add_columns(s, ends, count);
    for (int e = 0; e < task->fixed_count; e++)
        ETSP_EACH_ARC(arc, etsp_small_graph(s), task->fixed[2 * e])
            if (arc->to == task->fixed[2 * e + 1]) etsp_dense_fix(&s->lp, arc->edge, 1);
    return true;
}
