#include "cuts/windows.h"

#include "support/bits.h"

typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    int *order, *queue;
    bool *waiting;
    int most;
    etsp_ints *ends;
} chooser;

/* Puts a run of the order into breadth-first order from one of its points. */
static void spread_from(chooser *c, int begin, int end, int first) {
    int size = 0;
    for (int k = begin; k < end; k++) c->waiting[c->order[k]] = true;
    for (int head = 0, next = begin; head < end - begin; head++) {
        while (size == head) {
            if (c->waiting[first]) c->waiting[c->queue[size++] = first] = false;
            else first = c->order[next++];
        }
        ETSP_EACH_ARC(arc, c->graph, c->queue[head])
            if (c->waiting[arc->to]) c->waiting[c->queue[size++] = arc->to] = false;
    }
    ETSP_COPY(c->order + begin, c->queue, size);
    etsp_tick(c->context, 20 * (int64_t)size);
}

static void divide(chooser *c, int begin, int end) {
    int size = end - begin, windows = (size - 1) / c->most + 1;
    if (windows == 1) {
        ETSP_PUSH(&c->context->scratch, *c->ends, end);
        return;
    }
    spread_from(c, begin, end, c->order[begin + etsp_random_below(c->context, size)]);
    int middle = begin + (int)((int64_t)size * (windows / 2) / windows);
    divide(c, begin, middle);
    divide(c, middle, end);
}

int *etsp_choose_windows(etsp_context *context, const etsp_graph *graph, int count, int most,
                         etsp_ints *ends) {
    chooser c = {.context = context, .graph = graph, .most = most, .ends = ends};
    c.order = etsp_identity(context, count);
    c.queue = ETSP_SCRATCH(context, int, graph->points);
    c.waiting = ETSP_SCRATCH(context, bool, graph->points);
    *ends = (etsp_ints){0};
    divide(&c, 0, count);
    return c.order;
}

void etsp_open_window(etsp_support *window, const etsp_support *whole, const int *nodes,
                      int count) {
    etsp_context *context = whole->shrinker.context;
    *window = (etsp_support){.shrinker = whole->shrinker, .outside = count};
    window->words = etsp_words_for(count + 1);
    window->root = ETSP_SCRATCH(context, int, count);
    window->node_of = ETSP_SCRATCH(context, int, whole->shrinker.points);
    int *number = ETSP_SCRATCH(context, int, whole->graph.points), arcs = 0, edges = 0;
    for (int node = 0; node < whole->graph.points; node++) number[node] = count;
    for (int k = 0; k < count; k++) {
        window->root[number[nodes[k]] = k] = whole->root[nodes[k]];
        arcs += etsp_degree(&whole->graph, nodes[k]);
    }
    for (int p = 0; p < whole->shrinker.points; p++) window->node_of[p] = number[whole->node_of[p]];
    int *ends = ETSP_SCRATCH(context, int, 2 * arcs);
    window->values = ETSP_SCRATCH(context, double, arcs);
    for (int k = 0; k < count; k++) {
        int leaving = -1;
        ETSP_EACH_ARC(arc, &whole->graph, nodes[k]) {
            int other = number[arc->to];
            if (other < k) continue;
            int edge = other == count && leaving >= 0 ? leaving : edges++;
            if (other == count) leaving = edge;
            ends[2 * edge] = k;
            ends[2 * edge + 1] = other;
            window->values[edge] += whole->values[arc->edge];
        }
    }
    etsp_graph_build(&context->scratch, &window->graph, count + 1, edges, ends);
    etsp_tick(context, 2 * (int64_t)whole->shrinker.points + 10 * arcs);
}
