/* Nested cuts, whose terms are the edges, the nearly tight sets of the known cuts, and the excesses
 * of those cuts themselves. terms.h has the technique.
 *
 * Twice an excess is an even form's row less its right side. That is also twice the rim's size,
 * less the right side, less twice a row of whole numbers: for each edge, half of its ends in the
 * rim less half of its coefficient. Modulo 2, that row is the term's vector. The known cuts do not
 * respect any shrinking of the support, so the search is on the points themselves. */
#include "cuts/known_sets.h"
#include "cuts/nested_search.h"
#include "cuts/separate.h"
#include "cuts/windows.h"

#define FAINT 0.005       /* an edge of less value is left out of the support */
#define HEAVIEST_PART 0.2 /* a set or a cut with more is seldom in a violated cut */
#define HEAVIEST_EDGE 0.9
/* These are as in an etsp_elimination_order. Preferring small terms gives other cuts, so the trials
 * differ in that. */
#define LEAST_PER_SIZE 0.002
#define MOST_PER_SIZE 0.02
#define NOISE 0.4
enum { TRIALS = 3 }; /* for each unit of effort */
/* In points. Small windows give short rows, and large ones the cuts that span the input. */
enum { SMALLEST_WINDOW = 800, LARGEST_WINDOW = 10000 };
#define CUTS_SHARE 0.1 /* of those that a family may find. More only slow the LP */

typedef struct {
    nested_search window;
    etsp_graph support; /* on all points */
    int *kept_edge;
    double *values;
    ETSP_ARRAY(etsp_term) parts; /* the sets and the cuts that are light enough */
    int *window_edge;            /* of each kept edge, or -1 */
} finder;

static void list_support(finder *f) {
    const nested_search *w = &f->window;
    int count = 0, *ends = ETSP_SCRATCH(w->context, int, 2 * w->all->edges);
    f->kept_edge = ETSP_SCRATCH(w->context, int, w->all->edges);
    f->values = ETSP_SCRATCH(w->context, double, w->all->edges);
    for (int e = 0; e < w->all->edges; e++) {
        if (!(w->values[e] > FAINT)) continue;
        ETSP_COPY(ends + 2 * count, w->all->ends + 2 * e, 2);
        f->values[count] = w->values[e];
        f->kept_edge[count++] = e;
    }
    etsp_graph_build(&w->context->scratch, &f->support, w->all->points, count, ends);
}

static void offer_set(finder *f, const int *set, bool *member) {
    double leaving = 0;
    int size = 0;
    ETSP_EACH_MEMBER(point, set) member[*point] = true;
    ETSP_EACH_MEMBER(point, set)
        ETSP_EACH_ARC(arc, &f->support, *point) {
            if (member[arc->to]) continue;
            leaving += f->values[arc->edge];
            size += etsp_degree(f->window.all, *point) / 2;
        }
    ETSP_EACH_MEMBER(point, set) member[*point] = false;
    etsp_tick(f->window.context, 10 * (int64_t)*set);
    double surplus = ETSP_MAX(leaving / 2 - 1, 0);
    int index = (int)(set - f->window.known->records.at);
    if (surplus < HEAVIEST_PART)
        ETSP_PUSH(&f->window.context->scratch, f->parts,
                  (etsp_term){ETSP_SET_TERM, index, size + 4, *set % 2 == 0, surplus});
}

static void list_parts(finder *f) {
    const nested_search *w = &f->window;
    etsp_heap *heap = &w->context->scratch;
    bool *member = ETSP_SCRATCH(w->context, bool, w->all->points);
    etsp_known_sets sets = etsp_list_known_sets(w->context, w->known);
    for (int k = 0; k < sets.size; k++) offer_set(f, sets.at[k].set, member);
    for (int c = 0; c < w->known->start.size; c++) {
        const etsp_kept_cut *kept = etsp_kept_cut_at(w->known, c);
        etsp_tick(w->context, 20 + kept->form.row.count);
        if (!etsp_may_be_child(w->known, c)) continue;
        double excess = ETSP_MAX(-etsp_shortfall_of(&kept->form.row, w->values) / 2, 0);
        bool odd = (*kept->form.rim - kept->form.row.rhs / 2) & 1;
        if (excess < HEAVIEST_PART)
            ETSP_PUSH(heap, f->parts,
                      (etsp_term){ETSP_CUT_TERM, c, kept->form.row.count, odd, excess});
    }
}

static void open_window(finder *f, const int *points, int count) {
    nested_search *w = &f->window;
    w->point_of = ETSP_SCRATCH(w->context, int, count + 1);
    w->node_of = ETSP_SCRATCH(w->context, int, w->all->points);
    ETSP_COPY(w->point_of + 1, points, count);
    for (int k = 0; k < count; k++) w->node_of[points[k]] = k + 1;
    int edges = 0, *ends = ETSP_SCRATCH(w->context, int, 2 * f->support.edges);
    w->kept_edge = ETSP_SCRATCH(w->context, int, f->support.edges);
    for (int e = 0; e < f->support.edges; e++) {
        int a = w->node_of[f->support.ends[2 * e]], b = w->node_of[f->support.ends[2 * e + 1]];
        f->window_edge[f->kept_edge[e]] = a == b ? -1 : edges;
        if (a == b) continue;
        ends[2 * edges] = a;
        ends[2 * edges + 1] = b;
        w->kept_edge[edges++] = f->kept_edge[e];
    }
    etsp_graph_build(&w->context->scratch, &w->support, count + 1, edges, ends);
    etsp_terms_init(&w->terms, w->context, &w->support);
}

