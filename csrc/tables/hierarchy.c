#include "tables/hierarchy.h"

etsp_tree etsp_index_hierarchy(etsp_context *context, int edges, const int *children) {
    int nodes = 2 * edges - 1;
    etsp_tree tree = {.parent = ETSP_SCRATCH(context, int, nodes),
                      .place = ETSP_SCRATCH(context, int, nodes),
                      .edges_in = ETSP_SCRATCH(context, int, nodes)};
    for (int e = 0; e < edges; e++) tree.edges_in[e] = 1;
    for (int node = edges; node < nodes; node++)
        for (int side = 0; side < 2; side++) {
            int child = children[2 * (node - edges) + side];
            if (child < 0 || child >= node || tree.parent[child]) etsp_fail(context, ETSP_INVALID);
            tree.edges_in[node] += tree.edges_in[child];
            tree.parent[child] = node;
        }
    for (int node = nodes - 1; node >= edges; node--) {
        const int *pair = children + 2 * (node - edges);
        tree.place[pair[0]] = tree.place[node];
        tree.place[pair[1]] = tree.place[node] + tree.edges_in[pair[0]];
    }
    return tree;
}
