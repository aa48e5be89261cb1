#include "instance/scale.h"

#include "support/arrays.h"

/* With this many units in a tour's mean edge, rounding takes up a tenth of the tolerance. */
#define UNITS_PER_EDGE 0x1p33
/* Up to here a double holds a distance to well within a unit. */
#define LARGEST_DISTANCE ((int64_t)1 << 50)
/* Up to here, a double rounds the root of a whole number to the right whole number. */
#define LARGEST_SAFE_ROOT ((int64_t)1 << 24)
#define PI 3.14159265358979323846
enum { LARGEST_GEO_COST = 20040 }; /* half the way round TSPLIB's globe, in kilometres */

int etsp_unit_exponent(double length, int edges) {
    return (int)floor(log2(length) - log2(edges * UNITS_PER_EDGE));
}

/* sum + error += sign * x * x, without rounding the square (Dekker, 1971). */
static void add_square(double x, double sign, double *sum, double *error) {
    double split = x * (0x1p27 + 1), high = split - (split - x), low = x - high;
    double square = x * x, total = *sum + sign * square, taken = total - *sum;
    *error += sign * (high * high - square + 2 * high * low + low * low);
    *error += (*sum - (total - taken)) + (sign * square - taken);
    *sum = total;
}

/* It is rounded correctly, so every platform finds the same. */
static double diagonal_of(const double *box, int dimension, double factor, double longest) {
    int exponent;
    double sum = 0, error = 0;
    frexp(longest, &exponent);
    for (int k = 0; k < dimension; k++)
        add_square(ldexp((box[dimension + k] - box[k]) * factor, -exponent), 1, &sum, &error);
    double root = sqrt(sum);
    add_square(root, -1, &sum, &error);
    return ldexp(root + (sum + error) / (2 * root), exponent);
}

etsp_point_units etsp_measure_points(etsp_points points, etsp_rule rule, bool true_lengths,
                                     double radius, double *box) {
    int dimension = points.dimension;
    double factor = rule == ETSP_SPHERE ? radius : 1, sides = 0;
    double largest = (double)ETSP_MIN(LARGEST_DISTANCE, etsp_largest_cost(points.count));
    etsp_point_units units = {.fits = true, .highest = 1};
    etsp_bounding_box(points, box, box + dimension);
    for (int k = 0; k < dimension; k++) {
        double side = (box[dimension + k] - box[k]) * factor;
        units.longest_side = ETSP_MAX(units.longest_side, side);
        sides += side;
    }
    if (rule == ETSP_GEO) {
        units.highest = LARGEST_GEO_COST;
    } else if (!true_lengths) {
        units.fits = sides < largest;
        if (!units.fits) return units;
        units.highest = (int64_t)sides + 1;
        units.whole_roots = units.highest > LARGEST_SAFE_ROOT &&
                            etsp_are_whole(points.coordinates, (ptrdiff_t)points.count * dimension);
    } else if (units.longest_side > 0) {
        /* Even a path spans the longest side. An arc is at most pi / 2 times its chord. */
        double diagonal = diagonal_of(box, dimension, factor, units.longest_side);
        if (rule == ETSP_SPHERE) diagonal = diagonal * PI / 2;
        int wanted = etsp_unit_exponent(units.longest_side, points.count);
        int finest = (int)ceil(log2(diagonal) - log2(largest));
        units.exponent = ETSP_MAX(wanted, finest);
        units.highest = (int64_t)(ldexp(diagonal, -units.exponent) * 1.001) + 1;
    }
    return units;
}

bool etsp_are_whole(const double *numbers, ptrdiff_t count) {
    for (ptrdiff_t k = 0; k < count; k++)
        if (numbers[k] != floor(numbers[k])) return false;
    return true;
}

void etsp_in_units(const double *lengths, ptrdiff_t count, int exponent, int64_t *costs) {
    /* In two steps, since the whole factor may be beyond the range of a double. */
    double first = ldexp(1, -exponent / 2), second = ldexp(1, exponent / 2 - exponent);
    for (ptrdiff_t k = 0; k < count; k++) {
        double units = rint(lengths[k] * first * second);
        costs[k] = (int64_t)ETSP_MAX(-0x1p62, ETSP_MIN(units, 0x1p62));
    }
}

static double size_of_step(const etsp_lengths *given, ptrdiff_t from, ptrdiff_t to) {
    ptrdiff_t at = from * given->places + to;
    return given->missing && given->missing[at] ? HUGE_VAL : fabs(given->lengths[at]);
}

static void reach_from(const etsp_lengths *given, int point, const int *outside, int count,
                       double *reach) {
    if (given->graph) {
        ETSP_EACH_ARC(arc, given->graph, point)
            reach[arc->to] = ETSP_MIN(reach[arc->to], fabs(given->lengths[arc->edge]));
        return;
    }
    for (const int *other = outside; other < outside + count; other++) {
        double there = size_of_step(given, point, *other);
        double back = given->symmetric ? there : size_of_step(given, *other, point);
        reach[*other] = ETSP_MIN(reach[*other], ETSP_MIN(there, back));
    }
}

static void span(etsp_context *context, const etsp_lengths *given, double *weight,
                 double *heaviest) {
    int count = given->places, *outside = etsp_identity(context, count);
    double *reach = ETSP_SCRATCH(context, double, count);
    for (int p = 0; p < count; p++) reach[p] = HUGE_VAL;
    *weight = *heaviest = 0;
    while (count) {
        int best = 0;
        for (int k = 1; k < count; k++)
            if (reach[outside[k]] < reach[outside[best]]) best = k;
        int point = outside[best];
        if (reach[point] < HUGE_VAL) {
            *weight += reach[point];
            *heaviest = ETSP_MAX(*heaviest, reach[point]);
        }
        count--;
        memmove(outside + best, outside + best + 1, (size_t)(count - best) * sizeof *outside);
        reach_from(given, point, outside, count, reach);
        etsp_tick(context, 4 * count);
    }
}

etsp_status etsp_spanning_forest(etsp_context *context, const etsp_lengths *given, double *weight,
                                 double *heaviest) {
    ETSP_GUARD(context, span(context, given, weight, heaviest));
}
