/* Subgradient ascent: a point with too many edges in the 1-tree gets dearer, and one with too few
 * cheaper.
 *
 * A cluster that the tree enters only once lacks a single edge among all its points. Moved point by
 * point, it would take for ever to cross the gap around it. So every cluster of single linkage also
 * moves as a whole, by its own surplus of edges and in steps the size of its own gap. */
#include <math.h>

#include "bound/sparse_tree.h"

enum { RANK_FOR_SCALE = 5 }; /* a point's steps go by how much dearer this edge is than its first */
enum { LARGEST_SURPLUS = 2 }; /* that moves a cluster. Ties can give one point any degree. */
#define SHARE_OF_GAP 0.5      /* for a cluster's steps. Those that are nested in it move too. */
#define MOMENTUM 0.8f         /* of the drift, which evens out the swing between two 1-trees */
#define FRESH 0.1f            /* the weight in a step of the present surplus, against the drift */
#define ADAPTATION                                                                \
    0.05f /* of a step's length: up if the surplus follows the drift, down if not \
           */
#define MOST_GAIN                                                                   \
    1e3f /* by adaptation, so that a point that can never be satisfied stays finite \
          */

/* The points come first, and a cluster comes before the one that it merges into. */
typedef struct {
    int parent, surplus;
    float drift, gain;
    double scale, move;
} cluster;

static double scale_of_point(const etsp_ascent *task, int point) {
    int64_t near[RANK_FOR_SCALE + 1];
    int found = 0;
    ETSP_EACH_ARC(arc, task->graph, point) {
        if (arc->edge < task->fixed) continue;
        int i = found < RANK_FOR_SCALE ? found++ : RANK_FOR_SCALE;
        for (; i > 0 && near[i - 1] > task->costs[arc->edge]; i--) near[i] = near[i - 1];
        near[i] = task->costs[arc->edge];
    }
    return found ? (double)(near[found - 1] - near[0]) : 0;
}

/* Returns how many there are. One more, which never moves, is the parent of the topmost. */
static int link_clusters(etsp_sparse_tree *tree, cluster *clusters) {
    etsp_context *context = tree->context;
    const etsp_ascent *task = tree->task;
    int n = task->graph->points, count = n, *set = etsp_identity(context, 2 * n);
    etsp_span_sparsely(tree, ETSP_SCRATCH(context, double, n));
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, n);
    for (int k = 0; k < tree->size; k++) {
        int edge = tree->edges[k];
        order[k] = (etsp_keyed){edge < task->fixed ? INT64_MIN : task->costs[edge], edge};
    }
    etsp_sort_or_stop(context, order, tree->size);
    for (int c = 0; c < 2 * n; c++)
        clusters[c] = (cluster){2 * n - 1, 0, 0, 1, c < n ? scale_of_point(task, c) : 0, 0};
    int64_t *height = ETSP_SCRATCH(context, int64_t, n);
    for (int k = 0; k < tree->size; k++) {
        const int *ends = task->graph->ends + 2 * order[k].index;
        int parts[2] = {etsp_find(set, ends[0]), etsp_find(set, ends[1])};
        if (parts[0] == parts[1]) continue;
        height[count - n] = order[k].key;
        for (int side = 0; side < 2; side++) {
            int c = parts[side];
            set[c] = clusters[c].parent = count;
            if (c >= n && height[c - n] != INT64_MIN)
                clusters[c].scale = SHARE_OF_GAP * (double)(order[k].key - height[c - n]);
        }
        count++;
    }
    etsp_tick(context, 100 * (int64_t)n);
    return count;
}

/* Sets the points' surpluses, and returns the bound that the 1-tree suggests. */
static double weigh(const etsp_sparse_tree *tree, const double *potentials, cluster *clusters) {
    const etsp_graph *graph = tree->task->graph;
    double value = 0;
    for (int c = 0; c < 2 * graph->points; c++) clusters[c].surplus = c < graph->points ? -2 : 0;
    for (int k = 0; k < tree->size; k++) {
        int edge = tree->edges[k];
        value += (double)tree->task->costs[edge];
        clusters[graph->ends[2 * edge]].surplus++;
        clusters[graph->ends[2 * edge + 1]].surplus++;
    }
    for (int p = 0; p < graph->points; p++) value += clusters[p].surplus * potentials[p];
    return value;
}

/* Sets each cluster's move, which includes those of the clusters around it. */
static void take_step(cluster *clusters, int count, double length) {
    for (int c = 0; c < count; c++) clusters[clusters[c].parent].surplus += clusters[c].surplus;
    for (int c = count - 1; c >= 0; c--) {
        cluster *own = clusters + c;
        float surplus = (float)ETSP_MAX(-LARGEST_SURPLUS, ETSP_MIN(own->surplus, LARGEST_SURPLUS));
        float agreement = surplus * own->drift;
        float gain = own->gain * (1 + ADAPTATION * (float)((agreement > 0) - (agreement < 0)));
        own->gain = ETSP_MAX(1 / MOST_GAIN, ETSP_MIN(gain, MOST_GAIN));
        /* The tiny term keeps an idle drift from sinking to the slow subnormal numbers. */
        own->drift = MOMENTUM * own->drift + (1 - MOMENTUM) * surplus + 1e-20f;
        double direction = FRESH * surplus + (1 - FRESH) * own->drift;
        own->move = clusters[own->parent].move + length * own->scale * own->gain * direction;
    }
}

static void ascend(etsp_context *context, const etsp_ascent *task, double *potentials,
                   int64_t *usage) {
    int n = task->graph->points;
    if (n < 4 || task->fixed > task->graph->edges) etsp_fail(context, ETSP_INVALID);
    etsp_sparse_tree tree;
    etsp_sparse_tree_init(&tree, context, task);
    cluster *clusters = ETSP_SCRATCH(context, cluster, 2 * n);
    int count = link_clusters(&tree, clusters);
    double *moving = ETSP_SCRATCH(context, double, n), highest = -HUGE_VAL;
    ETSP_COPY(moving, potentials, n);
    ETSP_CLEAR(usage, task->graph->edges);
    for (int step = 0; step < task->steps; step++) {
        etsp_tick(context, 40 * (int64_t)n);
        etsp_span_sparsely(&tree, moving);
        double value = weigh(&tree, moving, clusters);
        if (value > highest) {
            highest = value;
            ETSP_COPY(potentials, moving, n);
        }
        if (2 * step >= task->steps - 1)
            for (int k = 0; k < tree.size; k++) usage[tree.edges[k]]++;
        double progress = (double)step / task->steps;
        take_step(clusters, count, task->first * pow(task->last / task->first, progress));
        for (int p = 0; p < n; p++)
            moving[p] =
                ETSP_MAX(-task->largest, ETSP_MIN(moving[p] + clusters[p].move, task->largest));
    }
}

etsp_status etsp_ascend(etsp_context *context, const etsp_ascent *task, double *potentials,
                        int64_t *usage) {
    ETSP_GUARD(context, ascend(context, task, potentials, usage));
}
