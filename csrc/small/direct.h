/* From a small problem's own numbers to its tour, in one call.
 *
 * It takes the steps of csrc/instance/ in turn, and declines all that needs more care: numbers
 * that are not finite, negative, huge or far apart in size, many twins, and long lines.
 */
#ifndef ETSP_DIRECT_H
#define ETSP_DIRECT_H

#include "small/task.h"

typedef struct {
    etsp_rule rule;
    int dimension;
    /* Coordinates, which are degrees for ETSP_SPHERE; or a matrix, as floats or as integers. */
    const double *floats;
    const int64_t *integers;
    bool true_lengths; /* of coordinates, instead of the rule's whole distances */
    double radius;     /* of the sphere */
    double tolerance;  /* as in scale.h, for lengths that are not whole */
    double cutoff;     /* only a shorter tour is wanted */
    etsp_arrangement arrangement;
    etsp_listing listing;
    /* In the arrangement's numbers. The fixed edges include those that it needs itself. */
    const int *fixed, *forbidden, *first_tour;
    int fixed_count, forbidden_count;
    int64_t *order; /* gets the best tour, as a result lists it */
    double *steps;  /* gets its steps, where the lengths are floats */
} etsp_direct_task;

/* Where it declines, the result has no tour. Otherwise the result's cost is the length, if that is
 * an integer. Memory is left in the heap. */
etsp_status etsp_solve_directly(etsp_heap *heap, const etsp_direct_task *task,
                                etsp_small_result *result);

#endif
