#include "cuts/cuts.h"

#include "cuts/kept.h"
#include "cuts/kinds.h"

enum { ODD = 1, LISTED = 2 };

bool etsp_is_valid_cut(etsp_context *context, const int *cut, int available, int points,
                       bool *seen) {
    if (available < 3 || cut[0] < 3 || cut[0] > available) return false;
    const etsp_kind_rules *rules = etsp_rules_of(cut);
    if (!rules || etsp_count_children(cut) > cut[0] - 3) return false;
    int sets = 0;
    for (const int *part = etsp_handle(cut), *end = etsp_children(cut); part < end;
         part += 1 + *part) {
        if (*part < 0 || *part >= end - part || *part >= points) return false;
        ETSP_EACH_MEMBER(point, part) {
            if (*point < 0 || *point >= points || seen[*point]) return false;
            seen[*point] = true;
        }
        ETSP_EACH_MEMBER(point, part) seen[*point] = false;
        if (part == etsp_handle(cut)) continue;
        if (*part < 2) return false;
        sets++;
    }
    return rules->is_valid(context, cut, sets, points);
}

static bool has_its_children(const etsp_cuts *cuts, const int *cut) {
    ETSP_EACH_CHILD(child, cut)
    if (!cuts->kept || *child < 0 || *child >= cuts->start.size || !etsp_may_be_child(cuts, *child))
        return false;
    return true;
}

static void add(etsp_cuts *cuts, const int *records, int length) {
    etsp_context *context = cuts->heap.context;
    bool *seen = ETSP_SCRATCH(context, bool, cuts->points);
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
        if (marks[c]) ETSP_EACH_CHILD(child, etsp_cut(cuts, c)) marks[*child] = true;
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

int etsp_cut_rhs(const int *cut) {
    int rhs = 2 * etsp_rules_of(cut)->need(cut);
    ETSP_EACH_SET(set, cut) rhs += etsp_written_inside(set) ? -2 * (*set - 1) : 2;
    return etsp_cut_sign(cut) * rhs;
}

void etsp_expander_init(etsp_expander *x, etsp_context *context, const etsp_graph *graph) {
    *x = (etsp_expander){.context = context, .graph = graph};
    x->member = ETSP_SCRATCH(context, bool, graph->points);
    x->level = ETSP_SCRATCH(context, int, graph->points);
    x->coefficient = ETSP_SCRATCH(context, int, graph->edges);
    x->flags = ETSP_SCRATCH(context, unsigned char, graph->edges);
    x->edges = ETSP_SCRATCH(context, int, graph->edges + 1);
}

/* What a part does to an edge that leaves it, and to one inside it. */
typedef struct {
    int coefficient[2], odd[2];
} effect;

static void expand_part(etsp_expander *x, const int *part, effect does) {
    int count = x->count;
    int64_t work = 0;
    ETSP_EACH_MEMBER(point, part) x->member[*point] = true;
    ETSP_EACH_MEMBER(point, part) {
        ETSP_EACH_ARC(arc, x->graph, *point) {
            int inside = x->member[arc->to], counts = !inside | (*point < arc->to);
            int flags = x->flags[arc->edge];
            x->edges[count] = arc->edge;
            count += !flags;
            x->flags[arc->edge] = (unsigned char)((flags | LISTED) ^ (does.odd[inside] & counts));
            x->coefficient[arc->edge] += does.coefficient[inside] * counts;
        }
        work += 4 + 3 * etsp_degree(x->graph, *point);
    }
    ETSP_EACH_MEMBER(point, part) x->member[*point] = false;
    x->count = count;
    etsp_tick(x->context, work);
}

/* They are nested, so an edge leaves as many as its ends differ in level. Returns the set after
 * them. */
static const int *expand_large_handles(etsp_expander *x, const int *handle, int count) {
    const int *largest = handle;
    for (; count > 0; count--, handle += 1 + *handle) {
        ETSP_EACH_MEMBER(point, handle) x->level[*point]++;
        largest = handle;
        etsp_tick(x->context, *handle / 2);
    }
    ETSP_EACH_MEMBER(point, largest) {
        ETSP_EACH_ARC(arc, x->graph, *point) {
            int leaves = x->level[*point] - x->level[arc->to];
            if (leaves <= 0) continue;
            if (!x->flags[arc->edge]) x->edges[x->count++] = arc->edge;
            x->flags[arc->edge] |= LISTED;
            x->coefficient[arc->edge] += leaves;
        }
        x->context->work += 4 + 2 * etsp_degree(x->graph, *point);
    }
    ETSP_EACH_MEMBER(point, largest) x->level[*point] = 0;
    return handle;
}

static void expand_set(etsp_expander *x, const int *set, int times, int odd) {
    bool inside = etsp_written_inside(set);
    expand_part(x, set, (effect){{inside ? 0 : times, inside ? -2 * times : 0}, {0, odd}});
}

/* Its teeth are disjoint, so the copies of one are the sets that begin with the same point. */
static void expand_star(etsp_expander *x, const int *cut) {
    const int *set = cut + 3, *end = cut + etsp_cut_length(cut);
    int handles = etsp_cut_parameter(cut);
    for (; handles > 0 && etsp_written_inside(set); handles--, set += 1 + *set)
        expand_set(x, set, 1, 0);
    if (handles) set = expand_large_handles(x, set, handles);
    while (set < end) {
        const int *tooth = set;
        int weight = 0;
        for (; set < end && set[1] == tooth[1]; set += 1 + *set) weight++;
        expand_set(x, tooth, weight, 0);
    }
}

void etsp_expand(etsp_expander *x, const int *cut) {
    for (int k = 0; k < x->count; k++) x->coefficient[x->edges[k]] = x->flags[x->edges[k]] = 0;
    x->count = 0;
    int odd = etsp_is_parity(cut) ? ODD : 0, sign = etsp_cut_sign(cut);
    expand_part(x, etsp_handle(cut), (effect){{0, 0}, {ODD, 0}});
    if (etsp_cut_kind_of(cut) == ETSP_STAR) expand_star(x, cut);
    else
        ETSP_EACH_SET(set, cut) expand_set(x, set, sign, odd);
    int count = 0;
    for (int k = 0; k < x->count; k++) {
        int edge = x->edges[k];
        x->coefficient[edge] += 2 * (x->flags[edge] & ODD);
        bool matters = x->coefficient[edge] | (x->flags[edge] & ODD);
        x->flags[edge] *= matters;
        x->edges[count] = edge;
        count += matters;
    }
    x->count = count;
}

double etsp_violation(etsp_expander *x, const int *cut, const double *values) {
    double violation = etsp_cut_rhs(cut);
    etsp_expand(x, cut);
    for (int k = 0; k < x->count; k++)
        violation -= x->coefficient[x->edges[k]] * values[x->edges[k]];
    return violation;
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
