#include "cuts/terms.h"

#include <math.h>

#include "cuts/shrink.h"
#include "support/vector.h"

/* A cut's weight is its left side, and it is violated below 1. Closer to 1, it barely moves the LP.
 */
#define HEAVIEST_CUT 0.95
/* Up to this weight, a few even circuits may still bring a candidate below 1. */
#define HEAVIEST_TO_IMPROVE 1.6
enum { BLOCK = 4 };  /* words, which a vector has a whole number of */
enum { BATCH = 64 }; /* terms whose vectors are made at once, each in one bit of a word */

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
    t->words = (etsp_words_for(t->rank) + BLOCK - 1) / BLOCK * BLOCK;
}

/* A vector's number on a cycle is the parity of its edges there. The parities along the tree, from
 * its root, give those for all cycles. */
void etsp_make_vectors(etsp_terms *t, etsp_term_spreader *spread, void *spreader) {
    const etsp_graph *graph = t->graph;
    t->vectors = ETSP_SCRATCH(t->context, uint64_t, (size_t)t->list.size *(size_t)t->words);
    uint64_t *holds = ETSP_SCRATCH(t->context, uint64_t, graph->points);
    uint64_t *flipped = ETSP_SCRATCH(t->context, uint64_t, graph->edges);
    uint64_t *from_root = ETSP_SCRATCH(t->context, uint64_t, graph->points);
    int *parent = ETSP_SCRATCH(t->context, int, graph->points);
    int *chords = ETSP_SCRATCH(t->context, int, t->rank);
    for (int node = 0; node < graph->points; node++)
        if (t->tree_edge[node] >= 0) parent[node] = etsp_other_end(graph, t->tree_edge[node], node);
    for (int e = 0, cycle = 0; e < graph->edges; e++)
        if (t->tree_edge[graph->ends[2 * e]] != e && t->tree_edge[graph->ends[2 * e + 1]] != e)
            chords[cycle++] = e;
    for (int first = 0; first < t->list.size; first += BATCH) {
        ETSP_CLEAR(holds, graph->points);
        ETSP_CLEAR(flipped, graph->edges);
        for (int k = first; k < ETSP_MIN(first + BATCH, t->list.size); k++) {
            etsp_term term = t->list.at[k];
            uint64_t bit = (uint64_t)1 << (k - first);
            if (term.kind == ETSP_EDGE_TERM || term.kind == ETSP_PAIR_TERM)
                flipped[term.index] |= bit;
            else spread(spreader, term, bit, holds, flipped);
        }
        for (int k = 0; k < graph->points; k++) {
            int node = t->tree_order[k], edge = t->tree_edge[node];
            if (edge >= 0)
                from_root[node] =
                    from_root[parent[node]] ^ flipped[edge] ^ (holds[node] & holds[parent[node]]);
        }
        for (int cycle = 0; cycle < t->rank; cycle++) {
            int a = graph->ends[2 * chords[cycle]], b = graph->ends[2 * chords[cycle] + 1];
            uint64_t odd =
                flipped[chords[cycle]] ^ (holds[a] & holds[b]) ^ from_root[a] ^ from_root[b];
            for (; odd; odd &= odd - 1)
                etsp_set_bit(etsp_vector_of(t, first + etsp_lowest_bit(odd)), cycle);
        }
        etsp_tick(t->context, 3 * (int64_t)graph->edges + 10 * BATCH);
    }
}

/* A term outside the basis, with the basis terms that it depends on. */
typedef struct {
    int term;
    double weight;
} circuit;

/* Each pivot has a row in two halves: a vector with no other pivot, and the basis terms that add up
 * to it. */
