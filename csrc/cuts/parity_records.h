/* From sets of terms on the shrunk graph to parity cuts on the points. */
#ifndef ETSP_PARITY_RECORDS_H
#define ETSP_PARITY_RECORDS_H

#include "cuts/parity_search.h"

/* Writes the best `most` candidates as records on the original points. */
void etsp_write_parity_cuts(finder *f, int most, etsp_ints *records);

#endif
