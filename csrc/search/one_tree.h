/* Branch and bound on the 1-trees of Held and Karp (1971). For a few dozen points it ends before an
 * LP has been set up. */
#ifndef ETSP_ONE_TREE_H
#define ETSP_ONE_TREE_H

#include "instance/costs.h"

enum { ETSP_MOST_ONE_TREE_POINTS = 128 };

typedef struct {
    const etsp_costs *costs;
    const etsp_graph *fixed; /* edges that every tour must have */
    const etsp_graph *near;  /* short edges, on which the first potentials are found */
    int64_t target;          /* only a tour of at most this cost is wanted */
    int64_t step;            /* after one is found, the next must be this much cheaper */
    int64_t largest;         /* no cost is larger in size, forbidden ones aside */
    int64_t most_work;
} etsp_one_tree_task;

typedef struct {
    bool found, complete; /* a tour within the target; the search */
    int64_t bound;        /* on tours within the target */
    int64_t branches;
} etsp_one_tree_result;

/* Writes the two ends of each edge of the best tour found. */
etsp_status etsp_search_one_trees(etsp_context *context, const etsp_one_tree_task *task, int *ends,
                                  etsp_one_tree_result *result);

#endif
