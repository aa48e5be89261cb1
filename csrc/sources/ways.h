/* Shortest ways on a network of roads (Dijkstra, 1959). */
#ifndef ETSP_WAYS_H
#define ETSP_WAYS_H

#include "support/arrays.h"

/* The length of a way that does not exist. */
#define ETSP_NO_WAY INT64_MAX

/* No length is negative, and their sum is finite and below 2^62 if they are whole. Otherwise a
 * length is the bits of a double, which sort as the numbers do. A way's length is then summed from
 * its start, and rounding keeps the order of sums, so the least is that of any other method too. */
typedef struct {
    int nodes, roads;
    const int *start; /* the roads from node v are start[v] up to start[v + 1] */
    const int *heads; /* where each leads */
    const int64_t *lengths;
    bool whole;
} etsp_roads;

typedef struct {
    int count;
    const int *nodes;
} etsp_stops;

/* Writes a row for each of the `sources`, with the length of the way to each of the `targets`. */
etsp_status etsp_measure_ways(etsp_context *context, const etsp_roads *roads, etsp_stops sources,
                              etsp_stops targets, int64_t *lengths);

/* Lists the nodes of a shortest way from each stop to the next, in scratch memory, and writes how
 * many each way has. A way has its first node but not its last, and each way must exist. */
etsp_status etsp_trace_ways(etsp_context *context, const etsp_roads *roads, etsp_stops stops,
                            etsp_ints *nodes, int *sizes);

#endif
