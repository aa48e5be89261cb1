/* From sets of terms to nested cuts.
 *
 * The terms settle a cut's violation, but not which of the unused edges are odd. Each of those is a
 * way for the LP to escape the cut, so the writer makes them few. */
#include <stdlib.h>

#include "cuts/nested_search.h"

#define HARM_OF_A_COLUMN 0.01 /* of the LP that is odd, in the units of the violation */
enum { LONGEST_SLIDE = 40 };  /* in points */

typedef struct {
    nested_search *window;
    bool *is_term;  /* for each edge of the support: whether it is chosen, alone or as a pair */
    bool *side;     /* of each node */
    bool *in_rim;   /* each point */
    bool *is_heavy; /* each kept edge: whether it becomes a pair if it is odd */
    float *harm;    /* of each kept edge, if it is odd */
    etsp_ints sets, children, pairs;
} writer;

static void add_set(writer *out, const int *set) {
    etsp_add_set(&out->window->adder, set);
    ETSP_APPEND(&out->window->context->scratch, out->sets, set, 1 + *set);
}

static void add_parts(writer *out, const int *chosen, int count) {
    nested_search *w = out->window;
    etsp_adder_clear(&w->adder);
    ETSP_CLEAR(out->is_term, w->support.edges);
    out->sets.size = out->children.size = 0;
    for (int k = 0; k < count; k++) {
        etsp_term term = w->terms.list.at[chosen[k]];
        if (term.kind == ETSP_SET_TERM) {
            add_set(out, w->known->records.at + term.index);
        } else if (term.kind == ETSP_CUT_TERM) {
            etsp_add_child(&w->adder, &etsp_kept_cut_at(w->known, term.index)->form);
            ETSP_PUSH(&w->context->scratch, out->children, term.index);
        } else {
            out->is_term[term.index] ^= true;
            out->is_heavy[w->kept_edge[term.index]] = term.kind == ETSP_PAIR_TERM;
        }
    }
}

/* Such that the odd edges of the support are its terms. */
static void find_rim(writer *out) {
    nested_search *w = out->window;
    for (int e = 0; e < w->support.edges; e++)
        out->is_term[e] ^= etsp_halved_sum(&w->adder, w->kept_edge[e]) & 1;
    etsp_find_sides(&w->terms, out->is_term, out->side);
    int size = 0;
    for (int node = 0; node < w->support.points; node++) size += out->side[node];
    bool rim = etsp_degree(&w->support, 0) > 0 || 2 * size <= w->support.points;
    for (int node = 1; node < w->support.points; node++)
        out->in_rim[w->point_of[node]] = out->side[node] == rim;
    etsp_tick(w->context, 8 * (int64_t)w->support.edges);
}

static bool is_odd(const writer *out, int edge) {
    const int *ends = out->window->all->ends + 2 * edge;
    return (etsp_halved_sum(&out->window->adder, edge) ^ out->in_rim[ends[0]] ^
            out->in_rim[ends[1]]) &
           1;
}

/* A point with two heavy edges can change sides, and the cut stays odd. So a pair can slide along a
 * path of those, from this end of its edge on. Returns whether that has lessened the harm. */
static bool slide(writer *out, int edge, int point) {
    const nested_search *w = out->window;
    int moved[LONGEST_SLIDE], count = 0, best = 0;
    float change = 0, least = -1e-4f;
    while (count < LONGEST_SLIDE && w->node_of[point]) {
        int heavy = 0;
        etsp_arc next = {0};
        ETSP_EACH_ARC(arc, w->all, point) {
            change += is_odd(out, arc->edge) ? -out->harm[arc->edge] : out->harm[arc->edge];
            heavy += out->is_heavy[arc->edge];
            if (out->is_heavy[arc->edge] && arc->edge != edge) next = *arc;
        }
        w->context->work += 6 * etsp_degree(w->all, point);
        if (heavy != 2) break;
        out->in_rim[moved[count++] = point] ^= true;
        if (change < least) {
            least = change;
            best = count;
        }
        edge = next.edge;
        point = next.to;
    }
    while (count > best) out->in_rim[moved[--count]] ^= true;
    return best > 0;
}

