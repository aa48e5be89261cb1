#include "tours/candidates.h"

etsp_candidates etsp_choose_candidates(etsp_context *context, const etsp_costs *costs,
                                       const etsp_graph *graph, int breadth) {
    size_t room = (size_t)breadth + 1;
    etsp_candidate *lists = ETSP_SCRATCH(context, etsp_candidate, (size_t)graph->points * room);
    for (int p = 0; p < graph->points; p++) {
        etsp_candidate *list = lists + (size_t)p * room;
        for (int k = 0; k <= breadth; k++) list[k] = (etsp_candidate){INT64_MAX, -1};
        if (etsp_should_stop(context, breadth * etsp_cost_work(costs))) continue;
        for (int k = 0; k < ETSP_MIN(breadth, etsp_degree(graph, p)); k++) {
            int q = graph->arcs[graph->start[p] + k].to, i = k;
            etsp_candidate added = {etsp_cost(costs, p, q), q};
            for (; i > 0 && list[i - 1].cost > added.cost; i--) list[i] = list[i - 1];
            list[i] = added;
        }
    }
    return (etsp_candidates){breadth, lists};
}
