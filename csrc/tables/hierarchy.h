/* The tree of a hierarchy. Node e is edge e, and node edges + j joins the children 2j and 2j + 1.
 */
#ifndef ETSP_HIERARCHY_H
#define ETSP_HIERARCHY_H

#include "support/context.h"

typedef struct {
    int *parent;
    int *place, *edges_in; /* of each node, with the edges in the order of the tree */
} etsp_tree;

/* For use inside a guard, in scratch memory. Fails as ETSP_INVALID unless the children are lower
 * than their parent, and make one tree. */
etsp_tree etsp_index_hierarchy(etsp_context *context, int edges, const int *children);

static inline bool etsp_holds_edge(const etsp_tree *tree, int node, int edge) {
    return (unsigned)(tree->place[edge] - tree->place[node]) < (unsigned)tree->edges_in[node];
}

#endif
