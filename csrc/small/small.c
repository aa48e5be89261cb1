/* The passes: cut, round to a tour, prove, list or thin the edges, and tabulate when it is due. */
#include "small/small.h"

#include "small/state.h"

/* Times n (n + 50): a few times what the general method takes on an ordinary input. */
enum { WORK_PER_PAIR = 2000 };
enum { MOST_PASSES = 60 };
enum { IDLE_PASSES = 3 }; /* that gain next to nothing, before it gives up */
#define IDLE_GAIN 0.1     /* of the gap */
#define SLOW_GAIN 0.6     /* of the gap. After a pass that gains more, the next may close it */
#define REACH_DECAY 0.3   /* the tables' reach falls as this power of the size */
#define FAILED_REACH 0.7  /* of a gap that the tables did not close */
#define LAST_REACH 1.5    /* times the reach: a gap that is still tried before giving up */
/* Times the reach: a gap from which a slow pass is followed by blending. */
#define BLENDED_REACH 0.5
enum { BLENDING_WORK = 4000 }; /* for each point */

static double lp_gap(const small_search *s) { return etsp_small_cutoff(s) - s->lp.objective; }

static void report(const small_search *s) {
    if (s->task->report) s->task->report(s->task->report_argument);
    if (s->context->stop) etsp_fail(s->context, s->context->stop);
}

/* Returns whether no tour is left within the target. */
static bool close_gap(small_search *s) {
    etsp_small_result *result = s->result;
    double reach = s->task->settings.reach * pow(100.0 / s->n, REACH_DECAY);
    for (int pass = 0, idle = 0, blending = 0; pass < MOST_PASSES && idle < IDLE_PASSES; pass++) {
        report(s);
        double before = lp_gap(s);
        etsp_dense_outcome outcome = etsp_small_cut(s, pass == 0);
        if (outcome == ETSP_SOLVED) etsp_small_round(s, blending);
        double gap = lp_gap(s), gain = before - gap;
        bool just_listed = false;
        etsp_small_take_duals(s);
        if (!result->has_all_edges) {
            etsp_pricing_end end = etsp_small_price(s);
            if (end == ETSP_CLOSED) return true;
            just_listed = result->has_all_edges = end == ETSP_ALL_LISTED;
        }
        if (result->has_all_edges) {
            if (etsp_small_prove(s) || etsp_small_thin(s)) return true;
            gap = (double)etsp_small_budget(s) / etsp_fine_edge(s);
        }
        if (outcome == ETSP_OUT_OF_PIVOTS || s->context->work > s->last_work) break;
        bool slow = pass > 0 && gain <= SLOW_GAIN * gap;
        idle += pass > 0 && gain <= IDLE_GAIN * gap && !just_listed;
        blending = slow && gap > BLENDED_REACH * reach ? BLENDING_WORK * s->n : 0;
        if (result->has_all_edges && slow && s->task->settings.states &&
            gap < reach * (idle < IDLE_PASSES || result->counts.table_runs ? 1 : LAST_REACH)) {
            report(s);
            if (etsp_small_tabulate(s)) return true;
            reach = FAILED_REACH * gap;
        }
    }
    return false;
}

static void hand_over(small_search *s) {
    etsp_small_result *result = s->result;
    const etsp_dense *lp = &s->lp;
    etsp_keyed *order = ETSP_SCRATCH(s->context, etsp_keyed, lp->columns);
    for (int j = 0; j < lp->columns; j++) {
        double rank = ETSP_MAX(lp->reduced[lp->row_room + j], 0) - etsp_dense_value(lp, j);
        order[j] = (etsp_keyed){etsp_key(rank), j};
    }
    etsp_sort(order, lp->columns);
    for (int k = 0; k < lp->columns; k++)
        ETSP_APPEND(s->heap, result->ends, lp->ends + 2 * order[k].index, 2);
    etsp_small_list_cuts(s);
    result->records = s->cuts.records;
    result->potentials = ETSP_NEW(s->heap, double, s->n);
    for (int p = 0; p < s->n; p++) result->potentials[p] = -lp->reduced[p] * s->edge;
}

static void search(small_search *s) {
    if (s->n < ETSP_FEWEST_SMALL_POINTS || s->n > ETSP_MOST_SMALL_POINTS ||
        !s->task->costs->matrix || !s->task->exchange_costs->matrix)
        etsp_fail(s->context, ETSP_INVALID);
    s->last_work = s->context->work + (int64_t)WORK_PER_PAIR * s->n * (s->n + 50);
    if (!etsp_small_start(s)) return;
    s->result->complete = close_gap(s);
    ETSP_ASSERT(s->target < s->result->cost && s->result->bound <= s->result->cost);
    if (s->result->complete) s->result->bound = s->target + 1;
    else hand_over(s);
}

static etsp_status guarded(small_search *s) { ETSP_GUARD(s->context, search(s)); }

etsp_status etsp_solve_small(etsp_heap *heap, const etsp_small_task *task,
                             etsp_small_result *result) {
    int n = task->costs->points;
    small_search s = {
        .context = heap->context, .heap = heap, .task = task, .result = result, .n = n};
    s.target = task->target;
    s.pool.heap.context = heap->context;
    s.pool.points = s.cuts.points = n;
    *result = (etsp_small_result){.bound = task->lowest * n};
    etsp_status status = guarded(&s);
    result->counts.lp_pivots = s.lp.pivots;
    etsp_release(&s.pool.heap);
    etsp_release(&s.planner.heap);
    return status;
}
