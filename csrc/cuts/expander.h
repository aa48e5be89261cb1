/* The row of a cut that is not nested, from its record alone. */
#ifndef ETSP_EXPANDER_H
#define ETSP_EXPANDER_H

#include "cuts/record.h"
#include "support/arrays.h"
#include "support/graph.h"

int etsp_cut_rhs(const int *cut);

/* Works out cuts on the edges of one graph. */
typedef struct {
    etsp_context *context;
    const etsp_graph *graph;
    bool *member;
    int *level; /* of each point: how many of a star's large handles hold it */
    int *coefficient;
    unsigned char *flags;
    int *edges, count; /* those that the last cut may have a coefficient on */
} etsp_expander;

void etsp_expander_init(etsp_expander *expander, etsp_context *context, const etsp_graph *graph);
void etsp_expand(etsp_expander *expander, const int *cut);

static inline bool etsp_is_odd_edge(const etsp_expander *expander, int edge) {
    return expander->flags[edge] & 1;
}

/* By how much the values fall short of a cut's row. With less than this, it barely moves the LP. */
#define ETSP_LEAST_VIOLATION 0.03
double etsp_violation(etsp_expander *expander, const int *cut, const double *values);

#endif
