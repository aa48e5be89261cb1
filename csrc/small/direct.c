#include "small/direct.h"

#include "instance/points.h"
#include "small/small.h"

/* The costs of a tour add up to less than 2^57, and a double holds each to well within a unit. */
#define LARGEST_COST 0x1p48
/* With this many units in a tour's mean edge, rounding takes up a tenth of the tolerance. */
#define UNITS_PER_EDGE 0x1p33
#define LARGEST_COORDINATE 0x1p50 /* a larger one may be an integer that was rounded */
#define SMALLEST_SIZE 0x1p-200    /* no square that matters vanishes */
#define LARGEST_SAFE_ROOT \
    0x1p24 /* up to here, a double rounds the root of a whole number rightly */
enum { LARGEST_DIMENSION = 2000 }; /* with more, the costs take longer than the search */
enum { FEW_POINTS = 32 };          /* they are quick to solve however degenerate they are */
#define MOST_TWINS 0.1             /* of the points. More are worth merging */

typedef struct {
    etsp_heap *heap;
    const etsp_direct_task *task;
    etsp_points at;
    etsp_costs costs, exchange_costs;
    int *fixed;
    etsp_small_task small;
} conversion;

/* The power of two for a tour of at least this length. */
static double units_for(int edges, double length) {
    int exponent;
    frexp(nextafter(edges * UNITS_PER_EDGE / length, 0), &exponent);
    return ldexp(1, exponent);
}

/* Rounding moves each of two tours by up to half a unit an edge. */
static void allow_for_rounding(conversion *c) {
    c->small.tolerance = c->task->tolerance;
    c->small.rounding = c->task->points;
}

static bool are_whole(const double *numbers, int count) {
    for (int k = 0; k < count; k++)
        if (numbers[k] != floor(numbers[k])) return false;
    return true;
}

static bool has_many_twins(const conversion *c) {
    int n = c->at.count, size = 2;
    while (size < 2 * n) size *= 2;
    int *table = ETSP_SCRATCH(c->heap->context, int, size + n);
    return n - etsp_find_twins(c->at, table, size, table + size) > MOST_TWINS * n;
}

/* Whether every point is on a shortest way between the two that are furthest apart. */
static bool is_line(const etsp_costs *costs) {
    int ends[2] = {0, 0};
    for (int side = 0; side < 2; side++)
        for (int p = 0; p < costs->points; p++)
            if (etsp_cost(costs, ends[!side], p) > etsp_cost(costs, ends[!side], ends[side]))
                ends[side] = p;
    int64_t span = etsp_cost(costs, ends[0], ends[1]);
    for (int p = 0; p < costs->points; p++)
        if (etsp_cost(costs, ends[0], p) + etsp_cost(costs, p, ends[1]) > span + 2) return false;
    return true;
}

static bool convert_points(conversion *c) {
    const etsp_direct_task *task = c->task;
    int n = task->points;
    if (task->dimension > LARGEST_DIMENSION) return false;
    c->at = (etsp_points){task->floats, n, task->dimension};
    for (int k = 0; k < n * task->dimension; k++)
        if (!(fabs(task->floats[k]) <= LARGEST_COORDINATE)) return false;
    if (task->rule == ETSP_SPHERE) {
        double *vectors = ETSP_NEW(c->heap, double, 3 * n);
        etsp_from_first_place(task->floats, n, vectors);
        c->at = (etsp_points){vectors, n, 3};
    }
    int dimension = c->at.dimension;
    double *low = ETSP_SCRATCH(c->heap->context, double, 2 * dimension), *high = low + dimension;
    double longest = 0, sum = 0;
    etsp_bounding_box(c->at, low, high);
    for (int k = 0; k < dimension; k++) {
        longest = ETSP_MAX(longest, high[k] - low[k]);
        sum += high[k] - low[k];
    }
    if (longest < SMALLEST_SIZE || (n > FEW_POINTS && has_many_twins(c))) return false;
    c->costs = (etsp_costs){.points = n, .dimension = dimension, .rule = task->rule, .scale = 1};
    c->costs.coordinates = c->small.positions = c->at.coordinates;
    c->small.dimension = dimension;
    if (task->true_lengths) {
        /* Even a path spans the longest side. No edge is longer than that side times the root of
         * the dimension, nor an arc twice as long as its chord. */
        c->costs.scale = units_for(n, longest);
        sum = 2 * sqrt(dimension) * longest * c->costs.scale;
        allow_for_rounding(c);
    } else if (task->rule != ETSP_GEO) {
        c->costs.whole_roots =
            sum + 1 > LARGEST_SAFE_ROOT && are_whole(task->floats, n * dimension);
    }
    if (sum > LARGEST_COST) return false;
    ETSP_NESTED(c->heap->context, etsp_costs_prepare(c->heap, &c->costs, true));
    return n <= FEW_POINTS || !is_line(&c->costs);
}

