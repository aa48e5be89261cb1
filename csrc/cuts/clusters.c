#include "cuts/clusters.h"

#include "cuts/record.h"

/* For each point, widest gap first. Narrow gaps are mostly the noise of the ascent. */
#define MOST_CUTS 0.3
/* For each point, of all cuts together. Nested clusters could otherwise take quadratic room. */
enum { MOST_MEMBERS = 20 };

/* So many points along the ring, from the first to the last. */
typedef struct {
    int first, last, size;
    double height; /* the weight of its heaviest link */
    double gap;    /* from that to the link that merges it with another */
} cluster;

typedef struct {
    etsp_context *context;
    int *parent;      /* disjoint sets of points */
    cluster *present; /* at each of their roots */
    int *next;        /* after each point, in a ring in which every cluster is a run */
    ETSP_ARRAY(cluster) merged;
    ETSP_ARRAY(etsp_keyed) by_gap;
} linkage;

static void append(linkage *l, cluster *run, cluster more) {
    l->next[run->last] = more.first;
    run->last = more.last;
    run->size += more.size;
}

static void link_points(linkage *l, const int *ends, double weight) {
    etsp_heap *heap = &l->context->scratch;
    int roots[2] = {etsp_find(l->parent, ends[0]), etsp_find(l->parent, ends[1])};
    if (roots[0] == roots[1]) return;
    for (int side = 0; side < 2; side++) {
        cluster part = l->present[roots[side]];
        if (part.size < 3) continue;
        part.gap = weight - part.height;
        ETSP_PUSH(heap, l->by_gap, (etsp_keyed){etsp_key(part.height - weight), l->merged.size});
        ETSP_PUSH(heap, l->merged, part);
    }
    l->parent[roots[1]] = roots[0];
    append(l, l->present + roots[0], l->present[roots[1]]);
    l->present[roots[0]].height = weight;
}

static void close_ring(linkage *l, int points) {
    int root = etsp_find(l->parent, 0);
    cluster all = l->present[root];
    for (int p = 0; p < points; p++)
        if (l->parent[p] == p && p != root) append(l, &all, l->present[p]);
    l->next[all.last] = all.first;
}

static void write_cuts(linkage *l, int points, etsp_ints *records, double *prices) {
    etsp_heap *heap = &l->context->scratch;
    int64_t room = (int64_t)MOST_MEMBERS * points;
    etsp_sort_or_stop(l->context, l->by_gap.at, l->by_gap.size);
    for (int k = 0; k < l->by_gap.size && k <= MOST_CUTS * points; k++) {
        cluster set = l->merged.at[l->by_gap.at[k].index];
        if (set.size > points / 2) /* The other points give the same cut. */
            set = (cluster){.first = l->next[set.last], .size = points - set.size, .gap = set.gap};
        if (set.size < 3 || set.size > room) continue;
        room -= set.size;
        *prices++ = set.gap / 2;
        etsp_begin_subtour(heap, records, set.size);
        for (int i = 0, p = set.first; i < set.size; i++, p = l->next[p])
            ETSP_PUSH(heap, *records, p);
        etsp_tick(l->context, 5 * (int64_t)set.size);
    }
}

static void find(etsp_context *context, const etsp_graph *graph, const double *weights,
                 etsp_ints *records, double *prices) {
    int n = graph->points;
    if (n < 1) etsp_fail(context, ETSP_INVALID);
    linkage l = {.context = context, .parent = etsp_identity(context, n)};
    l.next = ETSP_SCRATCH(context, int, n);
    l.present = ETSP_SCRATCH(context, cluster, n);
    for (int p = 0; p < n; p++) l.present[p] = (cluster){p, p, 1, 0, 0};
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, graph->edges);
    for (int e = 0; e < graph->edges; e++) order[e] = (etsp_keyed){etsp_key(weights[e]), e};
    etsp_sort_or_stop(context, order, graph->edges);
    for (int k = 0; k < graph->edges; k++)
        link_points(&l, graph->ends + 2 * order[k].index, weights[order[k].index]);
    close_ring(&l, n);
    write_cuts(&l, n, records, prices);
}

etsp_status etsp_cluster_cuts(etsp_context *context, const etsp_graph *graph, const double *weights,
                              etsp_ints *records, double *prices) {
    *records = (etsp_ints){0};
    ETSP_GUARD(context, find(context, graph, weights, records, prices));
}
