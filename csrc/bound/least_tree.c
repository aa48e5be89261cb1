/* The least 1-tree over all pairs, by Boruvka's method: the lightest edge that leaves a group of
 * points belongs to a least spanning tree. Each point lists its nearest outside its group. When a
 * list runs out, its radius says whether the point could still have the lightest edge. */
#include "bound/held_karp.h"

#define FIXED_WEIGHT INT64_MIN

typedef struct {
    int64_t weight;
    int ends[2];
} link;

typedef struct {
    etsp_context *context;
    const etsp_weights *weights;
    int n; /* without the last point */
    int *parent, *group;
    link *tree; /* in the end n - 1 edges, and then the two at the last point */
    int links;
    etsp_ints light; /* the ends of edges that are worth listing */
} forest;

static void note(forest *f, int p, int q) {
    int ends[2] = {p, q};
    ETSP_APPEND(&f->context->scratch, f->light, ends, 2);
}

static bool unite(forest *f, link edge) {
    int a = etsp_find(f->parent, edge.ends[0]), b = etsp_find(f->parent, edge.ends[1]);
    if (a == b) return false;
    f->parent[a] = b;
    f->tree[f->links++] = edge;
    note(f, edge.ends[0], edge.ends[1]);
    return true;
}

/* Sets each group's lightest listed edge. */
static void choose(forest *f, const etsp_nearest *near, link *best) {
    for (int p = 0; p < f->n; p++) {
        f->group[p] = etsp_find(f->parent, p);
        best[p].weight = INT64_MAX;
    }
    for (int p = 0; p < f->n; p++) {
        const etsp_keyed *list = near->lists + (ptrdiff_t)p * near->wanted;
        link *own = best + f->group[p];
        for (int k = 0; k < near->found[p] && list[k].key < own->weight; k++)
            if (f->group[list[k].index] != f->group[p])
                *own = (link){list[k].key, {p, list[k].index}};
    }
    etsp_tick(f->context, 40 * (int64_t)f->n);
}

static bool span(forest *f, etsp_nearest *near) {
    int n = f->n, *doubtful = ETSP_SCRATCH(f->context, int, n);
    link *best = ETSP_SCRATCH(f->context, link, n);
    int64_t *reach = ETSP_SCRATCH(f->context, int64_t, n);
    int *doubts = ETSP_SCRATCH(f->context, int, n);
    while (f->links < n - 1) {
        choose(f, near, best);
        ETSP_CLEAR(doubts, n);
        for (int p = 0; p < n; p++)
            doubts[f->group[p]] += near->radius[p] < best[f->group[p]].weight;
        int before = f->links, worst = 0, count = 0;
        for (int g = 0; g < n; g++) {
            reach[g] = best[g].weight;
            if (doubts[g] > doubts[worst]) worst = g;
            if (f->group[g] != g || doubts[g]) continue;
            if (best[g].weight == INT64_MAX) return false;
            unite(f, best[g]);
        }
        /* Search only once the lists have little left to give. The others join the worst group. */
        if (4 * (f->links - before) >= n - before) continue;
        for (int p = 0; p < n; p++)
            if (f->group[p] != worst && near->radius[p] < reach[f->group[p]]) doubtful[count++] = p;
        etsp_find_nearest(near, doubtful, count, reach);
    }
    return true;
}

