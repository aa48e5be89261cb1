/* Slack that a partial solution is still bound to pay outside its node.
 *
 * A boundary point of degree d takes exactly 2 - d of its outside edges, and pays for those and for
 * the ones that it leaves out. An edge between two boundary points counts half at each. Also, an
 * optimal tour agrees with a stored state of every other finished node, and so pays at least that
 * node's least slack. The two bounds overlap only on the finished nodes that touch the boundary. */
#include "tables/completion.h"

static void add_point(etsp_run *run, int node, int point, const int *on_boundary, int *counted,
                      etsp_completion *completion) {
    const etsp_thinned *t = &run->task->thinned;
    int64_t never = run->budget + 1, with[3] = {0, never, never};
    ETSP_EACH_ARC(arc, run->graph, point) {
        int owner = etsp_find(run->owner, arc->edge);
        if (owner == node) continue;
        if (counted[owner] != node) completion->adjacent += run->tables[owner].least_slack;
        counted[owner] = node;
        int64_t reduced = t->reduced[arc->edge], used = 0, unused = never;
        if (t->states[arc->edge] != ETSP_FIXED) {
            if (on_boundary[arc->to] == node) reduced /= 2;
            used = ETSP_MIN(ETSP_MAX(reduced, 0), never);
            unused = ETSP_MIN(ETSP_MAX(-reduced, 0), never);
        }
        for (int count = 2; count >= 0; count--) {
            int64_t best = ETSP_MIN(with[count] + unused, count ? with[count - 1] + used : never);
            with[count] = ETSP_MIN(best, never);
        }
    }
    int slot = run->layout.items[ETSP_POINT].slot[point];
    completion->base += with[2];
    for (int degree = 0; degree < 3; degree++)
        completion->step[degree][slot] = with[2 - degree] - with[2];
    run->context->work += 12 * etsp_degree(run->graph, point);
}

void etsp_bound_completion(etsp_run *run, int node, etsp_completion *completion) {
    const etsp_items *points = &run->layout.items[ETSP_POINT];
    int *on_boundary = run->marks.at, *counted = on_boundary + run->graph->points;
    completion->base = completion->adjacent = 0;
    ETSP_EACH_PRESENCE(p, points, node)
        if (p->missing) on_boundary[p->item] = node;
    ETSP_EACH_PRESENCE(p, points, node)
        if (p->missing) add_point(run, node, p->item, on_boundary, counted, completion);
    completion->distant = run->least_slack - completion->adjacent;
}
