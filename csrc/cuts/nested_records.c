/* From sets of terms to nested cuts. */
#include <stdlib.h>

#include "cuts/nested_search.h"
#define TUNE(name, value) (getenv(name) ? atof(getenv(name)) : (value))

typedef struct {
    nested_search *window;
    bool *crossing; /* for each edge of the support: whether it is to leave the rim */
    bool *side;     /* of each node */
    etsp_ints sets, children;
} writer;

static void add_set(writer *out, const int *set) {
    etsp_add_set(&out->window->adder, set);
    ETSP_APPEND(&out->window->context->scratch, out->sets, set, 1 + *set);
}

static void add_parts(writer *out, const int *chosen, int count) {
    nested_search *w = out->window;
    etsp_adder_clear(&w->adder);
    out->sets.size = out->children.size = 0;
    for (int k = 0; k < count; k++) {
        etsp_term term = w->terms.list.at[chosen[k]];
        if (term.kind == ETSP_SET_TERM) add_set(out, w->known->records.at + term.index);
        if (term.kind != ETSP_CUT_TERM) continue;
        etsp_add_child(&w->adder, &etsp_kept_cut_at(w->known, term.index)->form);
        ETSP_PUSH(&w->context->scratch, out->children, term.index);
    }
}

/* Such that the odd edges of the support are the chosen edges and pairs. Returns the rim's side. */
static bool find_rim(writer *out, const int *chosen, int count) {
    nested_search *w = out->window;
    for (int e = 0; e < w->support.edges; e++)
        out->crossing[e] = etsp_halved_sum(&w->adder, w->kept_edge[e]) & 1;
    for (int k = 0; k < count; k++) {
        etsp_term term = w->terms.list.at[chosen[k]];
        if (term.kind == ETSP_EDGE_TERM || term.kind == ETSP_PAIR_TERM)
            out->crossing[term.index] ^= true;
    }
    etsp_find_sides(&w->terms, out->crossing, out->side);
    int size = 0;
    for (int node = 0; node < w->support.points; node++) size += out->side[node];
    etsp_tick(w->context, 6 * (int64_t)w->support.edges);
    return etsp_degree(&w->support, 0) > 0 || 2 * size <= w->support.points;
}

static void write_handle(writer *out, bool rim) {
    nested_search *w = out->window;
    etsp_ints *records = w->records;
    int begin = records->size++;
    for (int node = 1; node < w->support.points; node++) {
        int point = records->at[records->size] = w->point_of[node];
        records->size += (out->side[node] == rim) != w->adder.cover[point] / 2 % 2;
    }
    records->at[begin] = records->size - begin - 1;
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
    bool rim = find_rim(out, chosen, count);
    int begin = records->size, children = out->children.size;
    ETSP_RESERVE(heap, *records, w->support.points + 3);
    records->size += 2;
    records->at[begin + 1] = children ? etsp_cut_code(ETSP_NESTED_CUT, children) : ETSP_PARITY;
    write_handle(out, rim);
    for (int k = 0; k < count; k++) {
        etsp_term term = w->terms.list.at[chosen[k]];
        if (term.kind != ETSP_PAIR_TERM) continue;
        const int *ends = w->all->ends + 2 * w->kept_edge[term.index];
        add_set(out, (int[]){2, ends[0], ends[1]});
    }
    if (!is_worth_adding(w, etsp_close_form(&w->adder, etsp_handle(records->at + begin)))) {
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
    out.crossing = ETSP_SCRATCH(w->context, bool, w->support.edges);
    out.side = ETSP_SCRATCH(w->context, bool, w->support.points);
    etsp_write_candidates(&w->terms, most, write_cut, &out);
}
