/* Parity cuts whose terms are the edges and the tight sets of the shrunk support. terms.h has the
 * technique. */
#include "cuts/parity_records.h"
#include "cuts/separate.h"
#include "cuts/windows.h"

/* As in an etsp_elimination_order. */
#define PER_SIZE 0.007
#define FIRST_NOISE 0.05
#define LATER_NOISE 0.8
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

static void spread_set(void *state, etsp_term term, uint64_t bit, uint64_t *holds,
                       uint64_t *flipped) {
    const etsp_support *support = state;
    (void)flipped;
    if (term.kind == ETSP_EVERYTHING)
        for (int node = 0; node < support->graph.points; node++) holds[node] |= bit;
    else
        ETSP_EACH_BIT(node, w, support->words, etsp_tight_set(support, term.index)[w])
            holds[node] |= bit;
    support->shrinker.context->work += 20 + 3 * term.size;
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
    etsp_make_vectors(&f->terms, spread_set, &f->support);
    find_candidates(f, effort);
    etsp_write_parity_cuts(f, most, records);
}

/* More effort looks at more sets, in more orders. Those of the known cuts are among them. */
void etsp_separate_parity(etsp_context *context, const etsp_cut_search *search,
                          etsp_found_cuts *found) {
    finder blank = {.context = context, .graph = search->graph, .values = search->values};
    etsp_ints *records = &found->records;
    etsp_shrink_support(&blank.support, context, blank.graph, blank.values,
                        etsp_outside_of(search));
    int nodes = blank.support.graph.points - search->has_outside;
    etsp_known_sets known = etsp_list_known_sets(context, search->known);
    etsp_ints ends;
    const int *order =
        etsp_choose_windows(context, &blank.support.graph, nodes, search->window, &ends);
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
