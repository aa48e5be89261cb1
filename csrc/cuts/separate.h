/* Finding cuts that a solution of the LP violates. Results are records, in scratch memory. */
#ifndef ETSP_SEPARATE_H
#define ETSP_SEPARATE_H

#include "cuts/cuts.h"

/* Exact: finds a violated subtour cut if there is one. `values` has one number for each edge. */
etsp_status etsp_separate_subtours(etsp_context *context, const etsp_graph *graph,
                                   const double *values, etsp_ints *records);

/* Quick: the parity cuts whose handle is a component of the fractional edges, and whose sets are
 * the whole edges that leave it (Padberg and Hong, 1980). */
etsp_status etsp_separate_blossoms(etsp_context *context, const etsp_graph *graph,
                                   const double *values, etsp_ints *records);

/* Heuristic: finds up to `most` parity cuts. More `effort` (0 or more) looks at more sets, in more
 * orders. The sets of the `known` cuts are among those looked at. Its vectors are dense, so it
 * takes about `window` nodes of the shrunk support at a time. */
etsp_status etsp_separate_parity(etsp_context *context, const etsp_graph *graph,
                                 const double *values, const etsp_cuts *known, int effort, int most,
                                 int window, etsp_ints *records);

/* The same for a support that is nearly planar, where it misses few. `positions` has two numbers
 * for each point. Sets `undrawn` to the share of the fractional values that it had to leave out. */
etsp_status etsp_separate_dominoes(etsp_context *context, const etsp_graph *graph,
                                   const double *values, const double *positions, int effort,
                                   int most, etsp_ints *records, double *undrawn);

/* Heuristic: finds star cuts near the combs among the `known` cuts. */
etsp_status etsp_separate_stars(etsp_context *context, const etsp_graph *graph,
                                const double *values, const etsp_cuts *known, etsp_ints *records);

#endif