/* The edges along a path have the same vector, so one of them does for all. */
static void list_edges(nested_search *w) {
    etsp_heap *heap = &w->context->scratch;
    const etsp_graph *support = &w->support;
    int *path = etsp_identity(w->context, support->edges);
    for (int node = 1; node < support->points; node++) {
        if (etsp_degree(support, node) != 2) continue;
        const etsp_arc *arcs = support->arcs + support->start[node];
        int one = etsp_find(path, arcs[0].edge), other = etsp_find(path, arcs[1].edge);
        if (etsp_random(w->context) & 1) path[one] = other;
        else path[other] = one;
    }
    for (int e = 0; e < support->edges; e++) {
        double value = w->values[w->kept_edge[e]];
        if (path[e] != e) continue;
        if (value < HEAVIEST_EDGE)
            ETSP_PUSH(heap, w->terms.list, (etsp_term){ETSP_EDGE_TERM, e, 1, false, value});
        if (1 - value < HEAVIEST_EDGE)
            ETSP_PUSH(heap, w->terms.list,
                      (etsp_term){ETSP_PAIR_TERM, e, 1, true, ETSP_MAX(1 - value, 0)});
    }
}

static const int *rim_of(const nested_search *w, etsp_term part) {
    if (part.kind == ETSP_SET_TERM) return w->known->records.at + part.index;
    return etsp_kept_cut_at(w->known, part.index)->form.rim;
}

static bool lies_in_window(const finder *f, etsp_term part) {
    const nested_search *w = &f->window;
    if (w->support.points > w->all->points) return true;
    ETSP_EACH_MEMBER(point, rim_of(w, part))
        if (!w->node_of[*point]) return false;
    if (part.kind == ETSP_CUT_TERM)
        ETSP_EACH_IN_ROW(entry, &etsp_kept_cut_at(w->known, part.index)->form.row)
            if (w->values[entry->edge] > FAINT && f->window_edge[entry->edge] < 0) return false;
    return true;
}

static void spread_part(void *state, etsp_term term, uint64_t bit, uint64_t *in_rim,
                        uint64_t *flipped) {
    const finder *f = state;
    const nested_search *w = &f->window;
    const int *rim = rim_of(w, term);
    ETSP_EACH_MEMBER(point, rim) in_rim[w->node_of[*point]] |= bit;
    etsp_tick(w->context, 2 * (int64_t)*rim + 2 * term.size);
    if (term.kind == ETSP_SET_TERM) return;
    ETSP_EACH_IN_ROW(entry, &etsp_kept_cut_at(w->known, term.index)->form.row) {
        int edge = f->window_edge[entry->edge];
        if (edge < 0) continue;
        const int *ends = w->support.ends + 2 * edge;
        int inside = !!(in_rim[ends[0]] & bit) + !!(in_rim[ends[1]] & bit);
        if (((inside - entry->value) / 2 ^ inside / 2) & 1) flipped[edge] ^= bit;
    }
}

/* Goes from `low` to `high` as `share` goes from 0 to 1, and stays long near the first. */
static double between(double low, double high, double share) {
    return low + (high - low) * share * share * share;
}

static void search_window(finder *f, int effort, int most) {
    nested_search *w = &f->window;
    if (w->terms.rank < 1) return;
    list_edges(w);
    for (int k = 0; k < f->parts.size; k++)
        if (lies_in_window(f, f->parts.at[k]))
            ETSP_PUSH(&w->context->scratch, w->terms.list, f->parts.at[k]);
    etsp_make_vectors(&w->terms, spread_part, f);
    int trials = TRIALS * effort;
    etsp_elimination_order *orders = ETSP_SCRATCH(w->context, etsp_elimination_order, trials);
    for (int trial = 0; trial < trials; trial++) {
        double share = (trial + etsp_random_unit(w->context)) / trials;
        orders[trial].per_size = between(LEAST_PER_SIZE, MOST_PER_SIZE, share);
        orders[trial].noise = NOISE;
    }
    etsp_find_candidates(&w->terms, orders, trials);
    etsp_write_nested_cuts(w, most);
}

void etsp_separate_nested(etsp_context *context, const etsp_cut_search *search,
                          etsp_found_cuts *found) {
    const etsp_cuts *known = search->known;
    if (!known->kept) return;
    const etsp_graph *all = &known->kept->graph;
    finder f = {
        .window = {.context = context, .known = known, .all = all, .records = &found->records}};
    f.window.column_of = etsp_find_kept_edges(context, known, search->graph);
    f.window.values = etsp_kept_values(context, known, f.window.column_of, search->values);
    f.window_edge = ETSP_SCRATCH(context, int, all->edges);
    memset(f.window_edge, -1, (size_t)all->edges * sizeof(int));
    etsp_adder_init(&f.window.adder, context, all);
    list_support(&f);
    list_parts(&f);
    etsp_ints ends;
    int window = (int)between(SMALLEST_WINDOW, LARGEST_WINDOW, etsp_random_unit(context));
    const int *order = etsp_choose_windows(context, &f.support, f.support.points, window, &ends);
    ETSP_RESERVE(&context->scratch, found->records, 1);
    for (int k = 0, begin = 0; k < ends.size; begin = ends.at[k++]) {
        void *mark = ETSP_SCRATCH(context, char, 1);
        int count = ends.at[k] - begin;
        open_window(&f, order + begin, count);
        search_window(&f, ETSP_MAX(search->effort, 1),
                      (int)(CUTS_SHARE * search->most * count / all->points) + 1);
        etsp_free_from(&context->scratch, mark);
    }
}
