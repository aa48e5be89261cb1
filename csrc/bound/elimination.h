/* Edge elimination: an edge or a pair of edges is in no optimal tour if, however the tour goes on
 * around it, an exchange of two or three edges makes it strictly shorter. After Jonker and
 * Volgenant (1984), Hougardy and Schroeder (2014), and Cook, Helsgaun, Hougardy and Schroeder
 * (2023).
 *
 * The proof is a tree of cases. We pick a point, and there is one case for each pair of edges that
 * the tour can have there and each place for them in its order. A case is refuted when its edges
 * admit a shortening exchange, or cost more slack than the budget, or when all the cases of a
 * further point are refuted. A case uses only the edges of the graph, but an exchange may add any
 * pair of points. Only costs are read, so this holds for every symmetric matrix.
 *
 * Where the points are doubled, the cases are made of whole stops in the tour's direction, and only
 * the exchanges that keep that direction refute them: one of three edges, and the double bridge. No
 * certificate can state those.
 */
#ifndef ETSP_ELIMINATION_H
#define ETSP_ELIMINATION_H

#include "bound/bound.h"

/* Edges that hold every optimal tour of a subproblem, if that has at most `budget` slack. */
typedef struct {
    const etsp_costs *costs;
    const etsp_graph *graph;
    const int64_t *reduced;
    const int8_t *states;
    int64_t budget;
    /* Unless 0, the points are doubled: a tour arrives at point p < stops, and leaves from point
     * stops + p. A fixed edge joins those two, and no edge joins two points of one half. */
    int stops;
} etsp_thinned;

typedef struct etsp_prover etsp_prover;

/* For use inside a guard. `depth` is how many points we may pick in a row. */
etsp_prover *etsp_prover_create(etsp_context *context, const etsp_thinned *thinned, int depth);

/* Whether it proves that no optimal tour within the budget passes through the given path of two or
 * three points, by its one or two edges. For doubled points it is a path of stops. */
bool etsp_refute_path(etsp_prover *prover, int count, const int *points, const int *edges);

/* The edges whose reduced cost is from `least_reduced` to `most_reduced` are dealt out by place
 * into `parts`. These are the ones of one `part`. */
typedef struct {
    int64_t least_reduced, most_reduced;
    int part, parts;
} etsp_tried;

/* Marks free edges as dropped, in `states`, which must be thinned->states. It ends early when the
 * work is spent. Unless `hints` is NULL, the trees of cases go there, in scratch memory and in the
 * form of docs/certificate-format.md. */
etsp_status etsp_eliminate_edges(etsp_context *context, const etsp_thinned *thinned, int depth,
                                 etsp_tried tried, int64_t most_work, int8_t *states,
                                 etsp_ints *hints);

#endif
