/* What a small search is asked, and what it answers. */
#ifndef ETSP_SMALL_TASK_H
#define ETSP_SMALL_TASK_H

#include "instance/reductions.h"
#include "instance/scale.h"
#include "support/arrays.h"

/* With more, the LP's inverse falls out of the cache, and the general method is quicker. */
enum { ETSP_FEWEST_SMALL_POINTS = 4, ETSP_MOST_SMALL_POINTS = 320 };

/* Only tests and ablations change these, and no proof depends on them. */
typedef struct {
    int rounds; /* of cuts, in all */
    double
        reach;  /* in typical edges: the gap that the tables are expected to close at 100 points */
    int states; /* in one table; 0 turns the tables off */
    int exchange_depth, reduce_ends; /* as in tables.h */
    double dual_noise;               /* in typical edges: by how much the duals are falsified */
} etsp_small_settings;

#define ETSP_SMALL_DEFAULTS \
    ((etsp_small_settings){.rounds = 300, .reach = 0.8, .states = 1000, .reduce_ends = 20})

typedef struct {
    const etsp_costs *costs, *exchange_costs; /* both with matrices; as an Instance has them */
    const int *fixed;                         /* the ends of the edges that every tour must have */
    int fixed_count;
    const int *first_tour; /* or NULL. If it breaks a constraint, the search ends at once */
    /* Of the places. They guide the separators; with NULL, some are found from the costs. */
    const double *positions;
    int dimension;
    etsp_arrangement arrangement;
    int64_t lowest; /* no cost is less, and it is not positive */
    int64_t target; /* only a tour of at most this cost is wanted */
    etsp_resolution resolution;
    /* Unless NULL, it is called between the steps, and may read the result's tour and bound. It can
     * end the search by setting the context's `stop`. */
    void (*report)(void *);
    void *report_argument;
    etsp_small_settings settings;
} etsp_small_task;

/* Named as in a result's statistics. */
typedef struct {
    int64_t edges_left, edges_removed_by_bound, cuts, lp_solves, lp_pivots;
    int64_t table_runs, table_states, largest_table, largest_separator;
    int64_t removed_by_reduce, removed_by_packing, closed_by_tables;
} etsp_small_counts;

/* The arrays live in the caller's heap. */
typedef struct {
    int *tour;     /* the best that meets the constraints, or NULL */
    int64_t cost;  /* of that */
    int64_t bound; /* on the best tour, if that is within the target, which falls with each tour */
    bool complete; /* no tour is within the target */
    etsp_small_counts counts;
    /* After it has given up, unless `potentials` is NULL: */
    etsp_ints ends;     /* the LP's edges, best first */
    etsp_ints records;  /* its cuts */
    double *potentials; /* its duals of the points, in costs */
    bool has_all_edges; /* every tour within the target lies on those edges */
} etsp_small_result;

#endif