typedef struct {
    uint64_t *rows;
    uint64_t *pivots;
    uint64_t *odd;   /* the pivots whose row's terms have an odd parity */
    uint64_t *heavy; /* those whose own term has a weight */
    int *term;       /* at each pivot */
    double *weight;  /* of that term */
    int *listed;     /* some pivots, as the places of their rows */
    uint64_t *supports;
    circuit *odd_circuits, *even_circuits;
    int odd_count, even_count;
    bool improves;
    float *root_of_size, *keys; /* of each term */
    int *order;
} basis;

static inline double weigh(const etsp_terms *t, const basis *b, const uint64_t *support,
                           double weight, double limit) {
    ETSP_EACH_BIT(pivot, w, t->words, support[w] & b->heavy[w])
        if ((weight += b->weight[pivot]) >= limit) return weight;
    return weight;
}

/* Adds the listed rows to `sum`, a block at a time, so that the block stays in a register. */
static inline void add_rows(uint64_t *restrict sum, const uint64_t *restrict rows,
                            const int *listed, int count, int words) {
    for (int first = 0; first < words; first += BLOCK) {
        uint64_t block[BLOCK];
        for (int w = 0; w < BLOCK; w++) block[w] = sum[first + w];
        for (int k = 0; k < count; k++)
            for (int w = 0; w < BLOCK; w++) block[w] ^= rows[listed[k] + first + w];
        for (int w = 0; w < BLOCK; w++) sum[first + w] = block[w];
    }
}

static inline void add_row(uint64_t *restrict sum, const uint64_t *restrict row, int words) {
    for (int first = 0; first < words; first += BLOCK)
        for (int w = 0; w < BLOCK; w++) sum[first + w] ^= row[first + w];
}

static inline void add_pivot(etsp_terms *t, basis *b, int index, int pivot, bool odd,
                             uint64_t *row) {
    int words = t->words, width = 2 * words, count = 0;
    etsp_set_bit(row + words, pivot);
    /* A row without a pivot is clear. */
    for (int other = 0; other < t->rank; other++) {
        b->listed[count] = other;
        count += etsp_has_bit(b->rows + (ptrdiff_t)other * width, pivot);
    }
    for (int k = 0; k < count; k++) {
        add_row(b->rows + (ptrdiff_t)b->listed[k] * width, row, width);
        if (odd) etsp_flip_bit(b->odd, b->listed[k]);
    }
    t->context->work += t->rank + count * (int64_t)words / 2;
    ETSP_COPY(b->rows + (ptrdiff_t)pivot * width, row, width);
    etsp_set_bit(b->pivots, pivot);
    if (odd) etsp_set_bit(b->odd, pivot);
    b->term[pivot] = index;
    b->weight[pivot] = t->list.at[index].weight;
    if (b->weight[pivot] > ETSP_VALUE_TOLERANCE) etsp_set_bit(b->heavy, pivot);
}

static inline void insert_term(etsp_terms *t, basis *b, int index, uint64_t *row) {
    int words = t->words, count = 0;
    const uint64_t *vector = etsp_vector_of(t, index);
    const etsp_term *this = &t->list.at[index];
    uint64_t odd_rows = this->odd, rest = 0;
    for (int w = 0; w < words; w++) {
        row[w] = vector[w];
        row[words + w] = 0;
        odd_rows ^= vector[w] & b->odd[w];
    }
    ETSP_EACH_BIT(pivot, w, words, vector[w] & b->pivots[w]) b->listed[count++] = pivot * 2 * words;
    add_rows(row, b->rows, b->listed, count, words);
    for (int w = 0; w < words; w++) rest |= row[w];
    etsp_tick(t->context, 40 + words + count * (2 + (int64_t)words / 4));
    bool odd = etsp_count_bits(odd_rows) % 2;
    if (!rest && !odd && !b->improves) return;
    add_rows(row + words, b->rows + words, b->listed, count, words);
    if (rest) {
        add_pivot(t, b, index, etsp_first_bit(row, words), odd, row);
        return;
    }
    double limit = !b->improves ? HEAVIEST_CUT
                   : odd        ? HEAVIEST_TO_IMPROVE
                                : 2 * HEAVIEST_TO_IMPROVE;
    circuit found = {index, weigh(t, b, row + words, this->weight, limit)};
    if (found.weight >= limit) return;
    ETSP_COPY(b->supports + (ptrdiff_t)index * words, row + words, words);
    if (odd) b->odd_circuits[b->odd_count++] = found;
    else b->even_circuits[b->even_count++] = found;
}

