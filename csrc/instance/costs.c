/* Must be compiled without fused multiply-add: a cost depends on every rounding step. */
#include "instance/costs.h"

#include <math.h>

#include "instance/points.h"
#include "support/arrays.h"
#include "support/bits.h"
#include "support/vector.h"

enum { POINTS_AHEAD = 6 }; /* on a tour. Their coordinates are fetched before they are needed */
enum { MOST_FOR_AXES = 1 << 20 };    /* coordinates; a second copy of more would delay the start */
enum { FEWEST_AXES_FOR_BLOCKS = 6 }; /* with fewer, the roots take longer than the sums */

/* Within these limits, both ways to compute a GEO length agree to a tenth of the margin, but for
 * lengths near 0 or half the globe, where no whole number is close. */
#define LARGEST_GEO_ANGLE 10
#define GEO_MARGIN 1e-5

static int64_t geo_cost(const double *a, const double *b) {
    double q1 = cos(fabs(a[1] - b[1])), q2 = cos(fabs(a[0] - b[0])), q3 = cos(a[0] + b[0]);
    double cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
    return (int64_t)(ETSP_GEO_RADIUS * acos(ETSP_MAX(-1.0, ETSP_MIN(1.0, cosine))) + 1.0);
}

/* The same from the points' unit vectors, which spares three cosines. */
static int64_t quick_geo_cost(const etsp_costs *costs, ptrdiff_t p, ptrdiff_t q) {
    const double *a = costs->vectors + 3 * p, *b = costs->vectors + 3 * q;
    double cosine = a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    double length = ETSP_GEO_RADIUS * acos(ETSP_MAX(-1.0, ETSP_MIN(1.0, cosine))) + 1.0;
    int64_t cost = (int64_t)(length - GEO_MARGIN);
    if (cost == (int64_t)(length + GEO_MARGIN)) return cost;
    return geo_cost(costs->coordinates + 2 * p, costs->coordinates + 2 * q);
}

/* Or NULL, unless they suit quick_geo_cost. */
static double *geo_vectors(etsp_heap *heap, const etsp_costs *costs) {
    for (ptrdiff_t k = 0; k < 2 * (ptrdiff_t)costs->points; k++)
        if (!(fabs(costs->coordinates[k]) <= LARGEST_GEO_ANGLE)) return NULL;
    double *vectors = ETSP_NEW(heap, double, 3 * (size_t)costs->points);
    for (ptrdiff_t p = 0; p < costs->points; p++) {
        double latitude = costs->coordinates[2 * p], longitude = costs->coordinates[2 * p + 1];
        vectors[3 * p] = cos(latitude) * cos(longitude);
        vectors[3 * p + 1] = cos(latitude) * sin(longitude);
        vectors[3 * p + 2] = sin(latitude);
    }
    return vectors;
}

/* Corrects a rounded root that a double may have missed by a little. The sum of squares can pass 64
 * bits, but its difference from the square of so close a root cannot, so wrapping does no harm. */
static int64_t exact_root(const etsp_costs *costs, const double *a, const double *b, int64_t root) {
    int64_t factor = costs->rule == ETSP_ATT ? 10 : 1, half = costs->rule == ETSP_ROUNDED;
    uint64_t squares = 0;
    for (int k = 0; k < costs->dimension; k++) {
        uint64_t step = (uint64_t)fabs(a[k] - b[k]);
        squares += step * step;
    }
    /* The answer is the least root whose limit the squares do not pass. */
    for (root = ETSP_MAX(root - 2, 0);; root++) {
        uint64_t limit = (uint64_t)(factor * root) * (uint64_t)(root + half);
        if (limit - squares <= INT64_MAX) return root;
    }
}

static int64_t listed_cost(const etsp_costs *costs, int p, int q) {
    if (etsp_degree(costs->listed, p) > etsp_degree(costs->listed, q)) ETSP_SWAP(int, p, q);
    ETSP_EACH_ARC(arc, costs->listed, p)
        if (arc->to == q) return costs->listed_costs[arc->edge];
    return p == q ? 0 : costs->absent;
}

