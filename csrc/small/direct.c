#include "small/direct.h"

#include <stdlib.h>

#include "small/small.h"

#define LARGEST_COORDINATE 0x1p50  /* a larger one may be an integer that was rounded */
enum { LARGEST_EXPONENT = 200 };   /* of the unit. No square that matters overflows or vanishes */
enum { LARGEST_DIMENSION = 2000 }; /* with more, the costs take longer than the search */
enum { FEW_POINTS = 32 };          /* they are quick to solve however degenerate they are */
#define MOST_TWINS 0.1             /* of the points. More are worth merging */

typedef struct {
    etsp_heap *heap;
    etsp_context *context;
    const etsp_direct_task *task;
    etsp_points at;
    int exponent;    /* of the unit */
    int64_t highest; /* of the costs */
    etsp_costs costs, exchange_costs;
    etsp_small_task small;
} conversion;

static bool has_many_twins(const conversion *c) {
    int n = c->at.count, size = 2;
    while (size < 2 * n) size *= 2;
    int *table = ETSP_SCRATCH(c->context, int, size + n);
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
    int n = task->arrangement.places;
    if (task->dimension > LARGEST_DIMENSION) return false;
    c->at = (etsp_points){task->floats, n, task->dimension};
    for (int k = 0; k < n * task->dimension; k++)
        if (!(fabs(task->floats[k]) <= LARGEST_COORDINATE)) return false;
    if (task->rule == ETSP_SPHERE) {
        double *vectors = ETSP_NEW(c->heap, double, 3 * n);
        etsp_from_first_place(task->floats, n, vectors);
        c->at = (etsp_points){vectors, n, 3};
    }
    double *box = ETSP_SCRATCH(c->context, double, 2 * c->at.dimension);
    etsp_point_units units =
        etsp_measure_points(c->at, task->rule, task->true_lengths, task->radius, box);
    if (!units.fits || units.longest_side == 0 || abs(units.exponent) > LARGEST_EXPONENT)
        return false;
    if (n > FEW_POINTS && has_many_twins(c)) return false;
    c->exponent = units.exponent;
    c->highest = units.highest;
    c->costs =
        (etsp_costs){.points = n,
                     .dimension = c->at.dimension,
                     .rule = task->rule,
                     .scale = ldexp(task->rule == ETSP_SPHERE ? task->radius : 1, -c->exponent),
                     .coordinates = c->at.coordinates,
                     .whole_roots = units.whole_roots};
    c->small.positions = c->at.coordinates;
    c->small.dimension = c->at.dimension;
    if (task->true_lengths) c->small.resolution.tolerance = task->tolerance;
    ETSP_NESTED(c->context, etsp_costs_prepare(c->heap, &c->costs, true));
    return n <= FEW_POINTS || !is_line(&c->costs);
}

/* The matrix of floats in units, or NULL. */
static const int64_t *in_units(conversion *c) {
    const etsp_direct_task *task = c->task;
    int n = task->arrangement.places;
    for (int k = 0; k < n * n; k++)
        if (!(task->floats[k] >= 0 && task->floats[k] < HUGE_VAL)) return NULL;
    if (!etsp_are_whole(task->floats, n * n)) {
        etsp_lengths given = {
            .places = n, .lengths = task->floats, .symmetric = !task->arrangement.doubled};
        double weight, heaviest;
        ETSP_NESTED(c->context, etsp_spanning_forest(c->context, &given, &weight, &heaviest));
        if (weight == 0) return NULL;
        c->exponent = etsp_unit_exponent(weight, etsp_arranged_size(task->arrangement));
        c->small.resolution.tolerance = task->tolerance;
        c->small.resolution.reference = (int64_t)ldexp(weight, -c->exponent);
    }
    int64_t *entries = ETSP_NEW(c->heap, int64_t, n *n);
    etsp_in_units(task->floats, n * n, c->exponent, entries);
    return entries;
}

static bool convert_matrix(conversion *c) {
    int n = c->task->arrangement.places;
    const int64_t *entries = c->task->integers ? c->task->integers : in_units(c);
    if (!entries) return false;
    for (int k = 0; k < n * n; k++) {
        if (entries[k] < 0) return false;
        c->highest = ETSP_MAX(c->highest, entries[k]);
    }
    c->costs = (etsp_costs){.points = n, .rule = ETSP_MATRIX, .matrix = entries};
    return true;
}

