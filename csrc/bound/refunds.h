/* The duals as they bear on pairs of points.
 *
 * [An edge leaves S] = [p in S] + [q in S] - 2 [both in S]. So a part of a cut adds to the
 * potentials, and *refunds* something to the pairs inside it. A pair's reduced cost is its cost,
 * less two such potentials, plus its refund. Without decisions, a refund is never negative: a
 * pair loses one price only if it lies inside a set, which has just refunded it one.
 *
 * Along a good tour a part is a few spans, and neighbours lie in nearly the same parts. So the
 * points are visited in that order, and each step changes the refunds of only a few spans.
 */
#ifndef ETSP_REFUNDS_H
#define ETSP_REFUNDS_H

#include "bound/bound.h"
#include "bound/peaks.h"

typedef struct {
    const int *order;
    int points, *place; /* of each point in the order */
    int64_t *potential;
    int64_t *sums;     /* Fenwick's tree over the changes in the refund from place to place */
    etsp_peaks *peaks; /* if set before the first visit, they follow the refunds in its place */
    struct etsp_walk *walk;
} etsp_refunds;

/* For use inside a guard. Fails as ETSP_INVALID unless the duals' order has each point once. */
void etsp_refunds_init(etsp_refunds *refunds, etsp_context *context, const etsp_duals *duals);

/* Call this with 0, 1, 2, ... It returns the point in that place, whose pairs the rest is about. */
int etsp_visit(etsp_refunds *refunds, int place);

static inline int64_t etsp_refund(const etsp_refunds *refunds, int other) {
    int64_t total = 0;
    for (int at = refunds->place[other] + 1; at; at &= at - 1) total += refunds->sums[at];
    return total;
}

/* The refund in place k goes to all[k + 1]. */
static inline void etsp_all_refunds(const etsp_refunds *refunds, int64_t *all) {
    all[0] = 0;
    for (int at = 1; at <= refunds->points; at++) all[at] = refunds->sums[at] + all[at & (at - 1)];
}

#endif
