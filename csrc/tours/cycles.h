/* The difference of two tours, split at random into cycles that alternate between them: the
 * AB-cycles of Nagata and Kobayashi (2013). */
#ifndef ETSP_CYCLES_H
#define ETSP_CYCLES_H

#include "tours/population.h"

typedef struct {
    int point, edge; /* the edge leads from the point to the next step's */
} etsp_step;

typedef struct {
    int begin, length; /* in `steps`. The first, third, ... edges are the first tour's. */
    int64_t gain;      /* of taking the second tour's edges for the first's */
    double crowding;   /* what that adds to the population's */
    int64_t seen;      /* for a search among the cycles: its number, once it has met this one */
} etsp_cycle;

typedef struct {
    int edges[2][2], count[2]; /* of each tour, not yet walked */
    int seen[2];               /* the step of the walk that leaves by each tour, or -1 */
} etsp_junction;

typedef struct {
    etsp_cycle *cycles;
    int count;
    etsp_step *steps, *walk;
    etsp_junction *junctions;
    int *points, differing; /* those at which the tours differ */
    int *cycle_at; /* for each point: one more than the number of a cycle through it, or 0 */
} etsp_difference;

void etsp_difference_init(etsp_difference *difference, etsp_context *context, int n);
void etsp_find_cycles(etsp_difference *difference, const etsp_population *population,
                      const etsp_member *first, const etsp_member *second);

#endif
