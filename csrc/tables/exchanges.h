/* Pruning the states whose paths an exchange would shorten. bound/elimination.h has the reason.
 *
 * A state knows only the last edges of its paths. So two edges are examined where they meet at a
 * point, and the verdict is kept for the whole run. */
#ifndef ETSP_EXCHANGES_H
#define ETSP_EXCHANGES_H

#include "tables/table.h"

/* The paths of a partial solution, by the slots of their ends. */
typedef struct {
    uint8_t mate[ETSP_MOST_ENDS], end_arc[ETSP_MOST_ENDS];
} etsp_paths;

static inline void etsp_prepare_exchanges(etsp_run *run) {
    int n = run->graph->points, stops = run->task->thinned.stops;
    if (run->task->exchange_depth < 0) return;
    run->prover = etsp_prover_create(run->context, &run->task->thinned, run->task->exchange_depth);
    run->pair_start = ETSP_SCRATCH(run->context, int64_t, n + 1);
    for (int p = 0; p < n; p++) {
        int end_arcs = ETSP_MIN(etsp_degree(run->graph, p), ETSP_UNKNOWN_ARC);
        int pairs = end_arcs * (end_arcs - 1) / 2;
        if (stops) pairs = p < stops ? end_arcs * etsp_degree(run->graph, stops + p) : 0;
        run->pair_start[p + 1] = run->pair_start[p] + pairs;
    }
    run->verdicts = ETSP_SCRATCH(run->context, unsigned char, run->pair_start[n]);
}

static inline const etsp_arc *etsp_arc_of(const etsp_run *run, int slot, int end_arc) {
    return run->graph->arcs + run->graph->start[run->point_at[slot]] + end_arc;
}

/* The verdict on a path of two edges. */
static inline unsigned char etsp_examine(etsp_run *run, const int *points, const int *edges) {
    int64_t began = run->context->work;
    bool refuted = etsp_refute_path(run->prover, 3, points, edges);
    run->result->work_on_edges += run->context->work - began;
    return 1 + refuted;
}

/* Whether elimination rules out the two edges that meet at a point. */
static inline bool etsp_pair_is_refuted(etsp_run *run, int slot, int a, int b) {
    int point = run->point_at[slot], low = ETSP_MIN(a, b), high = ETSP_MAX(a, b);
    if (high == ETSP_UNKNOWN_ARC) return false;
    unsigned char *verdict = run->verdicts + run->pair_start[point] + high * (high - 1) / 2 + low;
    if (!*verdict) {
        const etsp_arc *first = etsp_arc_of(run, slot, low), *second = etsp_arc_of(run, slot, high);
        int points[3] = {first->to, point, second->to}, edges[2] = {first->edge, second->edge};
        *verdict = etsp_examine(run, points, edges);
    }
    return *verdict == 2;
}

/* The same for the two edges of a stop: one at this point, and one at the stop's other point. */
static inline bool etsp_passage_is_refuted(etsp_run *run, int slot, int here, int there) {
    if (here >= ETSP_UNKNOWN_ARC || there >= ETSP_UNKNOWN_ARC) return false;
    const etsp_graph *graph = run->graph;
    int stops = run->task->thinned.stops, point = run->point_at[slot], stop = point % stops;
    int in = point == stop ? here : there, out = point == stop ? there : here;
    unsigned char *verdict = run->verdicts + run->pair_start[stop] +
                             (ptrdiff_t)in * etsp_degree(graph, stops + stop) + out;
    if (!*verdict) {
        etsp_arc first = graph->arcs[graph->start[stop] + in];
        etsp_arc second = graph->arcs[graph->start[stops + stop] + out];
        int path[3] = {first.to - stops, stop, second.to}, edges[2] = {first.edge, second.edge};
        *verdict = etsp_examine(run, path, edges);
    }
    return *verdict == 2;
}

/* Whether the paths of two partial solutions may meet at this point. If one is just the stop's own
 * edge, its far end takes over the other's end arc. */
static inline bool etsp_may_meet(etsp_run *run, int slot, const uint64_t *meeting, etsp_paths *p,
                                 etsp_paths *q) {
    if (!run->task->thinned.stops)
        return !etsp_pair_is_refuted(run, slot, p->end_arc[slot], q->end_arc[slot]);
    if (p->end_arc[slot] < ETSP_TWIN_ARC) ETSP_SWAP(etsp_paths *, p, q);
    ETSP_ASSERT(p->end_arc[slot] >= ETSP_TWIN_ARC && q->end_arc[slot] < ETSP_TWIN_ARC);
    if (p->end_arc[slot] != ETSP_NO_ARC)
        return !etsp_passage_is_refuted(run, slot, q->end_arc[slot],
                                        p->end_arc[slot] - ETSP_TWIN_ARC);
    int twin = p->mate[slot];
    if (etsp_has_bit(meeting, twin))
        return !etsp_passage_is_refuted(run, slot, q->end_arc[slot], q->end_arc[twin]);
    p->end_arc[twin] = (uint8_t)(ETSP_TWIN_ARC + q->end_arc[slot]);
    return true;
}

/* A path fixes how its first and last edges are directed, so they must not conflict. */
static inline bool etsp_end_arcs_conflict(const etsp_run *run, const etsp_paths *p, int a, int b) {
    if (run->task->thinned.stops) return false; /* The exchange would reverse the path. */
    if (p->end_arc[a] == ETSP_UNKNOWN_ARC || p->end_arc[b] == ETSP_UNKNOWN_ARC) return false;
    int second = etsp_arc_of(run, a, p->end_arc[a])->to,
        last_but_one = etsp_arc_of(run, b, p->end_arc[b])->to;
    return second != run->point_at[b] &&
           etsp_edges_conflict(run->task->thinned.costs, run->point_at[a], second, last_but_one,
                               run->point_at[b]);
}

#endif
