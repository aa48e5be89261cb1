#include <math.h>

#include "bound/bound.h"
#include "support/vector.h"

/* No sum of duals times coefficients gets past this, so four of them fit in 63 bits. */
#define LARGEST_MASS 0x1p60

void etsp_round_duals(etsp_duals *d, const double *numbers, double unit) {
    int n = d->cuts->points, count = n + d->cuts->start.size;
    double mass = 0;
    for (int i = 0; i < count; i++) {
        double weight = 2;
        if (i >= n)
            ETSP_EACH_SET(set, etsp_cut(d->cuts, i - n))
                weight += etsp_written_inside(set) ? 2 * *set : 4;
        mass += weight * (fabs(numbers[i] * unit) + 1);
    }
    d->constant = 0;
    for (int i = 0; i < count; i++) {
        int64_t dual = mass < LARGEST_MASS ? llround(numbers[i] * unit) : 0;
        d->duals[i] = dual = i < n ? dual : ETSP_MAX(dual, 0);
        d->constant += dual * (i < n ? 2 : etsp_cut_rhs(etsp_cut(d->cuts, i - n)));
    }
}

static inline int64_t add_to_bound(int64_t bound, int64_t term) {
    /* Saturating upwards only weakens a bound; once it saturates downwards it stays there. */
    if (bound <= ETSP_NO_BOUND) return ETSP_NO_BOUND;
    return ETSP_MIN(ETSP_MAX(bound + term, ETSP_NO_BOUND), -ETSP_NO_BOUND);
}

int64_t etsp_bound(int64_t constant, int edges, const int64_t *reduced, const int8_t *states) {
    int64_t bound = constant;
    for (int e = 0; e < edges; e++)
        if (states[e] == ETSP_FIXED || (states[e] == ETSP_FREE && reduced[e] < 0))
            bound = add_to_bound(bound, reduced[e]);
    return bound;
}

static void price_edges(etsp_context *context, const etsp_duals *d, const etsp_graph *graph,
                        const int64_t *costs, int64_t *reduced) {
    if (graph->points != d->cuts->points) etsp_fail(context, ETSP_INVALID);
    for (int e = 0; e < graph->edges; e++)
        reduced[e] = ETSP_MIN(costs[e], d->ceiling) * ((int64_t)1 << d->shift) -
                     d->duals[graph->ends[2 * e]] - d->duals[graph->ends[2 * e + 1]];
    etsp_expander x;
    etsp_expander_init(&x, context, graph);
    for (int c = 0; c < d->cuts->start.size; c++) {
        int64_t price = d->duals[graph->points + c];
        if (!price) continue;
        etsp_expand(&x, etsp_cut(d->cuts, c));
        for (int k = 0; k < x.count; k++) reduced[x.edges[k]] -= price * x.coefficient[x.edges[k]];
    }
}

etsp_status etsp_price_edges(etsp_context *context, const etsp_duals *duals,
                             const etsp_graph *graph, const int64_t *costs, int64_t *reduced) {
    ETSP_GUARD(context, price_edges(context, duals, graph, costs, reduced));
}

/* Pricing all pairs goes point by point. [An edge leaves S] = [p in S] + [q in S] - 2 [both in S],
 * so a part adds to the potentials, and takes something back from the pairs inside it. */
typedef struct {
    const int *part;
    int cut, next;
} membership;

typedef struct {
    etsp_context *context;
    const etsp_duals *duals;
    int64_t *potential, *credit;
    int *first;
    ETSP_ARRAY(membership) memberships; /* lists from `first`; each cut's handle comes last */
    unsigned char *flags;
} pair_pricer;

static void enrol(pair_pricer *pricer, int cut, const int *part, int64_t potential) {
    ETSP_EACH_MEMBER(point, part) {
        pricer->potential[*point] += potential;
        ETSP_PUSH(&pricer->context->scratch, pricer->memberships,
                  (membership){part, cut, pricer->first[*point]});
        pricer->first[*point] = pricer->memberships.size;
    }
}

/* The potentials counted every edge that leaves the handle as odd, and no other. That is the wrong
 * way round for a pair that lies inside an odd number of the sets. */
