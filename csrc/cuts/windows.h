/* A large support is searched for cuts in windows, so that the work grows only as its size. */
#ifndef ETSP_WINDOWS_H
#define ETSP_WINDOWS_H

#include "cuts/tight_sets.h"

/* Orders the graph's first `count` points so that each window is a run, of at most about `most`.
 * Lists where the windows end. They are random, so no border stays in one place for long. */
int *etsp_choose_windows(etsp_context *context, const etsp_graph *graph, int count, int most,
                         etsp_ints *ends);

/* The support of the given nodes, and of one last node that stands for all the others. */
void etsp_open_window(etsp_support *window, const etsp_support *whole, const int *nodes, int count);

#endif
