/* The smallest cube of Theorem 1. */
#ifndef ETSP_CUBE_H
#define ETSP_CUBE_H

#include "support/context.h"

/* Finds a smallest axis-aligned cube that holds `wanted` of the points, and marks that many points
 * in it. Exact; takes O(n^d log n) time at worst and far less on most inputs. */
etsp_status etsp_smallest_cube(etsp_context *context, const double *points, int count,
                               int dimension, int wanted, bool *chosen);

#endif
