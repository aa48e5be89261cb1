/* The loops of etsp/solver/instance/reductions/: laying a matrix out, and mapping tours back. */
#ifndef ETSP_REDUCTIONS_H
#define ETSP_REDUCTIONS_H

#include "support/context.h"

/* The places are the first stops, and any hub is the last. Where the stops are doubled, a tour
 * arrives at point p and leaves from point stops + p. */
typedef struct {
    int places;
    bool hub, doubled;
} etsp_arrangement;

static inline int etsp_stops(etsp_arrangement a) { return a.places + a.hub; }
static inline int etsp_arranged_size(etsp_arrangement a) {
    return a.doubled ? 2 * etsp_stops(a) : etsp_stops(a);
}

/* Copies some rows of the places' matrix into the instance's, and with the last one, zeros for the
 * hub. An entry has `width` bytes, 1 or 8. Pairs within a half are left as they are. */
void etsp_arrange_rows(etsp_arrangement arrangement, size_t width, int first, int rows,
                       const void *block, void *matrix);

/* The stops in the direction of travel. The tour has the edge between the two points of each. */
void etsp_undouble(const int *tour, int stops, int *order);

/* The other points, from the one after the anchor to the one before it. */
void etsp_cut_open(const int *tour, int size, int anchor, int *rest);

typedef struct {
    bool path, directed;
    int start, end; /* -1 where a path's end is free. A tour starts at its depot, and has no end */
} etsp_listing;

/* A path from its start, or a tour from its depot: to the lower neighbour, if it may. */
void etsp_list(etsp_listing listing, const int *order, int count, int *listed);

#endif