static void insert_terms(etsp_terms *t, basis *b, uint64_t *row) {
    for (int k = 0; k < t->list.size; k++)
        if (t->list.at[b->order[k]].weight < HEAVIEST_CUT) insert_term(t, b, b->order[k], row);
}

ETSP_FOR_VECTORS static void insert_terms_with_vectors(etsp_terms *t, basis *b, uint64_t *row) {
    insert_terms(t, b, row);
}

/* Adds even circuits to an odd one while that makes it lighter; keeps it if it is violated. */
static void improve_and_keep(etsp_terms *t, const basis *b, circuit odd, int passes,
                             uint64_t *support) {
    etsp_heap *heap = &t->context->scratch;
    etsp_ints *chosen = &t->candidates.terms;
    int words = t->words, begin = chosen->size;
    double weight = odd.weight;
    ETSP_COPY(support, b->supports + (ptrdiff_t)odd.term * words, words);
    ETSP_PUSH(heap, *chosen, odd.term);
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
        add_row(support, b->supports + (ptrdiff_t)best->term * words, words);
        ETSP_PUSH(heap, *chosen, best->term);
        weight -= best_gain;
    }
    if (weight >= HEAVIEST_CUT) {
        chosen->size = begin;
        return;
    }
    ETSP_EACH_BIT(pivot, w, words, support[w]) ETSP_PUSH(heap, *chosen, b->term[pivot]);
    /* The best have the most violation for their row's length. */
    double bulk = 0;
    for (int k = begin; k < chosen->size; k++) bulk += 1 + b->root_of_size[chosen->at[k]];
    etsp_offer_cut(t->context, &t->candidates, begin, (weight - 1) / bulk);
}

static void eliminate(etsp_terms *t, basis *b, etsp_elimination_order order, uint64_t *row) {
    int count = t->list.size;
    for (int k = 0; k < count; k++) {
        const etsp_term *this = &t->list.at[k];
        /* Among equals, small sets come first: they give sparse rows. */
        double key = this->weight + order.per_size * b->root_of_size[k];
        b->keys[k] = (float)(key * (1 + order.noise * etsp_random_unit(t->context)));
    }
    etsp_order_roughly(t->context, b->keys, count, b->order);
    ETSP_CLEAR(b->rows, 2 * (size_t)t->words * (size_t)t->rank);
    ETSP_CLEAR(b->pivots, 3 * t->words);
    b->odd_count = b->even_count = 0;
    b->improves = order.improved > 0;
    (t->context->vector ? insert_terms_with_vectors : insert_terms)(t, b, row);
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
    b.listed = ETSP_SCRATCH(context, int, t->rank + 1);
    b.root_of_size = ETSP_SCRATCH(context, float, count);
    for (size_t k = 0; k < count; k++) b.root_of_size[k] = sqrtf((float)t->list.at[k].size);
    b.keys = ETSP_SCRATCH(context, float, count);
    b.order = ETSP_SCRATCH(context, int, count);
    uint64_t *row = ETSP_SCRATCH(context, uint64_t, 2 * words);
    for (int trial = 0; trial < trials; trial++) eliminate(t, &b, orders[trial], row);
}

void etsp_find_sides(const etsp_terms *t, const bool *crossing, bool *side) {
    for (int k = 0; k < t->graph->points; k++) {
        int node = t->tree_order[k], edge = t->tree_edge[node];
        side[node] = edge >= 0 && side[etsp_other_end(t->graph, edge, node)] != crossing[edge];
    }
}
