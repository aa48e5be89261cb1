/* Parity cuts as light dependent sets of vectors over GF(2).
 *
 * The left side of a parity cut is a sum of terms: an edge's value, or a set's surplus. Give each
 * term the vector of its edges (for a set, those inside it). Terms form a cut when their vectors
 * add up to the edges that leave some handle and their parities add up to 1, and the cut is
 * violated when their values add up to less than 1. Vectors are taken modulo handles, by writing
 * them over the fundamental cycles of a spanning tree. Gaussian elimination, lightest terms
 * first, then gives one candidate for each term outside the basis. It needs no planarity, so it
 * works in every dimension. Caprara, Fischetti and Letchford (2000) separate the maximally violated
 * cuts by such an elimination. */
#include <math.h>

#include "cuts/parity_records.h"
#include "cuts/separate.h"
#include "cuts/windows.h"
#include "support/vector.h"

/* A cut's weight is its left side, and it is violated below 1. Closer to 1, it barely moves the LP.
 */
#define HEAVIEST_CUT 0.98
/* Up to this weight, a few even circuits may still bring a candidate below 1. */
#define HEAVIEST_TO_IMPROVE 1.6

static void span(finder *f) {
    const etsp_graph *graph = &f->support.graph;
    bool *reached = ETSP_SCRATCH(f->context, bool, graph->points);
    f->tree_order = ETSP_SCRATCH(f->context, int, graph->points);
    f->tree_edge = ETSP_SCRATCH(f->context, int, graph->points);
    f->rank = graph->edges;
    for (int root = 0, size = 0, head = 0; root < graph->points; root++) {
        if (reached[root]) continue;
        reached[root] = true;
        f->tree_edge[root] = -1;
        f->tree_order[size++] = root;
        for (; head < size; head++)
            ETSP_EACH_ARC(arc, graph, f->tree_order[head]) {
                if (reached[arc->to]) continue;
                reached[arc->to] = true;
                f->tree_edge[arc->to] = arc->edge;
                f->tree_order[size++] = arc->to;
                f->rank--;
            }
    }
    f->words = etsp_words_for(f->rank);
}

static void list_terms(finder *f) {
    const etsp_support *support = &f->support;
    etsp_heap *heap = &f->context->scratch;
    int edges = support->graph.edges, nodes = support->graph.points;
    for (int e = 0; e < edges; e++)
        ETSP_PUSH(heap, f->terms, (term){EDGE, e, 0, false, support->values[e]});
    for (int e = 0; e < edges; e++)
        if (support->graph.ends[2 * e + 1] != support->outside)
            ETSP_PUSH(heap, f->terms,
                      (term){PAIR, e, 2, true, ETSP_MAX(0, 1 - support->values[e])});
    for (int s = 0; s < support->surplus.size; s++) {
        int size = 0;
        for (int w = 0; w < support->words; w++)
            size += etsp_count_bits(etsp_tight_set(support, s)[w]);
        ETSP_PUSH(heap, f->terms, (term){SET, s, size, size % 2 == 0, support->surplus.at[s]});
    }
    if (support->outside < 0)
        ETSP_PUSH(heap, f->terms, (term){EVERYTHING, 0, nodes, nodes % 2 == 1, 0});
}

static uint64_t *vector_of(const finder *f, int index) {
    return f->vectors + (ptrdiff_t)index * f->words;
}

static inline void add_vector(uint64_t *to, const uint64_t *from, int words) {
    for (int w = 0; w < words; w++) to[w] ^= from[w];
}

static void compute_vectors(finder *f) {
    const etsp_graph *graph = &f->support.graph;
    int words = f->words;
    f->vectors = ETSP_SCRATCH(f->context, uint64_t, (size_t)f->terms.size *(size_t)words);
    uint64_t *below = ETSP_SCRATCH(f->context, uint64_t, (size_t)graph->points *(size_t)words);
    for (int e = 0, cycle = 0; e < graph->edges; e++) {
        int a = graph->ends[2 * e], b = graph->ends[2 * e + 1];
        if (f->tree_edge[a] == e || f->tree_edge[b] == e) continue;
        etsp_flip_bit(below + a * words, cycle);
        etsp_flip_bit(below + b * words, cycle);
        etsp_flip_bit(vector_of(f, e), cycle++);
    }
    for (int k = graph->points - 1; k >= 0; k--) {
        int node = f->tree_order[k], edge = f->tree_edge[node];
        if (edge < 0) continue;
        ETSP_COPY(vector_of(f, edge), below + node * words, words);
        add_vector(below + other_end(graph, edge, node) * words, below + node * words, words);
    }
    for (int t = graph->edges; t < f->terms.size; t++) {
        term this = f->terms.at[t];
        uint64_t *vector = vector_of(f, t);
        if (this.kind == PAIR) {
            ETSP_COPY(vector, vector_of(f, this.index), words);
        } else if (this.kind == EVERYTHING) {
            for (int e = 0; e < graph->edges; e++) add_vector(vector, vector_of(f, e), words);
        } else {
            const uint64_t *set = etsp_tight_set(&f->support, this.index);
            ETSP_EACH_BIT(node, w, f->support.words, set[w])
                ETSP_EACH_ARC(arc, graph, node)
                    if (arc->to > node && etsp_has_bit(set, arc->to))
                        add_vector(vector, vector_of(f, arc->edge), words);
            etsp_tick(f->context, this.size * (12 + 2 * (int64_t)words));
        }
    }
}