static int64_t ordinary_cost(const etsp_costs *costs, int p, int q) {
    int dimension = costs->dimension, last = costs->points - 1;
    if (costs->hub && (p == last || q == last)) return 0;
    if (costs->listed) return listed_cost(costs, p, q);
    if (costs->rule == ETSP_MATRIX) return costs->given[(ptrdiff_t)p * costs->points + q];
    const double *a = costs->coordinates + (ptrdiff_t)p * dimension;
    const double *b = costs->coordinates + (ptrdiff_t)q * dimension;
    double total = 0;
    switch (costs->rule) {
    case ETSP_GEO:
        return costs->vectors ? quick_geo_cost(costs, p, q) : geo_cost(a, b);
    case ETSP_SPHERE:
        return (int64_t)(etsp_angle(a, b) * costs->scale + 0.5);
    case ETSP_MANHATTAN:
        for (int k = 0; k < dimension; k++) total += fabs(a[k] - b[k]);
        return (int64_t)(total + 0.5);
    case ETSP_MAXIMUM:
        for (int k = 0; k < dimension; k++) total = ETSP_MAX(total, fabs(a[k] - b[k]));
        return (int64_t)(total + 0.5);
    default:
        for (int k = 0; k < dimension; k++) total += (a[k] - b[k]) * (a[k] - b[k]);
    }
    if (costs->whole_roots)
        return exact_root(costs, a, b, (int64_t)sqrt(costs->rule == ETSP_ATT ? total / 10 : total));
    if (costs->rule == ETSP_ROUNDED) return (int64_t)(sqrt(total) * costs->scale + 0.5);
    /* ATT rounds to the nearest and adds one if that fell short, which is the ceiling. */
    double length = sqrt(costs->rule == ETSP_ATT ? total / 10.0 : total);
    int64_t whole = (int64_t)length;
    return whole + ((double)whole < length);
}

static inline int64_t with_tie_broken(const etsp_costs *costs, int p, int q, int64_t cost) {
    if (!costs->tie_bits) return cost;
    int64_t whole = (int64_t)1 << costs->tie_bits;
    double share = (double)ETSP_MAX(cost, 0) / costs->highest;
    /* Coincident points differ only in their numbers, hence the noise. */
    uint32_t noise = ((uint32_t)p + 1) * 0x9e3779b1u * ((uint32_t)q + 1) * 0x85ebca6bu +
                     (uint32_t)(p ^ q) * 0xc2b2ae35u;
    double extra = 0.99 * sqrt(ETSP_MIN(share, 1.0)) + (double)noise * 0x1p-44;
    return cost * whole + (int64_t)(extra * (double)whole / costs->points);
}

static inline int64_t cost_with_ties(const etsp_costs *costs, int p, int q) {
    if (etsp_is_planar_pair(costs, p, q)) return etsp_planar_length(costs, p, q);
    if (costs->special)
        ETSP_EACH_ARC(arc, costs->special, p)
            if (arc->to == q) return costs->special_costs[arc->edge];
    return ordinary_cost(costs, p, q);
}

int64_t etsp_compute_cost(const etsp_costs *costs, int p, int q) {
    return with_tie_broken(costs, p, q, cost_with_ties(costs, p, q));
}

/* The extras of two edges are less than a whole cost, so they decide only where those tie. */
bool etsp_edges_conflict(const etsp_costs *costs, int p, int q, int r, int s) {
    if (!costs->matrix) {
        int64_t gain = cost_with_ties(costs, p, q) + cost_with_ties(costs, r, s) -
                       cost_with_ties(costs, p, r) - cost_with_ties(costs, q, s);
        if (gain) return gain > 0;
    }
    return etsp_exchange_gain(costs, p, q, r, s) > 0;
}

/* Turns a row of ordinary costs into the costs. */
static void finish_row(const etsp_costs *costs, int p, int count, int64_t *row) {
    if (costs->special)
        ETSP_EACH_ARC(arc, costs->special, p)
            if (arc->to < count) row[arc->to] = costs->special_costs[arc->edge];
    for (int q = 0; q < count && costs->tie_bits; q++)
        row[q] = with_tie_broken(costs, p, q, row[q]);
}

