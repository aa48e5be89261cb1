/* A position on a line for each point, such that heavy edges are short.
 *
 * From random positions, each point is drawn again and again to the weighted mean of its
 * neighbours. The fine differences fade first. What remains runs along the graph's longest extent,
 * and tends to the eigenvector of Fiedler (1973). Momentum makes the steps as few as the diameter,
 * not its square. The friction follows the present frequency, the root of the Rayleigh quotient. */
#ifndef ETSP_SMOOTHING_H
#define ETSP_SMOOTHING_H

#include "support/graph.h"

/* The `weights` are of the edges, and not negative. It changes the `positions` in place, until the
 * fine differences have shrunk by about e to the power `fading`. */
etsp_status etsp_smooth(etsp_context *context, const etsp_graph *graph, const double *weights,
                        double fading, double *positions);

#endif
