/* The state of a search for parity cuts. Private to parity.c and parity_records.c. */
#ifndef ETSP_PARITY_TERMS_H
#define ETSP_PARITY_TERMS_H

#include "cuts/tight_sets.h"
#include "support/bits.h"

typedef enum { EDGE, PAIR, SET, EVERYTHING } term_kind;

/* A PAIR is the set of an edge's two ends. EVERYTHING is the equation that a tour has as many
 * edges as nodes; with it, a set stands for its complement. */
typedef struct {
    term_kind kind;
    int index, size;
    bool odd;
    double weight;
} term;

typedef struct {
    double weight;
    int begin, count; /* in `chosen` */
} candidate;

typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    const double *values;
    etsp_support support;
    int *tree_order, *tree_edge; /* nodes, parents first; each node's edge to its parent, or -1 */
    int rank, words;             /* of the cycle space */
    ETSP_ARRAY(term) terms;
    uint64_t *vectors;
    ETSP_ARRAY(candidate) candidates;
    etsp_ints chosen;
    etsp_numbering seen;
} finder;

static inline int other_end(const etsp_graph *graph, int edge, int node) {
    return graph->ends[2 * edge] ^ graph->ends[2 * edge + 1] ^ node;
}

#endif
