/* A greedy tour on the short edges, and the first LP. */
#include "small/short_edges.h"
#include "small/state.h"
#include "tours/greedy.h"

enum { SPARE_ROWS = 16 };
enum { SPARE_COLUMNS = 8 }; /* for each point, beside the listed pairs */
#define CUTS_PER_POINT 0.7  /* room in the LP. More are seldom tight at once */
#define GREEDY_EXCESS 1.18  /* about the greedy tour over the best */

static void choose_units(small_search *s) {
    double total = 0;
    for (int p = 0; p < s->n; p++) total += fabs((double)etsp_cost(s->task->costs, p, s->next[p]));
    s->edge = ETSP_MAX(total / (GREEDY_EXCESS * s->n), 1);
    s->duals = (etsp_duals){.cuts = &s->cuts};
    etsp_choose_fine_units(&s->duals, s->target, s->task->lowest * s->n);
}

/* With half the way to its second nearest as its dual, a point has about two edges to start with.
 */
static void open_lp(small_search *s, etsp_near_points near) {
    int n = s->n;
    double *duals = ETSP_SCRATCH(s->context, double, n);
    for (int p = 0; p < n; p++) {
        int64_t cost = etsp_cost(s->task->costs, p, etsp_near_point(near, p, 1));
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
    etsp_near_points near = etsp_find_near_points(s->context, task);
    int n = s->n, *ends = ETSP_SCRATCH(s->context, int, 2 * (near.each + 1) * n);
    int count = etsp_list_short_edges(s->context, task, near, ends);
    int *tour = ETSP_SCRATCH(s->context, int, n);
    etsp_build_greedily(s->context, task->exchange_costs, count, ends, true, tour);
    etsp_small_offer(s, tour);
    etsp_small_offer(s, etsp_identity(s->context, n));
    if (!s->result->tour) return false;
    tour = s->result->tour;
    s->next = ETSP_NEW(s->heap, int, n);
    for (int i = 0; i < n; i++) {
        int p = ends[2 * count] = tour[i ? i - 1 : n - 1], q = ends[2 * count + 1] = tour[i];
        s->next[p] = q;
        count += !etsp_is_near(near, p, q) && !etsp_is_near(near, q, p);
    }
    choose_units(s);
    open_lp(s, near);
    etsp_small_add_columns(s, ends, count);
    for (int e = 0; e < task->fixed_count; e++)
        ETSP_EACH_ARC(arc, etsp_small_graph(s), task->fixed[2 * e])
            if (arc->to == task->fixed[2 * e + 1]) etsp_dense_fix(&s->lp, arc->edge, 1);
    return true;
}
