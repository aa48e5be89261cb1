/* The state of a search for nested cuts in one window. Private to nested.c and nested_records.c. */
#ifndef ETSP_NESTED_SEARCH_H
#define ETSP_NESTED_SEARCH_H

#include "cuts/kept.h"
#include "cuts/terms.h"

typedef struct {
    etsp_context *context;
    const etsp_cuts *known;
    const etsp_graph *all; /* the kept edges */
    const double *values;  /* of those */
    const int *column_of;  /* each of those in the LP, or -1 */
    etsp_adder adder;
    etsp_ints *records;
    /* The window's support. Node 0 stands for all points outside it. */
    etsp_graph support;
    int *point_of, *node_of; /* of each node, and of each point */
    int *kept_edge;          /* of each edge of the support */
    /* The index of a set is where it stands in the known records, and that of a cut its place. */
    etsp_terms terms;
} nested_search;

/* Writes the best `most` candidates as records. */
void etsp_write_nested_cuts(nested_search *search, int most);

#endif