/* Adds the last point's two lightest edges, and notes its next ones. */
static bool attach(forest *f, const etsp_graph *graph, int fixed, int nearest) {
    const etsp_costs *costs = f->weights->costs;
    int last = f->n, count = 0;
    int64_t *row = ETSP_SCRATCH(f->context, int64_t, last);
    etsp_keyed *order = ETSP_SCRATCH(f->context, etsp_keyed, last);
    etsp_cost_rows(f->context, costs, &last, 1, last, row, last);
    ETSP_EACH_ARC(arc, graph, last)
        if (arc->edge < fixed) row[arc->to] = FIXED_WEIGHT;
    for (int q = 0; q < last; q++) {
        if (costs->forbidden && row[q] >= costs->forbidden) continue;
        int64_t weight = row[q] == FIXED_WEIGHT ? row[q] : etsp_weigh(f->weights, row[q], last, q);
        order[count++] = (etsp_keyed){weight, q};
    }
    if (count < 2) return false;
    int wanted = ETSP_MIN(count, ETSP_MAX(nearest, 2));
    if (wanted < count) etsp_select(order, count, wanted);
    etsp_sort(order, wanted);
    for (int k = 0; k < wanted; k++) note(f, last, order[k].index);
    for (int k = 0; k < 2; k++) f->tree[f->links++] = (link){order[k].key, {last, order[k].index}};
    return true;
}

/* The graph's edges, and then the light ones that it lacks. */
static etsp_ints gather(forest *f, const etsp_graph *graph) {
    etsp_heap *heap = &f->context->scratch;
    etsp_graph light;
    etsp_graph_build(heap, &light, graph->points, f->light.size / 2, f->light.at);
    int *seen = ETSP_SCRATCH(f->context, int, graph->points);
    etsp_ints ends = {0};
    ETSP_APPEND(heap, ends, graph->ends, 2 * graph->edges);
    for (int p = 0; p < graph->points; p++) {
        ETSP_EACH_ARC(arc, graph, p) seen[arc->to] = p + 1;
        ETSP_EACH_ARC(arc, &light, p) {
            int pair[2] = {p, arc->to};
            if (arc->to > p && seen[arc->to] != p + 1) ETSP_APPEND(heap, ends, pair, 2);
            seen[arc->to] = p + 1;
        }
        etsp_tick(f->context, 100);
    }
    etsp_free(heap, light.arcs);
    etsp_free(heap, f->light.at);
    return ends;
}

/* A new edge would replace the heaviest on the tree's path between its ends. Uniting the tree's
 * edges lightest first and by size makes a forest of little depth with the same heaviest edges. */
static void measure_excess(forest *f, int fixed, etsp_one_tree *result) {
    etsp_context *context = f->context;
    int n = f->n, *above = etsp_identity(context, n), *size = ETSP_SCRATCH(context, int, n);
    int *turn = ETSP_SCRATCH(context, int, n);
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, n);
    for (int k = 0; k < n - 1; k++) order[k] = (etsp_keyed){f->tree[k].weight, k};
    etsp_sort_or_stop(context, order, n - 1);
    for (int p = 0; p < n; p++) turn[p] = n;
    for (int k = 0; k < n - 1; k++) {
        int a = f->tree[order[k].index].ends[0], b = f->tree[order[k].index].ends[1];
        while (above[a] != a) a = above[a];
        while (above[b] != b) b = above[b];
        if (size[a] > size[b]) ETSP_SWAP(int, a, b);
        above[a] = b;
        size[b] += size[a] + 1;
        turn[a] = k;
    }
    result->excess = ETSP_SCRATCH(context, int64_t, result->ends.size / 2);
    for (int e = fixed; e < result->ends.size / 2; e++) {
        int p = result->ends.at[2 * e], q = result->ends.at[2 * e + 1];
        int64_t weight = etsp_weigh(f->weights, etsp_cost(f->weights->costs, p, q), p, q);
        int64_t replaced = f->tree[n].weight;
        for (bool inner = p < n && q < n; inner && p != q; p = above[p]) {
            if (turn[p] > turn[q]) ETSP_SWAP(int, p, q);
            replaced = order[turn[p]].key;
        }
        result->excess[e] = replaced == FIXED_WEIGHT ? INT64_MAX : ETSP_MAX(weight - replaced, 0);
        etsp_tick(context, 40 + etsp_cost_work(f->weights->costs));
    }
}