static void credit_cut(pair_pricer *pricer, const membership *first, int count) {
    enum { FLIPPED = 1, IN_HANDLE = 2 };
    const etsp_cuts *cuts = pricer->duals->cuts;
    const int *cut = etsp_cut(cuts, first->cut), *handle = etsp_handle(cut);
    int64_t price = pricer->duals->duals[cuts->points + first->cut], work = 0;
    bool in_handle = first[count - 1].part == handle, parity = etsp_is_parity(cut);
    int sets = count - in_handle;
    if (in_handle)
        ETSP_EACH_MEMBER(q, handle) pricer->credit[*q] -= 4 * price;
    for (int k = 0; k < sets; k++) {
        ETSP_EACH_MEMBER(q, first[k].part) {
            pricer->credit[*q] -= 2 * price;
            pricer->flags[*q] ^= parity;
        }
        work += 2 * *first[k].part;
    }
    if (parity && sets > 0) {
        ETSP_EACH_MEMBER(q, handle) pricer->flags[*q] |= IN_HANDLE;
        for (int k = 0; k < sets; k++)
            ETSP_EACH_MEMBER(q, first[k].part) {
                int flags = pricer->flags[*q];
                bool leaves = (bool)(flags & IN_HANDLE) != in_handle;
                pricer->credit[*q] += (flags & FLIPPED) * (leaves ? -2 * price : 2 * price);
                pricer->flags[*q] = 0;
            }
        ETSP_EACH_MEMBER(q, handle) pricer->flags[*q] = 0;
    }
    pricer->context->work += work + *handle;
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
                        int64_t threshold, int most, etsp_priced_pairs *result) {
    etsp_heap *heap = &context->scratch;
    int n = costs->points;
    if (n != d->cuts->points || most < 1) etsp_fail(context, ETSP_INVALID);
    pair_pricer pricer = {.context = context, .duals = d};
    pricer.potential = ETSP_SCRATCH(context, int64_t, n);
    pricer.credit = ETSP_SCRATCH(context, int64_t, n);
    pricer.first = ETSP_SCRATCH(context, int, n);
    pricer.flags = ETSP_SCRATCH(context, unsigned char, n);
    ETSP_COPY(pricer.potential, d->duals, n);
    for (int c = 0; c < d->cuts->start.size; c++) {
        const int *cut = etsp_cut(d->cuts, c);
        int64_t price = d->duals[n + c];
        if (!price) continue;
        enrol(&pricer, c, etsp_handle(cut), 2 * price);
        ETSP_EACH_SET(set, cut) enrol(&pricer, c, set, etsp_written_inside(set) ? 0 : price);
    }
    int64_t *row = ETSP_SCRATCH(context, int64_t, n), bound = d->constant;
    int *hits = ETSP_SCRATCH(context, int, n);
    ETSP_ARRAY(priced_pair) pairs = {0};
    priced_pair *best = ETSP_SCRATCH(context, priced_pair, n);
    ETSP_ARRAY(membership) group = {0};
    for (int p = 1; p < n; p++) {
        for (int q = 0; q < n; q++) pricer.credit[q] = pricer.potential[p] + pricer.potential[q];
        for (int at = pricer.first[p]; at;) {
            int cut = pricer.memberships.at[at - 1].cut;
            for (group.size = 0; at && pricer.memberships.at[at - 1].cut == cut;
                 at = pricer.memberships.at[at - 1].next)
                ETSP_PUSH(heap, group, pricer.memberships.at[at - 1]);
            credit_cut(&pricer, group.at, group.size);
        }
        etsp_cost_row(context, costs, p, p, row);
        int found = etsp_price_row(context->vector, row, pricer.credit, p, d->ceiling, d->shift,
                                   ETSP_MAX(threshold, 0), hits);
        for (int k = 0; k < found; k++) {
            if (etsp_is_forbidden(costs, p, hits[k])) continue;
            int64_t reduced = row[hits[k]];
            bound = add_to_bound(bound, ETSP_MIN(reduced, 0));
            priced_pair pair = {reduced, {hits[k], p}};
            if (reduced < best[p].reduced) best[p] = pair;
            if (reduced < best[hits[k]].reduced) best[hits[k]] = pair;
            if (reduced <= threshold) ETSP_PUSH(heap, pairs, pair);
        }
        if (pairs.size / 2 > most || (p == n - 1 && pairs.size > most)) {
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
        etsp_tick(context, n + (int64_t)p * (costs->matrix ? 1 : costs->dimension));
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
    for (int k = 0; k < pairs.size; k++)
        ETSP_APPEND(heap, result->ends, pairs.at[order[k].index].ends, 2);
}

etsp_status etsp_price_pairs(etsp_context *context, const etsp_duals *duals,
                             const etsp_costs *costs, int64_t threshold, int most,
                             etsp_priced_pairs *result) {
    ETSP_GUARD(context, price_pairs(context, duals, costs, threshold, most, result));
}
