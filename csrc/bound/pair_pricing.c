/* Pricing all pairs goes point by point. Refunds are never negative, so a k-d tree that knows its
 * greatest potentials finds all the pairs that can be low. */
#include "bound/refunds.h"
#include "instance/kd_tree.h"
#include "support/vector.h"

enum { PAIR_TO_ROW = 12 }; /* a pair priced on its own takes as long as so many in a row */

typedef struct {
    etsp_context *context;
    const etsp_duals *duals;
    etsp_refunds refunds;
    const int64_t *potential;
    int64_t *credit, *by_place;
    etsp_kd_tree tree;
    int64_t *greatest; /* potential, for each node; NULL without a tree */
    int *lowest;       /* point number, for each node */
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

static void summarise(pair_pricer *pricer, int node, const etsp_keyed *items, int count) {
    bool leaf = count <= ETSP_BUCKET_SIZE;
    if (!leaf) {
        summarise(pricer, 2 * node, items, count / 2);
        summarise(pricer, 2 * node + 1, items + count / 2, count - count / 2);
    }
    pricer->greatest[node] = INT64_MIN;
    pricer->lowest[node] = INT_MAX;
    for (int k = 0; k < (leaf ? count : 2); k++) {
        int64_t potential =
            leaf ? pricer->potential[items[k].index] : pricer->greatest[2 * node + k];
        int point = leaf ? items[k].index : pricer->lowest[2 * node + k];
        pricer->greatest[node] = ETSP_MAX(pricer->greatest[node], potential);
        pricer->lowest[node] = ETSP_MIN(pricer->lowest[node], point);
    }
}

/* Lists in `hits` the points before p whose cost, less their own potential, is within `limit`. */
static void gather(pair_pricer *pricer, int p, int64_t limit, int node, const etsp_keyed *items,
                   int count) {
    const etsp_kd_tree *tree = &pricer->tree;
    if (pricer->lowest[node] >= p || pricer->found > p / PAIR_TO_ROW + ETSP_BUCKET_SIZE) return;
    const double *box = etsp_box(tree, node);
    double distance =
        etsp_distance_to_box(tree, etsp_position(tree, p), box, box + tree->dimension);
    int64_t least = etsp_in_fine_units(pricer->duals, etsp_least_cost(pricer->costs, distance));
    pricer->context->work += 20;
    if (least - pricer->greatest[node] > limit) return;
    if (count > ETSP_BUCKET_SIZE) {
        gather(pricer, p, limit, 2 * node, items, count / 2);
        gather(pricer, p, limit, 2 * node + 1, items + count / 2, count - count / 2);
        return;
    }
    for (int k = 0; k < count; k++) {
        int q = items[k].index;
        if (q >= p) continue;
        pricer->row[q] = etsp_in_fine_units(pricer->duals, etsp_cost(pricer->costs, p, q)) -
                         pricer->potential[q];
        if (pricer->row[q] <= limit) pricer->hits[pricer->found++] = q;
    }
    pricer->context->work += count * etsp_cost_work(pricer->costs);
}

/* Does what price_row does, or returns false if that would be quicker. */
static bool price_nearby(pair_pricer *pricer, int p, int64_t threshold) {
    int in_tree = pricer->costs->points - pricer->costs->hub;
    if (!pricer->greatest || p >= in_tree) return false;
    pricer->found = 0;
    gather(pricer, p, threshold + pricer->potential[p], 1, pricer->tree.order, in_tree);
    int gathered = pricer->found;
    if (gathered > p / PAIR_TO_ROW + ETSP_BUCKET_SIZE) return false;
    pricer->context->work += 10 * gathered;
    pricer->found = 0;
    for (int k = 0; k < gathered; k++) {
        int q = pricer->hits[k];
        pricer->row[q] += etsp_refund(&pricer->refunds, q) - pricer->potential[p];
        if (pricer->row[q] <= threshold) pricer->hits[pricer->found++] = q;
    }
    return true;
}

static pair_pricer new_pricer(etsp_context *context, const etsp_duals *d, const etsp_costs *costs,
                              const double *positions, int dimension) {
    int n = costs->points;
    pair_pricer pricer = {.context = context, .duals = d, .costs = costs};
    etsp_refunds_init(&pricer.refunds, context, d);
    pricer.potential = pricer.refunds.potential;
    pricer.credit = ETSP_SCRATCH(context, int64_t, n);
    pricer.by_place = ETSP_SCRATCH(context, int64_t, n + 1);
    pricer.row = ETSP_SCRATCH(context, int64_t, n);
    pricer.hits = ETSP_SCRATCH(context, int, n);
    if (!positions || costs->rule == ETSP_MATRIX || n < 2) return pricer;
    pricer.tree = etsp_build_kd_tree(context, costs->rule, positions, dimension, n - costs->hub);
    pricer.greatest = ETSP_SCRATCH(context, int64_t, pricer.tree.nodes);
    pricer.lowest = ETSP_SCRATCH(context, int, pricer.tree.nodes);
    summarise(&pricer, 1, pricer.tree.order, n - costs->hub);
    return pricer;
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
    pair_pricer pricer = new_pricer(context, d, costs, positions, dimension);
    const int64_t *row = pricer.row;
    const int *hits = pricer.hits;
    int64_t bound = d->constant;
    ETSP_ARRAY(priced_pair) pairs = {0};
    priced_pair *best = ETSP_SCRATCH(context, priced_pair, n);
    for (int place = 0; place < n; place++) {
        int p = etsp_visit(&pricer.refunds, place);
        if (!price_nearby(&pricer, p, ETSP_MAX(threshold, 0)))
            price_row(&pricer, p, ETSP_MAX(threshold, 0));
        for (int k = 0; k < pricer.found; k++) {
            if (etsp_is_forbidden(costs, p, hits[k])) continue;
            int64_t reduced = row[hits[k]];
            ETSP_ASSERT(reduced == etsp_in_fine_units(d, etsp_cost(costs, p, hits[k])) -
                                       pricer.potential[p] - pricer.potential[hits[k]] +
                                       etsp_refund(&pricer.refunds, hits[k]));
            bound = etsp_add_to_bound(bound, ETSP_MIN(reduced, 0));
            priced_pair pair = {reduced, {hits[k], p}};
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
