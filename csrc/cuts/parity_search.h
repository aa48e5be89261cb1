/* The state of a search for parity cuts. Private to parity.c and parity_records.c. */
#ifndef ETSP_PARITY_SEARCH_H
#define ETSP_PARITY_SEARCH_H

#include "cuts/terms.h"
#include "cuts/tight_sets.h"

typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    const double *values;
    etsp_support support;
    etsp_terms terms;
} finder;

#endif
