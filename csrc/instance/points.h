/* Single passes over coordinates, which may be too many for NumPy's temporary arrays. */
#ifndef ETSP_POINTS_H
#define ETSP_POINTS_H

#include <math.h>
#include <stdbool.h>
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

/* The Euclidean length of each edge, or with `arcs` its angle. */
void etsp_edge_lengths(etsp_points points, bool arcs, int edges, const int *ends, double *lengths);

/* How far east, north and up each place is from the first, on the unit sphere. A place is a
 * latitude and a longitude in degrees. */
void etsp_from_first_place(const double *degrees, int count, double *vectors);

/* The angle between two such vectors. This form is accurate for places that are close, and for
 * places that are nearly opposite. */
static inline double etsp_angle(const double *a, const double *b) {
    double apart = 0, together = 0;
    for (int k = 0; k < 3; k++) {
        apart += (a[k] - b[k]) * (a[k] - b[k]);
        double sum = a[k] + b[k] + (k == 2 ? 2 : 0);
        together += sum * sum;
    }
    return 2 * atan2(sqrt(apart), sqrt(together));
}

#endif
