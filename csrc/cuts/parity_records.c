#include "cuts/parity_records.h"

typedef struct {
    finder *finder;
    etsp_ints *records;
    bool *odd_edge, *odd_node, *side;
    uint64_t *set;
    etsp_ints sets; /* the parts after the handle */
    int *one_edge; /* for each edge of the shrunk graph, an original edge of value 1 in it, or -1 */
} writer;

static void write_nodes(finder *f, const uint64_t *set, etsp_ints *out) {
    int begin = out->size;
    ETSP_PUSH(&f->context->scratch, *out, 0);
    ETSP_EACH_BIT(node, w, f->support.words, set[w])
        etsp_append_members(&f->support.shrinker, f->support.root[node], out);
    out->at[begin] = out->size - begin - 1;
}

static void write_set(finder *f, writer *out, const uint64_t *set) {
    ETSP_EACH_BIT(node, w, f->support.words, set[w]) {
        out->odd_node[node] ^= true;
        ETSP_EACH_ARC(arc, &f->support.graph, node)
            out->odd_edge[arc->edge] ^= arc->to > node && etsp_has_bit(set, arc->to);
    }
    write_nodes(f, set, &out->sets);
}

static void write_term(finder *f, writer *out, etsp_term this, bool complement) {
    const etsp_graph *graph = &f->support.graph;
    if (this.kind == ETSP_EVERYTHING) return;
    if (this.kind == ETSP_EDGE_TERM ||
        (this.kind == ETSP_PAIR_TERM && out->one_edge[this.index] >= 0)) {
        out->odd_edge[this.index] ^= true;
        if (this.kind == ETSP_EDGE_TERM) return;
        ETSP_PUSH(&f->context->scratch, out->sets, 2);
        ETSP_APPEND(&f->context->scratch, out->sets, f->graph->ends + 2 * out->one_edge[this.index],
                    2);
        return;
    }
    ETSP_CLEAR(out->set, f->support.words);
    if (this.kind == ETSP_SET_TERM)
        ETSP_COPY(out->set, etsp_tight_set(&f->support, this.index), f->support.words);
    else
        for (int k = 0; k < 2; k++) etsp_set_bit(out->set, graph->ends[2 * this.index + k]);
    for (int node = 0; complement && node < graph->points; node++) etsp_flip_bit(out->set, node);
    write_set(f, out, out->set);
}

static bool write_cut(void *state, const int *chosen, int count) {
    writer *out = state;
    finder *f = out->finder;
    etsp_heap *heap = &f->context->scratch;
    const etsp_support *support = &f->support;
    int nodes = support->graph.points, largest = 0, inside = 0;
    bool everything = false;
    for (int k = 0, most = 0; k < count; k++) {
        etsp_term this = f->terms.list.at[chosen[k]];
        everything ^= this.kind == ETSP_EVERYTHING;
        if (this.kind == ETSP_SET_TERM && this.size > most) {
            most = this.size;
            largest = k;
        }
    }
    if (everything && f->terms.list.at[chosen[largest]].kind != ETSP_SET_TERM) return false;
    ETSP_CLEAR(out->odd_edge, support->graph.edges);
    ETSP_CLEAR(out->odd_node, nodes);
    out->sets.size = 0;
    for (int k = 0; k < count; k++)
        write_term(f, out, f->terms.list.at[chosen[k]], everything && k == largest);
    /* A node in an odd number of sets becomes a set too, or the edges within it would be odd. */
    for (int node = 0; node < nodes; node++) {
        int size = out->odd_node[node] ? support->shrinker.size[support->root[node]] : 0;
        if (size < 2) continue;
        ETSP_PUSH(heap, out->sets, size);
        etsp_append_members(&support->shrinker, support->root[node], &out->sets);
    }
    etsp_find_sides(&f->terms, out->odd_edge, out->side);
    for (int node = 0; node < nodes; node++)
        if (node != support->outside)
            inside += out->side[node] * support->shrinker.size[support->root[node]];
    bool handle =
        support->outside < 0 ? 2 * inside <= f->graph->points : !out->side[support->outside];
    ETSP_CLEAR(out->set, support->words);
    for (int node = 0; node < nodes; node++)
        if (out->side[node] == handle) etsp_set_bit(out->set, node);
    int begin = out->records->size, header[2] = {0, ETSP_PARITY};
    ETSP_APPEND(heap, *out->records, header, 2);
    write_nodes(f, out->set, out->records);
    ETSP_APPEND(heap, *out->records, out->sets.at, out->sets.size);
    out->records->at[begin] = out->records->size - begin;
    etsp_tick(f->context, 10 * nodes + 10 * out->sets.size);
    return true;
}

void etsp_write_parity_cuts(finder *f, int most, etsp_ints *records) {
    etsp_context *context = f->context;
    const etsp_support *support = &f->support;
    const etsp_graph *shrunk = &support->graph;
    writer out = {.finder = f, .records = records};
    out.odd_edge = ETSP_SCRATCH(context, bool, shrunk->edges);
    out.odd_node = ETSP_SCRATCH(context, bool, shrunk->points);
    out.side = ETSP_SCRATCH(context, bool, shrunk->points);
    out.set = ETSP_SCRATCH(context, uint64_t, support->words);
    out.one_edge = ETSP_SCRATCH(context, int, shrunk->edges);
    for (int e = 0; e < shrunk->edges; e++) out.one_edge[e] = -1;
    for (int e = 0; e < f->graph->edges; e++) {
        if (!(f->values[e] > 1 - ETSP_VALUE_TOLERANCE) ||
            support->node_of[f->graph->ends[2 * e]] == support->outside)
            continue;
        ETSP_EACH_ARC(arc, shrunk, support->node_of[f->graph->ends[2 * e]])
            if (arc->to == support->node_of[f->graph->ends[2 * e + 1]]) out.one_edge[arc->edge] = e;
    }
    etsp_write_best_cuts(f->context, &f->terms.candidates, f->terms.list.size, most, write_cut,
                         &out);
}
