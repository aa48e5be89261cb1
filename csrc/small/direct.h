/* From a small problem's own numbers to its tour, where they are ordinary.
 *
 * It makes whole costs as etsp/solver/instance/ does, and declines all that needs more care than scaling:
 * numbers that are not finite, negative, huge or far apart in size, many twins, and long lines.
 */
#ifndef ETSP_DIRECT_H
#define ETSP_DIRECT_H

#include "small/task.h"

typedef struct {
    etsp_rule rule;
    int points, dimension;
    /* Coordinates, which are degrees for ETSP_SPHERE; or a matrix, as floats or as integers. */
    const double *floats;
    const int64_t *integers;
    bool true_lengths; /* of coordinates, instead of the rule's whole distances */
    bool symmetric;
    double radius;    /* of the sphere */
    double tolerance; /* for lengths that are not whole: the share of a tour that a step may be */
    bool path;
    int start,
        end; /* of a path, or -1 where it is free. A tour starts at its depot, and has no end */
    /* The best tour from its start, and where it may, to the lower neighbour; and its steps. */
    int64_t *order;
    double *steps; /* only where the lengths are floats */
} etsp_direct_task;

/* The points of the search, with a path's hub, and doubled if the distances are asymmetric. */
static inline int etsp_direct_size(const etsp_direct_task *task) {
    return (task->points + task->path) * (task->symmetric ? 1 : 2);
}

/* Where it declines, the result has no tour. Otherwise the result's cost is the length, if that is
 * an integer. Memory is left in the heap. */
etsp_status etsp_solve_directly(etsp_heap *heap, const etsp_direct_task *task,
                                etsp_small_result *result);

#endif
