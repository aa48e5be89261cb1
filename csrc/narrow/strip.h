/* Tours of points near a line, by a sweep along it (after Alkema, de Berg and Kisfaludi-Bak, 2020).
 *
 * The separator moves past one point at a time. A state is the paths behind it, each known by its
 * two ends. Each end pays at once for the advance of the separator, since its edge is still to get
 * that far. A tour may cross more often than it must only where that leaves it within the limit, so
 * near a line nearly every state is a single path. */
#ifndef ETSP_STRIP_H
#define ETSP_STRIP_H

#include "narrow/weights.h"

enum { ETSP_MOST_STRIP_POINTS = 32767 };

typedef struct {
    etsp_weighing weights; /* but a fixed pair weighs the difference of its ends' distances */
    bool hub; /* the last point has no distance, and no pair at it weighs less than 0 */
    const int64_t *distances; /* along the line. No free pair weighs less than their difference */
    int64_t limit;            /* on the weight of a tour of interest */
    int room;                 /* at each point, only the most promising states are kept */
    int64_t most_work;
} etsp_strip_task;

typedef struct {
    bool found;    /* a tour within the limit */
    bool gave_up;  /* for lack of work */
    int64_t bound; /* on the weight of all tours; at most the limit plus 1 */
    int64_t states;
    int largest_table;
} etsp_strip_result;

/* Writes the two ends of each edge of the tour. */
etsp_status etsp_sweep_strip(etsp_context *context, const etsp_strip_task *task, int *ends,
                             etsp_strip_result *result);

#endif
