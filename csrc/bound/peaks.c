#include "bound/peaks.h"

static void read_bucket(etsp_peaks *t, int bucket) {
    int64_t total = 0, peak = INT64_MIN;
    for (int k = 0, place = ETSP_BUCKET_PLACES * bucket; k < ETSP_BUCKET_PLACES; k++, place++) {
        total += t->change[place];
        peak = ETSP_MAX(peak, t->potential[place] - total);
    }
    t->total[t->buckets + bucket] = total;
    t->peak[t->buckets + bucket] = peak;
}

static inline void merge_halves(etsp_peaks *t, int run) {
    int first = 2 * run, second = first + 1;
    t->total[run] = t->total[first] + t->total[second];
    t->peak[run] = ETSP_MAX(t->peak[first], t->peak[second] - t->total[first]);
}

void etsp_peaks_init(etsp_peaks *t, etsp_context *context, int points, const int *order,
                     const int64_t *potentials) {
    *t = (etsp_peaks){.context = context, .buckets = 1};
    while (ETSP_BUCKET_PLACES * t->buckets <= points) t->buckets *= 2;
    int places = ETSP_BUCKET_PLACES * t->buckets;
    t->potential = ETSP_SCRATCH(context, int64_t, places);
    t->change = ETSP_SCRATCH(context, int64_t, places);
    t->total = ETSP_SCRATCH(context, int64_t, 2 * t->buckets);
    t->peak = ETSP_SCRATCH(context, int64_t, 2 * t->buckets);
    t->is_stale = ETSP_SCRATCH(context, bool, t->buckets);
    for (int place = 0; place < places; place++)
        t->potential[place] = potentials[order[ETSP_MIN(place, points - 1)]];
    for (int bucket = 0; bucket < t->buckets; bucket++) read_bucket(t, bucket);
    for (int run = t->buckets - 1; run > 0; run--) merge_halves(t, run);
    etsp_tick(context, 5 * (int64_t)places);
}

void etsp_settle_peaks(etsp_peaks *t) {
    t->context->work += 50 * (int64_t)t->stale.size;
    for (int k = 0; k < t->stale.size; k++) read_bucket(t, t->stale.at[k]);
    while (t->stale.size) {
        int bucket = t->stale.at[--t->stale.size];
        t->is_stale[bucket] = false;
        for (int run = (t->buckets + bucket) / 2; run > 0; run /= 2) merge_halves(t, run);
    }
}
