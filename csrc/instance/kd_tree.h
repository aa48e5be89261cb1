/* A k-d tree (Bentley, 1975), for use inside a guard. */
#ifndef ETSP_KD_TREE_H
#define ETSP_KD_TREE_H

#include "instance/costs.h"
#include "support/arrays.h"

enum { ETSP_BUCKET_SIZE = 8 }; /* points in a leaf; so few are quicker to scan than to split */

/* Node 1 has all of `order`. Node i has the children 2i and 2i + 1, which halve its range. */
typedef struct {
    etsp_rule rule;
    int dimension, nodes;
    const double *positions;
    etsp_keyed *order;
    double *boxes; /* for each node, the lowest and then the highest corner */
} etsp_kd_tree;

/* Of the first `count` positions, in scratch memory. */
etsp_kd_tree etsp_build_kd_tree(etsp_context *context, etsp_rule rule, const double *positions,
                                int dimension, int count);

/* Whether a search would skip most of so many points, however they lie. */
static inline bool etsp_tree_prunes(int dimension, int count) {
    return dimension <= 3 || (dimension < 16 && count >> (dimension + 4));
}

static inline const double *etsp_position(const etsp_kd_tree *tree, int point) {
    return tree->positions + (ptrdiff_t)point * tree->dimension;
}

static inline double *etsp_box(const etsp_kd_tree *tree, int node) {
    return tree->boxes + 2 * (ptrdiff_t)node * tree->dimension;
}

/* In the norm of the rule, squared if that is Euclidean. A point is a box with equal corners. */
static inline double etsp_distance_to_box(const etsp_kd_tree *tree, const double *at,
                                          const double *low, const double *high) {
    double total = 0;
    for (int k = 0; k < tree->dimension; k++) {
        double gap = ETSP_MAX(low[k] - at[k], at[k] - high[k]);
        gap = ETSP_MAX(gap, 0.0);
        if (tree->rule == ETSP_MAXIMUM) total = ETSP_MAX(total, gap);
        else total += tree->rule == ETSP_MANHATTAN ? gap : gap * gap;
    }
    return total;
}

#endif
