#include "cuts/expander.h"

#include "cuts/kinds.h"

enum { ODD = 1, LISTED = 2 };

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
