/* The support of an LP solution, with groups of points merged into nodes. */
#ifndef ETSP_SHRINK_H
#define ETSP_SHRINK_H

#include "cuts/cuts.h"

#define ETSP_VALUE_TOLERANCE 1e-6

typedef struct {
    int to, next;
    double value;
} etsp_link;

/* A node is named by one of its points, the root in `parent`. */
typedef struct {
    etsp_context *context;
    int points, nodes;
    int *parent, *size;
    int *next_member; /* a cycle through each node's points */
    double *crossing; /* the value of the edges that leave each node */
    int *first_link, *last_link, *link_to;
    etsp_link *links;
} etsp_shrinker;

void etsp_shrinker_init(etsp_shrinker *shrinker, etsp_context *context, const etsp_graph *graph,
                        const double *values);

/* Leaves the node with one link to each neighbouring node, named by its root. */
void etsp_gather(etsp_shrinker *shrinker, int node);

#define ETSP_EACH_LINK(link, shrinker, node)                                       \
    for (const etsp_link *link = (shrinker)->links + (shrinker)->first_link[node]; \
         link != (shrinker)->links; link = (shrinker)->links + link->next)

/* Merges `other` into `node`, and gathers it. */
void etsp_merge(etsp_shrinker *shrinker, int node, int other);

void etsp_append_members(const etsp_shrinker *shrinker, int node, etsp_ints *list);

/* Grows a set of nodes by maximum adjacency: next comes the node most strongly attached. */
typedef struct {
    double *attachment;      /* of each node to the set; negative once it is in */
    int *heap, *place, size; /* place is one more than the position in the heap, or 0 */
} etsp_frontier;

void etsp_frontier_init(etsp_frontier *frontier, etsp_context *context, int nodes);
void etsp_attach(etsp_frontier *frontier, int node, double value);
int etsp_take_most_attached(etsp_frontier *frontier, double *attachment);

#endif
