/* What a small search concludes from its LP, by the integer arithmetic of bound.h. */
#include "small/state.h"

/* In typical edges. Pairs outside the LP can lower the bound, so a few beyond the budget are
 * listed. */
#define MARGIN 0.1
#define LEAVING 1.0 /* in typical edges. While pairs come and go, a column above this goes */
/* In typical edges. A wider gap holds too many pairs to list them all. */
#define WIDEST_LISTED 1.5
enum { FEW_PAIRS = 64 }; /* So many more are always listed. On a tiny input that is all of them. */
enum { CONSIDERED = 3, ENTERING = 2 }; /* for each point: the best pairs, and those that it takes */

void etsp_small_record(small_search *s, int64_t bound) {
    int64_t unit = (int64_t)1 << s->duals.shift, whole = bound / unit + (bound % unit > 0);
    if (bound > ETSP_NO_BOUND)
        s->result->bound = ETSP_MAX(s->result->bound, ETSP_MIN(whole, s->target + 1));
}

/* Any will do, so nothing of the LP's is taken on trust. */
void etsp_small_take_duals(small_search *s) {
    const etsp_dense *lp = &s->lp;
    double *numbers = ETSP_SCRATCH(s->context, double, lp->rows);
    etsp_small_list_cuts(s);
    for (int row = 0; row < lp->rows; row++) numbers[row] = -lp->reduced[row];
    for (int row = 0; row < lp->rows && s->task->settings.dual_noise != 0; row++)
        numbers[row] += s->task->settings.dual_noise * (etsp_random_unit(s->context) - 0.5);
    etsp_round_duals(&s->duals, numbers, etsp_fine_edge(s));
    s->duals.order = s->result->tour;
}

/* Sets `reduced` and `states`, and returns the bound on the tours that keep to the columns. */
static int64_t price_columns(small_search *s) {
    const etsp_dense *lp = &s->lp;
    const etsp_graph *graph = etsp_small_graph(s);
    for (int j = 0; j < lp->columns; j++) {
        int variable = lp->row_room + j;
        s->reduced[j] = etsp_cost(s->task->costs, lp->ends[2 * j], lp->ends[2 * j + 1]);
        s->states[j] = (int8_t)(lp->lower[variable] + lp->upper[variable] - 1);
    }
    ETSP_NESTED(s->context, etsp_price_edges(s->context, &s->duals, graph, s->reduced, s->reduced));
    return etsp_bound(s->duals.constant, lp->columns, s->reduced, s->states);
}

bool etsp_small_prove(small_search *s) {
    s->bound = price_columns(s);
    return etsp_small_budget(s) < 0;
}

bool etsp_small_thin(small_search *s) {
    etsp_dense *lp = &s->lp;
    const etsp_graph *graph = etsp_small_graph(s);
    int before = lp->columns;
    bool possible;
    ETSP_NESTED(s->context, etsp_thin(s->context, graph, s->reduced, etsp_small_budget(s),
                                      s->states, &possible));
    if (!possible) return true;
    bool *unwanted = ETSP_SCRATCH(s->context, bool, before);
    for (int j = 0; j < before; j++) {
        unwanted[j] = s->states[j] == ETSP_DROPPED;
        if (s->states[j] != ETSP_FREE) etsp_dense_fix(lp, j, !unwanted[j]);
    }
    etsp_small_drop_columns(s, unwanted);
    for (int j = 0, kept = 0; j < before; j++) {
        s->reduced[kept] = s->reduced[j];
        s->states[kept] = s->states[j];
        kept += !unwanted[j];
    }
    s->result->counts.edges_removed_by_bound += before - lp->columns;
    s->result->counts.edges_left = lp->columns;
    s->bound = etsp_bound(s->duals.constant, lp->columns, s->reduced, s->states);
    etsp_small_record(s, s->bound);
    etsp_tick(s->context, 30 * before);
    return etsp_small_budget(s) < 0;
}

