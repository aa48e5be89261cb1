/* Some smallest cube has a point on its lower face in every axis. The search tries those faces axis
 * by axis, and keeps only the points within the best size so far above each. */
#include "separators/cube.h"

#include <math.h>

#include "support/arrays.h"

typedef struct {
    etsp_context *context;
    const double *points;
    int count, dimension, wanted;
    double best;
    bool *chosen;
    etsp_keyed **lists; /* one for each axis, and one more */
    double *low;
} finder;

static double coordinate(const finder *f, int point, int axis) {
    return f->points[(ptrdiff_t)point * f->dimension + axis];
}

static double reach(const finder *f, int point, int axes) {
    double size = 0;
    for (int axis = 0; axis < axes; axis++)
        size = ETSP_MAX(size, coordinate(f, point, axis) - f->low[axis]);
    return size;
}

/* Takes the points that are nearest above the corner. */
static void try_corner(finder *f, etsp_keyed *list, int count) {
    for (int k = 0; k < count; k++) list[k].key = etsp_key(reach(f, list[k].index, f->dimension));
    etsp_select(list, count, f->wanted - 1);
    double size = reach(f, list[f->wanted - 1].index, f->dimension);
    if (size >= f->best) return;
    f->best = size;
    ETSP_CLEAR(f->chosen, f->count);
    for (int k = 0; k < f->wanted; k++) f->chosen[list[k].index] = true;
}

static void search(finder *f, int axis, int count) {
    etsp_keyed *list = f->lists[axis];
    etsp_tick(f->context, count * (30 + (int64_t)f->dimension));
    if (axis == f->dimension) {
        try_corner(f, list, count);
        return;
    }
    if (!f->lists[axis + 1]) f->lists[axis + 1] = ETSP_SCRATCH(f->context, etsp_keyed, f->count);
    for (int k = 0; k < count; k++)
        list[k].key = etsp_key(coordinate(f, list[k].index, axis) + 0.0);
    etsp_sort(list, count);
    for (int first = 0; first + f->wanted <= count; first++) {
        if (first > 0 && list[first].key == list[first - 1].key) continue;
        f->low[axis] = coordinate(f, list[first].index, axis);
        int kept = 0;
        for (int k = first;
             k < count && coordinate(f, list[k].index, axis) - f->low[axis] < f->best; k++)
            if (reach(f, list[k].index, axis) < f->best) f->lists[axis + 1][kept++] = list[k];
        if (kept >= f->wanted) search(f, axis + 1, kept);
    }
}

static void find(finder *f) {
    if (f->wanted < 1 || f->wanted > f->count || f->dimension < 1)
        etsp_fail(f->context, ETSP_INVALID);
    f->lists = ETSP_SCRATCH(f->context, etsp_keyed *, f->dimension + 1);
    f->low = ETSP_SCRATCH(f->context, double, f->dimension);
    f->lists[0] = ETSP_SCRATCH(f->context, etsp_keyed, f->count);
    for (int p = 0; p < f->count; p++) f->lists[0][p].index = p;
    search(f, 0, f->count);
}

etsp_status etsp_smallest_cube(etsp_context *context, const double *points, int count,
                               int dimension, int wanted, bool *chosen) {
    finder f = {context, points, count, dimension, wanted, HUGE_VAL, chosen, NULL, NULL};
    ETSP_GUARD(context, find(&f));
}
