/* Slack that a partial solution is still bound to pay outside its node.
 *
 * A boundary point of degree d takes exactly 2 - d of its outside edges, and pays for those and for
 * the ones that it leaves out. An edge between two boundary points counts half at each. Also, an
 * optimal tour pays at least the least slack of every node outside. The two bounds add if the
 * second is summed over the largest nodes that do not touch the boundary. */
#include "tables/completion.h"

/* What the nodes that hold an edge add to the least slack of their children. Each counts once. */
static int64_t slack_above(etsp_run *run, int edge, int *counted) {
    int64_t sum = 0;
    for (int node = edge; !run->above[node] && counted[node] != run->joins;
         node = run->tree.parent[node]) {
        counted[node] = run->joins;
        sum += run->tables[node].least_slack;
        for (int side = 0; side < 2 && node != edge; side++)
            sum -= run->tables[etsp_children_of(run, node)[side]].least_slack;
        run->context->work += 6;
    }
    return sum;
}

static void add_point(etsp_run *run, int node, int point, const int *on_boundary, int *counted,
                      etsp_completion *completion) {
    const etsp_thinned *t = &run->task->thinned;
    int64_t never = run->budget + 1, with[3] = {0, never, never};
    ETSP_EACH_ARC(arc, run->graph, point) {
        if (etsp_holds_edge(&run->tree, node, arc->edge)) continue;
        completion->adjacent += slack_above(run, arc->edge, counted);
        int64_t reduced = t->reduced[arc->edge], used = 0, unused = never;
        if (t->states[arc->edge] != ETSP_FIXED) {
            if (on_boundary[arc->to] == run->joins) reduced /= 2;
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
    completion->possible[slot] = 0;
    for (int degree = 0; degree < 3; degree++) {
        completion->step[degree][slot] = with[2 - degree] - with[2];
        completion->possible[slot] |= (uint8_t)((with[2 - degree] < never) << degree);
    }
    run->context->work += 12 * etsp_degree(run->graph, point);
}

void etsp_bound_completion(etsp_run *run, int node, etsp_completion *completion) {
    const etsp_items *points = &run->layout.items[ETSP_POINT];
    int *on_boundary = run->marks.at, *counted = on_boundary + run->graph->points;
    run->joins++;
    completion->base = completion->adjacent = 0;
    ETSP_EACH_PRESENCE(p, points, node)
        if (p->missing) on_boundary[p->item] = run->joins;
    ETSP_EACH_PRESENCE(p, points, node)
        if (p->missing) add_point(run, node, p->item, on_boundary, counted, completion);
    completion->distant = run->outside - completion->adjacent;
}
