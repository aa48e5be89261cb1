/* A list of cuts, for those that only read it. cuts.h changes it. */
#ifndef ETSP_LIST_H
#define ETSP_LIST_H

#include "cuts/record.h"
#include "support/arrays.h"

typedef struct etsp_kept etsp_kept;

/* Its only entrance checks each cut's structure. */
typedef struct {
    etsp_heap heap;
    int points;
    etsp_ints records, start;
    etsp_kept *kept; /* NULL until the list is settled, as kept.h describes */
} etsp_cuts;

static inline const int *etsp_cut(const etsp_cuts *cuts, int index) {
    return cuts->records.at + cuts->start.at[index];
}

#endif
