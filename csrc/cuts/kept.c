#include "cuts/kept.h"

#include <stdlib.h>

enum { MOST_CHILDREN = 1 << 16, LARGEST_RHS = 1 << 28 }; /* so that no sum overflows */

typedef ETSP_ARRAY(etsp_entry) entries;

struct etsp_keeper {
    etsp_cuts *cuts;
    etsp_expander expander;
    etsp_adder adder;
    int *small_sets; /* for each point: how many of a parity cut's hold it */
    /* Of the cut at hand. */
    entries row, even;
    etsp_ints rim, odd_edges;
};

etsp_keeper *etsp_new_keeper(etsp_context *context, etsp_cuts *cuts) {
    const etsp_graph *graph = &cuts->kept->graph;
    etsp_keeper *k = ETSP_SCRATCH(context, etsp_keeper, 1);
    k->cuts = cuts;
    etsp_expander_init(&k->expander, context, graph);
    etsp_adder_init(&k->adder, context, graph);
    k->small_sets = ETSP_SCRATCH(context, int, graph->points);
    ETSP_RESERVE(&context->scratch, k->row, graph->edges);
    ETSP_RESERVE(&context->scratch, k->even, graph->edges);
    ETSP_RESERVE(&context->scratch, k->odd_edges, graph->edges);
    ETSP_RESERVE(&context->scratch, k->rim, graph->points);
    return k;
}

static inline void put(entries *row, int edge, int value) {
    row->at[row->size] = (etsp_entry){edge, value};
    row->size += value != 0;
}

/* Returns its right side. */
static int find_even_form(etsp_keeper *k, const int *cut) {
    etsp_adder *a = &k->adder;
    if (etsp_count_children(cut) > MOST_CHILDREN) etsp_fail(a->context, ETSP_INVALID);
    etsp_adder_clear(a);
    ETSP_EACH_SET(set, cut) etsp_add_set(a, set);
    ETSP_EACH_CHILD(child, cut) etsp_add_child(a, &etsp_kept_cut_at(k->cuts, *child)->form);
    int64_t rhs = etsp_close_form(a, etsp_handle(cut));
    if (rhs % 2 || llabs(rhs) > LARGEST_RHS) etsp_fail(a->context, ETSP_INVALID);
    for (int i = 0; i < a->point_count; i++) {
        k->rim.at[k->rim.size] = a->points[i];
        k->rim.size += a->in_rim[a->points[i]];
    }
    for (int i = 0; i < a->edge_count; i++) {
        int edge = a->edges[i];
        put(&k->even, edge, etsp_even_coefficient(a, edge));
        k->odd_edges.at[k->odd_edges.size] = edge;
        k->odd_edges.size += etsp_is_odd_in_form(a, edge);
    }
    etsp_tick(a->context, 8 * (int64_t)a->edge_count);
    return (int)rhs;
}

static void count_small_sets(etsp_keeper *k, const int *cut, int change) {
    ETSP_EACH_SET(set, cut)
        if (etsp_written_inside(set))
            ETSP_EACH_MEMBER(point, set) k->small_sets[*point] += change;
}

/* What the expander would find, from the sums that the even form has left. */
static void find_parity_row(etsp_keeper *k, const int *cut) {
    const etsp_adder *a = &k->adder;
    count_small_sets(k, cut, 1);
    for (int i = 0; i < a->edge_count; i++) {
        int edge = a->edges[i];
        const int *ends = a->graph->ends + 2 * edge;
        int sets = a->sum[edge] - k->small_sets[ends[0]] - k->small_sets[ends[1]];
        put(&k->row, edge, sets + 2 * etsp_is_odd_in_form(a, edge));
    }
    count_small_sets(k, cut, -1);
}

static void expand_row(etsp_keeper *k, const int *cut) {
    etsp_expander *x = &k->expander;
    etsp_expand(x, cut);
    for (int i = 0; i < x->count; i++) put(&k->row, x->edges[i], x->coefficient[x->edges[i]]);
}

static etsp_row store_row(etsp_entry **room, entries row, int rhs) {
    etsp_row stored = {ETSP_COPY(*room, row.at, row.size), row.size, rhs};
    *room += row.size;
    return stored;
}

static int *store_list(int **room, etsp_ints list) {
    int *stored = *room;
    stored[0] = list.size;
    ETSP_COPY(stored + 1, list.at, list.size);
    *room += 1 + list.size;
    return stored;
}

static int largest_in(const etsp_row *row) {
    int largest = 0;
    ETSP_EACH_IN_ROW(entry, row) largest = ETSP_MAX(largest, abs(entry->value));
    return largest;
}

