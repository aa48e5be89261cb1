/* Over each run of places: the most that a point's potential is above its refund.
 *
 * Run 1 has all places, and run r is halved into 2 r and 2 r + 1, down to buckets. */
#ifndef ETSP_PEAKS_H
#define ETSP_PEAKS_H

#include "support/arrays.h"

enum { ETSP_BUCKET_PLACES = 8 }; /* so few are quicker to read than to split */

typedef struct {
    etsp_context *context;
    int buckets;        /* a power of two. Bucket b is the run `buckets` + b */
    int64_t *potential; /* for each place. Those after the last point repeat its own */
    int64_t *change;    /* of the refund, from the place before */
    int64_t *total;     /* for each run: of its changes */
    int64_t *peak;      /* for each run, as if the refund before it were 0 */
    bool *is_stale;     /* for each bucket */
    etsp_ints stale;
} etsp_peaks;

/* For use inside a guard. All refunds start at 0. */
void etsp_peaks_init(etsp_peaks *peaks, etsp_context *context, int points, const int *order,
                     const int64_t *potentials);

/* The refunds from this place on change. The runs follow at the next call of etsp_settle_peaks. */
static inline void etsp_change_refunds(etsp_peaks *peaks, int place, int64_t change) {
    int bucket = place / ETSP_BUCKET_PLACES;
    peaks->change[place] += change;
    if (!peaks->is_stale[bucket]) ETSP_PUSH(&peaks->context->scratch, peaks->stale, bucket);
    peaks->is_stale[bucket] = true;
}

void etsp_settle_peaks(etsp_peaks *peaks);

#endif
