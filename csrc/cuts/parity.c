/* Parity cuts whose terms are the edges and the tight sets of the shrunk support. terms.h has the
 * technique. */
#include "cuts/parity_records.h"
#include "cuts/separate.h"
#include "cuts/windows.h"

/* As in an etsp_elimination_order. */
#define PER_SIZE 1e-3
#define FIRST_NOISE 0.05
#define LATER_NOISE 1.5
enum { IMPROVED = 30 };

static void list_terms(finder *f) {
    const etsp_support *support = &f->support;
    etsp_heap *heap = &f->context->scratch;
    int edges = support->graph.edges, nodes = support->graph.points;
    for (int e = 0; e < edges; e++)
        ETSP_PUSH(heap, f->terms.list,
                  (etsp_term){ETSP_EDGE_TERM, e, 0, false, support->values[e]});
    for (int e = 0; e < edges; e++)
        if (support->graph.ends[2 * e + 1] != support->outside)
            ETSP_PUSH(heap, f->terms.list,
                      (etsp_term){ETSP_PAIR_TERM, e, 2, true, ETSP_MAX(0, 1 - support->values[e])});
    for (int s = 0; s < support->surplus.size; s++) {
        int size = 0;
        for (int w = 0; w < support->words; w++)
            size += etsp_count_bits(etsp_tight_set(support, s)[w]);
        ETSP_PUSH(heap, f->terms.list,
                  (etsp_term){ETSP_SET_TERM, s, size, size % 2 == 0, support->surplus.at[s]});
    }
    if (support->outside < 0)
        ETSP_PUSH(heap, f->terms.list, (etsp_term){ETSP_EVERYTHING, 0, nodes, nodes % 2 == 1, 0});
}

static void compute_vectors(finder *f) {
    const etsp_graph *graph = &f->support.graph;
    int words = f->terms.words;
    f->terms.vectors =
        ETSP_SCRATCH(f->context, uint64_t, (size_t)f->terms.list.size *(size_t)words);
    uint64_t *below = ETSP_SCRATCH(f->context, uint64_t, (size_t)graph->points *(size_t)words);
    for (int e = 0, cycle = 0; e < graph->edges; e++) {
        int a = graph->ends[2 * e], b = graph->ends[2 * e + 1];
        if (etsp_is_tree_edge(&f->terms, e)) continue;
        etsp_flip_bit(below + a * words, cycle);
        etsp_flip_bit(below + b * words, cycle);
        etsp_flip_bit(etsp_vector_of(&f->terms, e), cycle++);
    }
    for (int k = graph->points - 1; k >= 0; k--) {
        int node = f->terms.tree_order[k], edge = f->terms.tree_edge[node];
        if (edge < 0) continue;
        ETSP_COPY(etsp_vector_of(&f->terms, edge), below + node * words, words);
        etsp_add_bits(below + etsp_other_end(graph, edge, node) * words, below + node * words,
                      words);
    }
    for (int t = graph->edges; t < f->terms.list.size; t++) {
        etsp_term this = f->terms.list.at[t];
        uint64_t *vector = etsp_vector_of(&f->terms, t);
        if (this.kind == ETSP_PAIR_TERM) {
            ETSP_COPY(vector, etsp_vector_of(&f->terms, this.index), words);
        } else if (this.kind == ETSP_EVERYTHING) {
            for (int e = 0; e < graph->edges; e++)
                etsp_add_bits(vector, etsp_vector_of(&f->terms, e), words);
        } else {
            const uint64_t *set = etsp_tight_set(&f->support, this.index);
            ETSP_EACH_BIT(node, w, f->support.words, set[w])
                ETSP_EACH_ARC(arc, graph, node)
                    if (arc->to > node && etsp_has_bit(set, arc->to))
                        etsp_add_bits(vector, etsp_vector_of(&f->terms, arc->edge), words);
            etsp_tick(f->context, this.size * (12 + 2 * (int64_t)words));
        }
    }
}

static void find_candidates(finder *f, int effort) {
    int trials = ETSP_MAX(2 * effort, 1);
    etsp_elimination_order *orders = ETSP_SCRATCH(f->context, etsp_elimination_order, trials);
    for (int trial = 0; trial < trials; trial++)
        orders[trial] = (etsp_elimination_order){.per_size = PER_SIZE,
                                                 .noise = trial ? LATER_NOISE : FIRST_NOISE,
                                                 .improved = effort > 1 ? IMPROVED : 0};
    etsp_find_candidates(&f->terms, orders, trials);
}

static void search_window(finder *f, etsp_known_sets known, int effort, int most,
                          etsp_ints *records) {
    if (f->support.graph.points < 6) return;
    etsp_terms_init(&f->terms, f->context, &f->support.graph);
    if (f->terms.rank < 1) return;
    etsp_list_tight_sets(&f->support, known, effort);
    list_terms(f);
    compute_vectors(f);
    find_candidates(f, effort);
    etsp_write_parity_cuts(f, most, records);
}

/* More effort looks at more sets, in more orders. Those of the known cuts are among them. */
void etsp_separate_parity(etsp_context *context, const etsp_cut_search *search,
                          etsp_found_cuts *found) {
    finder blank = {.context = context, .graph = search->graph, .values = search->values};
    etsp_ints *records = &found->records;
    etsp_shrink_support(&blank.support, context, blank.graph, blank.values);
    int nodes = blank.support.graph.points;
    etsp_known_sets known = etsp_list_known_sets(context, search->known);
    etsp_ints ends;
    const int *order = etsp_choose_windows(context, &blank.support.graph, search->window, &ends);
    ETSP_RESERVE(&context->scratch, *records, 1);
    for (int k = 0, begin = 0; k < ends.size; begin = ends.at[k++]) {
        void *mark = ETSP_SCRATCH(context, char, 1);
        finder f = blank;
        int count = ends.at[k] - begin;
        if (count < nodes) etsp_open_window(&f.support, &blank.support, order + begin, count);
        int most = (int)((int64_t)search->most * count / nodes) + 1;
        search_window(&f, known, search->effort, most, records);
        etsp_free_from(&context->scratch, mark);
    }
}
