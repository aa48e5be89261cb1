/* The sets of the known cuts. New cuts often have the same, so the searches start from them. */
#ifndef ETSP_KNOWN_SETS_H
#define ETSP_KNOWN_SETS_H

#include "cuts/cuts.h"

typedef struct {
    const int *set;
    int point; /* any one of it, so that a window can pass over the set without reading it */
} etsp_known_set;

typedef ETSP_ARRAY(etsp_known_set) etsp_known_sets;

/* Each of more than two points, once, in scratch memory. Those of stars are left out: they are most
 * of the records, and serve no other cut. */
etsp_known_sets etsp_list_known_sets(etsp_context *context, const etsp_cuts *known);

#endif
