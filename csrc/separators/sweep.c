#include <math.h>

#include "separators/planner.h"

#define SMALLEST_SHARE 0.25f /* of a region's edges on either side; keeps the tree shallow */
#define IMBALANCE_COST 0.3f  /* times the squared skew, as a share of the score; prefers halves */
#define SUM_WEIGHT 0.5f      /* of both widths, beside the larger one, since both make tables */
#define GROWTH 1.1f /* unless told otherwise. A budget keeps it below that of all choices */
enum { REFINING_PASSES = 4 }; /* over the boundary; each can move it by only one point */

static void initialise(etsp_planner *p, const double *positions, const double *uncertainty) {
    const etsp_graph *graph = p->graph;
    int dimension = p->dimension;
    size_t coordinates = (size_t)graph->edges * (size_t)dimension;
    p->midpoints = ETSP_NEW(&p->heap, float, coordinates);
    p->uncertainty = ETSP_NEW(&p->heap, float, graph->edges);
    p->whole = ETSP_NEW(&p->heap, etsp_share, 3 * graph->points);
    p->region = p->whole + graph->points;
    p->part = p->region + graph->points;
    p->widths = etsp_allocate(&p->heap, (size_t)graph->points, sizeof *p->widths);
    p->tried = ETSP_NEW(&p->heap, int, graph->points);
    p->order = ETSP_NEW(&p->heap, int, graph->edges);
    p->side = ETSP_NEW(&p->heap, int, graph->edges);
    p->keyed = ETSP_NEW(&p->heap, etsp_keyed, graph->edges);
    p->children = ETSP_NEW(&p->heap, int, 2 * graph->edges);
    for (int e = 0; e < graph->edges; e++) {
        p->order[e] = e;
        p->uncertainty[e] = (float)uncertainty[e];
        for (int side = 0; side < 2; side++) {
            ptrdiff_t point = graph->ends[2 * e + side];
            p->whole[point].edges++;
            p->whole[point].uncertainty += p->uncertainty[e];
            for (int k = 0; k < dimension; k++)
                p->midpoints[(ptrdiff_t)e * dimension + k] +=
                    (float)(positions[point * dimension + k] / 2);
        }
    }
}

etsp_status etsp_planner_init(etsp_planner *planner, etsp_context *context, const etsp_graph *graph,
                              const double *positions, int dimension, const double *uncertainty) {
    *planner = (etsp_planner){.heap.context = context, .graph = graph, .dimension = dimension};
    planner->growth = GROWTH;
    ETSP_GUARD(context, initialise(planner, positions, uncertainty));
}

/* The widths of the two sides of a region, while edges move between them. */
typedef struct {
    etsp_planner *planner;
    int begin, size, inside;
    float width[2];
} division;

static inline void update_point(division *d, int point) {
    etsp_planner *p = d->planner;
    etsp_share in = p->part[point], all = p->region[point];
    float widths[2] = {
        etsp_point_width(p->whole[point], in),
        etsp_point_width(p->whole[point],
                         (etsp_share){all.edges - in.edges, all.uncertainty - in.uncertainty})};
    for (int side = 0; side < 2; side++) {
        d->width[side] += widths[side] - p->widths[point][side];
        p->widths[point][side] = widths[side];
    }
}

/* Moves an edge inside for a sign of 1, and back out for -1. */
static inline void move_edge(division *d, int edge, int sign) {
    etsp_planner *p = d->planner;
    for (int k = 0; k < 2; k++) {
        int point = p->graph->ends[2 * edge + k];
        p->part[point].edges += sign;
        p->part[point].uncertainty += (float)sign * p->uncertainty[edge];
        update_point(d, point);
    }
    d->inside += sign;
    p->heap.context->work += 30;
}

static inline float score_of(const division *d) {
    float share = (float)d->inside / (float)d->size, skew = fabsf(1 - 2 * share);
    if (d->inside == 0 || d->inside == d->size) return HUGE_VALF;
    if (skew > 1 - 2 * SMALLEST_SHARE) return 1e6f + skew;
    float wider = ETSP_MAX(d->width[0], d->width[1]), sum = d->width[0] + d->width[1];
    return (wider + SUM_WEIGHT * sum) * (1 + IMBALANCE_COST * skew * skew);
}

/* Starts with every edge outside. */
static void reset(division *d) {
    etsp_planner *p = d->planner;
    const int *edges = p->order + d->begin, *ends = p->graph->ends;
    for (int k = 0; k < 2 * d->size; k++) {
        int point = ends[2 * edges[k / 2] + k % 2];
        p->region[point] = p->part[point] = (etsp_share){0, 0};
        p->widths[point][0] = p->widths[point][1] = 0;
    }
    for (int k = 0; k < 2 * d->size; k++) {
        etsp_share *share = &p->region[ends[2 * edges[k / 2] + k % 2]];
        share->edges++;
        share->uncertainty += p->uncertainty[edges[k / 2]];
    }
    d->inside = 0;
    d->width[0] = d->width[1] = 0;
    for (int k = 0; k < 2 * d->size; k++) {
        int point = ends[2 * edges[k / 2] + k % 2];
        if (p->region[point].edges < p->whole[point].edges) update_point(d, point);
    }
}

