/* Subtour cuts on the half-spaces across a long and thin input.
 *
 * There the LP falls apart into many short cycles. A cut for each of those only moves the breaks,
 * and it takes dozens of rounds to arrive at these. */
#include "cuts/separate.h"

#define VIOLATED 1.9 /* the value across a cut. The exact search finds those that lack less */
/* An input is thin if its length is at least so many widths, and if a square across it holds at
 * most so many points. */
enum { FEWEST_WIDTHS = 6, MOST_ACROSS = 50 };
enum { MOST_MEMBERS = 200 }; /* for each point, of all cuts together */

static const double *position(const etsp_cut_search *search, int point) {
    return search->positions + (ptrdiff_t)point * search->dimension;
}

/* Of the ways from the origin to two points. */
static double inner_product(const etsp_cut_search *search, int origin, int p, int q) {
    const double *from = position(search, origin), *a = position(search, p);
    const double *b = position(search, q);
    double sum = 0;
    for (int k = 0; k < search->dimension; k++) sum += (a[k] - from[k]) * (b[k] - from[k]);
    return sum;
}

static int furthest_from(const etsp_cut_search *search, int origin) {
    int furthest = origin;
    double greatest = 0;
    for (int p = 0; p < search->graph->points; p++) {
        double square = inner_product(search, origin, p, p);
        if (square <= greatest) continue;
        greatest = square;
        furthest = p;
    }
    return furthest;
}

/* The points along the input, or NULL unless it is thin. */
static etsp_keyed *line_up(etsp_context *context, const etsp_cut_search *search) {
    int n = search->graph->points;
    int first = furthest_from(search, 0), last = furthest_from(search, first);
    double square = inner_product(search, first, last, last);
    double widths = ETSP_MAX(FEWEST_WIDTHS, (double)n / MOST_ACROSS);
    context->work += 2 * (int64_t)n * search->dimension;
    if (!(square > 0)) return NULL;
    for (int p = 0; p < n; p++) {
        double along = inner_product(search, first, last, p);
        double off_line = inner_product(search, first, p, p) - along / square * along;
        if (!(off_line * widths * widths <= square)) return NULL;
    }
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, n);
    for (int p = 0; p < n; p++)
        order[p] = (etsp_keyed){etsp_key(inner_product(search, first, last, p)), p};
    etsp_sort(order, n);
    context->work += 60 * (int64_t)n;
    return order;
}

/* For each k, the value of the edges that leave the first k points. */
static double *values_across(etsp_context *context, const etsp_cut_search *search,
                             const etsp_keyed *order) {
    const etsp_graph *graph = search->graph;
    double *across = ETSP_SCRATCH(context, double, graph->points + 1);
    bool *passed = ETSP_SCRATCH(context, bool, graph->points);
    for (int k = 0; k < graph->points; k++) {
        across[k + 1] = across[k];
        passed[order[k].index] = true;
        ETSP_EACH_ARC(arc, graph, order[k].index)
            across[k + 1] += (passed[arc->to] ? -1 : 1) * search->values[arc->edge];
    }
    context->work += 6 * (int64_t)graph->edges;
    return across;
}

void etsp_separate_halves(etsp_context *context, const etsp_cut_search *search,
                          etsp_found_cuts *found) {
    int n = search->graph->points;
    const etsp_keyed *order = search->dimension ? line_up(context, search) : NULL;
    if (!order) return;
    const double *across = values_across(context, search, order);
    int64_t members = 0;
    for (int k = 3; k < n - 2; k++) members += across[k] < VIOLATED ? ETSP_MIN(k, n - k) : 0;
    int64_t spacing = 1 + members / ((int64_t)MOST_MEMBERS * n), violated = 0;
    for (int k = 3; k < n - 2; k++) {
        if (across[k] >= VIOLATED || violated++ % spacing) continue;
        int size = ETSP_MIN(k, n - k);
        const etsp_keyed *side = size == k ? order : order + k;
        etsp_begin_subtour(&context->scratch, &found->records, size);
        for (int i = 0; i < size; i++) ETSP_PUSH(&context->scratch, found->records, side[i].index);
        etsp_tick(context, 3 * size);
    }
}
