/* The edges and the cuts that are in the LP. */
#include "small/state.h"

#define PERTURBATION 1e-6 /* in typical edges, at most. It breaks the ties of lattices */

static void forget_graph(small_search *s) {
    etsp_free(s->heap, s->graph.start);
    etsp_free(s->heap, s->graph.arcs);
    s->graph = (etsp_graph){0};
}

const etsp_graph *etsp_small_graph(small_search *s) {
    if (!s->graph.start) etsp_graph_build(s->heap, &s->graph, s->n, s->lp.columns, s->lp.ends);
    return &s->graph;
}

void etsp_small_add_columns(small_search *s, const int *ends, int count) {
    etsp_dense *lp = &s->lp;
    int first = lp->columns;
    /* All the noise in a tour is a small part of a step, so the duals can prove in spite of it. */
    double noise = ETSP_MIN(PERTURBATION, 0.1 * (double)s->step / (s->edge * s->n));
    for (const int *pair = ends; pair < ends + 2 * count; pair += 2) {
        int64_t cost = ETSP_MIN(etsp_cost(s->task->costs, pair[0], pair[1]), s->duals.ceiling);
        etsp_dense_add_column(lp, pair[0], pair[1],
                              (double)cost / s->edge + noise * etsp_random_unit(s->context));
    }
    forget_graph(s);
    if (lp->rows > s->n && count) {
        etsp_graph added;
        etsp_expander x;
        etsp_graph_build(&s->context->scratch, &added, s->n, count, ends);
        etsp_expander_init(&x, s->context, &added);
        for (int row = s->n; row < lp->rows; row++) {
            etsp_expand(&x, etsp_cut(&s->pool, lp->label[row]));
            for (int k = 0; k < x.count; k++)
                lp->coefficients[row][first + x.edges[k]] = (int8_t)x.coefficient[x.edges[k]];
        }
    }
    etsp_dense_enter(lp, first);
}

void etsp_small_drop_columns(small_search *s, bool *unwanted) {
    etsp_dense_drop_columns(&s->lp, unwanted);
    forget_graph(s);
}

void etsp_small_list_cuts(small_search *s) {
    s->cuts.records.size = s->cuts.start.size = 0;
    for (int row = s->n; row < s->lp.rows; row++) {
        const int *cut = etsp_cut(&s->pool, s->lp.label[row]);
        ETSP_PUSH(s->heap, s->cuts.start, s->cuts.records.size);
        ETSP_APPEND(s->heap, s->cuts.records, cut, etsp_cut_length(cut));
    }
}