/* The matrix in whole costs, or NULL. */
static const int64_t *whole_entries(conversion *c) {
    const etsp_direct_task *task = c->task;
    int n = task->points;
    if (task->integers) {
        bool fits = true;
        for (int k = 0; k < n * n; k++)
            fits &= (uint64_t)task->integers[k] <= (uint64_t)LARGEST_COST;
        return fits ? task->integers : NULL;
    }
    double units = 1, least = 0;
    if (!are_whole(task->floats, n * n)) {
        /* No tree weighs less than the nearest of all points but one, in either direction. */
        for (int p = 1; p < n; p++) {
            double nearest = HUGE_VAL;
            for (int q = 0; q < n; q++) {
                double step = ETSP_MIN(task->floats[p * n + q], task->floats[q * n + p]);
                nearest = q != p && step < nearest ? step : nearest;
            }
            least += nearest;
        }
        if (!(least >= SMALLEST_SIZE)) return NULL;
        units = units_for(n, least);
        allow_for_rounding(c);
        c->small.reference = (int64_t)(least * units);
    }
    int64_t *entries = ETSP_NEW(c->heap, int64_t, n *n);
    for (int k = 0; k < n * n; k++) {
        double cost = task->floats[k] * units;
        if (!(cost >= 0 && cost <= LARGEST_COST)) return NULL;
        entries[k] = (int64_t)(cost + 0.5);
    }
    return entries;
}

static bool convert_matrix(conversion *c) {
    const int64_t *entries = whole_entries(c);
    c->costs = (etsp_costs){.points = c->task->points, .rule = ETSP_MATRIX, .matrix = entries};
    return entries != NULL;
}

static void fix(conversion *c, int from, int to) {
    int size = c->costs.points, *ends = c->fixed + 2 * c->small.fixed_count++;
    ends[0] = from + (c->small.doubled ? size / 2 : 0);
    ends[1] = to;
}

/* As etsp/solver/instance/numbering.py has it: a path gets a hub, point n, which costs nothing to reach.
 * With asymmetric distances a tour arrives at a point, takes a fixed edge to its copy, and leaves
 * there. */
