/* The labels and the queue of Dijkstra's method, for many small searches in one graph. */
#ifndef ETSP_PATHS_H
#define ETSP_PATHS_H

#include "support/arrays.h"

enum { ETSP_UNREACHED = 1 << 28 };

typedef struct {
    etsp_heap *heap;
    int *distance, *edge; /* of each node, and the edge by which it was reached */
    int *reached, count;
    etsp_words queue; /* a binary heap of distances, each followed by its node */
} etsp_paths;

static inline void etsp_paths_init(etsp_paths *p, etsp_context *context, int nodes) {
    *p = (etsp_paths){.heap = &context->scratch};
    p->distance = ETSP_SCRATCH(context, int, nodes);
    p->edge = ETSP_SCRATCH(context, int, nodes);
    p->reached = ETSP_SCRATCH(context, int, nodes);
    for (int node = 0; node < nodes; node++) p->distance[node] = ETSP_UNREACHED;
}

static inline void etsp_reach(etsp_paths *p, int node, int distance, int edge) {
    if (distance >= p->distance[node]) return;
    if (p->distance[node] == ETSP_UNREACHED) p->reached[p->count++] = node;
    p->distance[node] = distance;
    p->edge[node] = edge;
    ETSP_RESERVE(p->heap, p->queue, 1);
    uint64_t item = (uint64_t)distance << 32 | (uint64_t)node, *queue = p->queue.at;
    int at = p->queue.size++;
    for (; at > 0 && queue[(at - 1) / 2] > item; at = (at - 1) / 2) queue[at] = queue[(at - 1) / 2];
    queue[at] = item;
}

static inline void etsp_start_paths(etsp_paths *p, int node) {
    while (p->count) p->distance[p->reached[--p->count]] = ETSP_UNREACHED;
    p->queue.size = 0;
    etsp_reach(p, node, 0, -1);
}

/* The nearest node that has not been taken yet, or -1. */
static inline int etsp_take_nearest(etsp_paths *p) {
    for (uint64_t *queue = p->queue.at; p->queue.size;) {
        uint64_t top = queue[0], moved = queue[--p->queue.size];
        int at = 0, size = p->queue.size, node = (int)(top & UINT32_MAX);
        for (int child; (child = 2 * at + 1) < size; at = child) {
            child += queue[child + 1] < queue[child];
            if (queue[child] >= moved) break;
            queue[at] = queue[child];
        }
        queue[at] = moved;
        if ((int)(top >> 32) == p->distance[node]) return node;
    }
    return -1;
}

#endif
