/* The few pairs that shortest ways are made of.
 *
 * The result is a graph in which each pair that a tour may have is joined by a way of no more than
 * its weight. Every tour therefore expands to a closed walk on the graph that weighs no more.
 */
#ifndef ETSP_NEEDED_H
#define ETSP_NEEDED_H

#include "narrow/weights.h"

typedef struct {
    etsp_ints ends;     /* in scratch memory, as are the weights; none if the search gave up */
    etsp_words weights; /* of the edges: those of the pairs less the discount, or 0 */
} etsp_needed;

/* The `discount` covers the rounding of lengths, which would hide a point on a shortest way. The
 * search gives up if the points need more than `most` edges each, or if the triangle inequality
 * fails often, since a walk is then likely to be shorter than every tour. */
etsp_status etsp_find_needed(etsp_context *context, const etsp_weighing *weights, int64_t discount,
                             int most, etsp_needed *needed);

#endif
