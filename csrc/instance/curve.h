/* The Hilbert curve. Points in its order are a tour about a quarter too long (Platzman and
 * Bartholdi, 1989), and neighbours in space are mostly neighbours in memory. */
#ifndef ETSP_CURVE_H
#define ETSP_CURVE_H

#include <stdint.h>

enum { ETSP_MOST_CURVE_AXES = 6 };

/* Sets keys below 2^42 that sort the points along the curve, on those of their axes that spread
 * most. */
void etsp_curve_keys(const double *positions, int count, int dimension, int64_t *keys);

#endif
