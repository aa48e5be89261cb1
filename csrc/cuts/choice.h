/* Choosing among the violated cuts that a search has found. Each is a list of terms, which only
 * that search can turn into a record. */
#ifndef ETSP_CHOICE_H
#define ETSP_CHOICE_H

#include "support/arrays.h"

typedef struct {
    double rank;      /* less is better */
    int begin, count; /* in `terms` */
} etsp_offered_cut;

/* Starts as {0}, and lives in scratch memory. */
typedef struct {
    ETSP_ARRAY(etsp_offered_cut) cuts;
    etsp_ints terms;
    etsp_numbering seen;
} etsp_choice;

/* Offers the terms from `begin` on as a cut. If it has had that cut, it takes them off again. */
void etsp_offer_cut(etsp_context *context, etsp_choice *choice, int begin, double rank);

/* Returns whether it has written the cut. */
typedef bool etsp_cut_writer(void *writer, const int *terms, int count);

/* Gives the best cuts to `write`, until it has taken `most`. Each term is below `terms`. */
void etsp_write_best_cuts(etsp_context *context, const etsp_choice *choice, int terms, int most,
                          etsp_cut_writer *write, void *writer);

#endif