/* Or -1. */
static int column_of(const etsp_graph *graph, const int *pair) {
    ETSP_EACH_ARC(arc, graph, pair[0])
        if (arc->to == pair[1]) return arc->edge;
    return -1;
}

/* Moves the pairs that are to enter to the front, and returns how many they are. With `all`, the
 * columns among the pairs are no longer `unwanted`. */
static int choose_entering(small_search *s, bool all, bool *unwanted) {
    const etsp_graph *graph = etsp_small_graph(s);
    int count = 0, *ends = s->pairs.at, *taken = ETSP_SCRATCH(s->context, int, s->n);
    int considered = all ? s->pairs.size : ETSP_MIN(s->pairs.size, 2 * CONSIDERED * s->n);
    for (int k = 0; k < considered; k += 2) {
        int a = ends[k], b = ends[k + 1], column = column_of(graph, ends + k);
        if (column >= 0 && all) unwanted[column] = false;
        if (column >= 0 || (!all && ETSP_MIN(taken[a], taken[b]) >= ENTERING)) continue;
        taken[ends[2 * count] = a]++;
        taken[ends[2 * count++ + 1] = b]++;
    }
    return count;
}

/* With `all`, every column that is not among the pairs goes. Otherwise the dear ones do, but for
 * those of the first tour. A fixed one stays, since only those that rest at 0 can go. Returns
 * whether there was room for all that were to enter. */
static bool exchange_columns(small_search *s, bool all, double dear) {
    etsp_dense *lp = &s->lp;
    bool *unwanted = ETSP_SCRATCH(s->context, bool, lp->columns);
    for (int j = 0; j < lp->columns; j++) {
        int a = lp->ends[2 * j], b = lp->ends[2 * j + 1];
        bool on_first_tour = s->next[a] == b || s->next[b] == a;
        unwanted[j] = all || (lp->reduced[lp->row_room + j] > dear && !on_first_tour);
    }
    int count = choose_entering(s, all, unwanted);
    etsp_small_drop_columns(s, unwanted);
    int room = lp->column_room - lp->columns;
    etsp_small_add_columns(s, s->pairs.at, ETSP_MIN(count, room));
    return count <= room;
}

etsp_pricing_end etsp_small_price(small_search *s) {
    etsp_context *context = s->context;
    etsp_dense *lp = &s->lp;
    double edge = ETSP_MIN(etsp_fine_edge(s), 0x1p58);
    double wanted = (ETSP_MAX(etsp_small_cutoff(s) - lp->objective, 0) + MARGIN) * edge;
    int most = (wanted > WIDEST_LISTED * edge ? CONSIDERED : ETSP_LISTED_PAIRS) * s->n + FEW_PAIRS;
    etsp_priced_pairs priced;
    ETSP_NESTED(context, etsp_price_pairs(context, &s->duals, s->task->costs, NULL, 0,
                                          (int64_t)ETSP_MIN(wanted, 0x1p59), most, &priced));
    s->bound = priced.bound;
    if (etsp_small_budget(s) < 0) return ETSP_CLOSED;
    s->pairs.size = 0;
    ETSP_APPEND(s->heap, s->pairs, priced.ends.at, priced.ends.size);
    if (s->task->fixed_count) { /* That bound took the fixed edges for free ones. */
        price_columns(s);
        for (int j = 0; j < lp->columns; j++)
            if (s->states[j] == ETSP_FIXED)
                s->bound = etsp_add_to_bound(s->bound, ETSP_MAX(s->reduced[j], 0));
    }
    etsp_small_record(s, s->bound);
    int64_t budget = etsp_small_budget(s);
    if (budget < 0) return ETSP_CLOSED;
    /* A tour with a free edge has at least its reduced cost as slack. So if the threshold covers
     * the budget, no tour within that has an edge that is neither listed nor fixed. */
    bool all = priced.threshold >= budget;
    bool fit = exchange_columns(s, all, ETSP_MIN((double)budget / edge, LEAVING));
    return all && fit ? ETSP_ALL_LISTED : ETSP_NOT_ALL_LISTED;
}
