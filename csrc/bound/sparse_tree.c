#include "bound/sparse_tree.h"

void etsp_sparse_tree_init(etsp_sparse_tree *s, etsp_context *context, const etsp_ascent *task) {
    int n = task->graph->points;
    *s = (etsp_sparse_tree){.context = context, .task = task};
    while (s->numbers < (uint64_t)task->graph->edges) s->numbers = 2 * s->numbers + 1;
    s->bridges = ETSP_SCRATCH(context, etsp_bridge, task->graph->edges);
    s->lightest = ETSP_SCRATCH(context, uint64_t, n);
    s->target = ETSP_SCRATCH(context, int, n);
    s->label = ETSP_SCRATCH(context, int, n);
    s->edges = ETSP_SCRATCH(context, int, n + 1);
}

static inline uint64_t key_of(const etsp_sparse_tree *s, const double *potentials, int e) {
    const int *ends = s->task->graph->ends + 2 * e;
    double weight = (double)s->task->costs[e] + potentials[ends[0]] + potentials[ends[1]];
    uint64_t key = (uint64_t)etsp_key(weight) ^ (uint64_t)1 << 63;
    return (e < s->task->fixed ? 0 : key & ~s->numbers) | (uint64_t)e;
}

/* Boruvka's method: every group takes its lightest edge, and the groups that those join merge.
 * The loops avoid branches, which would be guessed wrong half of the time. */
void etsp_span_sparsely(etsp_sparse_tree *s, const double *potentials) {
    const etsp_graph *graph = s->task->graph;
    int last = graph->points - 1, count = 0;
    uint64_t two[2] = {UINT64_MAX, UINT64_MAX}, *lightest = s->lightest;
    etsp_bridge *bridges = s->bridges;
    memset(lightest, 0xff, (size_t)last * sizeof *lightest);
    for (int e = 0; e < graph->edges; e++) {
        etsp_bridge b = {key_of(s, potentials, e), {graph->ends[2 * e], graph->ends[2 * e + 1]}};
        if (b.ends[0] == last || b.ends[1] == last) {
            two[1] = ETSP_MIN(two[1], ETSP_MAX(two[0], b.key));
            two[0] = ETSP_MIN(two[0], b.key);
            continue;
        }
        bridges[count++] = b;
        for (int k = 0; k < 2; k++) lightest[b.ends[k]] = ETSP_MIN(lightest[b.ends[k]], b.key);
    }
    s->size = 0;
    for (int k = 0; k < 2 && two[k] != UINT64_MAX; k++)
        s->edges[s->size++] = (int)(two[k] & s->numbers);
    s->context->work += 5 * (int64_t)graph->edges;
    for (int groups = last, *target = s->target, *label = s->label; count;) {
        s->context->work += 8 * (int64_t)count + 15 * (int64_t)groups;
        for (int g = 0; g < groups; g++) target[g] = g;
        /* An edge that both its groups take is the root of their tree, and the first stays put. */
        for (int k = 0; k < count; k++) {
            etsp_bridge b = bridges[k];
            int first = lightest[b.ends[0]] == b.key, second = lightest[b.ends[1]] == b.key;
            target[second ? b.ends[1] : first ? b.ends[0] : groups] = b.ends[!second];
            s->edges[s->size] = (int)(b.key & s->numbers);
            s->size += first | second;
        }
        int merged = 0, kept = 0;
        for (int g = 0; g < groups; g++) {
            label[g] = merged;
            merged += target[g] == g;
        }
        for (int g = 0; g < groups; g++) target[g] = target[target[target[g]]];
        for (int g = 0; g < groups; g++) label[g] = label[etsp_find(target, target[g])];
        groups = merged;
        for (int k = 0; k < count; k++) {
            etsp_bridge b = {bridges[k].key,
                             {label[bridges[k].ends[0]], label[bridges[k].ends[1]]}};
            bridges[kept] = b;
            kept += b.ends[0] != b.ends[1];
        }
        count = kept;
        memset(lightest, 0xff, (size_t)groups * sizeof *lightest);
        for (int k = 0; k < count; k++)
            for (int side = 0; side < 2; side++) {
                uint64_t *own = lightest + bridges[k].ends[side];
                *own = ETSP_MIN(*own, bridges[k].key);
            }
    }
}
