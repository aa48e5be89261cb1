/* The table of a single edge: it is used, or it is not. */
#ifndef ETSP_LEAVES_H
#define ETSP_LEAVES_H

#include "tables/table.h"

void etsp_fill_leaf(etsp_run *run, int edge);

#endif
