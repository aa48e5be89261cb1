#include <math.h>
#include <stdlib.h>

#include "bound/refunds.h"

/* No sum of duals times coefficients gets past this, so four of them fit in 63 bits. */
#define LARGEST_MASS 0x1p60
enum { FINE_BITS = 52 }; /* of the ceiling in fine units, where it has no more in costs */

void etsp_choose_fine_units(etsp_duals *d, int64_t target, int64_t least) {
    d->ceiling = 4 * (llabs(target) - least + 1);
    d->shift = FINE_BITS;
    for (int64_t rest = d->ceiling; rest && d->shift; rest >>= 1) d->shift--;
}

void etsp_round_duals(etsp_duals *d, const double *numbers, double unit) {
    int n = d->cuts->points, count = n + d->cuts->start.size;
    double mass = 0;
    for (int i = 0; i < count; i++) {
        double weight = 2 + (i < n ? 0 : abs(etsp_cut_rhs(etsp_cut(d->cuts, i - n))));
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

int64_t etsp_bound(int64_t constant, int edges, const int64_t *reduced, const int8_t *states) {
    int64_t bound = constant;
    for (int e = 0; e < edges; e++)
        if (states[e] == ETSP_FIXED || (states[e] == ETSP_FREE && reduced[e] < 0))
            bound = etsp_add_to_bound(bound, reduced[e]);
    return bound;
}

static void price_edges(etsp_context *context, const etsp_duals *d, const etsp_graph *graph,
                        const int64_t *costs, int64_t *reduced) {
    if (graph->points != d->cuts->points) etsp_fail(context, ETSP_INVALID);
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

etsp_status etsp_price_edges(etsp_context *context, const etsp_duals *duals,
                             const etsp_graph *graph, const int64_t *costs, int64_t *reduced) {
    ETSP_GUARD(context, price_edges(context, duals, graph, costs, reduced));
}
