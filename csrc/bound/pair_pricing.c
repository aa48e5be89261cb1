/* Pricing all pairs goes point by point. With positions, it skips whole runs of the duals' order: a
 * run's box bounds the costs from below, and its peak bounds what the duals take off them. */
#include <math.h>

#include "bound/refunds.h"
#include "instance/kd_tree.h"
#include "support/vector.h"

typedef struct {
    etsp_context *context;
    const etsp_duals *duals;
    etsp_refunds refunds;
    const int64_t *potential;
    int64_t *credit, *by_place;
    etsp_peaks peaks;
    etsp_kd_tree boxes; /* its nodes are the runs */
    int hub;            /* or -1 */
    const etsp_costs *costs;
    int64_t *row; /* reduced costs, by the other point */
    int *hits, found;
} pair_pricer;

/* Lists in `hits` the points before p whose pair has a reduced cost up to the threshold. */
static void price_row(pair_pricer *pricer, int p, int64_t threshold) {
    etsp_context *context = pricer->context;
    const etsp_costs *costs = pricer->costs;
    const etsp_duals *d = pricer->duals;
    const int64_t *potential = pricer->potential, *refund = pricer->by_place + 1;
    etsp_all_refunds(&pricer->refunds, pricer->by_place);
    for (int q = 0; q < p; q++)
        pricer->credit[q] = potential[p] + potential[q] - refund[pricer->refunds.place[q]];
    etsp_cost_row(context, costs, p, p, pricer->row);
    pricer->found = etsp_price_row(context->vector, pricer->row, pricer->credit, p, d->ceiling,
                                   d->shift, threshold, pricer->hits);
    context->work += costs->points + (int64_t)p * (costs->matrix ? 2 : 1 + costs->dimension);
}

/* A hub is at no distance from any point, so its box is the whole space. */
static void box_runs(pair_pricer *pricer) {
    const etsp_kd_tree *tree = &pricer->boxes;
    int n = pricer->costs->points, buckets = pricer->peaks.buckets, axes = tree->dimension;
    for (int run = 2 * buckets - 1; run > 0; run--) {
        double *low = etsp_box(tree, run), *high = low + axes;
        for (int k = 0; k < axes; k++) {
            low[k] = HUGE_VAL;
            high[k] = -HUGE_VAL;
        }
        for (int i = 0; run >= buckets && i < ETSP_BUCKET_PLACES; i++) {
            int place = ETSP_MIN(ETSP_BUCKET_PLACES * (run - buckets) + i, n - 1);
            int point = pricer->refunds.order[place];
            for (int k = 0; k < axes; k++) {
                bool is_hub = point == pricer->hub;
                low[k] = is_hub ? -HUGE_VAL : ETSP_MIN(low[k], etsp_position(tree, point)[k]);
                high[k] = is_hub ? HUGE_VAL : ETSP_MAX(high[k], etsp_position(tree, point)[k]);
            }
        }
        for (int half = 2 * run; run < buckets && half <= 2 * run + 1; half++)
            for (int k = 0; k < axes; k++) {
                low[k] = ETSP_MIN(low[k], etsp_box(tree, half)[k]);
                high[k] = ETSP_MAX(high[k], etsp_box(tree, half)[axes + k]);
            }
    }
    etsp_tick(pricer->context, 10 * (int64_t)n * axes);
}

/* A point, and the pairs with earlier places that are to be listed. */
typedef struct {
    int point, place;
    int64_t limit; /* on a pair's cost, less the other's potential, plus the refund */
} query;

static void price_bucket(pair_pricer *pricer, const query *asked, int first, int64_t refund) {
    const etsp_peaks *peaks = &pricer->peaks;
    int p = asked->point, end = ETSP_MIN(first + ETSP_BUCKET_PLACES, asked->place);
    for (int place = first; place < end; place++) {
        int q = pricer->refunds.order[place];
        refund += peaks->change[place];
        int64_t left = etsp_in_fine_units(pricer->duals, etsp_cost(pricer->costs, p, q)) -
                       peaks->potential[place] + refund;
        if (left > asked->limit) continue;
        pricer->row[q] = left - pricer->potential[p];
        pricer->hits[pricer->found++] = q;
    }
    pricer->context->work += (end - first) * etsp_cost_work(pricer->costs);
}

