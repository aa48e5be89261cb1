/* The packing property of Definition 4, in a form that needs no constants.
 *
 * A set of segments is *admissible* if it can be directed so that no two segments conflict. The
 * edges of an optimal tour are admissible, by the tour's own direction, and so is every subset. Two
 * segments either allow any directions, or force equal or opposite ones, or allow none. That is a
 * two-colouring, which is kept here as disjoint sets with parities.
 */
#ifndef ETSP_ADMISSIBLE_H
#define ETSP_ADMISSIBLE_H

#include "instance/costs.h"

typedef struct {
    const etsp_costs *costs;
    int64_t margin; /* a conflict must gain more than this */
    int count;
    int *ends;     /* two for each segment */
    int *parent;   /* a set hangs below the latest segment that joined it, so removal is simple */
    bool *flipped; /* against the parent */
} etsp_segments;

void etsp_segments_init(etsp_segments *set, etsp_context *context, const etsp_costs *costs,
                        int64_t margin, int most);

/* Adds a segment if the set stays admissible. */
bool etsp_admit(etsp_segments *set, int p, int q);
void etsp_remove_last_segment(etsp_segments *set);

etsp_status etsp_is_admissible(etsp_context *context, const etsp_costs *costs, int64_t margin,
                               const etsp_graph *segments, bool *admissible);

#endif
