/* Where the points lie. That only guides the separators. */
#include "small/state.h"

enum { AXES = 3 }; /* for a matrix: enough for places on a map or a globe */

/* The square of the part of a distance that the first `axes` do not explain. */
static double left_over(const small_search *s, int axes, int p, int q) {
    int half = s->n / 2;
    const etsp_costs *costs = s->task->costs;
    double cost = (double)(s->task->doubled ? ETSP_MIN(etsp_cost(costs, p % half + half, q % half),
                                                       etsp_cost(costs, q % half + half, p % half))
                                            : etsp_cost(costs, p, q));
    /* A big M must not hide the structure. */
    double rest = pow(ETSP_MIN(cost, (double)s->result->cost), 2);
    for (int k = 0; k < axes; k++)
        rest -= pow(s->positions[AXES * p + k] - s->positions[AXES * q + k], 2);
    return ETSP_MAX(rest, 0);
}

static int furthest(const small_search *s, int axes, int from) {
    int best = from;
    for (int p = 0; p < s->n; p++)
        if (left_over(s, axes, from, p) > left_over(s, axes, from, best)) best = p;
    return best;
}

/* FastMap (Faloutsos and Lin, 1995). */
static void embed(small_search *s) {
    for (int axis = 0; axis < AXES; axis++) {
        int first = furthest(s, axis, 0), second = furthest(s, axis, first);
        double span = sqrt(left_over(s, axis, first, second));
        for (int p = 0; p < s->n && span > 0; p++)
            s->positions[AXES * p + axis] =
                (left_over(s, axis, first, p) - left_over(s, axis, second, p)) / (2 * span);
    }
}

void etsp_small_place(small_search *s) {
    const double *given = s->task->positions;
    int dimension = s->dimension = given ? s->task->dimension : AXES, count = s->n * dimension;
    double *at = s->positions = ETSP_NEW(s->heap, double, count), largest = 0;
    if (given) ETSP_COPY(at, given, count);
    else embed(s);
    for (int k = count - 1; k >= 0; k--) {
        at[k] -= at[k % dimension];
        largest = ETSP_MAX(largest, fabs(at[k]));
    }
    for (int k = 0; k < count && largest > 0; k++) at[k] /= largest;
}
