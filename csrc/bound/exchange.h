/* Packing in its sharp, local form: an edge or a pair of edges is in no optimal tour if, however
 * the tour goes on around it, an exchange of two or three edges makes it strictly shorter.
 *
 * The proof is a game. We name a point; the opponent says which edges the tour has there and where
 * they lie in its order. We win when the edges revealed admit a shortening exchange, or cost more
 * slack than the budget. The opponent may use only the edges of the graph, but an exchange may add
 * any pair of points. Only costs are read, so this holds for every symmetric matrix.
 */
#ifndef ETSP_EXCHANGE_H
#define ETSP_EXCHANGE_H

#include "bound/bound.h"

/* Edges that hold every optimal tour of a subproblem, if that has at most `budget` slack. */
typedef struct {
    const etsp_costs *costs;
    const etsp_graph *graph;
    const int64_t *reduced;
    const int8_t *states;
    int64_t budget;
} etsp_thinned;

typedef struct etsp_game etsp_game;

/* For use inside a guard. `depth` is how many points we may name in a row. */
etsp_game *etsp_game_create(etsp_context *context, const etsp_thinned *thinned, int depth);

/* Whether it proves that no optimal tour within the budget passes through the given path of two or
 * three points, by its one or two edges. */
bool etsp_refute_path(etsp_game *game, int count, const int *points, const int *edges);

/* Marks free edges as dropped, in `states`, which must be thinned->states. Tries only the edges
 * whose reduced cost is at least `least_reduced`: the others seldom fall, and failing is slow. */
etsp_status etsp_eliminate_edges(etsp_context *context, const etsp_thinned *thinned, int depth,
                                 int64_t least_reduced, int8_t *states);

/* The directed edges p->q and r->s of one tour can be exchanged for p-r and q-s. They conflict if
 * that gains anything. */
static inline int64_t etsp_exchange_gain(const etsp_costs *costs, int p, int q, int r, int s) {
    return etsp_cost(costs, p, q) + etsp_cost(costs, r, s) - etsp_cost(costs, p, r) -
           etsp_cost(costs, q, s);
}

#endif
