/* The heaviest spanning forest is drawn first. Then each other edge, heaviest first, splits a face
 * that has both of its ends, or is left out. */
#include "cuts/faces.h"

#include <math.h>

#define FAINT 0.01 /* a lighter edge is left out, since it would only add faces */
#define NOISE 0.5  /* on the values, so that each round leaves out other edges */
#define FULL_TURN 4.0

/* Half 2e of edge e starts at its first end, and half 2e + 1 at its second. A half's corner is
 * between it and the next half around its point. */
typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    int *first; /* a half at each point, or -1 */
    int *next, *previous, *face;
    double *angle;
    int faces;
} drawing;

/* Rises with the true angle, and needs no library function that could differ between machines. */
static double angle_of(etsp_context *context, const double *from, const double *to) {
    double across = to[0] - from[0], up = to[1] - from[1], size = fabs(across) + fabs(up);
    if (!(size > 0 && size < HUGE_VAL)) return FULL_TURN * etsp_random_unit(context);
    return up >= 0 ? 1 - across / size : 3 + across / size;
}

static double turn(double from, double to) {
    return to >= from ? to - from : to - from + FULL_TURN;
}

/* How far `half` must bend to lie in the corner; negative if clockwise. */
static double bend(const drawing *d, int corner, int half) {
    int next = d->next[corner];
    double past = turn(d->angle[corner], d->angle[half]);
    double beyond = past - turn(d->angle[corner], d->angle[next]);
    if (next == corner || beyond <= 0) return 0;
    return beyond < FULL_TURN - past ? -beyond : FULL_TURN - past;
}

static void insert(drawing *d, int half, int corner) {
    if (corner < 0) {
        d->first[d->graph->ends[half]] = d->next[half] = d->previous[half] = half;
        return;
    }
    double bent = bend(d, corner, half);
    if (bent != 0) d->angle[half] = d->angle[bent > 0 ? corner : d->next[corner]];
    d->next[half] = d->next[corner];
    d->previous[half] = corner;
    d->previous[d->next[half]] = d->next[corner] = half;
}