/* The run has so many places from the `first` on, and this is the refund just before it. */
static void price_run(pair_pricer *pricer, const query *asked, int run, int first, int places,
                      int64_t refund) {
    const etsp_kd_tree *tree = &pricer->boxes;
    if (first >= asked->place) return;
    const double *box = etsp_box(tree, run), *at = etsp_position(tree, asked->point);
    double distance = asked->point == pricer->hub
                          ? 0
                          : etsp_distance_to_box(tree, at, box, box + tree->dimension);
    int64_t least = etsp_in_fine_units(pricer->duals, etsp_least_cost(pricer->costs, distance));
    pricer->context->work += 20;
    if (least - pricer->peaks.peak[run] + refund > asked->limit) return;
    if (places == ETSP_BUCKET_PLACES) {
        price_bucket(pricer, asked, first, refund);
        return;
    }
    int half = places / 2;
    price_run(pricer, asked, 2 * run, first, half, refund);
    price_run(pricer, asked, 2 * run + 1, first + half, half,
              refund + pricer->peaks.total[2 * run]);
}

/* Each pair is met at one of its two points. */
static void price_point(pair_pricer *pricer, int p, int place, int64_t threshold) {
    if (!pricer->refunds.peaks) {
        price_row(pricer, p, threshold);
        return;
    }
    query asked = {p, place, threshold + pricer->potential[p]};
    pricer->found = 0;
    price_run(pricer, &asked, 1, 0, ETSP_BUCKET_PLACES * pricer->peaks.buckets, 0);
}

static void start_pricer(pair_pricer *pricer, etsp_context *context, const etsp_duals *d,
                         const etsp_costs *costs, const double *positions, int dimension) {
    int n = costs->points;
    *pricer = (pair_pricer){.context = context, .duals = d, .costs = costs};
    etsp_refunds_init(&pricer->refunds, context, d);
    pricer->potential = pricer->refunds.potential;
    pricer->row = ETSP_SCRATCH(context, int64_t, n);
    pricer->hits = ETSP_SCRATCH(context, int, n);
    if (!positions || costs->rule == ETSP_MATRIX || n < 2) {
        pricer->credit = ETSP_SCRATCH(context, int64_t, n);
        pricer->by_place = ETSP_SCRATCH(context, int64_t, n + 1);
        return;
    }
    etsp_peaks_init(&pricer->peaks, context, n, d->order, pricer->potential);
    pricer->refunds.peaks = &pricer->peaks;
    pricer->hub = costs->hub ? n - 1 : -1;
    int runs = 2 * pricer->peaks.buckets;
    double *boxes = ETSP_SCRATCH(context, double, 2 * (size_t)runs * (size_t)dimension);
    pricer->boxes = (etsp_kd_tree){costs->rule, dimension, runs, positions, NULL, boxes};
    box_runs(pricer);
}

typedef struct {
    int64_t reduced;
    int ends[2];
} priced_pair;

/* Lists the `count` pairs in order of reduced cost, as far as the first `wanted`. */
static etsp_keyed *rank_pairs(etsp_context *context, const priced_pair *pairs, int count,
                              int wanted) {
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, count);
    for (int k = 0; k < count; k++) order[k] = (etsp_keyed){pairs[k].reduced, k};
    if (wanted < count) etsp_select(order, count, wanted);
    else etsp_sort(order, count);
    context->work += 30 * (int64_t)count;
    return order;
}

