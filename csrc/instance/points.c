#include "instance/points.h"

#include <math.h>

#include "support/arrays.h"
#include "support/bits.h"

enum { EDGES_AHEAD = 6 }; /* whose points are fetched early, since they lie anywhere in memory */

void etsp_bounding_box(etsp_points points, double *low, double *high) {
    ETSP_COPY(low, points.coordinates, points.dimension);
    ETSP_COPY(high, points.coordinates, points.dimension);
    for (ptrdiff_t p = 1; p < points.count; p++)
        for (int k = 0; k < points.dimension; k++) {
            double value = points.coordinates[p * points.dimension + k];
            low[k] = ETSP_MIN(low[k], value);
            high[k] = ETSP_MAX(high[k], value);
        }
}

void etsp_hash_points(etsp_points points, int64_t *hashes) {
    for (ptrdiff_t p = 0; p < points.count; p++) {
        uint64_t hash = 0;
        for (int k = 0; k < points.dimension; k++) {
            double value = points.coordinates[p * points.dimension + k] + 0.0; /* -0 becomes 0 */
            hash += etsp_mix((uint64_t)etsp_key(value) + (uint64_t)k * 0x9e3779b97f4a7c15u);
        }
        hashes[p] = (int64_t)(hash >> 1);
    }
}

void etsp_edge_lengths(etsp_points points, int edges, const int *ends, double *lengths) {
    ptrdiff_t dimension = points.dimension;
    for (int e = 0; e < edges; e++) {
        int ahead = ends[2 * ETSP_MIN(e + EDGES_AHEAD, edges - 1) + 1];
        etsp_prefetch(points.coordinates + ahead * dimension, points.dimension);
        const double *a = points.coordinates + ends[2 * e] * dimension;
        const double *b = points.coordinates + ends[2 * e + 1] * dimension;
        double total = 0;
        for (ptrdiff_t k = 0; k < dimension; k++) total += (a[k] - b[k]) * (a[k] - b[k]);
        lengths[e] = sqrt(total);
    }
}
