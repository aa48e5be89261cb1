/* The edges that a small search starts with. All is for use inside a guard.
 *
 * The nearest of a point often lie in its own row or cluster. An LP on those alone is far too high,
 * and takes many passes of pricing to come down. So a point also gets a few *outposts*: each is the
 * nearest of those points that are closer to it than to its first neighbour and to the earlier
 * outposts. They lie in different directions, though only costs are read. This is the half-space
 * proximal graph of Chavez and others (2006). */
#ifndef ETSP_SHORT_EDGES_H
#define ETSP_SHORT_EDGES_H

#include "small/task.h"

enum { ETSP_NUMBER_MASK = 511 }; /* the low bits of a rank, which hold the other point */

/* A *rank* is the leading bits of a pair's cost, and then the number of its other point. */
typedef struct {
    int32_t
        *ranks; /* the k-th of point p is at k * n + p: its nearest in order, then its outposts */
    int n, each;
} etsp_near_points;

/* Where there is none, it is no point's number. */
static inline int etsp_near_point(etsp_near_points near, int p, int k) {
    return near.ranks[k * near.n + p] & ETSP_NUMBER_MASK;
}

static inline bool etsp_is_near(etsp_near_points near, int p, int q) {
    bool found = false;
    for (int k = 0; k < near.each; k++) found |= etsp_near_point(near, p, k) == q;
    return found;
}

etsp_near_points etsp_find_near_points(etsp_context *context, const etsp_small_task *task);

/* Writes their ends, the fixed ones first and then the shortest, and returns how many there are. */
int etsp_list_short_edges(etsp_context *context, const etsp_small_task *task, etsp_near_points near,
                          int *ends);

#endif
