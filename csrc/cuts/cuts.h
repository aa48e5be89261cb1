/* Lists of checked cuts, and their rows in the LP. */
#ifndef ETSP_CUTS_H
#define ETSP_CUTS_H

#include "cuts/record.h"
#include "support/arrays.h"
#include "support/graph.h"

/* It must not be nested. Nor may those that an expander is given. */
int etsp_cut_rhs(const int *cut);

/* For use inside a guard. So many numbers are `available` from `cut` on. `seen` has a false for
 * each point, and is left so unless a part has a point twice or one that does not exist. */
bool etsp_is_valid_cut(etsp_context *context, const int *cut, int available, int points,
                       bool *seen);

typedef struct etsp_kept etsp_kept;

/* A list of cuts. Its only entrance checks each cut's structure. */
typedef struct {
    etsp_heap heap;
    int points;
    etsp_ints records, start;
    etsp_kept *kept; /* NULL until the list is settled, as kept.h describes */
} etsp_cuts;

static inline const int *etsp_cut(const etsp_cuts *cuts, int index) {
    return cuts->records.at + cuts->start.at[index];
}

/* Fails as ETSP_INVALID at the first record that is not a valid cut. Only a settled list takes
 * nested cuts. */
etsp_status etsp_cuts_add(etsp_cuts *cuts, const int *records, int length);
/* Of the cuts that are marked: their children, the children of those, and so on. */
void etsp_mark_descendants(const etsp_cuts *cuts, bool *marks);
/* Also keeps the descendants of the kept cuts, and marks them in `keep`. */
etsp_status etsp_cuts_keep(etsp_cuts *cuts, bool *keep);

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

typedef struct {
    etsp_ints start, index, value, rhs;
} etsp_rows;

/* The rows of the cuts at these `count` places, in scratch memory. */
etsp_status etsp_cut_rows(etsp_context *context, const etsp_cuts *cuts, const int *places,
                          int count, const etsp_graph *graph, etsp_rows *rows);

#endif