#define EACH_CORNER(corner, d, half)                                                       \
    for (int corner##_first = (d)->first[(d)->graph->ends[half]], corner = corner##_first; \
         corner >= 0; corner = (d)->next[corner] == corner##_first ? -1 : (d)->next[corner])

static void draw_in_forest(drawing *d, int half) {
    int best = -1;
    double least = HUGE_VAL;
    EACH_CORNER(corner, d, half) {
        double bent = fabs(bend(d, corner, half));
        if (bent >= least) continue;
        least = bent;
        best = corner;
    }
    insert(d, half, best);
}

static int along_face(const drawing *d, int half) { return d->previous[half ^ 1]; }

static void name_face(drawing *d, int half) {
    for (; d->face[half] != d->faces; half = along_face(d, half)) d->face[half] = d->faces;
    d->faces++;
}

static bool draw_chord(drawing *d, int edge) {
    int half = 2 * edge, best[2] = {-1, -1}, work = 60;
    double least = HUGE_VAL;
    EACH_CORNER(one, d, half)
    EACH_CORNER(other, d, half + 1) {
        work += 3;
        if (d->face[one] != d->face[other]) continue;
        double bent = fabs(bend(d, one, half)) + fabs(bend(d, other, half + 1)) +
                      1e-6 * etsp_random_unit(d->context);
        if (bent >= least) continue;
        least = bent;
        best[0] = one;
        best[1] = other;
    }
    etsp_tick(d->context, work);
    if (best[0] < 0) return false;
    int at[2] = {half, half + 1}, side = 0;
    for (int k = 0; k < 2; k++) {
        insert(d, half + k, best[k]);
        d->face[half + k] = d->face[best[k]];
    }
    /* Only the shorter of the two new faces is walked in full. */
    while ((at[side] = along_face(d, at[side])) != half + side) side ^= 1;
    name_face(d, half + side);
    return true;
}

static void order_forest(const drawing *d, const bool *in_forest, int *order, etsp_span *below) {
    const etsp_graph *graph = d->graph;
    int *stack = ETSP_SCRATCH(d->context, int, 2 * graph->points + 1), size = 0;
    int *parent_edge = ETSP_SCRATCH(d->context, int, graph->points); /* one more, or -1 at a root */
    for (int root = 0; root < graph->points; root++) {
        if (parent_edge[root]) continue;
        parent_edge[root] = -1;
        stack[0] = root;
        for (int height = 1; height > 0;) {
            int point = stack[--height];
            if (point < 0) {
                below[-1 - point].end = size;
                continue;
            }
            if (point != root) {
                below[parent_edge[point] - 1].begin = size;
                stack[height++] = -parent_edge[point];
            }
            order[size++] = point;
            ETSP_EACH_ARC(arc, graph, point) {
                if (!in_forest[arc->edge] || parent_edge[arc->to]) continue;
                parent_edge[arc->to] = arc->edge + 1;
                stack[height++] = arc->to;
            }
        }
    }
}

/* Draws what it can of the edges, and keeps only those in the list. Returns how many they are. */
static int draw(drawing *d, etsp_keyed *edges, int count, bool *in_forest) {
    const etsp_graph *graph = d->graph;
    int *part = etsp_identity(d->context, graph->points), drawn = 0;
    for (int k = 0; k < count; k++) {
        int edge = edges[k].index;
        int a = etsp_find(part, graph->ends[2 * edge]),
            b = etsp_find(part, graph->ends[2 * edge + 1]);
        if (a == b) continue;
        part[a] = b;
        in_forest[edge] = true;
        for (int half = 2 * edge; half < 2 * edge + 2; half++) draw_in_forest(d, half);
    }
    for (int half = 0; half < 2 * graph->edges; half++) d->face[half] = -1;
    for (int half = 0; half < 2 * graph->edges; half++)
        if (in_forest[half / 2] && d->face[half] < 0) name_face(d, half);
    for (int k = 0; k < count; k++)
        if (in_forest[edges[k].index] || draw_chord(d, edges[k].index)) edges[drawn++] = edges[k];
    return drawn;
}

/* Of a path of whole edges between two faces, two are as good as all. */
static void join_faces(etsp_faces *faces, const drawing *d, etsp_keyed *edges, int count,
                       const double *values, const etsp_span *below) {
    etsp_context *context = d->context;
    int *ends = ETSP_SCRATCH(context, int, 2 * count), *copies = ETSP_SCRATCH(context, int, count);
    faces->length = ETSP_SCRATCH(context, int, count);
    faces->below = ETSP_SCRATCH(context, etsp_span, count);
    for (int k = 0; k < count; k++)
        edges[k].key = (int)(ETSP_MIN(values[edges[k].index], 1) * ETSP_UNIT_VALUE);
    etsp_sort(edges, count);
    etsp_numbering pairs = {0};
    int joined = 0;
    for (int k = 0; k < count; k++) {
        int edge = edges[k].index, a = d->face[2 * edge], b = d->face[2 * edge + 1];
        if (a == b) continue;
        uint64_t pair = (uint64_t)ETSP_MIN(a, b) << 32 | (uint64_t)ETSP_MAX(a, b);
        if (values[edge] > 0.99 &&
            ++copies[etsp_number(&context->scratch, &pairs, etsp_mix(pair))] > 2)
            continue;
        ends[2 * joined] = a;
        ends[2 * joined + 1] = b;
        faces->length[joined] = (int)edges[k].key;
        faces->below[joined++] = below[edge];
    }
    etsp_graph_build(&context->scratch, &faces->graph, d->faces, joined, ends);
}

static double fraction_of(const etsp_keyed *edges, int count, const double *values) {
    double total = 0;
    for (int k = 0; k < count; k++) total += values[edges[k].index] * (1 - values[edges[k].index]);
    return total;
}

void etsp_find_faces(etsp_faces *faces, etsp_context *context, const etsp_graph *graph,
                     const double *values, const double *positions) {
    int halves = 2 * graph->edges, count = 0;
    drawing d = {.context = context, .graph = graph};
    d.first = ETSP_SCRATCH(context, int, graph->points);
    d.next = ETSP_SCRATCH(context, int, halves);
    d.previous = ETSP_SCRATCH(context, int, halves);
    d.face = ETSP_SCRATCH(context, int, halves);
    d.angle = ETSP_SCRATCH(context, double, halves);
    for (int point = 0; point < graph->points; point++) d.first[point] = -1;
    etsp_keyed *edges = ETSP_SCRATCH(context, etsp_keyed, graph->edges);
    for (int edge = 0; edge < graph->edges; edge++) {
        if (!(values[edge] > FAINT)) continue;
        edges[count++] =
            (etsp_keyed){etsp_key(-values[edge] * (1 + NOISE * etsp_random_unit(context))), edge};
        for (int half = 2 * edge; half < 2 * edge + 2; half++)
            d.angle[half] = angle_of(context, positions + 2 * (ptrdiff_t)graph->ends[half],
                                     positions + 2 * (ptrdiff_t)graph->ends[half ^ 1]);
    }
    etsp_sort(edges, count);
    bool *in_forest = ETSP_SCRATCH(context, bool, graph->edges);
    double all = fraction_of(edges, count, values);
    count = draw(&d, edges, count, in_forest);
    faces->undrawn = (all - fraction_of(edges, count, values)) / (all + 1);
    etsp_span *below = ETSP_SCRATCH(context, etsp_span, graph->edges);
    faces->order = ETSP_SCRATCH(context, int, graph->points);
    order_forest(&d, in_forest, faces->order, below);
    join_faces(faces, &d, edges, count, values, below);
    etsp_tick(context, 300 * (int64_t)count);
}
