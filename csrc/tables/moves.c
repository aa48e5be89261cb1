#include "tables/moves.h"

/* In points. The second matters much for longest tours, and the third a little. */
enum { LONGEST_STRETCH = 3 };
enum { NOBODY = -1 };

static void count_work_on_edges(etsp_run *run, int64_t work) {
    run->result->work_on_edges += work;
    etsp_tick(run->context, work);
}

static inline const uint64_t *edges_inside(const etsp_run *run, int node) {
    return run->inside + (ptrdiff_t)node * run->edge_words;
}

void etsp_prepare_moves(etsp_run *run) {
    if (!run->edge_words) return;
    size_t points = (size_t)run->graph->points;
    int edges = run->graph->edges, words = run->edge_words;
    run->targets = ETSP_SCRATCH(run->context, etsp_targets, points * (points + 1) / 2);
    run->inside = ETSP_SCRATCH(run->context, uint64_t, (size_t)words * (2 * (size_t)edges - 1));
    uint64_t *inside = run->inside;
    for (int edge = 0; edge < edges; edge++, inside += words) etsp_set_bit(inside, edge);
    for (int node = edges; node < 2 * edges - 1; node++, inside += words) {
        const int *children = etsp_children_of(run, node);
        const uint64_t *first = edges_inside(run, children[0]);
        const uint64_t *second = edges_inside(run, children[1]);
        for (int w = 0; w < words; w++) inside[w] = first[w] | second[w];
    }
    etsp_tick(run->context, 2 * (int64_t)edges * words + (int64_t)(points * points));
}

void etsp_mark_edge(etsp_run *run, int edge, etsp_state *state) {
    const etsp_costs *costs = run->task->thinned.costs;
    uint64_t *marks = etsp_marks_of(run, state);
    int a = run->graph->ends[2 * edge], b = run->graph->ends[2 * edge + 1];
    for (int other = 0; other < run->graph->edges; other++) {
        int p = run->graph->ends[2 * other], q = run->graph->ends[2 * other + 1];
        if (p == a || p == b || q == a || q == b) continue;
        if (etsp_edges_conflict(costs, a, b, p, q) && etsp_edges_conflict(costs, a, b, q, p))
            etsp_set_bit(marks, other);
    }
    etsp_set_bit(marks, edge);
    count_work_on_edges(run, run->graph->edges * etsp_cost_work(costs));
}

/* Lists the edges that take in a stretch with these ends for less than it has `saved`. Every edge
 * of the stretch is at one of its ends, and so is left out. */
static void list_targets(etsp_run *run, int first, int last, int64_t saved, etsp_targets *targets) {
    const etsp_costs *costs = run->task->thinned.costs;
    etsp_keyed *detours = ETSP_WORKSPACE(run, detours, run->graph->edges);
    int count = 0;
    targets->complete_to = INT64_MAX;
    for (int edge = 0; edge < run->graph->edges; edge++) {
        int p = run->graph->ends[2 * edge], q = run->graph->ends[2 * edge + 1];
        if (p == first || q == first || p == last || q == last) continue;
        int64_t forwards = etsp_cost(costs, first, p) + etsp_cost(costs, last, q);
        int64_t backwards = etsp_cost(costs, first, q) + etsp_cost(costs, last, p);
        int64_t detour = ETSP_MIN(forwards, backwards) - etsp_cost(costs, p, q);
        if (detour < saved) detours[count++] = (etsp_keyed){detour, edge};
        else targets->complete_to = ETSP_MIN(targets->complete_to, detour);
    }
    etsp_sort(detours, count);
    detours[count++].key = INT64_MAX;
    ETSP_RESIZE(&run->context->scratch, targets->by_detour, count);
    memcpy(targets->by_detour, detours, (size_t)count * sizeof *detours);
    count_work_on_edges(run, 2 * run->graph->edges * etsp_cost_work(costs) + 30 * count);
}

/* The stretch goes from path[0] to path[length - 1]. Returns false if a used edge is barred. */
static inline bool bar_edges(etsp_run *run, const int *path, int length, const uint64_t *inside,
                             uint64_t *marks) {
    const etsp_costs *costs = run->task->thinned.costs;
    int before = path[-1], first = path[0], last = path[length - 1], after = path[length];
    int64_t saved = etsp_cost(costs, before, first) + etsp_cost(costs, last, after) -
                    etsp_cost(costs, before, after);
    int low = ETSP_MIN(first, last), high = ETSP_MAX(first, last);
    etsp_targets *targets = run->targets + (ptrdiff_t)high * (high + 1) / 2 + low;
    if (!targets->by_detour || saved > targets->complete_to)
        list_targets(run, first, last, saved, targets);
    const etsp_keyed *target = targets->by_detour;
    for (; target->key < saved; target++) {
        if (!etsp_has_bit(inside, target->index)) etsp_set_bit(marks, target->index);
        else if (etsp_has_bit(marks, target->index)) return false;
    }
    run->context->work += 20 + 3 * (target - targets->by_detour);
    return true;
}

/* The point's neighbour on a path, other than `from`. */
static inline int next_point(etsp_run *run, int point, int from, const uint64_t *inside,
                             const uint64_t *marks) {
    run->context->work += etsp_degree(run->graph, point);
    ETSP_EACH_ARC(arc, run->graph, point)
        if (etsp_has_bit(marks, arc->edge) && etsp_has_bit(inside, arc->edge) && arc->to != from)
            return arc->to;
    return NOBODY;
}

/* For all the stretches through a point where two paths meet. */
static bool bar_edges_around(etsp_run *run, int point, const uint64_t *inside, uint64_t *marks) {
    int points[2 * LONGEST_STRETCH + 1], *path = points + LONGEST_STRETCH, behind = 0, ahead = 1;
    path[0] = point;
    path[1] = next_point(run, point, NOBODY, inside, marks);
    for (; ahead < LONGEST_STRETCH; ahead++) {
        path[ahead + 1] = next_point(run, path[ahead], path[ahead - 1], inside, marks);
        if (path[ahead + 1] == NOBODY) break;
    }
    for (; behind < LONGEST_STRETCH; behind++) {
        path[-behind - 1] = next_point(run, path[-behind], path[-behind + 1], inside, marks);
        if (path[-behind - 1] == NOBODY) break;
    }
    for (int first = 0; first > -behind; first--)
        for (int last = 0; last < ahead && last - first < LONGEST_STRETCH; last++)
            if (!bar_edges(run, path + first, last - first + 1, inside, marks)) return false;
    return true;
}

bool etsp_join_marks(etsp_run *run, int node, const etsp_state *first, const etsp_state *second,
                     etsp_state *out) {
    const int *children = etsp_children_of(run, node);
    const uint64_t *in_first = edges_inside(run, children[0]), *a = etsp_marks_of(run, first);
    const uint64_t *in_second = edges_inside(run, children[1]), *b = etsp_marks_of(run, second);
    uint64_t *restrict marks = etsp_marks_of(run, out), clash = 0;
    for (int w = 0, words = run->edge_words; w < words; w++) {
        clash |= a[w] & b[w] & (in_first[w] | in_second[w]);
        marks[w] = (a[w] & ~in_second[w]) | (b[w] & ~in_first[w]);
    }
    run->context->work += 2 * run->edge_words;
    if (clash) return false;
    const uint64_t *first_ends = etsp_key_of(run, first), *second_ends = etsp_key_of(run, second);
    ETSP_EACH_BIT(slot, w, run->point_words, first_ends[w] & second_ends[w])
        if (!bar_edges_around(run, run->point_at[slot], edges_inside(run, node), marks))
            return false;
    return true;
}
