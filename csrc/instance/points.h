/* Single passes over coordinates, which may be too many for NumPy's temporary arrays. */
#ifndef ETSP_POINTS_H
#define ETSP_POINTS_H

#include <stdint.h>

typedef struct {
    const double *coordinates; /* point by point */
    int count, dimension;
} etsp_points;

/* There must be a point. */
void etsp_bounding_box(etsp_points points, double *low, double *high);

/* Sets, for each point, the first that is at the same place. Returns how many places there are.
 * `table` is working memory of `size` zeros, a power of two that is more than the points. */
int etsp_find_twins(etsp_points points, int *table, int size, int *first);

/* The Euclidean length of each edge. */
void etsp_edge_lengths(etsp_points points, int edges, const int *ends, double *lengths);

#endif
