/* For each point, the few others to which a search may add an edge. */
#ifndef ETSP_CANDIDATES_H
#define ETSP_CANDIDATES_H

#include "instance/costs.h"

typedef struct {
    int64_t cost;
    int point;
} etsp_candidate;

typedef struct {
    int breadth;
    etsp_candidate *lists; /* breadth + 1 for each point */
} etsp_candidates;

/* The first `breadth` edges of each point in the graph, in scratch memory. */
etsp_candidates etsp_choose_candidates(etsp_context *context, const etsp_costs *costs,
                                       const etsp_graph *graph, int breadth);

/* Cheapest first, and ended by the point -1 at the largest cost. */
static inline const etsp_candidate *etsp_candidates_of(etsp_candidates candidates, int point) {
    return candidates.lists + (ptrdiff_t)point * (candidates.breadth + 1);
}

#endif
