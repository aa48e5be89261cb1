#include "cuts/cuts.h"

#include "cuts/kept.h"
#include "cuts/kinds.h"

bool etsp_is_valid_cut(etsp_context *context, const int *cut, int available, int points,
                       int *seen) {
    if (available < 3 || cut[0] < 3 || cut[0] > available) return false;
    const etsp_kind_rules *rules = etsp_rules_of(cut);
    if (!rules || etsp_count_children(cut) > cut[0] - 3) return false;
    int sets = 0;
    for (const int *part = etsp_handle(cut), *end = etsp_children(cut); part < end;
         part += 1 + *part) {
        if (*part < 0 || *part >= end - part || *part >= points) return false;
        ETSP_EACH_MEMBER(point, part) {
            if (*point < 0 || *point >= points || seen[*point]) return false;
            seen[*point] = 1;
        }
        ETSP_EACH_MEMBER(point, part) seen[*point] = 0;
        if (part == etsp_handle(cut)) continue;
        if (*part < 2) return false;
        sets++;
    }
    return rules->is_valid(context, cut, sets, seen);
}

static bool has_its_children(const etsp_cuts *cuts, const int *cut) {
    ETSP_EACH_CHILD(child, cut)
        if (!cuts->kept || *child < 0 || *child >= cuts->start.size ||
            !etsp_may_be_child(cuts, *child))
            return false;
    return true;
}

static void add(etsp_cuts *cuts, const int *records, int length) {
    etsp_context *context = cuts->heap.context;
    int *seen = ETSP_SCRATCH(context, int, cuts->points);
    etsp_keeper *keeper = cuts->kept ? etsp_new_keeper(context, cuts) : NULL;
    for (int at = 0; at < length; at += records[at]) {
        const int *cut = records + at;
        if (!etsp_is_valid_cut(context, cut, length - at, cuts->points, seen) ||
            !has_its_children(cuts, cut))
            etsp_fail(context, ETSP_INVALID);
        if (keeper) etsp_keep_row(keeper, cut);
        int begin = cuts->records.size;
        ETSP_APPEND(&cuts->heap, cuts->records, cut, etsp_cut_length(cut));
        ETSP_PUSH(&cuts->heap, cuts->start, begin);
    }
}

etsp_status etsp_cuts_add(etsp_cuts *cuts, const int *records, int length) {
    ETSP_GUARD(cuts->heap.context, add(cuts, records, length));
}

void etsp_mark_descendants(const etsp_cuts *cuts, bool *marks) {
    for (int c = cuts->start.size - 1; c >= 0; c--)
        if (marks[c])
            ETSP_EACH_CHILD(child, etsp_cut(cuts, c)) marks[*child] = true;
}

static void keep_marked(etsp_cuts *cuts, bool *keep) {
    int kept = 0, size = 0, *place = ETSP_SCRATCH(cuts->heap.context, int, cuts->start.size);
    etsp_mark_descendants(cuts, keep);
    for (int c = 0; c < cuts->start.size; c++) {
        if (!keep[c]) continue;
        int length = etsp_cut_length(etsp_cut(cuts, c)), *cut = cuts->records.at + size;
        if (size != cuts->start.at[c])
            memmove(cut, etsp_cut(cuts, c), (size_t)length * sizeof *cut);
        for (int k = length - etsp_count_children(cut); k < length; k++) cut[k] = place[cut[k]];
        place[c] = kept;
        cuts->start.at[kept++] = size;
        size += length;
    }
    if (cuts->kept) etsp_drop_rows(cuts, keep);
    cuts->start.size = kept;
    cuts->records.size = size;
}

etsp_status etsp_cuts_keep(etsp_cuts *cuts, bool *keep) {
    ETSP_GUARD(cuts->heap.context, keep_marked(cuts, keep));
}

static void append_expanded(etsp_heap *heap, etsp_expander *x, const int *cut, etsp_rows *rows) {
    etsp_expand(x, cut);
    ETSP_RESERVE(heap, rows->index, x->count);
    ETSP_RESERVE(heap, rows->value, x->count);
    for (int k = 0; k < x->count; k++) {
        if (!x->coefficient[x->edges[k]]) continue;
        rows->index.at[rows->index.size++] = x->edges[k];
        rows->value.at[rows->value.size++] = x->coefficient[x->edges[k]];
    }
}

static void append_kept(etsp_heap *heap, const etsp_row *row, const int *edge_of, etsp_rows *rows) {
    ETSP_RESERVE(heap, rows->index, row->count);
    ETSP_RESERVE(heap, rows->value, row->count);
    int size = rows->index.size;
    ETSP_EACH_IN_ROW(entry, row) {
        rows->index.at[size] = edge_of[entry->edge];
        rows->value.at[size] = entry->value;
        size += edge_of[entry->edge] >= 0;
    }
    rows->index.size = rows->value.size = size;
    etsp_tick(heap->context, 10 + row->count);
}

static void list_rows(etsp_context *context, const etsp_cuts *cuts, const int *places, int count,
                      const etsp_graph *graph, etsp_rows *rows) {
    etsp_heap *heap = &context->scratch;
    if (graph->points != cuts->points) etsp_fail(context, ETSP_INVALID);
    const int *edge_of = cuts->kept ? etsp_find_kept_edges(context, cuts, graph) : NULL;
    etsp_expander x;
    etsp_expander_init(&x, context, graph);
    memset(rows, 0, sizeof *rows);
    ETSP_PUSH(heap, rows->start, 0);
    for (int k = 0; k < count; k++) {
        int c = places[k];
        if (c < 0 || c >= cuts->start.size) etsp_fail(context, ETSP_INVALID);
        if (edge_of) append_kept(heap, &etsp_kept_cut_at(cuts, c)->row, edge_of, rows);
        else append_expanded(heap, &x, etsp_cut(cuts, c), rows);
        ETSP_PUSH(heap, rows->start, rows->index.size);
        ETSP_PUSH(heap, rows->rhs, etsp_rhs_at(cuts, c));
    }
}

etsp_status etsp_cut_rows(etsp_context *context, const etsp_cuts *cuts, const int *places,
                          int count, const etsp_graph *graph, etsp_rows *rows) {
    ETSP_GUARD(context, list_rows(context, cuts, places, count, graph, rows));
}