static void build_in_variant(conversion *c, int size) {
    const etsp_direct_task *task = c->task;
    const int64_t *entries = c->costs.matrix;
    int n = task->points, stops = n + task->path, copy = size - stops;
    int64_t *costs = NULL, highest = 0;
    int64_t *exchange_costs = ETSP_RESIZE(c->heap, costs, 2 * size * size) + size * size;
    for (int k = 0; k < n * n; k++) highest = ETSP_MAX(highest, entries[k]);
    int64_t penalty = ETSP_MIN(2 * size * (highest + 1), ((int64_t)1 << 60) / size);
    for (int k = 0; k < size * size; k++) costs[k] = penalty;
    for (int p = 0; p < stops; p++)
        for (int q = 0; q < stops; q++)
            costs[(copy + p) * size + q] = costs[q * size + copy + p] =
                p == q || p == n || q == n ? 0 : entries[p * n + q];
    c->costs =
        (etsp_costs){.points = size, .rule = ETSP_MATRIX, .matrix = costs, .forbidden = penalty};
    c->small.doubled = copy > 0;
    c->small.positions = NULL;
    c->small.fixed = c->fixed = ETSP_NEW(c->heap, int, 2 * (copy + 2));
    for (int p = 0; p < copy; p++) fix(c, p, p);
    if (task->path && task->start >= 0) fix(c, n, task->start);
    if (task->path && task->end >= 0) fix(c, task->end, n);
    ETSP_COPY(exchange_costs, costs, size * size);
    for (int k = 0; k < 2 * c->small.fixed_count; k++)
        exchange_costs[c->fixed[k] * size + c->fixed[k ^ 1]] = -penalty;
    c->exchange_costs = c->costs;
    c->exchange_costs.matrix = exchange_costs;
    c->small.exchange_costs = &c->exchange_costs;
}

/* Whether the stops are listed as the tour has them, given the points beside the depot or hub. */
static bool is_forwards(const etsp_direct_task *task, int anchor, int after, int before) {
    if (!task->symmetric) return after == anchor + task->points + task->path;
    if (task->path && task->start >= 0) return after == task->start;
    return task->path && task->end >= 0 ? before == task->end : after < before;
}

static void write_tour(const conversion *c, const int *tour) {
    const etsp_direct_task *task = c->task;
    int n = task->points, size = c->costs.points, anchor = task->path ? n : task->start, at = 0;
    while (tour[at] != anchor) at++;
    int stride = task->symmetric ? 1 : 2;
    if (!is_forwards(task, anchor, tour[(at + 1) % size], tour[(at + size - 1) % size]))
        stride = size - stride;
    for (int i = 0; i < n; i++) task->order[i] = tour[(at + (i + task->path) * stride) % size];
    for (int i = 0; i < n && task->steps; i++) {
        int ends[2] = {(int)task->order[i], (int)task->order[(i + 1) % n]};
        if (task->rule == ETSP_MATRIX) task->steps[i] = task->floats[ends[0] * n + ends[1]];
        else etsp_edge_lengths(c->at, task->rule == ETSP_SPHERE, 1, ends, task->steps + i);
        if (task->rule == ETSP_SPHERE) task->steps[i] *= task->radius;
    }
    if (task->steps && task->path) task->steps[n - 1] = 0;
}

static void solve(conversion *c, etsp_small_result *result) {
    const etsp_direct_task *task = c->task;
    int size = etsp_direct_size(task);
    if (task->points < ETSP_FEWEST_SMALL_POINTS || size > ETSP_MOST_SMALL_POINTS) return;
    if (task->start < -task->path || ETSP_MAX(task->start, task->end) >= task->points ||
        (task->start == task->end && task->end >= 0))
        etsp_fail(c->heap->context, ETSP_INVALID);
    c->small = (etsp_small_task){.costs = &c->costs,
                                 .exchange_costs = &c->costs,
                                 .target = (int64_t)LARGEST_COST * size,
                                 .settings = ETSP_SMALL_DEFAULTS};
    if (!(task->rule == ETSP_MATRIX ? convert_matrix(c) : convert_points(c))) return;
    if (size > task->points) build_in_variant(c, size);
    ETSP_NESTED(c->heap->context, etsp_solve_small(c->heap, &c->small, result));
    if (result->tour) write_tour(c, result->tour);
}

etsp_status etsp_solve_directly(etsp_heap *heap, const etsp_direct_task *task,
                                etsp_small_result *result) {
    conversion c = {.heap = heap, .task = task};
    *result = (etsp_small_result){0};
    ETSP_GUARD(heap->context, solve(&c, result));
}