static void price_pairs(etsp_context *context, const etsp_duals *d, const etsp_costs *costs,
                        const double *positions, int dimension, int64_t threshold, int most,
                        etsp_priced_pairs *result) {
    etsp_heap *heap = &context->scratch;
    int n = costs->points;
    if (n != d->cuts->points || most < 1 || d->cuts->kept) etsp_fail(context, ETSP_INVALID);
    for (int c = 0; c < d->cuts->start.size; c++)
        if (etsp_is_decision(etsp_cut(d->cuts, c))) etsp_fail(context, ETSP_INVALID);
    pair_pricer pricer;
    start_pricer(&pricer, context, d, costs, positions, dimension);
    const int64_t *row = pricer.row;
    const int *hits = pricer.hits;
    int64_t bound = d->constant;
    ETSP_ARRAY(priced_pair) pairs = {0};
    priced_pair *best = ETSP_SCRATCH(context, priced_pair, n);
    for (int place = 0; place < n; place++) {
        int p = etsp_visit(&pricer.refunds, place);
        price_point(&pricer, p, place, ETSP_MAX(threshold, 0));
        for (int k = 0; k < pricer.found; k++) {
            if (etsp_is_forbidden(costs, p, hits[k])) continue;
            int64_t reduced = row[hits[k]];
            ETSP_ASSERT(pricer.refunds.peaks ||
                        reduced == etsp_in_fine_units(d, etsp_cost(costs, p, hits[k])) -
                                       pricer.potential[p] - pricer.potential[hits[k]] +
                                       etsp_refund(&pricer.refunds, hits[k]));
            bound = etsp_add_to_bound(bound, ETSP_MIN(reduced, 0));
            priced_pair pair = {reduced, {ETSP_MIN(p, hits[k]), ETSP_MAX(p, hits[k])}};
            if (reduced < best[p].reduced) best[p] = pair;
            if (reduced < best[hits[k]].reduced) best[hits[k]] = pair;
            if (reduced <= threshold) ETSP_PUSH(heap, pairs, pair);
        }
        if (pairs.size / 2 > most || (place == n - 1 && pairs.size > most)) {
            etsp_keyed *order = rank_pairs(context, pairs.at, pairs.size, most);
            threshold = order[most].key - 1;
            /* Pairs tied at the new threshold stay while there is room, though the threshold does
             * not cover them. */
            int kept = 0, tied = 0;
            for (int k = 0; k < most; k++) tied += order[k].key > threshold;
            for (int k = 0; k < pairs.size; k++)
                if (pairs.at[k].reduced <= threshold ||
                    (pairs.at[k].reduced == threshold + 1 && tied-- > 0))
                    pairs.at[kept++] = pairs.at[k];
            pairs.size = kept;
            etsp_free(heap, order);
        }
        etsp_tick(context, 0);
    }
    /* The very negative pairs may all lie between two clusters; each point's best gets in too. */
    for (int p = 0; p < n; p++) {
        const int *ends = best[p].ends;
        bool repeat =
            p == ends[1] && best[ends[0]].ends[0] == ends[0] && best[ends[0]].ends[1] == p;
        if (best[p].reduced < 0 && best[p].reduced > threshold + 1 && !repeat)
            ETSP_PUSH(heap, pairs, best[p]);
    }
    const etsp_keyed *order = rank_pairs(context, pairs.at, pairs.size, pairs.size);
    *result = (etsp_priced_pairs){.bound = bound, .threshold = threshold};
    result->reduced = ETSP_SCRATCH(context, int64_t, pairs.size);
    for (int k = 0; k < pairs.size; k++) {
        ETSP_APPEND(heap, result->ends, pairs.at[order[k].index].ends, 2);
        result->reduced[k] = order[k].key;
    }
}

etsp_status etsp_price_pairs(etsp_context *context, const etsp_duals *duals,
                             const etsp_costs *costs, const double *positions, int dimension,
                             int64_t threshold, int most, etsp_priced_pairs *result) {
    ETSP_GUARD(context,
               price_pairs(context, duals, costs, positions, dimension, threshold, most, result));
}
