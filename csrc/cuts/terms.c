#include "cuts/terms.h"

#include <math.h>

#include "cuts/shrink.h"
#include "support/vector.h"

/* A cut's weight is its left side, and it is violated below 1. Closer to 1, it barely moves the LP.
 */
#define HEAVIEST_CUT 0.98
/* Up to this weight, a few even circuits may still bring a candidate below 1. */
#define HEAVIEST_TO_IMPROVE 1.6

void etsp_terms_init(etsp_terms *t, etsp_context *context, const etsp_graph *graph) {
    *t = (etsp_terms){.context = context, .graph = graph};
    bool *reached = ETSP_SCRATCH(context, bool, graph->points);
    t->tree_order = ETSP_SCRATCH(context, int, graph->points);
    t->tree_edge = ETSP_SCRATCH(context, int, graph->points);
    t->rank = graph->edges;
    for (int root = 0, size = 0, head = 0; root < graph->points; root++) {
        if (reached[root]) continue;
        reached[root] = true;
        t->tree_edge[root] = -1;
        t->tree_order[size++] = root;
        for (; head < size; head++)
            ETSP_EACH_ARC(arc, graph, t->tree_order[head]) {
                if (reached[arc->to]) continue;
                reached[arc->to] = true;
                t->tree_edge[arc->to] = arc->edge;
                t->tree_order[size++] = arc->to;
                t->rank--;
            }
    }
    t->words = etsp_words_for(t->rank);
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

static double weigh(const etsp_terms *t, const basis *b, const uint64_t *support, double weight,
                    double limit) {
    ETSP_EACH_BIT(pivot, w, t->words, support[w] & b->heavy[w])
        if ((weight += b->weight[pivot]) >= limit) return weight;
    return weight;
}

static void insert_term(etsp_terms *t, basis *b, int index, uint64_t *row) {
    int words = t->words, width = 2 * words, steps = 0;
    const uint64_t *vector = etsp_vector_of(t, index);
    const etsp_term *this = &t->list.at[index];
    ETSP_COPY(row, vector, words);
    ETSP_CLEAR(row + words, words);
    ETSP_EACH_BIT(pivot, w, words, vector[w] & b->pivots[w]) {
        steps++;
        etsp_xor_words(t->context->vector, row, b->rows + (ptrdiff_t)pivot * width, width);
    }
    etsp_tick(t->context, 60 + steps * (4 + (int64_t)words / 2));
    int pivot = etsp_first_bit(row, words);
    if (pivot < 0) {
        double weight = weigh(t, b, row + words, this->weight, 2 * HEAVIEST_TO_IMPROVE);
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
        if (etsp_has_bit(earlier, pivot)) etsp_xor_words(t->context->vector, earlier, row, width);
    }
    t->context->work += t->rank;
    ETSP_COPY(b->rows + (ptrdiff_t)pivot * width, row, width);
    etsp_set_bit(b->pivots, pivot);
    if (this->odd) etsp_set_bit(b->odd, pivot);
    if (this->weight > ETSP_VALUE_TOLERANCE) etsp_set_bit(b->heavy, pivot);
    b->term[pivot] = index;
    b->weight[pivot] = this->weight;
}

/* Adds even circuits to an odd one while that makes it lighter; keeps it if it is violated. */
static void improve_and_keep(etsp_terms *t, const basis *b, circuit odd, int passes,
                             uint64_t *support) {
    etsp_heap *heap = &t->context->scratch;
    int words = t->words, begin = t->chosen.size;
    double weight = odd.weight;
    ETSP_COPY(support, b->supports + (ptrdiff_t)odd.term * words, words);
    ETSP_PUSH(heap, t->chosen, odd.term);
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
        etsp_tick(t->context, b->even_count * (4 + (int64_t)words));
        if (!best) break;
        etsp_add_bits(support, b->supports + (ptrdiff_t)best->term * words, words);
        ETSP_PUSH(heap, t->chosen, best->term);
        weight -= best_gain;
    }
    uint64_t hash = 0;
    if (weight < HEAVIEST_CUT) {
        ETSP_EACH_BIT(pivot, w, words, support[w]) ETSP_PUSH(heap, t->chosen, b->term[pivot]);
        for (int k = begin; k < t->chosen.size; k++)
            hash ^= etsp_mix((uint64_t)t->chosen.at[k] + 1);
    }
    if (hash && etsp_is_new(heap, &t->seen, hash))
        ETSP_PUSH(heap, t->candidates, (etsp_candidate){weight, begin, t->chosen.size - begin});
    else t->chosen.size = begin;
}

