/* Edge assembly crossover (Nagata and Kobayashi, 2013): a parent takes alternating cycles from a
 * donor.
 *
 * Their algorithm keeps the one child of a pair that gains most for the entropy that it loses. Here
 * a parent takes every child whose gain outweighs the lost entropy at a *temperature*. The number
 * of generations then does not grow with the number of points. */
#ifndef ETSP_CROSSING_H
#define ETSP_CROSSING_H

#include "tours/child.h"

enum { ETSP_FEWEST_POINTS_TO_CROSS = 8 };

typedef enum {
    ETSP_SINGLY,    /* one cycle at a time */
    ETSP_IN_BLOCKS, /* one that fails is tried again with the cycles that link its subtours */
    ETSP_THOROUGHLY /* also by partition crossover (Whitley, Hains and Howe, 2009) */
} etsp_manner;

typedef struct {
    uint32_t tag;
    float allowance;
} etsp_failure;

typedef struct {
    etsp_population population;
    etsp_difference difference;
    etsp_child child;
    double temperature;     /* in costs, for a unit of crowding */
    etsp_failure *failures; /* by the hash of a cycle: what a patch was allowed to cost, in vain */
    uint32_t mask;
    int64_t searches; /* for a linking cycle, so far */
    int *near;        /* the points at which the latest one looked */
} etsp_breeder;

/* With an empty population that has room for so many members, in scratch memory. */
void etsp_breeder_init(etsp_breeder *breeder, etsp_context *context, const etsp_costs *costs,
                       etsp_candidates candidates, int room);

/* Never lengthens the parent. */
void etsp_cross(etsp_breeder *breeder, etsp_member *parent, const etsp_member *donor,
                etsp_manner manner);

#endif
