/* Joining two tables. */
#ifndef ETSP_JOIN_H
#define ETSP_JOIN_H

#include "tables/table.h"

/* Fills the table of a node from its children, and records any tour that closes there. */
void etsp_join(etsp_run *run, int node);

#endif
