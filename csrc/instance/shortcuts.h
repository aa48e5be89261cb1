/* Where the triangle inequality fails. It decides how many twins a matrix can lose. */
#ifndef ETSP_SHORTCUTS_H
#define ETSP_SHORTCUTS_H

#include "support/context.h"

/* For each of the `count` places `through`: how many pairs of points are closer through it than
 * directly. Place p has weights[p] points, and a missing step is infinite. With symmetric
 * distances each pair counts once. */
etsp_status etsp_count_shortcuts(etsp_context *context, const double *distances, int places,
                                 bool symmetric, const int64_t *weights, const int *through,
                                 int count, int64_t *shortcuts);

#endif
