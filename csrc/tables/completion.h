/* Completion bounds: what a partial solution must still pay. */
#ifndef ETSP_COMPLETION_H
#define ETSP_COMPLETION_H

#include "tables/table.h"

/* The least slack outside a node, given the degrees on its boundary. */
typedef struct {
    int64_t step[3][ETSP_MOST_ENDS];  /* for each slot and degree, over the cost at degree 0 */
    uint8_t possible[ETSP_MOST_ENDS]; /* a bit for each degree that the budget allows */
    int64_t base;                     /* of all boundary points at degree 0 */
    int64_t distant;                  /* the least slack of the nodes that do not touch it */
    int64_t adjacent;                 /* what those that do add to that */
} etsp_completion;

void etsp_bound_completion(etsp_run *run, int node, etsp_completion *completion);

#endif
