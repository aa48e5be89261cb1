/* The raw material of parity cuts: a shrunk support graph, and its sets of small surplus. */
#ifndef ETSP_TIGHT_SETS_H
#define ETSP_TIGHT_SETS_H

#include "cuts/known_sets.h"
#include "cuts/shrink.h"

typedef struct {
    etsp_shrinker shrinker;
    etsp_graph graph; /* on the nodes, numbered from 0 */
    double *values;
    int *root;    /* of each node in the shrinker */
    int *node_of; /* each point */
    int outside;  /* in a window or a region: the node for all other points, in no set; else -1 */
    int words;    /* in a set of nodes */
    etsp_words sets;
    ETSP_ARRAY(double) surplus;
} etsp_support;

/* The point `outside`, which may be -1, is the last, and stays a node of its own. */
void etsp_shrink_support(etsp_support *support, etsp_context *context, const etsp_graph *graph,
                         const double *values, int outside);

/* Lists distinct sets of three or more nodes, and, outside a window, at most half of them. */
void etsp_list_tight_sets(etsp_support *support, etsp_known_sets known, int effort);

static inline const uint64_t *etsp_tight_set(const etsp_support *support, int index) {
    return support->sets.at + (ptrdiff_t)index * support->words;
}

#endif
