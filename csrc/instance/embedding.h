/* Positions for the places of a matrix, by FastMap (Faloutsos and Lin, 1995). They only guide the
 * search. It works on the lengths of paths, so that a big M does not hide the structure. */
#ifndef ETSP_EMBEDDING_H
#define ETSP_EMBEDDING_H

#include "instance/costs.h"
#include "instance/reductions.h"

enum { ETSP_EMBEDDING_AXES = 3 }; /* enough for places on a map or a globe */

/* `positions` starts as zeros. Each search for paths reads about `most_steps` steps; with 0, only
 * the direct ones count. */
etsp_status etsp_embed(etsp_context *context, const etsp_costs *costs, etsp_arrangement arrangement,
                       int64_t most_steps, double *positions);

#endif
