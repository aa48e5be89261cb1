/* Short edges, found with a k-d tree or in rows of costs. */
#ifndef ETSP_NEIGHBOURS_H
#define ETSP_NEIGHBOURS_H

#include "instance/costs.h"
#include "support/arrays.h"

enum { ETSP_MOST_NEIGHBOURS = 32 };

/* Lists once each edge from a point to its `nearest` closest points, and to the `per_quadrant`
 * closest in each quadrant of the first two axes, which link distant clusters. Closeness is
 * measured between `positions` in the norm of the cost rule; a matrix, or a space of many
 * dimensions, is searched by its rows.
 * Edges come cheapest first, in scratch memory. */
etsp_status etsp_neighbour_edges(etsp_context *context, const etsp_costs *costs,
                                 const double *positions, int dimension, int nearest,
                                 int per_quadrant, etsp_ints *ends);

#endif
