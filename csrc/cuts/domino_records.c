/* A point's side of a cycle of faces depends on which of the cycle's edges lie between it and its
 * root in the forest. So each side is a few spans of the depth-first order. */
#include "cuts/domino_records.h"

enum { HANDLE, DOMINO };
enum { SIDES = 4 }; /* as two bits. Crossing path k of a domino flips the bits of k + 1 */

void etsp_domino_writer_init(etsp_domino_writer *w, etsp_context *context, const etsp_graph *graph,
                             const double *values, const etsp_faces *faces,
                             const etsp_dominoes *dominoes, etsp_ints *records) {
    *w = (etsp_domino_writer){
        .values = values, .faces = faces, .dominoes = dominoes, .records = records};
    etsp_expander_init(&w->expander, context, graph);
}

static void cross(etsp_domino_writer *w, int kind, const int *edges, int count, int flip) {
    etsp_heap *heap = &w->expander.context->scratch;
    for (int k = 0; k < count; k++) {
        etsp_span below = w->faces->below[edges[k]];
        if (below.begin == below.end) continue;
        ETSP_PUSH(heap, w->borders[kind], (etsp_keyed){below.begin, flip});
        ETSP_PUSH(heap, w->borders[kind], (etsp_keyed){below.end, flip});
    }
}

/* Sorts the borders, and counts the points on each side. Returns the side that has most. */
static int measure(etsp_domino_writer *w, int kind, int *sizes) {
    ETSP_PUSH(&w->expander.context->scratch, w->borders[kind],
              (etsp_keyed){w->expander.graph->points, 0});
    const etsp_keyed *borders = w->borders[kind].at;
    etsp_sort(w->borders[kind].at, w->borders[kind].size);
    ETSP_CLEAR(sizes, SIDES);
    for (int k = 0, side = 0, at = 0; k < w->borders[kind].size; side ^= borders[k++].index) {
        sizes[side] += (int)borders[k].key - at;
        at = (int)borders[k].key;
    }
    int largest = 0;
    for (int side = 1; side < SIDES; side++)
        if (sizes[side] > sizes[largest]) largest = side;
    return largest;
}

/* Writes the points of the sides whose bits are in `wanted`, as a part. */
static void write_sides(etsp_domino_writer *w, int kind, int wanted, etsp_ints *out) {
    etsp_heap *heap = &w->expander.context->scratch;
    const etsp_keyed *borders = w->borders[kind].at;
    int begin = out->size;
    ETSP_PUSH(heap, *out, 0);
    for (int k = 0, side = 0, at = 0; k < w->borders[kind].size; side ^= borders[k++].index) {
        int count = (int)borders[k].key - at;
        if (wanted >> side & 1) ETSP_APPEND(heap, *out, w->faces->order + at, count);
        at += count;
    }
    out->at[begin] = out->size - begin - 1;
}

/* Fails if the paths do not make exactly three parts. A set of one point needs no mention. */
static bool write_domino(etsp_domino_writer *w, const etsp_domino *domino) {
    const int *edges = w->dominoes->edges.at, *path = domino->path;
    int sizes[SIDES], halves[SIDES], count = 0;
    w->borders[DOMINO].size = 0;
    for (int k = 0; k < 3; k++) cross(w, DOMINO, edges + path[k], path[k + 1] - path[k], k + 1);
    int outside = measure(w, DOMINO, sizes);
    for (int side = 0; side < SIDES; side++)
        if (side != outside && sizes[side]) halves[count++] = side;
    if (count != 2) return false;
    for (int k = 0; k < 2; k++)
        if (sizes[halves[k]] > 1) write_sides(w, DOMINO, 1 << halves[k], &w->sets);
    write_sides(w, DOMINO, 1 << halves[0] | 1 << halves[1], &w->sets);
    int between = (halves[0] ^ halves[1]) - 1;
    cross(w, HANDLE, edges + path[between], path[between + 1] - path[between], 1);
    return true;
}

bool etsp_write_domino_cut(void *state, const int *terms, int count) {
    etsp_domino_writer *w = state;
    etsp_heap *heap = &w->expander.context->scratch;
    etsp_ints *records = w->records;
    int edges = w->faces->graph.edges, begin = records->size, sizes[SIDES];
    w->borders[HANDLE].size = w->sets.size = 0;
    for (int k = 0; k < count; k++) {
        if (terms[k] < edges) cross(w, HANDLE, terms + k, 1, 1);
        else if (!write_domino(w, &w->dominoes->list.at[terms[k] - edges])) return false;
    }
    int header[2] = {0, ETSP_PARITY};
    ETSP_APPEND(heap, *records, header, 2);
    write_sides(w, HANDLE, 1 << (measure(w, HANDLE, sizes) ^ 1), records);
    ETSP_APPEND(heap, *records, w->sets.at, w->sets.size);
    records->at[begin] = records->size - begin;
    etsp_tick(w->expander.context, 300 * count);
    if (etsp_violation(&w->expander, records->at + begin, w->values) > ETSP_LEAST_VIOLATION)
        return true;
    records->size = begin;
    return false;
}