static bool has_rounded_row(const etsp_costs *costs, int p, int count) {
    return costs->rule == ETSP_ROUNDED && !costs->whole_roots &&
           !(costs->hub && (p == costs->points - 1 || count == costs->points));
}

void etsp_cost_row(const etsp_context *context, const etsp_costs *costs, int p, int count,
                   int64_t *row) {
    if (costs->matrix) {
        ETSP_COPY(row, costs->matrix + (ptrdiff_t)p * costs->points, count);
        return;
    }
    if (costs->axes && has_rounded_row(costs, p, count)) {
        etsp_rounded_lengths(context->vector, costs->axes, costs->points, costs->dimension,
                             costs->coordinates + (ptrdiff_t)p * costs->dimension, costs->scale,
                             count, row);
    } else if (costs->listed) {
        for (int q = 0; q < count; q++) row[q] = q == p ? 0 : costs->absent;
        ETSP_EACH_ARC(arc, costs->listed, p)
            if (arc->to < count) row[arc->to] = costs->listed_costs[arc->edge];
    } else if (costs->given && !costs->hub) {
        ETSP_COPY(row, costs->given + (ptrdiff_t)p * costs->points, count);
    } else {
        for (int q = 0; q < count; q++) row[q] = ordinary_cost(costs, p, q);
    }
    finish_row(costs, p, count, row);
}

/* The rows' own points go into panels, axis by axis, which stay in the cache while the other points
 * pass by once. */
static void rounded_rows(etsp_context *context, const etsp_costs *costs, const int *points,
                         int rows, int count, int64_t *block, ptrdiff_t stride) {
    enum { WIDTH = ETSP_PANEL_WIDTH, HEIGHT = ETSP_PANEL_VISITORS };
    ptrdiff_t dimension = costs->dimension;
    double *panels = ETSP_SCRATCH(context, double, (rows + WIDTH) * dimension),
           sums[HEIGHT * WIDTH];
    for (int r = 0; r < rows; r++)
        for (ptrdiff_t k = 0; k < dimension; k++)
            panels[(r / WIDTH * dimension + k) * WIDTH + r % WIDTH] =
                costs->coordinates[points[r] * dimension + k];
    for (int q = 0; q < count; q += HEIGHT) {
        const double *visitors[HEIGHT];
        for (int j = 0; j < HEIGHT; j++)
            visitors[j] = costs->coordinates + ETSP_MIN(q + j, count - 1) * dimension;
        for (int r = 0; r < rows; r += WIDTH) {
            etsp_sum_squares(context->vector, panels + r * dimension, visitors, (int)dimension,
                             sums);
            for (int i = 0; i < ETSP_MIN(WIDTH, rows - r); i++)
                for (int j = 0; j < ETSP_MIN(HEIGHT, count - q); j++)
                    block[(r + i) * stride + q + j] =
                        (int64_t)(sqrt(sums[j * WIDTH + i]) * costs->scale + 0.5);
        }
        etsp_tick(context, HEIGHT * rows * (etsp_row_work(costs) - 2));
    }
    etsp_free(&context->scratch, panels);
}

void etsp_cost_rows(etsp_context *context, const etsp_costs *costs, const int *points, int rows,
                    int count, int64_t *block, ptrdiff_t stride) {
    bool blocked = !costs->matrix && costs->dimension >= FEWEST_AXES_FOR_BLOCKS;
    if (blocked && has_rounded_row(costs, 0, count))
        rounded_rows(context, costs, points, rows, count, block, stride);
    for (int r = 0; r < rows; r++) {
        if (blocked && has_rounded_row(costs, points[r], count)) {
            finish_row(costs, points[r], count, block + r * stride);
        } else {
            etsp_cost_row(context, costs, points[r], count, block + r * stride);
            etsp_tick(context, count * (etsp_row_work(costs) - 2));
        }
    }
}

