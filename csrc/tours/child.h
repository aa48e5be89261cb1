/* A trial change to one member of a population.
 *
 * Exchanging the edges of alternating cycles keeps every degree at two, but may leave several
 * subtours. Those are patched together, the smallest first, each by its cheapest exchange of two
 * edges. The member's order is cut into segments where it loses an edge, so only keeping the child
 * takes time in the number of points. */
#ifndef ETSP_CHILD_H
#define ETSP_CHILD_H

#include "tours/candidates.h"
#include "tours/cycles.h"

typedef struct {
    int ends[2], edge;
    int sign; /* 1 if it was added, -1 if removed */
} etsp_change;

typedef struct {
    etsp_population *population;
    etsp_candidates candidates;
    etsp_member *parent;
    bool placed; /* whether `place` is the parent's */
    int *place, *spare;
    ETSP_ARRAY(etsp_change) changes;
    int64_t gain;
    double crowding;
    /* Segment s runs from the place after cuts[s - 1] to cuts[s], and segment 0 wraps round. */
    etsp_keyed *cuts;
    int segments, subtours;
    int *subtour_of, *sizes; /* for each segment; for each subtour */
} etsp_child;

void etsp_child_init(etsp_child *child, etsp_population *population, etsp_candidates candidates);
void etsp_choose_parent(etsp_child *child, etsp_member *parent);

static inline bool etsp_has_edge(const etsp_child *child, int point, int edge) {
    const int *links = child->parent->links + 2 * point;
    return links[0] == edge || links[1] == edge;
}

/* Does nothing and returns false if the parent has changed so that the cycle no longer fits. */
bool etsp_apply_cycle(etsp_child *child, const etsp_step *steps, int length);

/* Sets the segments and subtours. There must be a change. */
void etsp_find_subtours(etsp_child *child);

int etsp_subtour_at(const etsp_child *child, int point);
int etsp_smallest_subtour(const etsp_child *child);
/* Those of its points that are within `reach` of an end of their segment. Returns how many. */
int etsp_list_subtour(const etsp_child *child, int subtour, int reach, int *points);

/* Makes one tour of the subtours. Gives up if the gain would not stay above `least_gain`, or a
 * subtour has more than `largest` points and is not the last. */
bool etsp_patch(etsp_child *child, int64_t least_gain, int largest);

/* Each of these ends the trial. Only a child that is one tour may be kept. */
void etsp_keep_child(etsp_child *child);
void etsp_drop_child(etsp_child *child);

#endif
