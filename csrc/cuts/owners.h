/* Dealing cuts out to the regions that hold them. No cut may be nested. */
#ifndef ETSP_OWNERS_H
#define ETSP_OWNERS_H

#include "cuts/cuts.h"

/* Sets for each cut the owner that all of its points have, or else -1. */
etsp_status etsp_find_owners(const etsp_cuts *cuts, const int *of_points, int *of_cuts);

/* The records of the cuts at these `count` places, in which each point p has become numbers[p].
 * They are in scratch memory. */
etsp_status etsp_renumber_cuts(const etsp_cuts *cuts, const int *places, int count,
                               const int *numbers, etsp_ints *records);

#endif