static void constrain(etsp_heap *heap, etsp_costs *costs, const int *barred, int barred_count,
                      const int *fixed, int fixed_count) {
    int count = barred_count + fixed_count;
    if (!count) return;
    etsp_ints ends = {0};
    ETSP_APPEND(heap, ends, barred, 2 * barred_count);
    ETSP_APPEND(heap, ends, fixed, 2 * fixed_count);
    etsp_graph *special = ETSP_NEW(heap, etsp_graph, 1);
    int64_t *values = ETSP_NEW(heap, int64_t, count);
    etsp_graph_build(heap, special, costs->points, count, ends.at);
    for (int e = 0; e < count; e++)
        values[e] = e < barred_count ? costs->forbidden : -costs->forbidden;
    costs->special = special;
    costs->special_costs = values;
}

etsp_status etsp_constrain(etsp_heap *heap, etsp_costs *costs, const int *barred, int barred_count,
                           const int *fixed, int fixed_count) {
    ETSP_GUARD(heap->context, constrain(heap, costs, barred, barred_count, fixed, fixed_count));
}

static void prepare(etsp_heap *heap, etsp_costs *costs, bool with_matrix) {
    ptrdiff_t n = costs->points, dimension = costs->dimension;
    ptrdiff_t numbers = n * dimension;
    if (numbers <= MOST_FOR_AXES) costs->axes = ETSP_NEW(heap, double, numbers);
    for (ptrdiff_t p = 0; p < n && costs->axes; p++)
        for (ptrdiff_t k = 0; k < dimension; k++)
            costs->axes[k * n + p] = costs->coordinates[p * dimension + k];
    if (costs->rule == ETSP_GEO) costs->vectors = geo_vectors(heap, costs);
    if (costs->rule == ETSP_ROUNDED && dimension == 2 && !costs->whole_roots)
        costs->planar = costs->points - costs->hub;
    if (costs->given && !costs->hub && !costs->special && !costs->tie_bits)
        costs->matrix = costs->given;
    if (!with_matrix || costs->matrix) return;
    int64_t *matrix = ETSP_NEW(heap, int64_t, n *n);
    for (int p = 0; p < n; p++) {
        if (costs->given && !costs->tie_bits) { /* Copying a whole row is quicker than mirroring. */
            etsp_cost_row(heap->context, costs, p, (int)n, matrix + p * n);
            continue;
        }
        etsp_cost_row(heap->context, costs, p, p, matrix + p * n);
        for (int q = 0; q < p; q++) matrix[q * n + p] = matrix[p * n + q];
    }
    costs->matrix = matrix;
}

etsp_status etsp_costs_prepare(etsp_heap *heap, etsp_costs *costs, bool with_matrix) {
    ETSP_GUARD(heap->context, prepare(heap, costs, with_matrix));
}

static void tabulate(etsp_heap *heap, etsp_costs *costs) {
    if (costs->matrix) return;
    ptrdiff_t n = costs->points;
    int64_t *matrix = etsp_resize(heap, NULL, (size_t)(n * n), sizeof *matrix);
    const int *points = etsp_identity(heap->context, (int)n);
    for (int begin = 0; begin < n; begin += ETSP_BLOCK_ROWS) {
        int end = (int)ETSP_MIN(begin + ETSP_BLOCK_ROWS, n);
        etsp_cost_rows(heap->context, costs, points + begin, end - begin, end - 1,
                       matrix + begin * n, n);
        for (int q = 0; q < end; q++)
            for (int p = ETSP_MAX(begin, q); p < end; p++)
                matrix[q * n + p] = p > q ? matrix[p * n + q] : 0;
    }
    costs->matrix = matrix;
}

etsp_status etsp_costs_tabulate(etsp_heap *heap, etsp_costs *costs) {
    ETSP_GUARD(heap->context, tabulate(heap, costs));
}

int64_t etsp_tour_cost(const etsp_costs *costs, const int *tour) {
    int64_t total = 0;
    bool computed = !costs->matrix && costs->coordinates;
    for (int i = 0, last = costs->points - 1; i < costs->points; last = i++) {
        if (computed && i + POINTS_AHEAD < costs->points)
            etsp_prefetch(costs->coordinates + (ptrdiff_t)tour[i + POINTS_AHEAD] * costs->dimension,
                          costs->dimension);
        total += etsp_cost(costs, tour[last], tour[i]);
    }
    return total;
}
