/* The loops behind a separator hierarchy. The caller chooses the separators.
 *
 * A region is a range of `order`, a permutation of the edges. An edge lies where its midpoint does.
 * The *width* of a set of edges estimates the logarithm of its table's size: each boundary point
 * adds to it according to how uncertain its edges on both sides are.
 */
#ifndef ETSP_PLANNER_H
#define ETSP_PLANNER_H

#include "support/arrays.h"
#include "support/graph.h"

typedef struct {
    int edges;
    float uncertainty;
} etsp_share; /* of a point's edges */

typedef struct {
    etsp_heap heap;
    const etsp_graph *graph;
    int dimension;
    float *midpoints;
    float *uncertainty;                /* of each edge: 0 if it is decided, up to 1 */
    etsp_share *whole, *region, *part; /* for each point; the last two are zero between calls */
    float (*widths)[2];
    int *order, *side;
    int *tried, pass; /* the last pass of refinement in which each point was tried */
    etsp_keyed *keyed;
    int *children, joins; /* the hierarchy so far, in the form that the tables take */
    float growth;         /* a table has about 2^(growth * width) states */
    bool meets_all_pairs; /* of two tables, in a join; or else only those that agree on degrees */
    double estimate;      /* of the states that all joins make and meet, once they are polished */
} etsp_planner;

/* The width of a boundary point whose edges are decided. Not 0, so that fewer points are better. */
#define ETSP_SETTLED_WIDTH 0.02f
/* Of an undecided one: about the logarithm of three degrees, and a little for the matching. */
#define ETSP_OPEN_WIDTH 1.2f

static inline float etsp_point_width(etsp_share whole, etsp_share part) {
    if (part.edges == 0 || part.edges == whole.edges) return 0;
    float both = part.uncertainty * (whole.uncertainty - part.uncertainty);
    both = both > 0 ? both : 0;
    return ETSP_SETTLED_WIDTH + ETSP_OPEN_WIDTH * both / (both + 0.5f * whole.uncertainty + 1e-9f);
}

etsp_status etsp_planner_init(etsp_planner *planner, etsp_context *context, const etsp_graph *graph,
                              const double *positions, int dimension, const double *uncertainty);

/* A separator is a family to be swept: half-spaces with the normal `vector`, or cubes with the
 * centre `vector`. Writes the score of the best member of each of `count` families; less is better.
 */
etsp_status etsp_score_separators(etsp_planner *planner, int begin, int end, int count,
                                  const double *vectors, const bool *cubes, double *scores);

/* Reorders a region so that the inside of a family's best member comes first, after moving single
 * points' edges across where that helps. */
etsp_status etsp_separate(etsp_planner *planner, int begin, int end, const double *vector,
                          bool cube, int *middle);

/* Joins the edges of a small region greedily, and gives the node that holds them all. */
etsp_status etsp_plan_leaf(etsp_planner *planner, int begin, int end, int *node);

/* Makes a whole hierarchy from the graph alone. It takes points of up to `bushy` neighbours by
 * their fill, and sweeps the rest. It gives up, before any join, at a point with more than
 * `widest`. */
etsp_status etsp_plan_by_elimination(etsp_planner *planner, int bushy, int widest, bool *planned);

/* Rotates a complete hierarchy to lower its estimated work: at random for so much `work`, and then
 * in up to so many `passes` that take only gains. */
etsp_status etsp_polish_hierarchy(etsp_planner *planner, int passes, int64_t work);

#endif
