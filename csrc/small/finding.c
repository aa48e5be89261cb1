/* The tours of a small search. */
#include <stdlib.h>

#include "small/state.h"
#include "tours/greedy.h"
#include "tours/lin_kernighan.h"
#include "tours/tours.h"

enum { CANDIDATES = 2 };     /* edges for each point, beside those of value 1 */
enum { BREADTH = 5 };        /* of those, at one point */
enum { ROUNDING_MOVES = 3 }; /* in a chain. On the LP's edges, short ones do */

static bool meets_constraints(const small_search *s, const int *tour) {
    int n = s->n, *place = ETSP_SCRATCH(s->context, int, n);
    for (int i = 0; i < n; i++) {
        place[tour[i]] = i;
        if (etsp_is_forbidden(s->task->costs, tour[i], tour[i ? i - 1 : n - 1])) return false;
    }
    for (int e = 0; e < s->task->fixed_count; e++) {
        int apart = abs(place[s->task->fixed[2 * e]] - place[s->task->fixed[2 * e + 1]]);
        if (apart != 1 && apart != n - 1) return false;
    }
    return true;
}

void etsp_small_offer(small_search *s, const int *tour) {
    etsp_small_result *result = s->result;
    ETSP_ASSERT(etsp_is_permutation(tour, s->n));
    if (!meets_constraints(s, tour)) return;
    int64_t cost = etsp_tour_cost(s->task->costs, tour);
    if (result->tour && cost >= result->cost) return;
    if (!result->tour) result->tour = ETSP_NEW(s->heap, int, s->n);
    ETSP_COPY(result->tour, tour, s->n);
    result->cost = cost;
    s->step = etsp_step(s->task->resolution, cost);
    s->target = ETSP_MIN(s->target, cost - s->step);
}

/* Writes the edges of value 1, and unless those are all, the best others. Returns how many. */
static int rank_edges(const small_search *s, int *ends, int *whole) {
    const etsp_dense *lp = &s->lp;
    etsp_keyed *order = ETSP_SCRATCH(s->context, etsp_keyed, lp->columns);
    int ones = 0, others = 0;
    for (int j = 0; j < lp->columns; j++) {
        double value = s->values[j], reduced = ETSP_MAX(lp->reduced[lp->row_room + j], 0);
        ETSP_COPY(ends + 2 * ones, lp->ends + 2 * j, 2);
        order[others] = (etsp_keyed){etsp_key(reduced - value), j};
        ones += value > 1 - ETSP_WHOLE_VALUE;
        others += !(value > 1 - ETSP_WHOLE_VALUE);
    }
    int wanted = ones == s->n ? 0 : ETSP_MIN(others, CANDIDATES * s->n);
    if (wanted && wanted < others) etsp_select(order, others, wanted);
    etsp_sort(order, wanted);
    for (int k = 0; k < wanted; k++)
        ETSP_COPY(ends + 2 * (ones + k), lp->ends + 2 * order[k].index, 2);
    s->context->work += 10 * lp->columns + 50 * wanted;
    *whole = ones;
    return ones + wanted;
}

/* The LP is mostly right where it is whole, so the search starts at the other points. */
static void improve(small_search *s, const etsp_graph *graph, int whole, int *tour) {
    etsp_context *context = s->context;
    const etsp_costs *costs = s->task->exchange_costs;
    int count = 0, *points = ETSP_SCRATCH(context, int, s->n);
    for (int k = 0; k < 2 * whole; k++) points[graph->ends[k]]++;
    for (int p = 0; p < s->n; p++)
        if (points[p] < 2) points[count++] = p;
    etsp_candidates candidates = etsp_choose_candidates(context, costs, graph, BREADTH);
    etsp_descend_from(etsp_new_local_search(context, costs, candidates, 0), ROUNDING_MOVES, points,
                      count, tour);
}

void etsp_small_round(small_search *s, int64_t blending) {
    etsp_context *context = s->context;
    const etsp_costs *costs = s->task->exchange_costs;
    int n = s->n, *tour = ETSP_NEW(s->heap, int, n + 2 * s->lp.columns), *ends = tour + n;
    int whole, count = rank_edges(s, ends, &whole);
    etsp_build_greedily(context, costs, count, ends, true, tour);
    if (count > whole && n >= 5) {
        etsp_graph graph;
        etsp_graph_build(s->heap, &graph, n, count, ends);
        improve(s, &graph, whole, tour);
        if (blending) {
            etsp_blending task = {.breadth = BREADTH, .work = blending, .goal = INT64_MIN};
            etsp_small_offer(s, tour);
            ETSP_COPY(tour, s->result->tour, n);
            ETSP_NESTED(context, etsp_blend_tours(context, costs, &graph, &task, tour));
        }
    }
    etsp_small_offer(s, tour);
    etsp_free_from(s->heap, tour);
}
