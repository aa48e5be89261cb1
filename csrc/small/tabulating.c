/* The tables on the columns of a small search. They stay small, so planning is much of the work:
 * each region is split by one random half-space, and the tree is rotated only a little. */
#include "instance/embedding.h"
#include "small/state.h"
#include "tables/tables.h"
#include "tours/greedy.h"

enum { LEAF_SIZE = 16 }; /* in edges. So few are better joined greedily */
enum { POLISHING_PASSES = 3 };
enum { FIRST_STATES = 512 };  /* with smaller tables, passes cost more than they save */
enum { LOOKAHEAD_FROM = 64 }; /* in states */
#define UNCERTAINTY_DECAY 5.0 /* an edge's uncertainty is exp(-this * its share of the budget) */

/* Around 0, and no further from it than 1. A hub lies at the first place. */
static void place_points(small_search *s) {
    const etsp_small_task *task = s->task;
    const double *given = task->positions;
    int places = task->arrangement.places, stops = etsp_stops(task->arrangement);
    int dimension = s->dimension = given ? task->dimension : ETSP_EMBEDDING_AXES;
    if (!given) {
        double *found = ETSP_NEW(s->heap, double, places *dimension);
        ETSP_NESTED(s->context, etsp_embed(s->context, task->costs, task->arrangement, 0, found));
        given = found;
    }
    double *at = s->positions = ETSP_NEW(s->heap, double, s->n *dimension), largest = 0;
    for (int p = 0; p < s->n; p++)
        for (int k = 0; k < dimension; k++) {
            at[p * dimension + k] = given[p % stops % places * dimension + k] - given[k];
            largest = ETSP_MAX(largest, fabs(at[p * dimension + k]));
        }
    for (int k = 0; k < s->n * dimension && largest > 0; k++) at[k] /= largest;
}

static int plan_region(small_search *s, double *normal, int begin, int end) {
    etsp_planner *planner = &s->planner;
    int node, middle;
    if (end - begin <= LEAF_SIZE) {
        ETSP_NESTED(s->context, etsp_plan_leaf(planner, begin, end, &node));
        return node;
    }
    for (int k = 0; k < s->dimension; k++) normal[k] = etsp_random_unit(s->context) - 0.5;
    ETSP_NESTED(s->context, etsp_separate(planner, begin, end, normal, false, &middle));
    int first = plan_region(s, normal, begin, middle), second = plan_region(s, normal, middle, end);
    planner->children[2 * planner->joins] = first;
    planner->children[2 * planner->joins + 1] = second;
    return planner->graph->edges + planner->joins++;
}

static const int *plan(small_search *s, const etsp_thinned *t) {
    double *uncertainty = ETSP_NEW(s->heap, double, t->graph->edges);
    double decay = UNCERTAINTY_DECAY / ((double)t->budget + 1);
    for (int e = 0; e < t->graph->edges; e++)
        if (t->states[e] == ETSP_FREE) uncertainty[e] = exp(-decay * fabs((double)t->reduced[e]));
    etsp_release(&s->planner.heap);
    ETSP_NESTED(s->context, etsp_planner_init(&s->planner, s->context, t->graph, s->positions,
                                              s->dimension, uncertainty));
    plan_region(s, ETSP_NEW(s->heap, double, s->dimension), 0, t->graph->edges);
    ETSP_NESTED(s->context, etsp_polish_hierarchy(&s->planner, POLISHING_PASSES, 0));
    return s->planner.children;
}

static void count(etsp_small_counts *counts, const etsp_table_result *run) {
    counts->table_runs++;
    counts->table_states += run->states;
    counts->largest_table = ETSP_MAX(counts->largest_table, run->largest_table);
    counts->largest_separator = ETSP_MAX(counts->largest_separator, run->widest_boundary);
    counts->removed_by_reduce += run->removed_by_reduce;
    counts->removed_by_packing += run->removed_by_exchanges;
}

static void offer_cycle(small_search *s, int *ends, int edges, const bool *used) {
    int *tour = ETSP_SCRATCH(s->context, int, s->n), kept = 0;
    for (int k = 0; k < 2 * edges; k++)
        if (used[k / 2]) ends[kept++] = ends[k];
    etsp_build_greedily(s->context, s->task->costs, kept / 2, ends, false, tour);
    etsp_small_offer(s, tour);
}

/* The exchanges compare plain costs. They are strict, so they keep every optimal tour. */
bool etsp_small_tabulate(small_search *s) {
    const etsp_dense *lp = &s->lp;
    const etsp_small_settings *settings = &s->task->settings;
    if (s->bound <= ETSP_NO_BOUND) return false;
    if (!s->positions) place_points(s);
    int edges = 0, *ends = ETSP_NEW(s->heap, int, 2 * lp->columns);
    int64_t *costs = ETSP_NEW(s->heap, int64_t, 2 * lp->columns), *reduced = costs + lp->columns;
    int8_t *states = ETSP_NEW(s->heap, int8_t, lp->columns);
    bool *used = ETSP_NEW(s->heap, bool, lp->columns);
    for (int j = 0; j < lp->columns; j++) {
        if (s->states[j] == ETSP_DROPPED) continue;
        ETSP_COPY(ends + 2 * edges, lp->ends + 2 * j, 2);
        costs[edges] = etsp_cost(s->task->costs, lp->ends[2 * j], lp->ends[2 * j + 1]);
        reduced[edges] = s->reduced[j];
        states[edges++] = s->states[j];
    }
    etsp_graph graph;
    etsp_graph_build(s->heap, &graph, s->n, edges, ends);
    etsp_table_task task = {
        .thinned = {s->task->exchange_costs, &graph, reduced, states, etsp_small_budget(s), 0},
        .duals = &s->duals,
        .costs = costs,
        .bound = s->bound,
        .step = etsp_step(s->task->resolution, s->result->bound),
        .first_states = FIRST_STATES,
        .most_states = settings->states,
        .most_work = ETSP_MAX(s->last_work - s->context->work, 0),
        .exchange_depth = settings->exchange_depth,
        .reduce_ends = settings->reduce_ends,
        .lookahead_from = LOOKAHEAD_FROM};
    task.children = plan(s, &task.thinned);
    etsp_table_result run;
    ETSP_NESTED(s->context, etsp_tabulate(s->context, &task, used, &run));
    count(&s->result->counts, &run);
    if (run.length != ETSP_NO_TOUR) offer_cycle(s, ends, edges, used);
    etsp_free_from(s->heap, ends);
    etsp_small_record(s, s->bound + run.searched + 1);
    s->result->counts.closed_by_tables = run.searched >= etsp_small_budget(s);
    return s->result->counts.closed_by_tables;
}
