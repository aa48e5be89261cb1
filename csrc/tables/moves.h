/* Pruning the states in which a few points could move into another edge, and so shorten the tour.
 *
 * A *stretch* is up to three points in a row on a path, which goes on at both ends. It *bars* every
 * edge into which it could move at a gain, since no optimal tour has both (Or, 1976). The cheaper
 * state that such a move gives does not always take the other's place, because it may need an edge
 * that thinning has removed. An edge also bars those that cross it: an exchange of the two gains
 * whichever way the tour runs through them.
 *
 * So a state has a *mark* for each edge of the graph. Inside its node, the marked edges are those
 * that it uses. Outside, they are those that it bars. That makes a state larger, and it
 * pays where the LP is weak but few tours are locally optimal. No certificate can state it. */
#ifndef ETSP_MOVES_H
#define ETSP_MOVES_H

#include "tables/table.h"

void etsp_prepare_moves(etsp_run *run);

static inline uint64_t *etsp_marks_of(const etsp_run *run, const etsp_state *state) {
    return etsp_key_of(run, state) - run->edge_words;
}

/* For the state of a leaf that uses its edge. */
void etsp_mark_edge(etsp_run *run, int edge, etsp_state *state);

/* Writes the marks of the union of a state from each child of the node. Returns false if the union
 * uses an edge that it bars. */
bool etsp_join_marks(etsp_run *run, int node, const etsp_state *first, const etsp_state *second,
                     etsp_state *out);

#endif
