/* The dynamic program over a separator hierarchy. The states are those of de Berg, Bodlaender,
 * Kisfaludi-Bak and Kolay (2018), on a branch decomposition as in Cook and Seymour (2003).
 *
 * A hierarchy is a binary tree whose leaves are the edges: node e is edge e, and node edges + j
 * joins the nodes children[2j] and children[2j + 1], both numbered lower. A node's boundary is the
 * points that have edges both inside and outside it. Its table has, for each state (the degree of
 * every boundary point, and the matching of the path ends), the cheapest partial solution.
 *
 * Why nothing is lost, where "optimal" is after breaking ties: suppose that an optimal tour has
 * slack within the budget. Then at all times some optimal tour agrees, inside every finished node,
 * with a stored partial solution. A join generates that tour's partial solution. No pruning rule
 * removes it, since the rules remove only what no optimal tour contains. If a cheaper or equal one
 * takes its place, by having the same state or through Reduce, swapping that in gives an optimal
 * tour again.
 *
 * Regions add. That tour pays at least the least slack of each node, so a node needs only the
 * states that fit in the budget beside the siblings of its ancestors. Those are not all finished
 * before it, so the run makes passes with ever more room, and each prunes by what the last one
 * found. In all but the last, a table that outgrows its room keeps the states below some slack, its
 * floor, and the tour then either agrees with a stored state or pays at least the floor there. A
 * parent's floor is the least sum of one child's floor and the other's least slack. A swap changes
 * the tour only inside the node being filled, so it keeps the bounds of all the nodes beside it.
 *
 * For the same reason the tables beside a node can bound what each of its states still has to pay.
 * tables/lookahead.h does that.
 *
 * That tour must still be one of the subproblem's. It keeps the tight sets tight, since only states
 * with the same counts on those take each other's place. Loose sets need no care: if the branch in
 * which such a set is tight has an optimal tour, it is found there, and if not, all are loose.
 */
#ifndef ETSP_TABLES_H
#define ETSP_TABLES_H

#include "bound/elimination.h"

#define ETSP_NO_TOUR INT64_MAX

typedef struct {
    etsp_thinned thinned; /* no edge may be dropped */
    const etsp_duals *duals;
    const int64_t *costs; /* of the edges; those in `thinned` judge exchanges and break ties */
    int64_t bound;        /* the length, in fine units, that slack is counted from */
    int64_t step; /* a tour that is not this much shorter than one found is of no interest */
    const int *children;
    int first_states;   /* the least room of a pass */
    int most_states;    /* in the last pass, a larger table keeps only the most promising states */
    int64_t most_work;  /* the run gives up after this much */
    int exchange_depth; /* of the elimination of pairs of edges; -1 turns exchange pruning off */
    int reduce_ends;    /* Reduce runs on up to this many varying ends */
    int lookahead_from; /* in states: the joins that tables/lookahead.h prunes; with 0, none */
    bool moves;         /* whether tables/moves.h prunes */
    etsp_words *floors; /* unless NULL, gets the pass, node and floor of each table that lacks
                         * states, in scratch memory */
} etsp_table_task;

typedef struct {
    int64_t length;   /* of the best tour found, or ETSP_NO_TOUR */
    int64_t searched; /* no optimal tour has at most this slack, unless one is within `step` of the
                       * tour found; -1 if nothing is proved */
    int64_t states, removed_by_reduce, removed_by_exchanges;
    int64_t work_on_edges; /* on exchanges and moves. Those of each edge are worked out only once */
    int largest_table, widest_boundary;
} etsp_table_result;

/* Sets used[e] for the edges of the tour found. */
etsp_status etsp_tabulate(etsp_context *context, const etsp_table_task *task, bool *used,
                          etsp_table_result *result);

#endif