static void slide_pairs(writer *out) {
    const nested_search *w = out->window;
    for (int e = 0; e < w->support.edges; e++) {
        int edge = w->kept_edge[e];
        if (out->is_heavy[edge] && is_odd(out, edge) && !slide(out, edge, w->all->ends[2 * edge]))
            slide(out, edge, w->all->ends[2 * edge + 1]);
    }
}

static void write_handle(writer *out) {
    nested_search *w = out->window;
    etsp_ints *records = w->records;
    int begin = records->size++;
    for (int node = 1; node < w->support.points; node++) {
        int point = records->at[records->size] = w->point_of[node];
        records->size += out->in_rim[point] != w->adder.cover[point] / 2 % 2;
    }
    records->at[begin] = records->size - begin - 1;
}

static void add_pairs(writer *out) {
    const nested_search *w = out->window;
    out->pairs.size = 0;
    for (int e = 0; e < w->support.edges; e++) {
        int edge = w->kept_edge[e];
        if (out->is_heavy[edge] && is_odd(out, edge))
            ETSP_PUSH(&w->context->scratch, out->pairs, edge);
        out->is_heavy[edge] = w->values[edge] > 0.5;
    }
    for (int k = 0; k < out->pairs.size; k++) {
        const int *ends = w->all->ends + 2 * out->pairs.at[k];
        add_set(out, (int[]){2, ends[0], ends[1]});
    }
}

/* On all edges, the faint ones too. */
static bool is_worth_adding(const nested_search *w, int64_t rhs) {
    double shortfall = (double)rhs;
    for (int k = 0; k < w->adder.edge_count; k++) {
        int edge = w->adder.edges[k], coefficient = etsp_even_coefficient(&w->adder, edge);
        if (abs(coefficient) > ETSP_LARGEST_COEFFICIENT) return false;
        shortfall -= coefficient * w->values[edge];
    }
    return rhs % 2 == 0 && shortfall > ETSP_LEAST_VIOLATION;
}

static bool write_cut(void *state, const int *chosen, int count) {
    writer *out = state;
    nested_search *w = out->window;
    etsp_heap *heap = &w->context->scratch;
    etsp_ints *records = w->records;
    add_parts(out, chosen, count);
    find_rim(out);
    slide_pairs(out);
    int begin = records->size, children = out->children.size;
    ETSP_RESERVE(heap, *records, w->support.points + 3);
    records->size += 2;
    records->at[begin + 1] = children ? etsp_cut_code(ETSP_NESTED_CUT, children) : ETSP_PARITY;
    write_handle(out);
    add_pairs(out);
    const int *handle = etsp_handle(records->at + begin);
    if (*handle == w->all->points || !is_worth_adding(w, etsp_close_form(&w->adder, handle))) {
        records->size = begin;
        return false;
    }
    ETSP_APPEND(heap, *records, out->sets.at, out->sets.size);
    ETSP_APPEND(heap, *records, out->children.at, children);
    records->at[begin] = records->size - begin;
    return true;
}

void etsp_write_nested_cuts(nested_search *w, int most) {
    writer out = {.window = w};
    out.is_term = ETSP_SCRATCH(w->context, bool, w->support.edges);
    out.side = ETSP_SCRATCH(w->context, bool, w->support.points);
    out.in_rim = ETSP_SCRATCH(w->context, bool, w->all->points);
    out.is_heavy = ETSP_SCRATCH(w->context, bool, w->all->edges);
    out.harm = ETSP_SCRATCH(w->context, float, w->all->edges);
    for (int edge = 0; edge < w->all->edges; edge++) {
        double value = w->values[edge];
        out.is_heavy[edge] = value > 0.5;
        out.harm[edge] =
            (float)(ETSP_MIN(value, 1 - value) + HARM_OF_A_COLUMN * (w->column_of[edge] >= 0));
    }
    etsp_write_best_cuts(w->context, &w->terms.candidates, w->terms.list.size, most, write_cut,
                         &out);
}
