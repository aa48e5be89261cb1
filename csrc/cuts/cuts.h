/* Lists of checked cuts, and their rows in the LP. */
#ifndef ETSP_CUTS_H
#define ETSP_CUTS_H

#include "cuts/expander.h"
#include "cuts/list.h"

/* For use inside a guard. So many numbers are `available` from `cut` on. `seen` has a 0 for
 * each point, and is left so unless a part has a point twice or one that does not exist. */
bool etsp_is_valid_cut(etsp_context *context, const int *cut, int available, int points, int *seen);

/* Fails as ETSP_INVALID at the first record that is not a valid cut. Only a settled list takes
 * nested cuts. */
etsp_status etsp_cuts_add(etsp_cuts *cuts, const int *records, int length);
/* Of the cuts that are marked: their children, the children of those, and so on. */
void etsp_mark_descendants(const etsp_cuts *cuts, bool *marks);
/* Also keeps the descendants of the kept cuts, and marks them in `keep`. */
etsp_status etsp_cuts_keep(etsp_cuts *cuts, bool *keep);

typedef struct {
    etsp_ints start, index, value, rhs;
} etsp_rows;

/* The rows of the cuts at these `count` places, in scratch memory. */
etsp_status etsp_cut_rows(etsp_context *context, const etsp_cuts *cuts, const int *places,
                          int count, const etsp_graph *graph, etsp_rows *rows);

#endif
