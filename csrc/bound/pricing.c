#include <math.h>
#include <stdlib.h>

#include "bound/refunds.h"
#include "cuts/kept.h"

/* No sum of duals times coefficients gets past this, so four of them fit in 63 bits. */
#define LARGEST_MASS 0x1p60
enum { FINE_BITS = 52 }; /* of the ceiling in fine units, where it has no more in costs */

void etsp_choose_fine_units(etsp_duals *d, int64_t target, int64_t least) {
    d->ceiling = 4 * (llabs(target) - least + 1);
    d->shift = FINE_BITS;
    for (int64_t rest = d->ceiling; rest && d->shift; rest >>= 1) d->shift--;
}

/* Bounds what a price of 1 adds to the constant, or to any sum for a pair. */
static double weight_of(const etsp_cuts *cuts, int place) {
    double weight = 2 + abs(etsp_rhs_at(cuts, place));
    if (etsp_is_nested(etsp_cut(cuts, place))) return weight + ETSP_LARGEST_COEFFICIENT;
    ETSP_EACH_SET(set, etsp_cut(cuts, place)) weight += etsp_written_inside(set) ? 2 * *set : 4;
    return weight;
}

void etsp_round_duals(etsp_duals *d, const double *numbers, double unit) {
    int n = d->cuts->points, count = n + d->cuts->start.size;
    double mass = 0;
    for (int i = 0; i < count; i++)
        if (numbers[i] != 0)
            mass += (i < n ? 2 : weight_of(d->cuts, i - n)) * (fabs(numbers[i] * unit) + 1);
    d->constant = 0;
    for (int i = 0; i < count; i++) {
        int64_t dual = mass < LARGEST_MASS ? llround(numbers[i] * unit) : 0;
        d->duals[i] = dual = i < n ? dual : ETSP_MAX(dual, 0);
        if (dual) d->constant += dual * (i < n ? 2 : etsp_rhs_at(d->cuts, i - n));
    }
}

bool *etsp_cuts_that_count(etsp_context *context, const etsp_duals *d) {
    bool *counts = ETSP_SCRATCH(context, bool, d->cuts->start.size);
    for (int c = 0; c < d->cuts->start.size; c++) counts[c] = d->duals[d->cuts->points + c] > 0;
    etsp_mark_descendants(d->cuts, counts);
    return counts;
}

int64_t etsp_bound(int64_t constant, int edges, const int64_t *reduced, const int8_t *states) {
    int64_t bound = constant;
    for (int e = 0; e < edges; e++)
        if (states[e] == ETSP_FIXED || (states[e] == ETSP_FREE && reduced[e] < 0))
            bound = etsp_add_to_bound(bound, reduced[e]);
    return bound;
}

static void price_by_rows(etsp_context *context, const etsp_duals *d, const etsp_graph *graph,
                          const int64_t *costs, int64_t *reduced) {
    const etsp_graph *all = &d->cuts->kept->graph;
    const int *edge_of = etsp_find_kept_edges(context, d->cuts, graph);
    int64_t *credit = ETSP_SCRATCH(context, int64_t, all->edges);
    for (int c = 0; c < d->cuts->start.size; c++) {
        int64_t price = d->duals[all->points + c];
        if (!price) continue;
        const etsp_row *row = &etsp_kept_cut_at(d->cuts, c)->row;
        ETSP_EACH_IN_ROW(entry, row) credit[entry->edge] += price * entry->value;
        etsp_tick(context, 10 + row->count);
    }
    for (int e = 0; e < all->edges; e++)
        if (edge_of[e] >= 0)
            reduced[edge_of[e]] = etsp_in_fine_units(d, costs[edge_of[e]]) - credit[e] -
                                  d->duals[all->ends[2 * e]] - d->duals[all->ends[2 * e + 1]];
}

static void price_by_refunds(etsp_context *context, const etsp_duals *d, const etsp_graph *graph,
                             const int64_t *costs, int64_t *reduced) {
    etsp_refunds refunds;
    etsp_refunds_init(&refunds, context, d);
    for (int place = 0; place < graph->points; place++) {
        int point = etsp_visit(&refunds, place);
        ETSP_EACH_ARC(arc, graph, point)
            if (refunds.place[arc->to] < place)
                reduced[arc->edge] = etsp_in_fine_units(d, costs[arc->edge]) -
                                     refunds.potential[point] - refunds.potential[arc->to] +
                                     etsp_refund(&refunds, arc->to);
        context->work += 10 * etsp_degree(graph, point);
    }
}

static void price_edges(etsp_context *context, const etsp_duals *d, const etsp_graph *graph,
                        const int64_t *costs, int64_t *reduced) {
    if (graph->points != d->cuts->points) etsp_fail(context, ETSP_INVALID);
    if (d->cuts->kept) price_by_rows(context, d, graph, costs, reduced);
    else price_by_refunds(context, d, graph, costs, reduced);
}

etsp_status etsp_price_edges(etsp_context *context, const etsp_duals *duals,
                             const etsp_graph *graph, const int64_t *costs, int64_t *reduced) {
    ETSP_GUARD(context, price_edges(context, duals, graph, costs, reduced));
}
