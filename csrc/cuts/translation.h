/* Carrying cuts over to a problem that has nearly the same points. */
#ifndef ETSP_TRANSLATION_H
#define ETSP_TRANSLATION_H

#include "cuts/cuts.h"

/* Each of the `points` joins all the parts that hold its *origin*, which is one of the cuts'
 * points. An origin may have any number of them. Lists those records that are still valid cuts, in
 * scratch memory, and sets `kept` for each. */
etsp_status etsp_translate_cuts(etsp_context *context, const etsp_cuts *cuts, int points,
                                const int *origins, etsp_ints *records, bool *kept);

#endif
