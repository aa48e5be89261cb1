/* What a family of cuts is asked, and what it answers. families.c has the table of all. */
#ifndef ETSP_SEPARATE_H
#define ETSP_SEPARATE_H

#include "cuts/cuts.h"

typedef struct {
    const etsp_graph *graph;
    const double *values;    /* of the LP, one for each edge */
    const etsp_cuts *known;  /* those in the LP */
    const double *positions; /* of the points */
    int dimension;
    int effort; /* from 0. More looks harder */
    int most;   /* cuts, for the families that could find very many */
    int window; /* nodes of the shrunk support at a time, for those whose vectors are dense */
    /* Whether the last point stands for all those outside a region. Any value may meet there, also
     * on parallel edges, and no part of a cut may hold it. Not every family allows that. */
    bool has_outside;
} etsp_cut_search;

/* The point that stands for the outside, or -1. */
static inline int etsp_outside_of(const etsp_cut_search *search) {
    return search->has_outside ? search->graph->points - 1 : -1;
}

typedef struct {
    etsp_ints records; /* of violated cuts, in scratch memory */
    bool suited;       /* whether the support is of the kind that the family does best on */
} etsp_found_cuts;

/* For use inside a guard. `found` starts empty. */
typedef void etsp_separator(etsp_context *context, const etsp_cut_search *search,
                            etsp_found_cuts *found);

#endif
