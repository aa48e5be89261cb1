/* What a small search concludes from its LP, by the integer arithmetic of bound.h. */
#include "small/state.h"

/* In typical edges. Pairs outside the LP can lower the bound, so a few beyond the budget are
 * listed. */
#define MARGIN 0.1
#define LEAVING 1.0 /* in typical edges. While pairs come and go, a column above this goes */
#define NOISE 1e-6  /* in typical edges. Pairs that lower the bound by less need not enter */
enum { CONSIDERED = 3, ENTERING = 2 }; /* for each point: the best pairs, and those that it takes */

void etsp_small_record(small_search *s, int64_t bound) {
    int64_t unit = (int64_t)1 << s->duals.shift, whole = bound / unit + (bound % unit > 0);
    if (bound > ETSP_NO_BOUND)
        s->result->bound = ETSP_MAX(s->result->bound, ETSP_MIN(whole, s->target + 1));
}

/* Of the LP it takes only the duals on trust, and any will do. The bounds of the columns and the
 * coefficients of the rows are whole numbers that it has merely stored. */
bool etsp_small_prove(small_search *s) {
    const etsp_dense *lp = &s->lp;
    etsp_duals *d = &s->duals;
    double *numbers = ETSP_SCRATCH(s->context, double, lp->rows);
    etsp_small_list_cuts(s);
    for (int row = 0; row < lp->rows; row++) numbers[row] = -lp->reduced[row];
    for (int row = 0; row < lp->rows && s->task->settings.dual_noise != 0; row++)
        numbers[row] += s->task->settings.dual_noise * (etsp_random_unit(s->context) - 0.5);
    etsp_round_duals(d, numbers, etsp_fine_edge(s));
    for (int j = 0; j < lp->columns; j++) {
        int a = lp->ends[2 * j], b = lp->ends[2 * j + 1], variable = lp->row_room + j;
        int64_t cost = ETSP_MIN(etsp_cost(s->task->costs, a, b), d->ceiling);
        s->reduced[j] = cost * ((int64_t)1 << d->shift) - d->duals[a] - d->duals[b];
        s->states[j] = (int8_t)(lp->lower[variable] + lp->upper[variable] - 1);
    }
    for (int row = s->n; row < lp->rows; row++)
        for (int k = 0; k < lp->entry_count[row] && d->duals[row]; k++) {
            int j = lp->entries[row][k];
            s->reduced[j] -= d->duals[row] * lp->coefficients[row][j];
        }
    s->bound = etsp_bound(d->constant, lp->columns, s->reduced, s->states);
    etsp_tick(s->context, 10 * lp->columns + 50 * (lp->rows - s->n));
    return etsp_small_budget(s) < 0;
}

bool etsp_small_thin(small_search *s) {
    etsp_dense *lp = &s->lp;
    const etsp_graph *graph = etsp_small_graph(s);
    int before = lp->columns;
    bool possible;
    etsp_centre_potentials(&s->duals, graph, s->states, s->reduced, 1);
    s->bound = etsp_bound(s->duals.constant, before, s->reduced, s->states);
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

static bool is_column(const etsp_graph *graph, const int *pair) {
    ETSP_EACH_ARC(arc, graph, pair[0])
        if (arc->to == pair[1]) return true;
    return false;
}

/* Moves the pairs that are to enter to the front, and returns how many they are. */
static int choose_entering(small_search *s, etsp_ints pairs, bool all) {
    const etsp_graph *graph = etsp_small_graph(s);
    int count = 0, *ends = pairs.at, *taken = ETSP_SCRATCH(s->context, int, s->n);
    for (int k = 0; k < (all ? pairs.size : ETSP_MIN(pairs.size, 2 * CONSIDERED * s->n)); k += 2) {
        int a = ends[k], b = ends[k + 1];
        if (is_column(graph, ends + k) || (!all && ETSP_MIN(taken[a], taken[b]) >= ENTERING))
            continue;
        taken[ends[2 * count] = a]++;
        taken[ends[2 * count++ + 1] = b]++;
    }
    return count;
}

/* A fixed column stays, since only those that rest at 0 can go. */
static void drop_dear_columns(small_search *s, int64_t most, bool keep_a_tour) {
    bool *unwanted = ETSP_SCRATCH(s->context, bool, s->lp.columns);
    for (int j = 0; j < s->lp.columns; j++) {
        int a = s->lp.ends[2 * j], b = s->lp.ends[2 * j + 1];
        unwanted[j] =
            s->reduced[j] > most && !(keep_a_tour && (s->next[a] == b || s->next[b] == a));
    }
    etsp_small_drop_columns(s, unwanted);
}

etsp_pricing_end etsp_small_price(small_search *s) {
    etsp_context *context = s->context;
    etsp_dense *lp = &s->lp;
    double edge = ETSP_MIN(etsp_fine_edge(s), 0x1p58);
    int64_t on_columns = s->bound, budget = ETSP_MIN(etsp_small_budget(s), (int64_t)1 << 59);
    etsp_priced_pairs priced;
    s->duals.order = s->result->tour;
    ETSP_NESTED(context, etsp_price_pairs(context, &s->duals, s->task->costs, NULL, 0,
                                          ETSP_MAX(budget, 0) + (int64_t)(MARGIN * edge),
                                          ETSP_LISTED_PAIRS * s->n, &priced));
    /* That bound took the fixed edges for free ones. */
    s->bound = priced.bound;
    for (int j = 0; j < lp->columns; j++)
        if (s->states[j] == ETSP_FIXED)
            s->bound = etsp_add_to_bound(s->bound, ETSP_MAX(s->reduced[j], 0));
    etsp_small_record(s, s->bound);
    if ((budget = etsp_small_budget(s)) < 0) return ETSP_CLOSED;
    /* A tour with a free edge has at least its reduced cost as slack. So if the threshold covers
     * the budget, no tour within that has an edge that is neither listed nor fixed. */
    bool all = priced.threshold >= budget;
    if (!all && s->bound >= on_columns - (int64_t)(NOISE * edge)) return ETSP_NOT_ALL_LISTED;
    int count = choose_entering(s, priced.ends, all);
    drop_dear_columns(s, all ? budget : ETSP_MIN(budget, (int64_t)(LEAVING * edge)), !all);
    all &= count <= lp->column_room - lp->columns;
    etsp_small_add_columns(s, priced.ends.at, ETSP_MIN(count, lp->column_room - lp->columns));
    return all ? ETSP_ALL_LISTED : ETSP_NOT_ALL_LISTED;
}
