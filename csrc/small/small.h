/* The root of the default method in one call, for up to a few hundred points.
 *
 * It has that method's cuts, exact bounds, thinning and tables, on a dense LP. It never branches:
 * where those do not close the gap it gives up, and hands over what it has found.
 */
#ifndef ETSP_SMALL_H
#define ETSP_SMALL_H

#include "small/task.h"

/* The result is valid whatever the status. */
etsp_status etsp_solve_small(etsp_heap *heap, const etsp_small_task *task,
                             etsp_small_result *result);

#endif
