#include "cuts/cuts.h"

#include "cuts/small_tsp.h"

enum { ODD = 1, LISTED = 2 };

static inline int local_rhs(const int *cut) { return cut[3]; }
static inline int local_groups(const int *cut) { return cut[4]; }
static inline int local_weight(const int *cut, int a, int b) { return cut[5 + a * cut[4] + b]; }

static bool groups_are_disjoint(const int *cut, int points, bool *seen) {
    int groups = 1, members = 0;
    ETSP_EACH_SET(set, cut) {
        if (*set < 1 || *set >= cut + cut[0] - set) return false;
        ETSP_EACH_MEMBER(point, set) {
            if (*point < 0 || *point >= points || seen[*point]) return false;
            seen[*point] = true;
        }
        groups++, members += *set;
    }
    ETSP_EACH_SET(set, cut) ETSP_EACH_MEMBER(point, set) seen[*point] = false;
    return groups == local_groups(cut) && members < points;
}

static bool is_valid_local(const int *cut, int points, bool *seen, etsp_small_tsp *tsp) {
    int groups = cut[0] > 4 ? local_groups(cut) : 0;
    if (groups < 2 || groups > ETSP_MOST_GROUPS || cut[2] != 2 + groups * groups ||
        cut[0] < 3 + cut[2] || !groups_are_disjoint(cut, points, seen))
        return false;
    memset(tsp->weight, 0, sizeof tsp->weight);
    for (int a = 0; a < groups; a++)
        for (int b = 0; b < groups; b++) {
            int weight = local_weight(cut, a, b);
            if (weight < 0 || weight > (a == b ? 0 : ETSP_HEAVIEST_GROUP_EDGE) || weight != local_weight(cut, b, a))
                return false;
            for (int c = 0; c < groups; c++)
                if (weight > (int64_t)local_weight(cut, a, c) + local_weight(cut, c, b)) return false;
            tsp->weight[a][b] = (int16_t)weight;
        }
    tsp->nodes = groups;
    return local_rhs(cut) >= 0 && local_rhs(cut) <= etsp_small_solve(tsp, 0);
}

static bool is_valid(const int *cut, int available, int points, bool *seen, etsp_small_tsp *tsp) {
    if (available < 3 || cut[0] < 3 || cut[0] > available) return false;
    if (etsp_is_local(cut)) return is_valid_local(cut, points, seen, tsp);
    int sets = 0, parity = 0;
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
        parity ^= (*part - 1) & 1;
    }
    if (cut[1] == ETSP_SUBTOUR) return sets == 1 && *etsp_handle(cut) == 0;
    return cut[1] == ETSP_PARITY && parity == 1;
}

static void add(etsp_cuts *cuts, const int *records, int length) {
    bool *seen = ETSP_SCRATCH(cuts->heap.context, bool, cuts->points);
    etsp_small_tsp tsp = {.context = cuts->heap.context};
    for (int at = 0; at < length; at += records[at]) {
        if (!is_valid(records + at, length - at, cuts->points, seen, &tsp))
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

/* The row takes this multiple of the degree equations of a small group's points away, which clears
 * their edges to group 0. */
static int local_relief(const int *cut, const int *set, int group) {
    return etsp_written_inside(set) ? local_weight(cut, 0, group) : 0;
}

double etsp_cut_mass(const int *cut) {
    double mass = 2;
    ETSP_EACH_SET(set, cut) mass += etsp_written_inside(set) ? 2 * *set : 4;
    if (!etsp_is_local(cut)) return mass;
    int heaviest = 0;
    for (int k = 0; k < local_groups(cut) * local_groups(cut); k++) heaviest = ETSP_MAX(heaviest, local_weight(cut, 0, k));
    return mass * heaviest;
}

int etsp_cut_rhs(const int *cut) {
    if (etsp_is_local(cut)) {
        int rhs = local_rhs(cut), group = 0;
        ETSP_EACH_SET(set, cut) rhs -= 2 * *set * local_relief(cut, set, ++group);
        return rhs;
    }
    int rhs = etsp_is_parity(cut) ? 2 : 0;
    ETSP_EACH_SET(set, cut) rhs += etsp_written_inside(set) ? -2 * (*set - 1) : 2;
    return rhs;
}

void etsp_expander_init(etsp_expander *x, etsp_context *context, const etsp_graph *graph) {
    *x = (etsp_expander){.context = context, .graph = graph};
    x->member = ETSP_SCRATCH(context, bool, graph->points);
    x->group = ETSP_SCRATCH(context, unsigned char, graph->points);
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

static void expand_local(etsp_expander *x, const int *cut) {
    int relief[ETSP_MOST_GROUPS] = {0}, group = 0;
    ETSP_EACH_SET(set, cut) {
        group++;
        relief[group] = local_relief(cut, set, group);
        ETSP_EACH_MEMBER(point, set) x->group[*point] = (unsigned char)group;
    }
    ETSP_EACH_SET(set, cut)
        ETSP_EACH_MEMBER(point, set) {
            ETSP_EACH_ARC(arc, x->graph, *point) {
                int a = x->group[*point], b = x->group[arc->to];
                int coefficient = local_weight(cut, a, b) - relief[a] - relief[b];
                if (!coefficient || (b && arc->to < *point)) continue;
                x->coefficient[x->edges[x->count++] = arc->edge] = coefficient;
            }
            etsp_tick(x->context, 4 * etsp_degree(x->graph, *point));
        }
    ETSP_EACH_SET(set, cut) ETSP_EACH_MEMBER(point, set) x->group[*point] = 0;
}

void etsp_expand(etsp_expander *x, const int *cut) {
    for (int k = 0; k < x->count; k++) x->coefficient[x->edges[k]] = x->flags[x->edges[k]] = 0;
    x->count = 0;
    if (etsp_is_local(cut)) {
        expand_local(x, cut);
        return;
    }
    int odd = etsp_is_parity(cut) ? ODD : 0;
    expand_part(x, etsp_handle(cut), (effect){{0, 0}, {ODD, 0}});
    ETSP_EACH_SET(set, cut) {
        bool inside = etsp_written_inside(set);
        expand_part(x, set, (effect){{inside ? 0 : 1, inside ? -2 : 0}, {0, odd}});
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