/* A term outside the basis, with the basis terms that it depends on. */
typedef struct {
    int term;
    double weight;
} circuit;

typedef struct {
    uint64_t *rows; /* for each pivot: a vector with no other pivot, then the basis terms in it */
    uint64_t *pivots, *odd, *heavy;
    int *term;      /* at each pivot */
    double *weight; /* of that term */
    uint64_t *supports;
    circuit *odd_circuits, *even_circuits;
    int odd_count, even_count;
    etsp_keyed *order;
} basis;

static double weigh(const finder *f, const basis *b, const uint64_t *support, double weight,
                    double limit) {
    ETSP_EACH_BIT(pivot, w, f->words, support[w] & b->heavy[w])
        if ((weight += b->weight[pivot]) >= limit) return weight;
    return weight;
}

static void insert_term(finder *f, basis *b, int index, uint64_t *row) {
    int words = f->words, width = 2 * words, steps = 0;
    const uint64_t *vector = vector_of(f, index);
    const term *this = &f->terms.at[index];
    ETSP_COPY(row, vector, words);
    ETSP_CLEAR(row + words, words);
    ETSP_EACH_BIT(pivot, w, words, vector[w] & b->pivots[w]) {
        steps++;
        etsp_xor_words(f->context->vector, row, b->rows + (ptrdiff_t)pivot * width, width);
    }
    etsp_tick(f->context, 60 + steps * (4 + (int64_t)words / 2));
    int pivot = etsp_first_bit(row, words);
    if (pivot < 0) {
        double weight = weigh(f, b, row + words, this->weight, 2 * HEAVIEST_TO_IMPROVE);
        uint64_t odd = this->odd;
        for (int w = 0; w < words; w++) odd ^= row[words + w] & b->odd[w];
        ETSP_COPY(b->supports + (ptrdiff_t)index * words, row + words, words);
        if (etsp_count_bits(odd) % 2 == 0) {
            if (weight < 2 * HEAVIEST_TO_IMPROVE)
                b->even_circuits[b->even_count++] = (circuit){index, weight};
        } else if (weight < HEAVIEST_TO_IMPROVE) {
            b->odd_circuits[b->odd_count++] = (circuit){index, weight};
        }
        return;
    }
    etsp_set_bit(row + words, pivot);
    ETSP_EACH_BIT(other, w, words, b->pivots[w]) {
        uint64_t *earlier = b->rows + (ptrdiff_t)other * width;
        if (etsp_has_bit(earlier, pivot)) etsp_xor_words(f->context->vector, earlier, row, width);
    }
    f->context->work += f->rank;
    ETSP_COPY(b->rows + (ptrdiff_t)pivot * width, row, width);
    etsp_set_bit(b->pivots, pivot);
    if (this->odd) etsp_set_bit(b->odd, pivot);
    if (this->weight > ETSP_VALUE_TOLERANCE) etsp_set_bit(b->heavy, pivot);
    b->term[pivot] = index;
    b->weight[pivot] = this->weight;
}

