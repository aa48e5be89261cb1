/* Reduced-cost fixing (Dantzig, Fulkerson and Johnson, 1954), sharpened by what the two edges at
 * each point imply. */
#include <stdlib.h>

#include "bound/bound.h"

/* Far above any budget, and small enough that a few of them can be added. */
#define HUGE_SLACK ((int64_t)1 << 59)

/* The choice at one point: it still needs `need` of its `free` edges, ideally the cheapest. */
typedef struct {
    int need, free;
    int64_t last_in, first_out; /* reduced costs on both sides of that choice */
    int64_t slack;              /* of that choice, capped at HUGE_SLACK */
} star;

static inline int64_t capped(int64_t value) {
    return ETSP_MAX(-HUGE_SLACK, ETSP_MIN(value, HUGE_SLACK));
}

static star look_at(const etsp_graph *graph, const int8_t *states, const int64_t *reduced,
                    int point) {
    star s = {.need = 2};
    int64_t least[4] = {-HUGE_SLACK, HUGE_SLACK, HUGE_SLACK, HUGE_SLACK};
    ETSP_EACH_ARC(arc, graph, point) {
        s.need -= states[arc->edge] == ETSP_FIXED;
        if (states[arc->edge] != ETSP_FREE) continue;
        s.free++;
        int64_t value = capped(reduced[arc->edge]);
        s.slack = ETSP_MIN(s.slack + ETSP_MAX(-value, 0), 3 * HUGE_SLACK);
        for (int k = 1; k < 4; k++) {
            int64_t lower = ETSP_MIN(value, least[k]);
            value = ETSP_MAX(value, least[k]);
            least[k] = lower;
        }
    }
    if (s.need < 0) return s;
    for (int k = 1; k <= s.need; k++) s.slack += least[k];
    s.slack = capped(s.slack);
    s.last_in = least[s.need];
    s.first_out = least[s.need + 1];
    return s;
}

void etsp_centre_potentials(etsp_duals *d, const etsp_graph *graph, const int8_t *states,
                            int64_t *reduced, int sweeps) {
    /* All moves together stay below 2^59, so nothing can overflow. */
    int64_t allowance = HUGE_SLACK / 2;
    for (; sweeps > 0; sweeps--)
        for (int p = 0; p < graph->points; p++) {
            star s = look_at(graph, states, reduced, p);
            if (s.need <= 0 || s.free <= s.need) continue;
            int64_t move = (s.last_in + s.first_out) / 2;
            if ((allowance -= llabs(move)) < 0) return;
            ETSP_EACH_ARC(arc, graph, p) reduced[arc->edge] -= move;
            d->duals[p] += move;
            d->constant += 2 * move;
        }
}

/* A tour that uses the edge, or leaves it out, pays at least the best choices at its two ends with
 * that forced. Those two sets of edges share only the edge itself. */
static int8_t verdict(star a, star b, int64_t reduced, int64_t budget) {
    if (a.need == 0 || b.need == 0) return ETSP_DROPPED;
    if (a.need == a.free || b.need == b.free) return ETSP_FIXED;
    int64_t both = a.slack + b.slack;
    int64_t with = both + ETSP_MAX(reduced - a.last_in, 0) + ETSP_MAX(reduced - b.last_in, 0) -
                   ETSP_MAX(reduced, 0);
    int64_t without = both + ETSP_MAX(a.first_out - reduced, 0) +
                      ETSP_MAX(b.first_out - reduced, 0) - ETSP_MAX(-reduced, 0);
    return with > budget ? ETSP_DROPPED : without > budget ? ETSP_FIXED : ETSP_FREE;
}

/* The fixed edges form paths. Only a cycle through all points may close. */
typedef struct {
    int *piece, *size;
} paths;

static bool closes_short_cycle(const etsp_graph *graph, paths fixed, int edge) {
    int a = etsp_find(fixed.piece, graph->ends[2 * edge]);
    return a == etsp_find(fixed.piece, graph->ends[2 * edge + 1]) && fixed.size[a] < graph->points;
}

static bool add_to_paths(const etsp_graph *graph, paths fixed, int edge) {
    if (closes_short_cycle(graph, fixed, edge)) return false;
    int a = etsp_find(fixed.piece, graph->ends[2 * edge]);
    int b = etsp_find(fixed.piece, graph->ends[2 * edge + 1]);
    if (a != b) {
        fixed.piece[a] = b;
        fixed.size[b] += fixed.size[a];
    }
    return true;
}

/* Stars are updated once a pass. An old one is still true of every tour within the budget, and so
 * is each verdict, so verdicts of one pass can be combined. */
static bool thin(etsp_context *context, const etsp_graph *graph, const int64_t *reduced,
                 int64_t budget, int8_t *states) {
    int n = graph->points;
    if (budget < 0) return false;
    if (budget >= HUGE_SLACK) budget = INT64_MAX;
    star *stars = ETSP_SCRATCH(context, star, n);
    paths fixed = {etsp_identity(context, n), ETSP_SCRATCH(context, int, n)};
    for (int p = 0; p < n; p++) fixed.size[p] = 1;
    for (int e = 0; e < graph->edges; e++)
        if (states[e] == ETSP_FIXED && !add_to_paths(graph, fixed, e)) return false;
    for (bool changed = true; changed;) {
        changed = false;
        for (int p = 0; p < n; p++) {
            star s = stars[p] = look_at(graph, states, reduced, p);
            if (s.need < 0 || s.free < s.need || s.slack > budget) return false;
        }
        for (int e = 0; e < graph->edges; e++) {
            if (states[e] != ETSP_FREE) continue;
            star a = stars[graph->ends[2 * e]], b = stars[graph->ends[2 * e + 1]];
            states[e] = closes_short_cycle(graph, fixed, e)
                            ? ETSP_DROPPED
                            : verdict(a, b, capped(reduced[e]), budget);
            if (states[e] == ETSP_FIXED) add_to_paths(graph, fixed, e);
            changed |= states[e] != ETSP_FREE;
        }
        etsp_tick(context, 15 * (int64_t)graph->edges);
    }
    /* A point that has a free edge left has a choice. */
    for (int p = 0; p < n; p++)
        ETSP_ASSERT(!stars[p].free || (0 < stars[p].need && stars[p].need < stars[p].free));
    return true;
}

etsp_status etsp_thin(etsp_context *context, const etsp_graph *graph, const int64_t *reduced,
                      int64_t budget, int8_t *states, bool *possible) {
    ETSP_GUARD(context, *possible = thin(context, graph, reduced, budget, states));
}