/* All that is kept of a cut is one block of memory. */
void etsp_keep_row(etsp_keeper *k, const int *cut) {
    etsp_heap *heap = &k->cuts->heap;
    k->row.size = k->even.size = k->rim.size = k->odd_edges.size = 0;
    int even_rhs = etsp_has_excess(cut) ? find_even_form(k, cut) : 0;
    if (etsp_is_parity(cut)) find_parity_row(k, cut);
    else if (!etsp_is_nested(cut)) expand_row(k, cut);
    size_t entry_count = (size_t)k->row.size + (size_t)k->even.size;
    size_t numbers = 2 + (size_t)k->rim.size + (size_t)k->odd_edges.size;
    etsp_kept_cut *kept = etsp_resize(
        heap, NULL, sizeof *kept + entry_count * sizeof(etsp_entry) + numbers * sizeof(int), 1);
    etsp_entry *entry_room = (etsp_entry *)(kept + 1);
    int *room = (int *)(entry_room + entry_count);
    kept->form.row = store_row(&entry_room, k->even, even_rhs);
    kept->row =
        etsp_is_nested(cut) ? kept->form.row : store_row(&entry_room, k->row, etsp_cut_rhs(cut));
    kept->form.rim = store_list(&room, k->rim);
    kept->odd_edges = store_list(&room, k->odd_edges);
    kept->largest = ETSP_MAX(largest_in(&kept->row), largest_in(&kept->form.row));
    kept->depth = 0;
    ETSP_EACH_CHILD(child, cut)
        kept->depth = ETSP_MAX(kept->depth, etsp_kept_cut_at(k->cuts, *child)->depth + 1);
    if (etsp_is_nested(cut) && kept->largest > ETSP_LARGEST_COEFFICIENT)
        etsp_fail(heap->context, ETSP_INVALID);
    ETSP_PUSH(heap, k->cuts->kept->cuts, kept);
}

void etsp_drop_rows(etsp_cuts *cuts, const bool *keep) {
    etsp_kept *kept = cuts->kept;
    int count = 0;
    for (int c = 0; c < kept->cuts.size; c++) {
        if (keep && keep[c]) kept->cuts.at[count++] = kept->cuts.at[c];
        else etsp_free(&cuts->heap, kept->cuts.at[c]);
    }
    kept->cuts.size = count;
}

int *etsp_find_kept_edges(etsp_context *context, const etsp_cuts *cuts, const etsp_graph *graph) {
    const etsp_graph *all = &cuts->kept->graph;
    int *edge_of = ETSP_SCRATCH(context, int, all->edges), found = 0;
    int *edge_to = ETSP_SCRATCH(context, int, all->points); /* one more, from the point at hand */
    memset(edge_of, -1, (size_t)all->edges * sizeof *edge_of);
    for (int point = 0; point < graph->points; point++) {
        if (!etsp_degree(graph, point)) continue;
        ETSP_EACH_ARC(arc, graph, point) edge_to[arc->to] = arc->edge + 1;
        ETSP_EACH_ARC(arc, all, point) {
            edge_of[arc->edge] = edge_to[arc->to] - 1;
            found += edge_to[arc->to] > 0;
        }
        ETSP_EACH_ARC(arc, graph, point) edge_to[arc->to] = 0;
    }
    if (found != 2 * graph->edges) etsp_fail(context, ETSP_INVALID);
    etsp_tick(context, 4 * (int64_t)all->edges);
    return edge_of;
}

double *etsp_kept_values(etsp_context *context, const etsp_cuts *cuts, const int *edge_of,
                         const double *values) {
    double *kept = ETSP_SCRATCH(context, double, cuts->kept->graph.edges);
    for (int e = 0; e < cuts->kept->graph.edges; e++)
        if (edge_of[e] >= 0) kept[e] = values[edge_of[e]];
    return kept;
}

static void unsettle(etsp_cuts *cuts) {
    etsp_graph *graph = &cuts->kept->graph;
    etsp_drop_rows(cuts, NULL);
    etsp_free(&cuts->heap, (int *)graph->ends);
    etsp_free(&cuts->heap, graph->start);
    etsp_free(&cuts->heap, graph->arcs);
}

static void find_shortfalls(const etsp_cuts *cuts, const etsp_graph *graph, const double *values,
                            const int *places, int count, double *shortfalls) {
    etsp_context *context = cuts->heap.context;
    if (!cuts->kept || graph->points != cuts->points) etsp_fail(context, ETSP_INVALID);
    values = etsp_kept_values(context, cuts, etsp_find_kept_edges(context, cuts, graph), values);
    for (int k = 0; k < count; k++) {
        if (places[k] < 0 || places[k] >= cuts->start.size) etsp_fail(context, ETSP_INVALID);
        const etsp_row *row = &etsp_kept_cut_at(cuts, places[k])->row;
        shortfalls[k] = etsp_shortfall_of(row, values);
        etsp_tick(context, 10 + row->count);
    }
}

etsp_status etsp_find_shortfalls(const etsp_cuts *cuts, const etsp_graph *graph,
                                 const double *values, const int *places, int count,
                                 double *shortfalls) {
    ETSP_GUARD(cuts->heap.context, find_shortfalls(cuts, graph, values, places, count, shortfalls));
}

static void settle(etsp_cuts *cuts, const etsp_graph *graph) {
    etsp_heap *heap = &cuts->heap;
    if (graph->points != cuts->points) etsp_fail(heap->context, ETSP_INVALID);
    if (cuts->kept) unsettle(cuts);
    else cuts->kept = ETSP_NEW(heap, etsp_kept, 1);
    int *ends = ETSP_NEW(heap, int, 2 * graph->edges);
    ETSP_COPY(ends, graph->ends, 2 * graph->edges);
    etsp_graph_build(heap, &cuts->kept->graph, graph->points, graph->edges, ends);
    etsp_keeper *keeper = etsp_new_keeper(heap->context, cuts);
    for (int c = 0; c < cuts->start.size; c++) etsp_keep_row(keeper, etsp_cut(cuts, c));
}

etsp_status etsp_settle_cuts(etsp_cuts *cuts, const etsp_graph *graph) {
    ETSP_GUARD(cuts->heap.context, settle(cuts, graph));
}