/* Adds even circuits to an odd one while that makes it lighter; keeps it if it is violated. */
static void improve_and_keep(finder *f, const basis *b, circuit odd, int passes,
                             uint64_t *support) {
    etsp_heap *heap = &f->context->scratch;
    int words = f->words, begin = f->chosen.size;
    double weight = odd.weight;
    ETSP_COPY(support, b->supports + (ptrdiff_t)odd.term * words, words);
    ETSP_PUSH(heap, f->chosen, odd.term);
    for (; passes > 0 && weight > ETSP_VALUE_TOLERANCE; passes--) {
        const circuit *best = NULL;
        double best_gain = 1e-4;
        for (const circuit *even = b->even_circuits; even < b->even_circuits + b->even_count;
             even++) {
            const uint64_t *other = b->supports + (ptrdiff_t)even->term * words;
            double gain = -even->weight;
            ETSP_EACH_BIT(pivot, w, words, support[w] & other[w] & b->heavy[w])
                gain += 2 * b->weight[pivot];
            if (gain > best_gain) {
                best_gain = gain;
                best = even;
            }
        }
        etsp_tick(f->context, b->even_count * (4 + (int64_t)words));
        if (!best) break;
        add_vector(support, b->supports + (ptrdiff_t)best->term * words, words);
        ETSP_PUSH(heap, f->chosen, best->term);
        weight -= best_gain;
    }
    uint64_t hash = 0;
    if (weight < HEAVIEST_CUT) {
        ETSP_EACH_BIT(pivot, w, words, support[w]) ETSP_PUSH(heap, f->chosen, b->term[pivot]);
        for (int k = begin; k < f->chosen.size; k++)
            hash ^= etsp_mix((uint64_t)f->chosen.at[k] + 1);
    }
    if (hash && etsp_is_new(heap, &f->seen, hash))
        ETSP_PUSH(heap, f->candidates, (candidate){weight, begin, f->chosen.size - begin});
    else f->chosen.size = begin;
}

static void eliminate(finder *f, basis *b, double noise, int improved, uint64_t *row) {
    int count = f->terms.size;
    for (int t = 0; t < count; t++) {
        const term *this = &f->terms.at[t];
        /* Among equals, small sets come first: they give sparse rows. */
        double key =
            (this->weight + 1e-3 * sqrt(this->size)) * (1 + noise * etsp_random_unit(f->context));
        b->order[t] = (etsp_keyed){etsp_key(key), t};
    }
    etsp_sort(b->order, count);
    ETSP_CLEAR(b->pivots, 3 * f->words);
    b->odd_count = b->even_count = 0;
    for (int k = 0; k < count; k++)
        if (f->terms.at[b->order[k].index].weight < HEAVIEST_CUT)
            insert_term(f, b, b->order[k].index, row);
    for (int k = 0; k < b->odd_count; k++) {
        bool improve = etsp_random_below(f->context, b->odd_count) < improved;
        improve_and_keep(f, b, b->odd_circuits[k], improve ? 3 : 0, row);
    }
}

static void find_candidates(finder *f, int effort) {
    etsp_context *context = f->context;
    size_t words = (size_t)f->words, count = (size_t)f->terms.size;
    basis b = {.rows = ETSP_SCRATCH(context, uint64_t, 2 * words * (size_t)f->rank)};
    b.pivots = ETSP_SCRATCH(context, uint64_t, 3 * words);
    b.odd = b.pivots + words;
    b.heavy = b.odd + words;
    b.term = ETSP_SCRATCH(context, int, f->rank);
    b.weight = ETSP_SCRATCH(context, double, f->rank);
    b.supports = ETSP_SCRATCH(context, uint64_t, count *words);
    b.odd_circuits = ETSP_SCRATCH(context, circuit, count);
    b.even_circuits = ETSP_SCRATCH(context, circuit, count);
    b.order = ETSP_SCRATCH(context, etsp_keyed, count);
    uint64_t *row = ETSP_SCRATCH(context, uint64_t, 2 * words);
    for (int trial = 0; trial < ETSP_MAX(2 * effort, 1); trial++)
        eliminate(f, &b, trial ? 1.5 : 0.05, effort > 1 ? 30 : 0, row);
}

static void search_window(finder *f, const etsp_cuts *known, int effort, int most,
                          etsp_ints *records) {
    if (f->support.graph.points < 6) return;
    span(f);
    if (f->rank < 1) return;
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
    etsp_ints ends;
    const int *order = etsp_choose_windows(context, &blank.support.graph, search->window, &ends);
    ETSP_RESERVE(&context->scratch, *records, 1);
    for (int k = 0, begin = 0; k < ends.size; begin = ends.at[k++]) {
        void *mark = ETSP_SCRATCH(context, char, 1);
        finder f = blank;
        int count = ends.at[k] - begin;
        if (count < nodes) etsp_open_window(&f.support, &blank.support, order + begin, count);
        int most = (int)((int64_t)search->most * count / nodes) + 1;
        search_window(&f, search->known, search->effort, most, records);
        etsp_free_from(&context->scratch, mark);
    }
}
