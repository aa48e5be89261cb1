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

/* Points at the same place get the same hash. */
void etsp_hash_points(etsp_points points, int64_t *hashes);

/* The Euclidean length of each edge. */
void etsp_edge_lengths(etsp_points points, int edges, const int *ends, double *lengths);

#endif