/* The places' costs become the instance's. */
static void reduce(conversion *c) {
    const etsp_direct_task *task = c->task;
    int n = task->arrangement.places, size = etsp_arranged_size(task->arrangement);
    int64_t penalty = etsp_penalty(0, c->highest, size), *arranged = NULL;
    if (size > n) {
        ETSP_RESIZE(c->heap, arranged, size * size);
        for (int k = 0; k < size * size; k++) arranged[k] = penalty;
        etsp_arrange_rows(task->arrangement, sizeof *arranged, 0, n, c->costs.matrix, arranged);
    }
    c->exchange_costs = c->costs = (etsp_costs){.points = size,
                                                .rule = ETSP_MATRIX,
                                                .given = arranged ? arranged : c->costs.matrix,
                                                .forbidden = penalty};
    ETSP_NESTED(c->context, etsp_constrain(c->heap, &c->costs, task->forbidden,
                                           task->forbidden_count, NULL, 0));
    ETSP_NESTED(c->context, etsp_costs_prepare(c->heap, &c->costs, true));
    c->exchange_costs.given = c->costs.matrix;
    ETSP_NESTED(c->context, etsp_constrain(c->heap, &c->exchange_costs, NULL, 0, task->fixed,
                                           task->fixed_count));
    ETSP_NESTED(c->context, etsp_costs_prepare(c->heap, &c->exchange_costs, true));
    c->small.exchange_costs = &c->exchange_costs;
}

/* Every tour below the cutoff is within it, even if all its edges were rounded up. */
static int64_t first_target(const conversion *c) {
    int64_t all = c->highest * c->costs.points;
    double units = ceil(ldexp(c->task->cutoff, -c->exponent));
    if (units > (double)all) return all;
    int margin = c->small.resolution.tolerance > 0 ? c->costs.points + 1 : 0;
    return (int64_t)ETSP_MAX(units, 0) - 1 + margin;
}

static void write_tour(const conversion *c, const int *tour) {
    const etsp_direct_task *task = c->task;
    int n = task->arrangement.places, stops = etsp_stops(task->arrangement);
    int *undoubled = ETSP_SCRATCH(c->context, int, 3 * stops);
    int *path = undoubled + stops, *listed = path + stops;
    if (task->arrangement.doubled) {
        etsp_undouble(tour, stops, undoubled);
        tour = undoubled;
    }
    if (task->arrangement.hub) {
        etsp_cut_open(tour, stops, n, path);
        tour = path;
    }
    etsp_list(task->listing, tour, n, listed);
    ETSP_ASSERT(etsp_is_permutation(listed, n));
    for (int i = 0; i < n; i++) task->order[i] = listed[i];
    for (int i = 0; i < n && task->steps; i++) {
        int ends[2] = {listed[i], listed[(i + 1) % n]};
        if (task->rule == ETSP_MATRIX) task->steps[i] = task->floats[ends[0] * n + ends[1]];
        else etsp_edge_lengths(c->at, task->rule == ETSP_SPHERE, 1, ends, task->steps + i);
        if (task->rule == ETSP_SPHERE) task->steps[i] *= task->radius;
    }
    if (task->steps && task->listing.path) task->steps[n - 1] = 0;
}

static void solve(conversion *c, etsp_small_result *result) {
    const etsp_direct_task *task = c->task;
    int n = task->arrangement.places, size = etsp_arranged_size(task->arrangement);
    if (n < ETSP_FEWEST_SMALL_POINTS || size > ETSP_MOST_SMALL_POINTS) return;
    if (!task->listing.path && (task->listing.start < 0 || task->listing.start >= n))
        etsp_fail(c->context, ETSP_INVALID);
    c->small = (etsp_small_task){.costs = &c->costs,
                                 .exchange_costs = &c->costs,
                                 .fixed = task->fixed,
                                 .fixed_count = task->fixed_count,
                                 .first_tour = task->first_tour,
                                 .arrangement = task->arrangement,
                                 .resolution.edges = n,
                                 .settings = ETSP_SMALL_DEFAULTS};
    if (!(task->rule == ETSP_MATRIX ? convert_matrix(c) : convert_points(c))) return;
    if (c->highest > etsp_largest_cost(size)) return;
    if (size > n || task->fixed_count || task->forbidden_count) reduce(c);
    c->small.target = first_target(c);
    ETSP_NESTED(c->context, etsp_solve_small(c->heap, &c->small, result));
    if (result->tour) write_tour(c, result->tour);
}

etsp_status etsp_solve_directly(etsp_heap *heap, const etsp_direct_task *task,
                                etsp_small_result *result) {
    conversion c = {.heap = heap, .context = heap->context, .task = task};
    *result = (etsp_small_result){0};
    ETSP_GUARD(heap->context, solve(&c, result));
}
