/* Duals in the form of a certificate, which docs/certificate-format.md describes. */
#ifndef ETSP_SPANS_H
#define ETSP_SPANS_H

#include "bound/bound.h"

typedef struct {
    int64_t *potentials; /* one for each point; the caller's */
    etsp_ints cuts;      /* the numbers of those that count, or are decisions */
    etsp_ints kinds, parts, spans, steps, children;
} etsp_spanned_duals;

/* The lists must be empty, and end up in scratch memory. */
etsp_status etsp_span_duals(etsp_context *context, const etsp_duals *duals,
                            etsp_spanned_duals *result);

#endif
