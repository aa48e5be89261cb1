/* The parity cuts that the components of the fractional edges show at a glance. Each has
 * a component as its handle, and the whole edges that leave it as its sets (Padberg and Hong,
 * 1980). */
#include "cuts/separate.h"
#include "cuts/shrink.h"

/* Lists the points by their components; those of root r begin at start[r]. */
static int *group(etsp_context *context, const etsp_graph *graph, const double *values, int *root,
                  int *start) {
    int n = graph->points, *members = ETSP_SCRATCH(context, int, n);
    for (int e = 0; e < graph->edges; e++)
        if (values[e] > ETSP_VALUE_TOLERANCE && values[e] < 1 - ETSP_VALUE_TOLERANCE) {
            int a = etsp_find(root, graph->ends[2 * e]),
                b = etsp_find(root, graph->ends[2 * e + 1]);
            root[a] = b;
        }
    for (int p = 0; p < n; p++) {
        int top = etsp_find(root, p);
        root[p] = top;
        start[top + 2]++;
    }
    for (int p = 0; p < n; p++) start[p + 2] += start[p + 1];
    for (int p = 0; p < n; p++) members[start[root[p] + 1]++] = p;
    etsp_tick(context, 10 * (int64_t)graph->edges + 10 * n);
    return members;
}

void etsp_separate_blossoms(etsp_context *context, const etsp_cut_search *search,
                            etsp_found_cuts *found) {
    const etsp_graph *graph = search->graph;
    const double *values = search->values;
    etsp_ints *records = &found->records;
    etsp_heap *heap = &context->scratch;
    int n = graph->points, *root = etsp_identity(context, n);
    int *start = ETSP_SCRATCH(context, int, n + 2);
    const int *members = group(context, graph, values, root, start);
    for (int p = 0; p < n; p++) {
        int size = start[p + 1] - start[p], begin = records->size, teeth = 0;
        int header[3] = {0, ETSP_PARITY, size};
        if (size < 3) continue;
        ETSP_APPEND(heap, *records, header, 3);
        ETSP_APPEND(heap, *records, members + start[p], size);
        for (const int *member = members + start[p]; member < members + start[p + 1]; member++)
            ETSP_EACH_ARC(arc, graph, *member) {
                int tooth[3] = {2, *member, arc->to};
                if (root[arc->to] == p || !(values[arc->edge] > 0.5)) continue;
                ETSP_APPEND(heap, *records, tooth, 3);
                teeth++;
            }
        records->at[begin] = records->size - begin;
        if (teeth % 2 == 0) records->size = begin;
    }
}