/* Taking the tree's edges lightest first, each puts the row of one group behind that of another. */
static void line_up(forest *f, etsp_one_tree *result) {
    etsp_context *context = f->context;
    int n = f->n, *first = etsp_identity(context, n), *last = etsp_identity(context, n);
    int *next = ETSP_SCRATCH(context, int, n);
    int64_t *height_after = ETSP_SCRATCH(context, int64_t, n);
    etsp_keyed *order = ETSP_SCRATCH(context, etsp_keyed, n);
    for (int k = 0; k < n - 1; k++) order[k] = (etsp_keyed){f->tree[k].weight, k};
    etsp_sort_or_stop(context, order, n - 1);
    for (int k = 0; k < n - 1; k++) {
        const int *ends = f->tree[order[k].index].ends;
        int a = etsp_find(first, ends[0]), b = etsp_find(first, ends[1]);
        next[last[a]] = b;
        height_after[last[a]] = order[k].key;
        first[b] = a;
        last[a] = last[b];
    }
    result->row = ETSP_SCRATCH(context, int, n);
    result->heights = ETSP_SCRATCH(context, int64_t, n);
    for (int k = 0, p = etsp_find(first, 0); k < n; k++, p = next[p]) {
        result->row[k] = p;
        result->heights[k] = height_after[p];
    }
}

static void least_one_tree(etsp_context *context, const etsp_weights *weights,
                           const etsp_graph *graph, int fixed, int nearest, bool with_row,
                           etsp_one_tree *result) {
    int n = graph->points - 1;
    if (n < 3 || n + 1 != weights->costs->points || nearest < 1 || fixed > graph->edges)
        etsp_fail(context, ETSP_INVALID);
    forest f = {context, weights, n, etsp_identity(context, n), NULL, NULL, 0, {0}};
    f.group = ETSP_SCRATCH(context, int, n);
    f.tree = ETSP_SCRATCH(context, link, n + 1);
    for (int e = 0; e < fixed; e++) {
        link edge = {FIXED_WEIGHT, {graph->ends[2 * e], graph->ends[2 * e + 1]}};
        if (edge.ends[0] < n && edge.ends[1] < n) unite(&f, edge);
    }
    for (int p = 0; p < n; p++) f.group[p] = etsp_find(f.parent, p);
    etsp_nearest near;
    etsp_nearest_init(&near, context, weights, nearest, f.group);
    etsp_find_nearest(&near, etsp_identity(context, n), n, NULL);
    for (int p = 0; p < n; p++)
        for (int k = 0; k < near.found[p]; k++)
            note(&f, p, near.lists[(ptrdiff_t)p * nearest + k].index);
    *result = (etsp_one_tree){.exists = span(&f, &near) && attach(&f, graph, fixed, nearest)};
    if (!result->exists) return;
    etsp_free(&context->scratch, near.lists);
    int *degree = ETSP_SCRATCH(context, int, n + 1);
    for (int k = 0; k <= n; k++) {
        const int *ends = f.tree[k].ends;
        int64_t cost = etsp_cost(weights->costs, ends[0], ends[1]);
        result->bound += etsp_weigh(weights, cost, ends[0], ends[1]) - 2 * weights->potentials[k];
        degree[ends[0]]++;
        degree[ends[1]]++;
    }
    bool tour = true;
    for (int p = 0; p <= n; p++) tour &= degree[p] == 2;
    if (tour) result->cycle = ETSP_SCRATCH(context, int, 2 * (n + 1));
    for (int k = 0; k <= n && tour; k++) ETSP_COPY(result->cycle + 2 * k, f.tree[k].ends, 2);
    result->ends = gather(&f, graph);
    measure_excess(&f, fixed, result);
    if (with_row) line_up(&f, result);
}

etsp_status etsp_least_one_tree(etsp_context *context, const etsp_weights *weights,
                                const etsp_graph *graph, int fixed, int nearest, bool with_row,
                                etsp_one_tree *result) {
    ETSP_GUARD(context, least_one_tree(context, weights, graph, fixed, nearest, with_row, result));
}