static void eliminate(etsp_terms *t, basis *b, etsp_elimination_order order, uint64_t *row) {
    int count = t->list.size;
    for (int k = 0; k < count; k++) {
        const etsp_term *this = &t->list.at[k];
        /* Among equals, small sets come first: they give sparse rows. */
        double key = (this->weight + order.per_size * sqrt(this->size)) *
                     (1 + order.noise * etsp_random_unit(t->context));
        b->order[k] = (etsp_keyed){etsp_key(key), k};
    }
    etsp_sort(b->order, count);
    ETSP_CLEAR(b->pivots, 3 * t->words);
    b->odd_count = b->even_count = 0;
    for (int k = 0; k < count; k++)
        if (t->list.at[b->order[k].index].weight < HEAVIEST_CUT)
            insert_term(t, b, b->order[k].index, row);
    for (int k = 0; k < b->odd_count; k++) {
        bool improve = etsp_random_below(t->context, b->odd_count) < order.improved;
        improve_and_keep(t, b, b->odd_circuits[k], improve ? 3 : 0, row);
    }
}

void etsp_find_candidates(etsp_terms *t, const etsp_elimination_order *orders, int trials) {
    etsp_context *context = t->context;
    size_t words = (size_t)t->words, count = (size_t)t->list.size;
    basis b = {.rows = ETSP_SCRATCH(context, uint64_t, 2 * words * (size_t)t->rank)};
    b.pivots = ETSP_SCRATCH(context, uint64_t, 3 * words);
    b.odd = b.pivots + words;
    b.heavy = b.odd + words;
    b.term = ETSP_SCRATCH(context, int, t->rank);
    b.weight = ETSP_SCRATCH(context, double, t->rank);
    b.supports = ETSP_SCRATCH(context, uint64_t, count *words);
    b.odd_circuits = ETSP_SCRATCH(context, circuit, count);
    b.even_circuits = ETSP_SCRATCH(context, circuit, count);
    b.order = ETSP_SCRATCH(context, etsp_keyed, count);
    uint64_t *row = ETSP_SCRATCH(context, uint64_t, 2 * words);
    for (int trial = 0; trial < trials; trial++) eliminate(t, &b, orders[trial], row);
}

void etsp_write_candidates(etsp_terms *t, int most, etsp_candidate_writer *write, void *writer) {
    /* Best first by violation for the row's length. */
    etsp_keyed *order = ETSP_SCRATCH(t->context, etsp_keyed, t->candidates.size);
    for (int c = 0; c < t->candidates.size; c++) {
        etsp_candidate cut = t->candidates.at[c];
        double bulk = 0;
        for (int k = 0; k < cut.count; k++)
            bulk += 1 + sqrt(t->list.at[t->chosen.at[cut.begin + k]].size);
        order[c] = (etsp_keyed){etsp_key((cut.weight - 1) / sqrt(bulk)), c};
    }
    etsp_sort(order, t->candidates.size);
    /* A cut that is mostly made of the terms of better ones adds little to them. */
    bool *used = ETSP_SCRATCH(t->context, bool, t->list.size);
    for (int c = 0; c < t->candidates.size && most > 0; c++) {
        etsp_candidate cut = t->candidates.at[order[c].index];
        const int *chosen = t->chosen.at + cut.begin;
        int worn = 0;
        for (int k = 0; k < cut.count; k++) worn += used[chosen[k]];
        if (2 * worn > cut.count) continue;
        for (int k = 0; k < cut.count; k++) used[chosen[k]] = true;
        most -= write(writer, chosen, cut.count);
    }
}

void etsp_find_sides(const etsp_terms *t, const bool *crossing, bool *side) {
    for (int k = 0; k < t->graph->points; k++) {
        int node = t->tree_order[k], edge = t->tree_edge[node];
        side[node] = edge >= 0 && side[etsp_other_end(t->graph, edge, node)] != crossing[edge];
    }
}
