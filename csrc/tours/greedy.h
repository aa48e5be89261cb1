/* The greedy tour, for use inside a guard. */
#ifndef ETSP_GREEDY_H
#define ETSP_GREEDY_H

#include "instance/costs.h"

/* As etsp_greedy_tour, on a list of edges. It leaves nothing in scratch memory. */
void etsp_build_greedily(etsp_context *context, const etsp_costs *costs, int edges, const int *ends,
                         bool carefully, int *tour);

/* The same, after each edge but the `fixed` first has moved back by up to `noise` places. */
void etsp_build_noisily(etsp_context *context, const etsp_costs *costs, int edges, const int *ends,
                        int fixed, int noise, int *tour);

#endif
