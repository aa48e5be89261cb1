#include "cuts/even.h"

void etsp_adder_init(etsp_adder *a, etsp_context *context, const etsp_graph *graph) {
    *a = (etsp_adder){.context = context, .graph = graph};
    a->cover = ETSP_SCRATCH(context, int, graph->points);
    a->in_rim = ETSP_SCRATCH(context, bool, graph->points);
    a->points = ETSP_SCRATCH(context, int, graph->points + 1);
    a->has_point = ETSP_SCRATCH(context, bool, graph->points);
    a->member = ETSP_SCRATCH(context, bool, graph->points);
    a->sum = ETSP_SCRATCH(context, int, graph->edges);
    a->edges = ETSP_SCRATCH(context, int, graph->edges + 1);
    a->has_edge = ETSP_SCRATCH(context, bool, graph->edges);
}

void etsp_adder_clear(etsp_adder *a) {
    for (int k = 0; k < a->point_count; k++) {
        int point = a->points[k];
        a->cover[point] = 0;
        a->in_rim[point] = a->has_point[point] = false;
    }
    for (int k = 0; k < a->edge_count; k++) {
        a->sum[a->edges[k]] = 0;
        a->has_edge[a->edges[k]] = false;
    }
    etsp_tick(a->context, 2 * (int64_t)a->point_count + 2 * (int64_t)a->edge_count);
    a->point_count = a->edge_count = 0;
    a->rhs_sum = 0;
}

static inline void list_point(etsp_adder *a, int point) {
    a->points[a->point_count] = point;
    a->point_count += !a->has_point[point];
    a->has_point[point] = true;
}

static inline void list_edge(etsp_adder *a, int edge) {
    a->edges[a->edge_count] = edge;
    a->edge_count += !a->has_edge[edge];
    a->has_edge[edge] = true;
}

static void cover(etsp_adder *a, const int *rim) {
    etsp_adder local = *a;
    ETSP_EACH_MEMBER(point, rim) {
        local.cover[*point]++;
        list_point(&local, *point);
    }
    a->point_count = local.point_count;
}

/* A small set's inner edges are listed too, since its row in the LP has them. */
void etsp_add_set(etsp_adder *a, const int *set) {
    bool *member = a->member, is_small = etsp_written_inside(set);
    int64_t work = 0;
    cover(a, set);
    ETSP_EACH_MEMBER(point, set) member[*point] = true;
    ETSP_EACH_MEMBER(point, set) {
        ETSP_EACH_ARC(arc, a->graph, *point) {
            if (member[arc->to] && !is_small) continue;
            a->sum[arc->edge] += !member[arc->to];
            list_edge(a, arc->edge);
        }
        work += 6 + 2 * etsp_degree(a->graph, *point);
    }
    ETSP_EACH_MEMBER(point, set) member[*point] = false;
    a->rhs_sum += 2;
    etsp_tick(a->context, work);
}

void etsp_add_child(etsp_adder *a, const etsp_even_form *child) {
    cover(a, child->rim);
    etsp_adder local = *a;
    ETSP_EACH_IN_ROW(entry, &child->row) {
        local.sum[entry->edge] += entry->value;
        list_edge(&local, entry->edge);
    }
    a->edge_count = local.edge_count;
    a->rhs_sum += child->row.rhs;
    etsp_tick(a->context, 2 * (int64_t)*child->rim + 2 * (int64_t)child->row.count);
}

int64_t etsp_close_form(etsp_adder *a, const int *handle) {
    int64_t rhs = a->rhs_sum / 2 + 1, work = 0;
    ETSP_EACH_MEMBER(point, handle) {
        a->in_rim[*point] = true;
        list_point(a, *point);
    }
    for (int k = 0; k < a->point_count; k++)
        a->in_rim[a->points[k]] ^= a->cover[a->points[k]] / 2 % 2;
    for (int k = 0; k < a->point_count; k++) {
        int point = a->points[k];
        bool is_uneven = etsp_is_uneven(a, point);
        rhs -= is_uneven;
        if (!is_uneven && !a->in_rim[point]) continue;
        ETSP_EACH_ARC(arc, a->graph, point)
            if (is_uneven || !a->in_rim[arc->to]) list_edge(a, arc->edge);
        work += 2 * etsp_degree(a->graph, point);
    }
    etsp_tick(a->context, work + 4 * (int64_t)a->point_count);
    return rhs;
}
