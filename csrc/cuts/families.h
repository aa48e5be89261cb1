/* The families of cuts, and when each is due. The small search and the general method share it. */
#ifndef ETSP_FAMILIES_H
#define ETSP_FAMILIES_H

#include "cuts/separate.h"

enum { ETSP_NEVER = 1 << 30 };

typedef struct {
    const char *name;
    etsp_separator *separate;
    /* In the small search the others wait while the quick ones find many cuts, since the LP is then
     * about to move too far for theirs to last. */
    bool quick;
    bool regional;                      /* whether it allows a point that stands for the outside */
    int first_small_round, first_round; /* in the small search, and in the general method */
    int period;                         /* in rounds */
    /* Unless 0, it is rationed to this share of the work of those that are not. */
    double share, share_if_suited;
} etsp_cut_family;

/* NULL after the last. The first is exact, and all that whole values can violate. */
const etsp_cut_family *etsp_family(int number);

static inline bool etsp_is_due(int round, int first_round, int period) {
    return round >= first_round && (round - first_round) % period == 0;
}

etsp_status etsp_find_cuts(etsp_context *context, const etsp_cut_family *family,
                           const etsp_cut_search *search, etsp_found_cuts *found);

#endif
