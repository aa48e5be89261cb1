/* Short edges, found with a k-d tree. */
#ifndef ETSP_NEIGHBOURS_H
#define ETSP_NEIGHBOURS_H

#include "instance/costs.h"
#include "support/arrays.h"

enum { ETSP_MOST_NEIGHBOURS = 32 };

typedef struct {
    int nearest;      /* of each point */
    int per_quadrant; /* of the first two axes; these link distant clusters */
    int most_leaves;  /* unless 0, a search ends after so many, and may miss the nearest */
} etsp_neighbourhood;

/* Lists once each edge from a point to its closest points. Closeness is measured between
 * `positions` in the norm of the cost rule; a matrix is searched by its rows. Edges come cheapest
 * first, in scratch memory. */
etsp_status etsp_neighbour_edges(etsp_context *context, const etsp_costs *costs,
                                 const double *positions, int dimension,
                                 const etsp_neighbourhood *wanted, etsp_ints *ends);

#endif
