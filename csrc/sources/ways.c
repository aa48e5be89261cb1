#include "sources/ways.h"

typedef struct {
    etsp_context *context;
    const etsp_roads *roads;
    int64_t *distances;
    int *previous;
    bool *wanted;
    etsp_ints reached;            /* the nodes that have a distance */
    ETSP_ARRAY(etsp_keyed) queue; /* a binary heap. A node is in it once for each distance */
} search;

static inline int64_t sum_of(const etsp_roads *roads, int64_t first, int64_t second) {
    if (roads->whole) return first + second;
    double a, b;
    memcpy(&a, &first, sizeof a);
    memcpy(&b, &second, sizeof b);
    return etsp_key(a + b);
}

/* Puts the entry into the free place `at`, or above it. */
static inline void rise(etsp_keyed *heap, int at, etsp_keyed entry) {
    for (; at > 0 && heap[(at - 1) / 2].key > entry.key; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
}

/* The last entry mostly belongs at the bottom. So the free place sinks all the way first, which
 * needs no branch that is hard to predict. */
static inline etsp_keyed take_nearest(search *s) {
    etsp_keyed *heap = s->queue.at, nearest = heap[0];
    int last = --s->queue.size, at = 0;
    for (int child = 1; child < last; child = 2 * at + 1) {
        child += heap[child + 1].key < heap[child].key;
        heap[at] = heap[child];
        at = child;
    }
    rise(heap, at, heap[last]);
    return nearest;
}

static inline void reach(search *s, int node, int64_t distance, int from) {
    if (s->distances[node] == ETSP_NO_WAY) s->reached.at[s->reached.size++] = node;
    s->distances[node] = distance;
    s->previous[node] = from;
    ETSP_RESERVE(&s->context->scratch, s->queue, 1);
    rise(s->queue.at, s->queue.size++, (etsp_keyed){distance, node});
}

/* It ends once the distances of the `wanted` nodes, which are so many, are final. */
static void search_from(search *s, int source, int wanted) {
    const etsp_roads *roads = s->roads;
    for (int k = 0; k < s->reached.size; k++) s->distances[s->reached.at[k]] = ETSP_NO_WAY;
    s->reached.size = s->queue.size = 0;
    reach(s, source, 0, source);
    while (s->queue.size && wanted) {
        etsp_keyed nearest = take_nearest(s);
        int node = nearest.index;
        if (nearest.key > s->distances[node]) continue;
        wanted -= s->wanted[node];
        for (int road = roads->start[node]; road < roads->start[node + 1]; road++) {
            int64_t distance = sum_of(roads, nearest.key, roads->lengths[road]);
            if (distance < s->distances[roads->heads[road]])
                reach(s, roads->heads[road], distance, node);
        }
        etsp_tick(s->context, 50 + 5 * (int64_t)(roads->start[node + 1] - roads->start[node]));
    }
}

static bool are_nodes(const etsp_roads *roads, etsp_stops stops) {
    for (int k = 0; k < stops.count; k++)
        if (stops.nodes[k] < 0 || stops.nodes[k] >= roads->nodes) return false;
    return true;
}

static search begin(etsp_context *context, const etsp_roads *roads, etsp_stops stops) {
    bool valid = roads->start[0] == 0 && roads->start[roads->nodes] == roads->roads;
    for (int node = 0; node < roads->nodes; node++)
        valid &= roads->start[node] <= roads->start[node + 1];
    for (int road = 0; road < roads->roads; road++) valid &= roads->lengths[road] >= 0;
    etsp_stops heads = {roads->roads, roads->heads};
    if (!valid || !are_nodes(roads, heads) || !are_nodes(roads, stops))
        etsp_fail(context, ETSP_INVALID);
    search s = {.context = context, .roads = roads};
    s.distances = ETSP_SCRATCH(context, int64_t, roads->nodes);
    s.previous = ETSP_SCRATCH(context, int, roads->nodes);
    s.wanted = ETSP_SCRATCH(context, bool, roads->nodes);
    s.reached.at = ETSP_SCRATCH(context, int, roads->nodes);
    for (int node = 0; node < roads->nodes; node++) s.distances[node] = ETSP_NO_WAY;
    return s;
}

static void measure(etsp_context *context, const etsp_roads *roads, etsp_stops sources,
                    etsp_stops targets, int64_t *lengths) {
    if (!are_nodes(roads, sources)) etsp_fail(context, ETSP_INVALID);
    search s = begin(context, roads, targets);
    int distinct = 0;
    for (int k = 0; k < targets.count; k++) {
        distinct += !s.wanted[targets.nodes[k]];
        s.wanted[targets.nodes[k]] = true;
    }
    for (int row = 0; row < sources.count; row++) {
        search_from(&s, sources.nodes[row], distinct);
        for (int k = 0; k < targets.count; k++) *lengths++ = s.distances[targets.nodes[k]];
    }
}

etsp_status etsp_measure_ways(etsp_context *context, const etsp_roads *roads, etsp_stops sources,
                              etsp_stops targets, int64_t *lengths) {
    ETSP_GUARD(context, measure(context, roads, sources, targets, lengths));
}

static void trace(etsp_context *context, const etsp_roads *roads, etsp_stops stops,
                  etsp_ints *nodes, int *sizes) {
    search s = begin(context, roads, stops);
    for (int leg = 0; leg + 1 < stops.count; leg++) {
        int source = stops.nodes[leg], target = stops.nodes[leg + 1], size = 0;
        s.wanted[target] = true;
        search_from(&s, source, 1);
        s.wanted[target] = false;
        if (s.distances[target] == ETSP_NO_WAY) etsp_fail(context, ETSP_INVALID);
        for (int node = target; node != source; node = s.previous[node]) size++;
        sizes[leg] = size;
        ETSP_RESERVE(&context->scratch, *nodes, size);
        nodes->size += size;
        for (int node = target, at = nodes->size; node != source; node = s.previous[node])
            nodes->at[--at] = s.previous[node];
    }
}

etsp_status etsp_trace_ways(etsp_context *context, const etsp_roads *roads, etsp_stops stops,
                            etsp_ints *nodes, int *sizes) {
    *nodes = (etsp_ints){0};
    ETSP_GUARD(context, trace(context, roads, stops, nodes, sizes));
}
