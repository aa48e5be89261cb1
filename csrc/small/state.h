/* The state of a small search, and its steps. Private to this folder; all is inside a guard. */
#ifndef ETSP_SMALL_STATE_H
#define ETSP_SMALL_STATE_H

#include "bound/bound.h"
#include "lp/dense.h"
#include "separators/planner.h"
#include "small/task.h"

#define ETSP_WHOLE_VALUE 1e-6   /* a value this close to 0 or 1 is taken for that */
enum { ETSP_LISTED_PAIRS = 5 }; /* for each point, at most. More would slow every pivot */

typedef struct {
    etsp_context *context;
    etsp_heap *heap;
    const etsp_small_task *task;
    etsp_small_result *result;
    int n;
    int64_t target, step;
    int64_t last_work;
    int rounds;
    /* The LP, whose rows are labelled by their cuts in the pool. */
    etsp_dense lp;
    double edge; /* the cost of a typical edge, which is 1 in the LP */
    int *next;   /* after each point in the first tour, whose edges keep the LP feasible */
    etsp_cuts pool;
    etsp_cuts cuts;   /* those of the LP, in its order */
    etsp_graph graph; /* of the columns, if `start` is set */
    double *values;   /* of the columns, after the last solve */
    /* The last exact bound, in fine units, with its reduced cost and state of each column. */
    etsp_duals duals;
    int64_t bound, *reduced;
    int8_t *states;
    etsp_ints pairs; /* the ends of those that it has priced best */
    /* For the tables. */
    etsp_planner planner;
    double *positions;
    int dimension;
} small_search;

static inline int64_t etsp_small_budget(const small_search *s) {
    int64_t target = s->target * ((int64_t)1 << s->duals.shift);
    return ETSP_MAX(-1, ETSP_MIN(target - s->bound, (int64_t)1 << 62));
}

/* A typical edge in fine units. */
static inline double etsp_fine_edge(const small_search *s) {
    return s->edge * (double)((int64_t)1 << s->duals.shift);
}

/* Above this the LP suggests that no tour is within the target. */
static inline double etsp_small_cutoff(const small_search *s) {
    return ((double)s->target + 0.5 * (double)s->step) / s->edge;
}

/* finding.c */

void etsp_small_offer(small_search *s, const int *tour);
/* Offers a tour on the edges that the LP prefers, and blends the best one for so much work. */
void etsp_small_round(small_search *s, int64_t blending);

/* start.c */

/* Offers a greedy tour and the plain order, and sets the LP up on the better and the shortest
 * edges. Returns false if both break a constraint. */
bool etsp_small_start(small_search *s);

/* columns.c */

const etsp_graph *etsp_small_graph(small_search *s);
/* The pairs must not be columns yet. */
void etsp_small_add_columns(small_search *s, const int *ends, int count);
/* As etsp_dense_drop_columns. */
void etsp_small_drop_columns(small_search *s, bool *unwanted);
/* Brings `cuts` up to date. */
void etsp_small_list_cuts(small_search *s);

/* cutting.c */

/* Solves the LP, and adds cuts for a few rounds. Returns what the last solve did. */
etsp_dense_outcome etsp_small_cut(small_search *s, bool first);

/* proving.c */

/* Rounds the LP's duals, for the steps that follow. */
void etsp_small_take_duals(small_search *s);
/* Takes their exact bound. Returns whether it leaves no tour on the columns. */
bool etsp_small_prove(small_search *s);

typedef enum { ETSP_CLOSED, ETSP_ALL_LISTED, ETSP_NOT_ALL_LISTED } etsp_pricing_end;

/* The same for all tours, and makes columns of the best pairs. */
etsp_pricing_end etsp_small_price(small_search *s);
/* After etsp_small_prove, once all pairs are listed: drops and fixes columns. Returns whether no
 * tour is left. */
bool etsp_small_thin(small_search *s);
/* Takes a bound on all tours, in fine units. */
void etsp_small_record(small_search *s, int64_t bound);

/* tabulating.c */

/* After thinning, searches the budget with the tables. Returns whether no tour is left. */
bool etsp_small_tabulate(small_search *s);

#endif
