/* Parity cuts as light dependent sets of vectors over GF(2).
 *
 * The left side of a parity cut is a sum of terms, such as an edge's value or a set's surplus. Give
 * each term the vector of its edges (for a set, those inside it). Terms form a cut when their
 * vectors add up to the edges that leave some handle and their parities add up to 1, and the cut is
 * violated when their values add up to less than 1. Vectors are taken modulo handles, by writing
 * them over the fundamental cycles of a spanning tree. Gaussian elimination, lightest terms
 * first, then gives one candidate for each term outside the basis. It needs no planarity, so it
 * works in every dimension. Caprara, Fischetti and Letchford (2000) separate the maximally violated
 * cuts by such an elimination. */
#ifndef ETSP_TERMS_H
#define ETSP_TERMS_H

#include "cuts/choice.h"
#include "cuts/cuts.h"
#include "support/bits.h"

/* A PAIR is the set of an edge's two ends. A CUT is the excess of a known cut. EVERYTHING is the
 * equation that a tour has as many edges as nodes; with it, a set stands for its complement. */
typedef enum {
    ETSP_EDGE_TERM,
    ETSP_PAIR_TERM,
    ETSP_SET_TERM,
    ETSP_CUT_TERM,
    ETSP_EVERYTHING
} etsp_term_kind;

typedef struct {
    etsp_term_kind kind;
    int index;
    int size; /* a measure of what it adds to a row */
    bool odd;
    double weight;
} etsp_term;

typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    int *tree_order, *tree_edge; /* nodes, parents first; each node's edge to its parent, or -1 */
    int rank, words;             /* of the cycle space */
    ETSP_ARRAY(etsp_term) list;
    uint64_t *vectors;
    etsp_choice candidates;
} etsp_terms;

/* Spans the graph with a tree. The list starts empty. */
void etsp_terms_init(etsp_terms *terms, etsp_context *context, const etsp_graph *graph);

static inline uint64_t *etsp_vector_of(const etsp_terms *terms, int index) {
    return terms->vectors + (ptrdiff_t)index * terms->words;
}

/* Describes the vector of a term that is no edge or pair: it has the edges between the nodes that
 * get `bit` in `holds`, but for the edges that get it in `flipped`, of which the opposite is true.
 */
typedef void etsp_term_spreader(void *spreader, etsp_term term, uint64_t bit, uint64_t *holds,
                                uint64_t *flipped);

/* Once the list is complete. */
void etsp_make_vectors(etsp_terms *terms, etsp_term_spreader *spread, void *spreader);

static inline int etsp_other_end(const etsp_graph *graph, int edge, int node) {
    return graph->ends[2 * edge] ^ graph->ends[2 * edge + 1] ^ node;
}

typedef struct {
    double per_size; /* times the root of its size, is added to a term's weight for the order */
    double noise;    /* on that order */
    int improved;    /* about so many candidates are made lighter by adding even circuits */
} etsp_elimination_order;

/* Adds the candidates of one elimination in each of the orders. */
void etsp_find_candidates(etsp_terms *terms, const etsp_elimination_order *orders, int count);

/* Parts the nodes in two, such that the tree's edges between the sides are the marked ones. */
void etsp_find_sides(const etsp_terms *terms, const bool *crossing, bool *side);

#endif
