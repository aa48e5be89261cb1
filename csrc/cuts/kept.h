/* The rows of a list of cuts, worked out once.
 *
 * When no more edges can come, a list is *settled* on those that there are. It then keeps each
 * cut's row on them, and works only on graphs that have no other edges. A nested cut's row is made
 * from its children's, so it needs that. */
#ifndef ETSP_KEPT_H
#define ETSP_KEPT_H

#include "cuts/even.h"
#include "cuts/expander.h"
#include "cuts/list.h"

/* No coefficient of a nested cut or of a child is larger, so that sums cannot overflow. */
enum { ETSP_LARGEST_COEFFICIENT = 100 };
/* Generations of children, as a certificate allows. The tables recurse through them. */
enum { ETSP_DEEPEST_NESTING = 100 };

typedef struct {
    etsp_row row; /* in the LP */
    int largest;  /* of its coefficients, in size */
    int depth;    /* its generations of children */
    /* Only for a cut that has an excess. */
    etsp_even_form form;
    int *odd_edges; /* their number, and then they */
} etsp_kept_cut;

struct etsp_kept {
    etsp_graph graph;
    ETSP_ARRAY(etsp_kept_cut *) cuts;
};

static inline const etsp_kept_cut *etsp_kept_cut_at(const etsp_cuts *cuts, int place) {
    return cuts->kept->cuts.at[place];
}

static inline bool etsp_may_be_child(const etsp_cuts *cuts, int place) {
    const etsp_kept_cut *kept = etsp_kept_cut_at(cuts, place);
    return etsp_has_excess(etsp_cut(cuts, place)) && kept->largest <= ETSP_LARGEST_COEFFICIENT &&
           kept->depth < ETSP_DEEPEST_NESTING;
}

static inline int etsp_rhs_at(const etsp_cuts *cuts, int place) {
    return cuts->kept ? etsp_kept_cut_at(cuts, place)->row.rhs
                      : etsp_cut_rhs(etsp_cut(cuts, place));
}

/* A list that is settled already must have all of these edges. */
etsp_status etsp_settle_cuts(etsp_cuts *cuts, const etsp_graph *graph);

/* For each kept edge, its number in the graph or -1, in scratch memory. Fails as ETSP_INVALID if
 * the graph has any other. */
int *etsp_find_kept_edges(etsp_context *context, const etsp_cuts *cuts, const etsp_graph *graph);

/* The values of a graph's edges, as those of the kept ones. `edge_of` is from the call above. */
double *etsp_kept_values(etsp_context *context, const etsp_cuts *cuts, const int *edge_of,
                         const double *values);

static inline double etsp_shortfall_of(const etsp_row *row, const double *values) {
    double shortfall = row->rhs;
    ETSP_EACH_IN_ROW(entry, row) shortfall -= entry->value * values[entry->edge];
    return shortfall;
}

/* By how much the values fall short of the rows of the cuts at these places. */
etsp_status etsp_find_shortfalls(const etsp_cuts *cuts, const etsp_graph *graph,
                                 const double *values, const int *places, int count,
                                 double *shortfalls);

/* These serve the entrance and the exit of the list. A nested cut of the wrong parity, or with too
 * large a coefficient, fails as ETSP_INVALID. */
typedef struct etsp_keeper etsp_keeper;
etsp_keeper *etsp_new_keeper(etsp_context *context, etsp_cuts *cuts);
void etsp_keep_row(etsp_keeper *keeper, const int *cut);
void etsp_drop_rows(etsp_cuts *cuts, const bool *keep);

#endif