/* Leaves the region's edges in `keyed`, in the order of the sweep; returns the best number inside.
 */
static int sweep(division *d, const double *vector, bool cube, float *best_score) {
    etsp_planner *p = d->planner;
    for (int k = 0; k < d->size; k++) {
        int edge = p->order[d->begin + k];
        const float *at = p->midpoints + (ptrdiff_t)edge * p->dimension;
        double key = 0;
        for (int axis = 0; axis < p->dimension; axis++)
            key =
                cube ? ETSP_MAX(key, fabs(at[axis] - vector[axis])) : key + at[axis] * vector[axis];
        p->keyed[k] = (etsp_keyed){etsp_key(key), edge};
    }
    etsp_sort(p->keyed, d->size);
    reset(d);
    int best = d->size / 2;
    *best_score = HUGE_VALF;
    for (int k = 0; k < d->size - 1; k++) {
        move_edge(d, p->keyed[k].index, 1);
        float score = score_of(d);
        if (score < *best_score) {
            *best_score = score;
            best = k + 1;
        }
    }
    etsp_tick(p->heap.context, (100 + (int64_t)p->dimension) * d->size);
    return best;
}

static division region_of(etsp_planner *p, int begin, int end) {
    if (begin < 0 || end - begin < 2 || end > p->graph->edges)
        etsp_fail(p->heap.context, ETSP_INVALID);
    return (division){.planner = p, .begin = begin, .size = end - begin};
}

static void score_all(etsp_planner *p, int begin, int end, int count, const double *vectors,
                      const bool *cubes, double *scores) {
    division d = region_of(p, begin, end);
    for (int k = 0; k < count; k++) {
        float score;
        sweep(&d, vectors + (ptrdiff_t)k * p->dimension, cubes[k], &score);
        scores[k] = score;
    }
}

etsp_status etsp_score_separators(etsp_planner *planner, int begin, int end, int count,
                                  const double *vectors, const bool *cubes, double *scores) {
    ETSP_GUARD(planner->heap.context,
               score_all(planner, begin, end, count, vectors, cubes, scores));
}

/* `side` is 1 for an edge inside, -1 for one outside, and 0 for one beyond the region. A move in
 * progress doubles it. */
static bool try_moving(division *d, int point, int to, float *score) {
    etsp_planner *p = d->planner;
    ETSP_EACH_ARC(arc, p->graph, point)
        if (p->side[arc->edge] == -to) {
            move_edge(d, arc->edge, to);
            p->side[arc->edge] = 2 * to;
        }
    bool better = score_of(d) < *score - 1e-4f;
    if (better) *score = score_of(d);
    ETSP_EACH_ARC(arc, p->graph, point) {
        if (p->side[arc->edge] != 2 * to) continue;
        if (!better) move_edge(d, arc->edge, -to);
        p->side[arc->edge] = better ? to : -to;
    }
    return better;
}

static int separate(etsp_planner *p, int begin, int end, const double *vector, bool cube) {
    division d = region_of(p, begin, end);
    float score;
    int inside = sweep(&d, vector, cube, &score);
    reset(&d);
    for (int k = 0; k < d.size; k++) {
        p->side[p->keyed[k].index] = k < inside ? 1 : -1;
        if (k < inside) move_edge(&d, p->keyed[k].index, 1);
    }
    for (int pass = 0, improved = true; pass < REFINING_PASSES && improved; pass++) {
        improved = false;
        p->pass++;
        for (int k = 0; k < 2 * d.size; k++) {
            int point = p->graph->ends[2 * p->keyed[k / 2].index + k % 2];
            if (p->part[point].edges == 0 || p->part[point].edges == p->region[point].edges ||
                p->tried[point] == p->pass)
                continue;
            p->tried[point] = p->pass;
            improved |= try_moving(&d, point, 1, &score) || try_moving(&d, point, -1, &score);
        }
    }
    for (int k = 0, next[2] = {begin + d.inside, begin}; k < d.size; k++) {
        int edge = p->keyed[k].index;
        p->order[next[p->side[edge] > 0]++] = edge;
        p->side[edge] = 0;
    }
    return begin + d.inside;
}

etsp_status etsp_separate(etsp_planner *planner, int begin, int end, const double *vector,
                          bool cube, int *middle) {
    ETSP_GUARD(planner->heap.context, *middle = separate(planner, begin, end, vector, cube));
}
