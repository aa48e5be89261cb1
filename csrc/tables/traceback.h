/* Following the origins of states back to the edges of a tour. */
#ifndef ETSP_TRACEBACK_H
#define ETSP_TRACEBACK_H

#include "tables/table.h"

/* Records the tour that is made of the given states of a node's children. */
void etsp_record_tour(etsp_run *run, int node, etsp_origin origin, int64_t cost);

#endif
