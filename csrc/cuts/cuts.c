#include "cuts/cuts.h"

#include "cuts/kinds.h"

enum { ODD = 1, LISTED = 2 };

bool etsp_is_valid_cut(etsp_context *context, const int *cut, int available, int points,
                       bool *seen) {
    if (available < 3 || cut[0] < 3 || cut[0] > available) return false;
    int sets = 0;
    for (const int *part = etsp_handle(cut), *end = cut + cut[0]; part < end; part += 1 + *part) {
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
    const etsp_kind_rules *rules = etsp_rules_of(cut);
    return rules && rules->is_valid(context, cut, sets, points);
}

static void add(etsp_cuts *cuts, const int *records, int length) {
    bool *seen = ETSP_SCRATCH(cuts->heap.context, bool, cuts->points);
    for (int at = 0; at < length; at += records[at]) {
        if (!etsp_is_valid_cut(cuts->heap.context, records + at, length - at, cuts->points, seen))
            etsp_fail(cuts->heap.context, ETSP_INVALID);
        int begin = cuts->records.size;
        ETSP_APPEND(&cuts->heap, cuts->records, records + at, records[at]);
        ETSP_PUSH(&cuts->heap, cuts->start, begin);
    }
}

etsp_status etsp_cuts_add(etsp_cuts *cuts, const int *records, int length) {
    ETSP_GUARD(cuts->heap.context, add(cuts, records, length));
}

void etsp_cuts_keep(etsp_cuts *cuts, const bool *keep) {
    int kept = 0, size = 0;
    for (int c = 0; c < cuts->start.size; c++) {
        if (!keep[c]) continue;
        int length = etsp_cut_length(etsp_cut(cuts, c));
        memmove(cuts->records.at + size, etsp_cut(cuts, c), (size_t)length * sizeof(int));
        cuts->start.at[kept++] = size;
        size += length;
    }
    cuts->start.size = kept;
    cuts->records.size = size;
}

int etsp_cut_rhs(const int *cut) {
    int rhs = 2 * etsp_rules_of(cut)->need(cut);
    ETSP_EACH_SET(set, cut) rhs += etsp_written_inside(set) ? -2 * (*set - 1) : 2;
    return etsp_cut_sign(cut) * rhs;
}

void etsp_expander_init(etsp_expander *x, etsp_context *context, const etsp_graph *graph) {
    *x = (etsp_expander){.context = context, .graph = graph};
    x->member = ETSP_SCRATCH(context, bool, graph->points);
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

void etsp_expand(etsp_expander *x, const int *cut) {
    for (int k = 0; k < x->count; k++) x->coefficient[x->edges[k]] = x->flags[x->edges[k]] = 0;
    x->count = 0;
    int odd = etsp_is_parity(cut) ? ODD : 0, sign = etsp_cut_sign(cut);
    expand_part(x, etsp_handle(cut), (effect){{0, 0}, {ODD, 0}});
    ETSP_EACH_SET(set, cut) {
        bool inside = etsp_written_inside(set);
        expand_part(x, set, (effect){{inside ? 0 : sign, inside ? -2 * sign : 0}, {0, odd}});
    }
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

static void list_rows(etsp_context *context, const etsp_cuts *cuts, int first,
                      const etsp_graph *graph, etsp_rows *rows) {
    etsp_heap *heap = &context->scratch;
    if (graph->points != cuts->points || first < 0) etsp_fail(context, ETSP_INVALID);
    etsp_expander x;
    etsp_expander_init(&x, context, graph);
    memset(rows, 0, sizeof *rows);
    ETSP_PUSH(heap, rows->start, 0);
    for (int c = first; c < cuts->start.size; c++) {
        etsp_expand(&x, etsp_cut(cuts, c));
        for (int k = 0; k < x.count; k++) {
            if (!x.coefficient[x.edges[k]]) continue;
            ETSP_PUSH(heap, rows->index, x.edges[k]);
            ETSP_PUSH(heap, rows->value, x.coefficient[x.edges[k]]);
        }
        ETSP_PUSH(heap, rows->start, rows->index.size);
        ETSP_PUSH(heap, rows->rhs, etsp_cut_rhs(etsp_cut(cuts, c)));
    }
}

etsp_status etsp_cut_rows(etsp_context *context, const etsp_cuts *cuts, int first,
                          const etsp_graph *graph, etsp_rows *rows) {
    ETSP_GUARD(context, list_rows(context, cuts, first, graph, rows));
}
