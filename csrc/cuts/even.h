/* The even form of a parity or nested cut: a row R, a right side B and a set of points, its *rim*.
 * R is odd on just the edges that leave the rim, and B is even. So R - B is even in every tour. It
 * is twice the cut's excess.
 *
 * A set has such a form too: R counts the edges that leave it, B is 2, and it is its own rim. Call
 * a cut's sets and children its *parts*. Let m(p) be the number of their rims that hold p, and call
 * p *uneven* if that is odd. Add up the parts' rows, take away one for each uneven end of an edge,
 * and halve. That gives a row of whole numbers, since an edge that leaves an odd number of the rims
 * has one uneven end. Each point has two edges, so in a tour that row is
 *
 *     the parts' surpluses and excesses + C,    where C = (sum of their B) / 2 - uneven points.
 *
 * The new rim is the handle, with each point changing sides for which m(p) div 2 is odd. An edge is
 * *odd* if it needs 1 more to be odd just where it leaves that rim. Adding that gives R. C must be
 * odd, so R is above C in every tour, and B is C + 1. Without children, the odd edges are those of
 * record.h.
 */
#ifndef ETSP_EVEN_H
#define ETSP_EVEN_H

#include "cuts/record.h"
#include "support/graph.h"

typedef struct {
    int edge, value;
} etsp_entry;

typedef struct {
    etsp_entry *at;
    int count, rhs;
} etsp_row;

#define ETSP_EACH_IN_ROW(entry, row)                                               \
    for (const etsp_entry *entry = (row)->at, *entry##_end = entry + (row)->count; \
         entry < entry##_end; entry++)

typedef struct {
    etsp_row row;
    int *rim; /* its size, and then its points */
} etsp_even_form;

/* Adds up the parts of one cut at a time, on the edges of one graph. */
typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    int *cover; /* m, of each point */
    int *sum;   /* of the parts' rows, on each edge */
    bool *in_rim;
    int *points, point_count; /* all that are covered or in the rim, and maybe more */
    int *edges, edge_count;   /* all that have a sum or are odd, and maybe more */
    bool *has_point, *has_edge, *member;
    int64_t rhs_sum;
} etsp_adder;

void etsp_adder_init(etsp_adder *adder, etsp_context *context, const etsp_graph *graph);
void etsp_adder_clear(etsp_adder *adder);
void etsp_add_set(etsp_adder *adder, const int *set);
void etsp_add_child(etsp_adder *adder, const etsp_even_form *child);

/* After the last part. Returns B, which is even only if the parts make a cut. */
int64_t etsp_close_form(etsp_adder *adder, const int *handle);

static inline bool etsp_is_uneven(const etsp_adder *adder, int point) {
    return adder->cover[point] & 1;
}

/* Before any 1 for being odd. */
static inline int etsp_halved_sum(const etsp_adder *adder, int edge) {
    const int *ends = adder->graph->ends + 2 * edge;
    return (adder->sum[edge] - etsp_is_uneven(adder, ends[0]) - etsp_is_uneven(adder, ends[1])) / 2;
}

static inline bool etsp_is_odd_in_form(const etsp_adder *adder, int edge) {
    const int *ends = adder->graph->ends + 2 * edge;
    return (etsp_halved_sum(adder, edge) ^ adder->in_rim[ends[0]] ^ adder->in_rim[ends[1]]) & 1;
}

static inline int etsp_even_coefficient(const etsp_adder *adder, int edge) {
    return etsp_halved_sum(adder, edge) + etsp_is_odd_in_form(adder, edge);
}

#endif
