#include "recursive/admissible.h"

void etsp_segments_init(etsp_segments *set, etsp_context *context, const etsp_costs *costs,
                        int64_t margin, int most) {
    *set = (etsp_segments){.costs = costs, .margin = margin};
    set->ends = ETSP_SCRATCH(context, int, 2 * most);
    set->parent = ETSP_SCRATCH(context, int, most);
    set->flipped = ETSP_SCRATCH(context, bool, most);
}

void etsp_remove_last_segment(etsp_segments *set) {
    int last = --set->count;
    for (int k = 0; k < last; k++)
        if (set->parent[k] == last) set->parent[k] = k;
}

bool etsp_admit(etsp_segments *set, int p, int q) {
    int added = set->count++;
    set->ends[2 * added] = p;
    set->ends[2 * added + 1] = q;
    set->parent[added] = added;
    for (int k = 0; k < added; k++) {
        int r = set->ends[2 * k], s = set->ends[2 * k + 1];
        /* Segments that share a point follow each other there, so only one relation is possible. */
        bool not_equal =
            p == r || q == s || etsp_exchange_gain(set->costs, p, q, r, s) > set->margin;
        bool not_opposite =
            p == s || q == r || etsp_exchange_gain(set->costs, p, q, s, r) > set->margin;
        if (!not_equal && !not_opposite) continue;
        int root = k;
        bool flipped = not_equal;
        for (; set->parent[root] != root; root = set->parent[root]) flipped ^= set->flipped[root];
        if ((not_equal && not_opposite) || (root == added && flipped)) {
            etsp_remove_last_segment(set);
            return false;
        }
        if (root != added) {
            set->parent[root] = added;
            set->flipped[root] = flipped;
        }
    }
    return true;
}

static bool is_admissible(etsp_context *context, const etsp_costs *costs, int64_t margin,
                          const etsp_graph *segments) {
    if (segments->points != costs->points) etsp_fail(context, ETSP_INVALID);
    etsp_segments set;
    etsp_segments_init(&set, context, costs, margin, segments->edges);
    for (int e = 0; e < segments->edges; e++) {
        if (!etsp_admit(&set, segments->ends[2 * e], segments->ends[2 * e + 1])) return false;
        etsp_tick(context, 40 * (int64_t)e);
    }
    return true;
}

etsp_status etsp_is_admissible(etsp_context *context, const etsp_costs *costs, int64_t margin,
                               const etsp_graph *segments, bool *admissible) {
    ETSP_GUARD(context, *admissible = is_admissible(context, costs, margin, segments));
}
