/* The dynamic program of Held and Karp, for the small instances that local cuts are made of. */
#ifndef ETSP_SMALL_TSP_H
#define ETSP_SMALL_TSP_H

#include "support/context.h"

/* A tour of this many of the heaviest edges fits in 16 bits. */
enum { ETSP_MOST_GROUPS = 16, ETSP_HEAVIEST_GROUP_EDGE = 2000 };

typedef int16_t etsp_small_row[ETSP_MOST_GROUPS];

typedef struct {
    etsp_context *context;
    int nodes, start;
    etsp_small_row weight[ETSP_MOST_GROUPS];
    /* For a subset of the nodes other than the start: the shortest path from the start through all
     * of them, and then on to each node. */
    etsp_small_row *shortest;
    int capacity;
} etsp_small_tsp;

/* Fills `shortest`, in scratch memory, and returns the length of the shortest tour. */
int etsp_small_solve(etsp_small_tsp *tsp, int start);

/* After that: the shortest path from the start through all nodes that ends at `last`. */
int etsp_small_path_length(const etsp_small_tsp *tsp, int last);
void etsp_small_path(const etsp_small_tsp *tsp, int last, int *order);

#endif
