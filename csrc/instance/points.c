#include "instance/points.h"

#include <math.h>

#include "support/arrays.h"
#include "support/bits.h"

#define RADIANS (3.14159265358979323846 / 180) /* in a degree */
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

int etsp_find_twins(etsp_points points, int *table, int size, int *first) {
    ptrdiff_t dimension = points.dimension;
    /* All hashes come first, so that the cache misses of the second loop overlap. */
    for (int p = 0; p < points.count; p++) {
        uint64_t hash = 0;
        for (int k = 0; k < dimension; k++) {
            double value = points.coordinates[p * dimension + k] + 0.0; /* -0 becomes 0 */
            hash += etsp_mix((uint64_t)etsp_key(value) + (uint64_t)k * 0x9e3779b97f4a7c15u);
        }
        first[p] = (int)(hash & (uint64_t)(size - 1));
    }
    int places = 0;
    for (int p = 0; p < points.count; p++) {
        const double *own = points.coordinates + p * dimension;
        int cell = first[p];
        for (; table[cell]; cell = (cell + 1) & (size - 1)) {
            const double *other = points.coordinates + (table[cell] - 1) * dimension;
            int same = 0;
            while (same < dimension && own[same] == other[same]) same++;
            if (same == dimension) break;
        }
        places += !table[cell];
        if (!table[cell]) table[cell] = p + 1;
        first[p] = table[cell] - 1;
    }
    return places;
}

void etsp_edge_lengths(etsp_points points, bool arcs, int edges, const int *ends, double *lengths) {
    ptrdiff_t dimension = points.dimension;
    for (int e = 0; e < edges; e++) {
        int ahead = ends[2 * ETSP_MIN(e + EDGES_AHEAD, edges - 1) + 1];
        etsp_prefetch(points.coordinates + ahead * dimension, points.dimension);
        const double *a = points.coordinates + ends[2 * e] * dimension;
        const double *b = points.coordinates + ends[2 * e + 1] * dimension;
        double total = 0;
        for (ptrdiff_t k = 0; k < dimension; k++) total += (a[k] - b[k]) * (a[k] - b[k]);
        lengths[e] = arcs ? etsp_angle(a, b) : sqrt(total);
    }
}

static double within_half_a_turn(double degrees, double from) {
    return degrees - 360 * rint((degrees - from) / 360);
}

/* Differences are taken in degrees, where they are exact. So the error is relative to the extent of
 * the places. In vectors from the centre it would be half a nanometre, however close they are. */
void etsp_from_first_place(const double *degrees, int count, double *vectors) {
    double latitude = degrees[0], longitude = within_half_a_turn(degrees[1], 0);
    double first_ring = sin(RADIANS * (90 - fabs(latitude))), height = sin(RADIANS * latitude);
    for (int p = 0; p < count; p++, degrees += 2, vectors += 3) {
        double along = within_half_a_turn(within_half_a_turn(degrees[1], 0), longitude);
        double north = RADIANS * (degrees[0] - latitude), east = RADIANS * (along - longitude);
        double ring = sin(RADIANS * (90 - fabs(degrees[0])));
        double inwards = 2 * ring * (sin(east / 2) * sin(east / 2));
        vectors[0] = ring * sin(east);
        vectors[1] = sin(north) + height * inwards;
        vectors[2] = -2 * (sin(north / 2) * sin(north / 2)) - first_ring * inwards;
    }
}
