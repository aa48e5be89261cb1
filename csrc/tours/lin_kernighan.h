/* Local search, for use inside a guard. lin_kernighan.c has the technique. */
#ifndef ETSP_LIN_KERNIGHAN_H
#define ETSP_LIN_KERNIGHAN_H

#include "tours/candidates.h"

typedef struct etsp_local_search etsp_local_search;

/* In scratch memory. `block_size` is as for etsp_order_init. */
etsp_local_search *etsp_new_local_search(etsp_context *context, const etsp_costs *costs,
                                         etsp_candidates candidates, int block_size);

/* Shortens a tour of at least 5 points until no chain of up to `moves` moves does. */
void etsp_descend(etsp_local_search *search, int moves, int *tour);
/* The same, with chains that start at the listed points, or where the tour has changed. */
void etsp_descend_from(etsp_local_search *search, int moves, const int *points, int count,
                       int *tour);

#endif
